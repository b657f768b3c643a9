"""Records when pins change, and samples them afterwards.

What a signal holds when an edge trigger fires depends on the simulator, and on whether the design
made the clock. So nothing is sampled then. A row holds the values that had settled before the time
step of its edge: a change at the very time of an edge was launched by it. Pulses of no length are
not seen, and where X and Z make no edge or change in a two-state simulator, they make none here.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import cocotb
import numpy as np
from cocotb.simtime import get_sim_time

from frontporch.models.block import Block, Column, column_type

from .bus import Signal
from .clock import step_ns

Edge = Literal["rising", "falling"]

_FULL = 8192
"""The changes of one pin that are worth handing over unasked."""


class Trace:
    """The changes of one signal. `on_full` should call `take`, which keeps memory flat."""

    def __init__(self, signal: Signal, on_full: Callable[[], object] | None = None) -> None:
        self._signal, self._on_full = signal, on_full
        self._times: list[int] = [int(get_sim_time())]
        self._texts = [str(signal.value)]
        self._task = cocotb.start_soon(self._watch())

    def settled(self) -> str:
        """The bits, as text, before the present time step."""
        fresh = self._times[-1] == get_sim_time() and len(self._times) > 1
        return self._texts[-1 - fresh]

    def take(self, until: int) -> Block:
        """The `time` and `value` of the last change taken before, and of those before `until`."""
        self._note()
        count = max(1, len(self._times) - (self._times[-1] >= until))
        times, texts = self._times[:count], self._texts[:count]
        del self._times[: count - 1], self._texts[: count - 1]
        letters = np.frombuffer("".join(texts).encode(), np.uint8).reshape(count, -1)
        kind = column_type(letters.shape[1])
        weights = kind.type(1) << np.arange(letters.shape[1], dtype=kind)[::-1]
        ones = (letters == ord("1")) | (letters == ord("H"))
        unknown = ~ones & (letters != ord("0")) & (letters != ord("L"))
        return Block(
            {"time": np.array(times, np.int64), "value": ones @ weights},
            {"value": unknown @ weights} if unknown.any() else None,
        )

    def stop(self) -> None:
        """Stop watching."""
        self._task.cancel()

    def _note(self) -> None:
        now, text = int(get_sim_time()), str(self._signal.value)
        if now == self._times[-1]:
            self._texts[-1] = text
        elif text != self._texts[-1]:
            self._times.append(now)
            self._texts.append(text)

    async def _watch(self) -> None:
        change = self._signal.value_change
        while True:
            self._note()
            if len(self._times) > _FULL and self._on_full:
                self._on_full()
            await change


@dataclass(frozen=True)
class Interval:
    """What some pins did in an interval of time that ends at `end`. Times are in time steps."""

    traces: Mapping[str, Block]
    end: int

    def at(self, times: Column) -> Block:
        """Every pin as it had settled before each of `times`, and those as the column `time`."""
        columns, unknown = {"time": times}, {}
        for pin, trace in self.traces.items():
            rows = np.maximum(np.searchsorted(trace["time"], times) - 1, 0)
            columns[pin] = trace["value"][rows]
            if trace.unknown and (mask := trace.unknown["value"][rows]).any():
                unknown[pin] = mask
        return Block(columns, unknown)

    def changes(self, pin: str) -> Column:
        """The times at which `pin` changed."""
        times, values = self.traces[pin]["time"], self.traces[pin]["value"]
        return times[1:][values[1:] != values[:-1]]

    def edges(self, clock: str = "clk", edge: Edge = "rising") -> Column:
        """The times of the rising or the falling edges of `clock`."""
        times, values = self.traces[clock]["time"], self.traces[clock]["value"]
        return times[1:][(np.greater if edge == "rising" else np.less)(values[1:], values[:-1])]

    def rows(self, clock: str = "clk", edge: Edge = "rising") -> Block:
        """What a flip-flop on `clock` saw: one row an edge."""
        return self.at(self.edges(clock, edge))

    def timing(self, pins: Iterable[str], clock: str = "clk") -> dict[str, Any]:
        """The arguments of `TimingChecker.feed`. Changes while `rst` is set are left out."""
        changes = {pin: self.changes(pin) for pin in pins}
        if "rst" in self.traces:
            reset = Interval({"rst": self.traces["rst"]}, self.end)
            changes = {pin: at[reset.at(at + 1)["rst"] == 0] for pin, at in changes.items()}
        scale = step_ns()
        return {
            "rising_ns": self.edges(clock) * scale,
            "falling_ns": self.edges(clock, "falling") * scale,
            "changes_ns": {pin: times * scale for pin, times in changes.items()},
        }


class Recorder:
    """Records `pins`, each a signal or a tied level, from now on.

    A reset is recorded as `rst`, which is 1 unless it is known to be released. `on_full` should
    call `take`.
    """

    def __init__(
        self,
        pins: Mapping[str, Signal | int],
        *,
        clock: str = "clk",
        reset: Signal | None = None,
        reset_active_level: bool = True,
        on_full: Callable[[], object] | None = None,
    ) -> None:
        self._clock, self._active = clock, int(reset_active_level)
        levels = {pin: level for pin, level in pins.items() if isinstance(level, int)}
        self._traces = {p: Trace(signal, on_full) for p, signal in pins.items() if p not in levels}
        self._tied = {
            pin: Block({"time": [0], "value": level})
            for pin, level in ({"rst": 0} | levels).items()
        }
        self._reset = None if reset is None else Trace(reset, on_full)

    def take(self) -> Interval:
        """What has happened since the last call, an edge that `clock` has just made included."""
        now = int(get_sim_time())
        traces = {p: trace.take(now + (p == self._clock)) for p, trace in self._traces.items()}
        if self._reset:
            levels = self._reset.take(now)
            asserted = (levels["value"] == self._active) | (levels.unknown.get("value", 0) != 0)
            traces["rst"] = Block({"time": levels["time"], "value": asserted})
        return Interval(self._tied | traces, now)

    def stop(self) -> None:
        """Stop recording."""
        for trace in (*self._traces.values(), self._reset):
            if trace:
                trace.stop()
