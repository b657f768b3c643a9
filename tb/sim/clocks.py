"""The clock engine: when each edge of any number of clocks comes, at exact ratios.

Time counts in cycles, as fractions, and then in whole ticks. Each edge's tick is worked out from
the edge's number, so no error adds up. Edges have even ticks, which leaves the odd ones for inputs.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from frontporch.models.block import Column

_FINEST_GRID = 1 << 20
"""Where exact ratios would need more places in a cycle, each edge takes the place before it."""


def exact(number: float | Fraction) -> Fraction:
    """The fraction that a number stands for: 1000/1001 for the float `1000 / 1001`."""
    if not isinstance(number, float):
        return Fraction(number)
    candidates = (Fraction(number).limit_denominator(10**digits) for digits in range(16))
    return next((one for one in candidates if float(one) == number), Fraction(number))


@dataclass(frozen=True)
class Clock:
    """A wave that is low until `first_rise`. Both times are in cycles."""

    period: Fraction
    first_rise: Fraction = Fraction(0)
    high: Fraction = Fraction(1, 2)
    """Its duty cycle."""


class Timeline:
    """Clocks on one scale of ticks, on which each of the `parts` of a cycle starts exactly too."""

    def __init__(self, clocks: Mapping[str, Clock], parts: int = 1) -> None:
        self._clocks = clocks
        times = [
            time for c in clocks.values() for time in (c.period, c.period * c.high, c.first_rise)
        ]
        grid = math.lcm(parts, *(time.denominator for time in times))
        self._grid = min(grid, parts * _FINEST_GRID)
        self.ticks_a_cycle = 2 * self._grid
        self.repeats_after = math.lcm(*(c.period.numerator for c in clocks.values()))
        """The cycles after which all edges come at the same places again."""
        self.edges_a_cycle = sum(2 / c.period for c in clocks.values())

    def edges(self, name: str, start: int, stop: int) -> tuple[int, Column]:
        """How many edges a clock has before cycle `start`, and the ticks of those up to `stop`."""
        clock = self._clocks[name]
        fall = clock.first_rise + clock.high * clock.period
        (rose, rises), (fell, falls) = (
            self._repeats(first, clock.period, start, stop) for first in (clock.first_rise, fall)
        )
        ticks = np.empty(len(rises) + len(falls), np.int64)
        ticks[rose - fell :: 2], ticks[1 - rose + fell :: 2] = rises, falls
        return rose + fell, ticks

    def _repeats(
        self, time: Fraction, period: Fraction, start: int, stop: int
    ) -> tuple[int, Column]:
        """As `edges`, for what happens at `time` and in every `period` after it."""
        first, last = (max(0, math.ceil((cycle - time) / period)) for cycle in (start, stop))
        place, step = (time + first * period) * self._grid, period * self._grid
        numbers = np.arange(last - first)
        places = math.floor(place) + numbers * math.floor(step)
        if (scale := math.lcm(place.denominator, step.denominator)) > 1:
            if scale * (len(numbers) + 1) >> 63:
                numbers = numbers.astype(object)
            rests = int(place % 1 * scale) + numbers * int(step % 1 * scale)
            places += (rests // scale).astype(np.int64)
        return first, 2 * places

    def instants(self, start: int, stop: int, also: Column) -> tuple[Column, dict[str, Column]]:
        """The ticks of all edges in those cycles and of `also`, and each clock's level after."""
        edges = {name: self.edges(name, start, stop) for name in self._clocks}
        ticks = np.concatenate([*(times for _, times in edges.values()), also])
        order = np.argsort(ticks, kind="stable")  # It merges the sorted runs in linear time.
        ticks = ticks[order]
        last = np.flatnonzero(np.append(ticks[1:] != ticks[:-1], True))
        levels, offset = {}, 0
        for name, (earlier, times) in edges.items():
            toggles = (order >= offset) & (order < offset + len(times))
            levels[name] = np.bitwise_xor.accumulate(toggles.view(np.uint8))[last] ^ earlier % 2
            offset += len(times)
        return ticks[last], levels
