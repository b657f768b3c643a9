"""What the parts of the two video DACs share."""

from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar, Protocol

import numpy as np

from frontporch.models.analog import DacBoard
from frontporch.models.block import Block, Column, Model
from frontporch.models.display.pins import unknown_pin
from frontporch.models.errors import InputError
from frontporch.models.finding import Finding, FindingLog
from frontporch.models.pin_timing import BoardDelays, PinTiming, TimingChecker
from frontporch.models.video import Mode

from .bus import PinBus, Signal
from .clock import step_ns
from .failure import NOTHING_SEEN
from .recorder import Interval
from .screen import PartScreen
from .sink import Sink


class Checker(Protocol):
    """A chip's checker of misuse."""

    def feed(self, block: Block) -> None:
        """Check the next cycles."""

    def finish(self) -> list[Finding]:
        """End the run, and return the findings."""


class DacPart(Sink[Column]):
    """A DAC on a board, with a monitor on its outputs if there is a `screen`.

    The chips have no reset. Cycles in which the design's is set are not judged, and nor are those
    before the pins first have known levels. A subclass gives the monitor its input in `_cable`.
    """

    data_pins: ClassVar[tuple[str, ...]]
    control_pins: ClassVar[tuple[str, ...]]
    """The other pins that the clock registers."""

    def __init__(
        self,
        bus: PinBus,
        clock: Signal,
        reset: Signal | None,
        reset_active_level: bool,
        *,
        board: DacBoard,
        model: Model,
        checker: Checker,
        timing: PinTiming,
        delays: BoardDelays | None,
        screen: PartScreen | None,
    ) -> None:
        if not isinstance(delays, BoardDelays | None):
            raise InputError(f"delays is {delays!r}; use BoardDelays(data_ns=(earliest, latest))")
        self.board = board
        self._model, self._checker, self._screen = model, checker, screen
        self._timing = TimingChecker(timing, delays=delays)
        self._timed = [pin for pin in self.data_pins + self.control_pins if pin in bus.signals]
        self._outputs = [Block({pin: np.zeros(0, np.uint16) for pin in board.dac.pins})]
        self._times: list[Column] = []
        self._unknown = FindingLog()
        self._started = self._sync_used = False
        super().__init__(bus, clock, reset, reset_active_level)

    @property
    def mode(self) -> Mode | None:
        """The timing as measured; None until there has been a whole frame."""
        self._update()
        return self._screen.mode if self._screen else None

    def outputs(self) -> Block:
        """The three outputs in the model's units, as `AnalogModel` takes them: a row an edge."""
        self._update()
        self._outputs = [Block.join(self._outputs)]
        return self._outputs[0]

    def milliamps(self) -> Block:
        """The settled currents before each clock edge so far."""
        return self.board.milliamps(self.outputs())

    def volts(self) -> Block:
        """The settled voltages before each clock edge so far."""
        return self.board.volts(self.outputs())

    def _cable(self, pins: Block, volts: Block) -> Block:
        """What reaches the monitor in the cycles of `pins`."""
        raise NotImplementedError

    def _take(self, interval: Interval) -> None:
        self._timing.feed(**interval.timing(self._timed))
        pins = interval.rows()
        if not len(pins):
            return
        pins = self._known(pins)
        self._times.append(pins["time"])
        self._sync_used |= bool((pins["sync_n"] > pins["rst"]).any())
        self._checker.feed(pins)
        self._outputs.append(outputs := self._model.step(pins))
        if self._screen:
            cable = self._cable(pins, self.board.volts(outputs))
            self._screen.watch(cable | pins.select("time", "rst"))

    def _known(self, pins: Block) -> Block:
        """Report the X and Z that reach an output, and count those at the start as a reset."""
        masks = {pin: pins.unknown[pin] != 0 for pin in self.bus.signals if pin in pins.unknown}
        for pin in masks.keys() & self.data_pins:
            masks[pin] &= self._reads(pin, pins)
        running = pins["rst"] == 0
        if not self._started:
            known = ~np.any([~running, *masks.values()], axis=0)
            running &= np.maximum.accumulate(known)
            self._started = bool(known.any())
        for pin, mask in masks.items():
            if len(rows := np.flatnonzero(mask & running)):
                cycle = self._cycles - len(pins) + int(rows[0])
                self._unknown.add(unknown_pin(pin, cycle, len(rows)))
        return pins | {"rst": ~running}

    def _reads(self, pin: str, pins: Block) -> Column:
        """The cycles in which the chip uses a data pin."""
        return pins["blank_n"] != 0

    def _conclude(self) -> Iterable[Finding]:
        if self._cycles_running and not self._started:
            yield NOTHING_SEEN.broken(
                f"a pin was X or Z in all {self._cycles} cycles",
                cause="nothing drives it, or its register has no reset",
            )
        for finding in (*self._unknown, *self._checker.finish()):
            time = int(np.concatenate(self._times)[finding.cycle or 0])
            yield replace(finding, time_ns=time * step_ns())
        yield from self._timing.finish()
        yield from self.board.check(sync=self._has_sync_current())
        if self._screen:
            yield from self._screen.finish()

    def _has_sync_current(self) -> bool:
        return self._sync_used

    def _stalled(self, cycles: int) -> str | None:
        if self._screen is None:
            raise InputError(f"{self.name} was made with picture=False, and receives nothing")
        return self._screen.stalled(cycles)


def check_options(board: DacBoard, kind: type[DacBoard], *, picture: bool, mode: object) -> None:
    """Refuse another chip's board, and a mode that nothing would check."""
    if not isinstance(board, kind):
        raise InputError(f"board is {board!r}; use a {kind.__name__}")
    if mode is not None and not picture:
        raise InputError("a mode is checked on the picture; leave out mode or picture=False")
