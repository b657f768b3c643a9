"""The VSP3200 and VSP3210 at their pins, with a CCD in front, for cocotb."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar

import cocotb
import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import Event, First, Timer
from numpy.typing import ArrayLike

from frontporch.models.block import Block
from frontporch.models.errors import InputError, positive
from frontporch.models.finding import Finding
from frontporch.models.scanner import LinearCcd, Write
from frontporch.models.stream import EdgeDetector
from frontporch.models.vsp3200 import Assumptions, Vsp3200Board, Vsp3200Checker, Vsp3200Chip
from frontporch.models.vsp3200.digital import output_pins
from frontporch.models.vsp3200.layout import REGISTERS

from ..parts.bus import PinBus, Signal, checked_bus
from ..parts.clock import step_ns, to_steps
from ..parts.failure import NOTHING_SEEN, TIMED_OUT, PartFailure
from ..parts.recorder import Interval
from ..parts.sink import Sink
from .bus import Vsp3200Bus, Vsp3210Bus
from .data_pins import SharedPins, SplitPins

_TIMEOUT_NS = 1e6
_BUS_PINS = ("wrt", "rd", "ps", "oe_n", "b_out", "b_oe")
"""Apart from ADCCK, only these can change what the chip drives."""


class _Part(Sink[Write]):
    """The models are stepped over the recorded changes of the pins, a row for each.

    The words in the ADC's pipeline are already certain, so that is needed only once they are used
    up, or when the register ports move.
    """

    _part: ClassVar[str]
    _bus_type: ClassVar[type[PinBus]]

    def __init__(
        self,
        bus: PinBus,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        ccd: LinearCcd | None = None,
        board: Vsp3200Board | None = None,
        assumptions: Assumptions | str = "default",
    ) -> None:
        checked_bus(bus, self._bus_type)
        if "adcck" not in bus.signals:
            raise InputError("adcck is tied; connect it to a signal")
        if ("rs" in bus) != ("phi" in bus):
            raise InputError("the bus needs both rs and phi, or neither: leave one out, as rs=None")
        if not bus.signals.keys() & {"b_in", "b"}:
            raise InputError('the bus has no data pins; name them, as b_in="NAME"')
        if not isinstance(ccd, LinearCcd | None):
            raise InputError(f"ccd is {ccd!r}; use LinearCcd(Sensor(...), seed=...)")
        assumed = Assumptions.of(assumptions)
        self._ccd, self._idle = ccd or LinearCcd(), assumed.idle_pins
        self._chip = Vsp3200Chip(part=self._part, assumptions=assumed, board=board)
        self._checker = Vsp3200Checker(part=self._part, assumptions=assumed, board=board)
        self._until, self._ck2, self._wrote = int(get_sim_time()), EdgeDetector(), Event()
        self._writes, self._step = 0, Timer(1, "step")
        self._words = deque([0])
        self._state = {register.name: register.power_on for register in REGISTERS}
        self._state |= {"adcck": 0, "oe_n": 1, "b_out": 0, "b_oe": 0}
        self._pins = SplitPins(bus) if "b_in" in bus.signals else SharedPins(bus)
        super().__init__(bus, "adcck", reset, reset_active_level)
        watchers = [self._follow(pin) for pin in ("adcck", *_BUS_PINS) if pin in bus.signals]
        if isinstance(self._pins, SharedPins):
            watchers.append(self._pins.watch(lambda: cocotb.start_soon(self._answer())))
        self._tasks = [cocotb.start_soon(watcher) for watcher in watchers]

    @property
    def registers(self) -> dict[str, int]:
        """The seven registers, by name."""
        self._update()
        return {register.name: self._state[register.name] for register in REGISTERS}

    def show(self, lines: Iterable[ArrayLike]) -> None:
        """Set what the CCD's coming lines see: reflectances from 0 to 1. After them it is dark."""
        if "sh" not in self.bus.signals:
            raise InputError('the CCD has no line start; name its signal, as sh="NAME"')
        self._update()
        self._ccd.show(lines)

    async def wait(self, *, timeout_ns: float | None = None) -> None:
        """Wait until a write is there. Fails the test after `timeout_ns`, by default 1 ms."""
        limit_ns = positive("timeout_ns", _TIMEOUT_NS if timeout_ns is None else timeout_ns)
        if self.empty():
            self._wrote.clear()
            await First(self._wrote.wait(), Timer(to_steps(limit_ns)))
        if self.empty():
            why = f"no register was written in {limit_ns:g} ns"
            raise PartFailure(self.name, [TIMED_OUT.broken(why, time_ns=get_sim_time("ns"))])

    def kill(self) -> None:
        """Stop watching and driving, and judge nothing."""
        super().kill()
        for task in self._tasks:
            task.cancel()

    async def _follow(self, pin: str) -> None:
        """Answer each change of `pin` one time step later, when every pin has settled."""
        signal = self.bus.signals[pin]
        await self._answer()
        while True:
            level = str(signal.value)
            if pin == "adcck":
                await self._step
                self._convert(int(level == "1" == str(signal.value)))
            else:
                await self._answer()
            if str(signal.value) == level:
                await signal.value_change

    async def _answer(self) -> None:
        await self._step
        if self._findings is None:
            self._update()
            self._drive()

    def _convert(self, adcck: int) -> None:
        if adcck > self._state["adcck"] and len(self._words) == 1:
            self._update()
        elif adcck != self._state["adcck"]:
            self._state["adcck"] = adcck
            if adcck:
                self._words.popleft()
        self._drive()

    def _drive(self) -> None:
        state = self._state
        if not state["oe_n"]:
            pins = output_pins(self._part, self._words[0], state["cfg"], state["adcck"])
            state["b_out"] = int(pins)
        self._pins.show(state["b_out"], state["b_oe"])

    def _take(self, interval: Interval) -> None:
        recorded = {
            pin: trace for pin, trace in interval.traces.items() if pin not in ("b", "b_in")
        }
        interval = self._pins.traces(Interval(recorded, interval.end))
        times = np.unique(np.concatenate([trace["time"] for trace in interval.traces.values()]))
        times, self._until = times[(times >= self._until) & (times < interval.end)], interval.end
        if not len(times):
            return
        rows = self._settled(
            self._pins.host(interval.at(times + 1)) | {"time_ns": times * step_ns()}
        )
        self._checker.feed(rows)
        if "rs" not in rows:
            rows |= {"rs": self._ck2(rows["ck2"])[1], "phi": rows["ck2"]}
        volts = self._ccd.step(rows if "sh" in rows else rows | {"sh": 0})
        outputs = rows | self._chip.step(rows | volts)
        self._state = {name: int(outputs[name][-1]) for name in self._state}
        self._words = deque(self._chip.words.tolist())
        for write in self._chip.written:
            self._writes += 1
            self._recv(Write(*write))
            self._wrote.set()

    def _settled(self, rows: Block) -> Block:
        """`rows` with an unknown strobe at its idle level, and X and Z let pass during a reset."""
        idle = {
            pin: rows[pin] | rows.unknown[pin] * level
            for pin, level in self._idle.items()
            if pin in rows.unknown
        }
        masks = {pin: mask * (rows["rst"] == 0) for pin, mask in rows.unknown.items()}
        return Block(rows.columns | idle, masks)

    def _blind(self) -> Iterable[Finding]:
        if self._cycles:
            yield from super()._blind()
        elif not self._writes:
            yield NOTHING_SEEN.broken("ADCCK made no rising edge, and no register was written")

    def _conclude(self) -> Iterable[Finding]:
        return [replace(finding, cycle=None) for finding in self._checker.finish()]


class Vsp3200(_Part):
    """A VSP3200 on `board`, behind `ccd`. It drives the data pins, and receives register writes.

    It follows the design's pins in real time, answers one time step later, and checks every rule
    of `Vsp3200Checker`. `reset` is the design's: while it is set, X and Z are let pass. The CCD
    starts a line at each rise of `sh`. On a bus with no `rs` and `phi`, it shows a pixel's video
    level while CK2 is high, and moves on as CK2 falls.
    """

    _part, _bus_type = "vsp3200", Vsp3200Bus


class Vsp3210(_Part):
    """A VSP3210, which is used as `Vsp3200` is."""

    _part, _bus_type = "vsp3210", Vsp3210Bus
