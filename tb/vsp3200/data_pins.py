"""The chip's data pins, which the design may drive too."""

from collections.abc import Callable
from typing import ClassVar

import cocotb
import numpy as np
from cocotb.handle import Immediate
from cocotb.simtime import get_sim_time
from cocotb.types import LogicArray

from frontporch.models.block import Block
from frontporch.models.errors import InputError

from ..parts.bus import PinBus, Signal
from ..parts.recorder import Interval
from ..sim.simulators import has_x


class SplitPins:
    """`b_in` into the design, and `b_out` with `b_oe` out of it if it has them."""

    def __init__(self, bus: PinBus) -> None:
        self.signal: Signal = bus.signals["b_in"]
        self._width, self._four_state = len(self.signal), has_x(cocotb.SIM_NAME)
        self._shown: tuple[int, int] | None = None
        if ("b_out" in bus) != ("b_oe" in bus):
            raise InputError(
                'the bus needs both b_out and b_oe, or neither: name it, as b_oe="dir"'
            )
        self._all = 1
        if "b_oe" in bus and ("b_oe" in bus.tied or len(bus.signals["b_oe"]) == 1):
            self._all = (1 << len(bus.signals.get("b_out", range(16)))) - 1

    def traces(self, interval: Interval) -> Interval:
        """`interval`, with whatever more is known of the pins."""
        return interval

    def host(self, rows: Block) -> Block:
        """`rows` with what the design drives as `b_in`, and on which pins as `host_oe`."""
        if "b_oe" not in rows:
            return rows | {"b_in": 0, "host_oe": 0}
        host = rows.select(b_in="b_out", host_oe="b_oe")
        driven = host["host_oe"].astype(np.uint16) * np.uint16(self._all)
        return rows | Block(host.columns | {"host_oe": driven}, host.unknown)

    def show(self, value: int, mask: int) -> None:
        """Drive the pins in `mask`, and release the others."""
        if (value, mask) != self._shown:
            self._shown, every = (value, mask), (1 << self._width) - 1
            if mask & every == every or not self._four_state:
                self.signal.value = value & every
            else:
                self.signal.value = LogicArray(_levels(value, mask, self._width))


class SharedPins(SplitPins):
    """One tri-state net, `b`.

    A value that cocotb writes to a net takes the place of the drivers' until they next change; the
    two are not resolved. So a value on the net that is not ours is just what the design drives.
    """

    _left: ClassVar[dict[str, tuple[str, str]]] = {}
    """By net, what was last written and the drive beneath it. It outlasts a part and its test."""

    def __init__(self, bus: PinBus) -> None:
        if not has_x(cocotb.SIM_NAME):
            raise InputError(
                "Verilator has no Z to share b with; name the two directions, "
                'as b_in="NAME", and b_out="NAME", b_oe="NAME" if the design drives the pins'
            )
        self.signal, self._all = bus.signals["b"], 1
        self._ours: str | None = None
        now = str(self.signal.value)
        written, beneath = self._left.get(self.signal._path, (None, now))
        self._theirs = [(int(get_sim_time()), beneath if now == written else now)]

    async def watch(self, on_change: Callable[[], object]) -> None:
        """Follow the design's drive, and call `on_change` whenever it changes."""
        while True:
            await self.signal.value_change
            if (text := str(self.signal.value)) != self._ours:
                self._ours = None
                self._left.pop(self.signal._path, None)
                self._theirs.append((int(get_sim_time()), text))
                on_change()

    def traces(self, interval: Interval) -> Interval:
        """`interval`, with the design's drive as `b_out` and `b_oe`."""
        times = np.array([time for time, _ in self._theirs])
        ones, unknown, released = (
            np.array([int("".join("01"[c == level] for c in t), 2) for _, t in self._theirs], "u2")
            for level in "1XZ"
        )
        del self._theirs[: max(0, int(np.searchsorted(times, interval.end)) - 1)]
        drive = {
            "b_out": Block({"time": times, "value": ones}, {"value": unknown}),
            "b_oe": Block({"time": times, "value": ~released}),
        }
        return Interval({**interval.traces, **drive}, interval.end)

    def show(self, value: int, mask: int) -> None:
        """Drive the pins in `mask`. Where the design drives them otherwise, they are X."""
        pairs = zip(_levels(value, mask, len(self.signal)), self._theirs[-1][1], strict=True)
        text = "".join(b if a in ("Z", b) else a if b == "Z" else "X" for a, b in pairs)
        if text != str(self.signal.value):
            self._ours, self._left[self.signal._path] = text, (text, self._theirs[-1][1])
            self.signal.value = Immediate(LogicArray(text))


def _levels(value: int, mask: int, width: int) -> str:
    return "".join(str(value >> n & 1) if mask >> n & 1 else "Z" for n in reversed(range(width)))
