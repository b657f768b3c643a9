"""What the transmitter and the receiver have in common as cores."""

from amaranth.lib import io

from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.errors import InputError, one_of

from ..core import Core
from .wire import STAGES, Wire


class LinkEnd(Core):
    """One end of a link: word logic behind the I/O stage that `stage` names."""

    wire: Wire
    stage: str
    _pins: io.PortLike | None = None

    def _configure(self, wire: Wire, stage: str) -> int:
        """Take the options, and return the number of bits that a lane has at the ports."""
        self.wire = wire
        self.stage = one_of("stage", stage, STAGES)
        self.domains = dict(STAGES[stage])
        return SLOTS if stage == "serdes" else 1

    def use_pins(self, pins: io.PortLike | None) -> None:
        """Put the DDR stage on an Amaranth platform's pins: the data lanes, then the clock.

        The core then uses the FPGA's own DDR cells, through `amaranth.lib.io.DDRBuffer`, in place
        of its serial ports. Those cells add their own latency. `None` goes back to the ports.
        """
        if self.stage != "ddr":
            raise InputError(f"stage is {self.stage!r}; use stage='ddr', or wire the ports to pins")
        if pins is not None and len(pins) != self.wire.pairs:
            raise InputError(
                f"{len(pins)} pins were given; use {self.wire.lanes} data lanes and the clock"
            )
        self._pins = pins
