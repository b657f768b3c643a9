"""Signals in real time, as arrays of edges, and the state that models keep of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..block import Column
from ..errors import InputError, in_range, one_of, positive

FLOATING = -1
"""The level of a signal that nothing drives, or whose value is not known."""

Lane = int | Literal["clock"]
"""One pair of a link: a data lane's number, or "clock"."""


class Edges:
    """A pin or a bus: `levels[n]` from `times_ns[n]` on. Before its first edge it is `FLOATING`.

    Times never go back. Of several edges at one time, the last counts.
    """

    __slots__ = ("levels", "times_ns")

    def __init__(self, times_ns: ArrayLike = (), levels: ArrayLike = ()) -> None:
        self.times_ns: Column = np.asarray(times_ns, np.float64)
        self.levels: Column = np.asarray(levels, np.int32)
        times = self.times_ns
        if times.ndim != 1 or times.shape != self.levels.shape:
            raise InputError(
                f"there are {times.size} times and {self.levels.size} levels; "
                "give two lists of one length"
            )
        if len(times) and not (np.isfinite(times[-1] - times[0]) and _in_order(times)):
            raise InputError("the times of the edges are out of order or not finite; sort them")

    @classmethod
    def clock(cls, clock_hz: float, cycles: int, *, start_ns: float = 0.0) -> Edges:
        """A square wave that is low at `start_ns`, and first rises half a period later."""
        halves = np.arange(2 * in_range("cycles", cycles, 0, 1 << 40) + 1)
        return cls(start_ns + halves * (0.5e9 / positive("clock_hz", clock_hz)), halves & 1)

    @classmethod
    def join(cls, parts: Iterable[Edges]) -> Edges:
        """One signal from intervals of it that follow each other."""
        parts = [NO_EDGES, *parts]
        return cls(
            np.concatenate([part.times_ns for part in parts]),
            np.concatenate([part.levels for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.times_ns)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Edges)
            and np.array_equal(self.times_ns, other.times_ns)
            and np.array_equal(self.levels, other.levels)
        )

    def __repr__(self) -> str:
        span = f" from {self.times_ns[0]:g} to {self.times_ns[-1]:g} ns" if len(self) else ""
        return f"<{len(self)} edges{span}>"

    def at(self, times_ns: ArrayLike) -> Column:
        """The level at each of `times_ns`, after any edge at that very time."""
        after = np.searchsorted(self.times_ns, times_ns, "right")
        return np.insert(self.levels, 0, FLOATING)[after]


NO_EDGES = Edges()

Wire = Mapping[Lane, Edges]
"""The pairs of a link. A lane that is left out has no edge."""


def lane_names(lanes: int) -> tuple[Lane, ...]:
    """The pairs of a link with that many data lanes, the clock last."""
    return (*range(lanes), "clock")


def _in_order(times: Column) -> bool:
    return bool((times[1:] >= times[:-1]).all())


class EdgeHistory:
    """A model's memory of one input. Edges may be added ahead of the time that it has reached."""

    def __init__(self, name: str, level: int = FLOATING) -> None:
        self._name = name
        self._times, self._levels = np.array([-np.inf]), np.array([level], np.int32)
        self._next = 1
        self._reached = -np.inf

    @property
    def next_ns(self) -> float:
        """The time of the first edge that has not been taken."""
        return float(self._times[self._next]) if self._next < len(self._times) else np.inf

    def add(self, edges: Edges) -> None:
        """Append `edges`, less those that change nothing or last no time."""
        if not len(edges):
            return
        if (first := edges.times_ns[0]) <= self._reached or first < self._times[-1]:
            raise InputError(
                f"{self._name} has an edge at {first:g} ns, which is in the past; give edges in "
                "order, and give until_ns to every step but the last"
            )
        times = np.concatenate([self._times, edges.times_ns])
        levels = np.concatenate([self._levels, edges.levels])
        keep = np.ones(len(times), bool)
        keep[:-1] = times[1:] > times[:-1]
        times, levels = times[keep], levels[keep]
        keep = np.ones(len(times), bool)
        keep[1:] = levels[1:] != levels[:-1]
        self._times, self._levels = times[keep], levels[keep]

    def take(self, until_ns: float) -> tuple[Column, Column, Column]:
        """The edges up to `until_ns` that are new: their times, levels, and the levels before."""
        if not until_ns >= self._reached:
            raise InputError(f"until_ns is {until_ns!r}; use {self._reached:g} or more")
        start, stop = self._next, int(self._times.searchsorted(until_ns, "right"))
        self._next, self._reached = stop, until_ns
        return self._times[start:stop], self._levels[start:stop], self._levels[start - 1 : stop - 1]

    def at(self, times_ns: Column) -> Column:
        """The level at each time, after any edge at that very time."""
        return self._levels[self._times.searchsorted(times_ns, "right") - 1]

    def edge_before(self, times_ns: Column) -> Column:
        """The time of the latest edge before each time."""
        return self._times[self._times.searchsorted(times_ns) - 1]

    def forget(self, before_ns: float) -> None:
        """Drop the edges that have been taken and no longer matter from `before_ns` on."""
        spent = min(int(self._times.searchsorted(before_ns)), self._next) - 1
        if spent > 0:
            self._times, self._levels = self._times[spent:], self._levels[spent:]
            self._next -= spent


def add_wire(histories: Mapping[Lane, EdgeHistory], wire: Wire) -> None:
    """Add each pair's edges to its history."""
    for lane, edges in wire.items():
        history = histories[one_of("lane", lane, histories)]
        if len(edges) and not FLOATING <= edges.levels.min() <= edges.levels.max() <= 1:
            raise InputError(f"lane {lane} has {np.unique(edges.levels)}; use 0, 1 or FLOATING")
        history.add(edges)


class Output:
    """A model's memory of one output. An edge cannot overtake the one before it."""

    def __init__(self) -> None:
        self._time, self._level = -np.inf, FLOATING

    def __call__(self, times_ns: Column, levels: Column) -> Edges:
        """Those of the edges that change the level."""
        if not len(levels):
            return NO_EDGES
        changed = levels != np.concatenate([[self._level], levels[:-1]])
        times = np.maximum.accumulate(np.maximum(times_ns[changed], self._time))
        self._level = levels[-1]
        self._time = times[-1] if len(times) else self._time
        return Edges(times, levels[changed])
