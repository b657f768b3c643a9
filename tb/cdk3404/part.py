"""The CDK3404 at its pins, for cocotb."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from frontporch.models.block import Block
from frontporch.models.cdk3404 import Cdk3404Board, Cdk3404Checker, Cdk3404Model, cdk3404_timing
from frontporch.models.errors import InputError
from frontporch.models.pin_timing import BoardDelays
from frontporch.models.stream import Delay
from frontporch.models.video import Mode

from ..parts.bus import PinBus, Signal, checked_bus
from ..parts.dac import DacPart, check_options
from ..parts.screen import PartScreen


class Cdk3404Bus(PinBus):
    """The chip's inputs, and the `hsync` and `vsync` that go past it to the monitor, if any."""

    required = ("r", "g", "b", "sync_n", "blank_n")
    optional = ("hsync", "vsync")
    widths: ClassVar[Mapping[str, range]] = dict.fromkeys("rgb", range(8, 9))


class Cdk3404(DacPart):
    """A CDK3404 on `board`. It receives the pictures that a monitor reads from its voltages.

    Pin timing is that of `grade`, with the board's `delays`. The monitor follows `hsync` and
    `vsync` if the bus has them, and otherwise SYNC; BLANK marks the picture unless it is tied. It
    judges as `VideoSink` does. For a signal that is no raster, pass `picture=False`.
    """

    data_pins = ("r", "g", "b")
    control_pins = ("sync_n", "blank_n")

    def __init__(
        self,
        bus: Cdk3404Bus,
        clock: Signal,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        board: Cdk3404Board | None = None,
        grade: str = "A",
        delays: BoardDelays | None = None,
        mode: Mode | str | None = None,
        picture: bool = True,
    ) -> None:
        checked_bus(bus, Cdk3404Bus)
        self._board = board = Cdk3404Board() if board is None else board
        check_options(board, Cdk3404Board, picture=picture, mode=mode)
        wired = bus.signals.keys()
        if len(wired & {"hsync", "vsync"}) == 1:
            raise InputError(
                'the bus needs both hsync and vsync, or neither: name it, as hsync="hs"'
            )
        syncs = ("hsync", "vsync") if "hsync" in wired else ("sync_n",)
        self._raster = {pin: pin for pin in syncs if pin in wired}
        self._raster |= {"de": "blank_n"} if "blank_n" in wired else {}
        if picture and not self._raster:
            raise InputError("SYNC and BLANK are tied; add hsync and vsync, or pass picture=False")
        self._registers = {name: Delay() for name in (*self._raster, "pedestal")}
        self._pedestal = False
        super().__init__(
            bus,
            clock,
            reset,
            reset_active_level,
            board=board,
            model=Cdk3404Model(),
            checker=Cdk3404Checker(),
            timing=cdk3404_timing(grade),
            delays=delays,
            screen=PartScreen(mode, self._recv) if picture else None,
        )

    def _cable(self, pins: Block, volts: Block) -> Block:
        # A monitor clamps on the porch, where green has a pedestal once SYNC has been high.
        raised = np.maximum.accumulate(pins["sync_n"] > pins["rst"]) | self._pedestal
        self._pedestal = bool(raised[-1])
        codes = self._board.codes(volts)
        plain = self._board.codes(volts, sync_on_green=False)
        green = np.where(self._registers["pedestal"](raised), codes["g"], plain["g"])
        # The syncs are held back with the colours, so the mode is the one on the pins.
        raster = {name: self._registers[name](pins[pin]) for name, pin in self._raster.items()}
        return codes | {"g": green} | raster
