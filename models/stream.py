"""Array operations that carry their state from one block to the next.

Models are built from these, so that no model loops over cycles or depends on the block cuts.
Each takes one column (with any further axes) and returns one of the same length.
"""

import numpy as np

from .block import Column


class Delay:
    """A chain of `cycles` registers that start at `init`, and return to it on a reset."""

    def __init__(self, cycles: int = 1, init: int = 0) -> None:
        self._cycles = cycles
        self._init = init
        self._inside: Column | None = None

    def __call__(self, values: Column, reset: Column | None = None) -> Column:
        if self._inside is None:
            self._inside = np.full((self._cycles, *values.shape[1:]), self._init, values.dtype)
        line = np.concatenate([self._inside, values])
        if reset is not None and reset.any():
            edges = np.flatnonzero(reset != 0)
            for stage in range(1, self._cycles + 1):
                line[edges + stage] = self._init
        self._inside = line[len(values) :].copy()
        return line[: len(values)]


class Hold:
    """The value at the latest cycle, this one included, in which `load` was set."""

    def __init__(self, init: int = 0) -> None:
        self._last: Column = np.asarray(init)

    def __call__(self, values: Column, load: Column) -> Column:
        loads = np.flatnonzero(load != 0)
        held = values
        if len(loads) < len(values):
            before = np.broadcast_to(self._last.astype(values.dtype), (1, *values.shape[1:]))
            runs = np.diff(loads, prepend=0, append=len(values))
            held = np.repeat(np.concatenate([before, values[loads]]), runs, axis=0)
        if len(held):
            self._last = np.array(held[-1])
        return held


class Since:
    """Cycles since `event` was last set: 0 in such a cycle, and `init` in the first if not."""

    def __init__(self, init: int = 0) -> None:
        self._next = init

    def __call__(self, event: Column) -> Column:
        events = np.flatnonzero(event != 0)
        runs = np.diff(events, prepend=0, append=len(event))
        age = np.arange(len(event)) - np.repeat(np.concatenate([[-self._next], events]), runs)
        if len(age):
            self._next = int(age[-1]) + 1
        return age


class EdgeDetector:
    """The rows in which a pin rises, and those in which it falls. It starts low."""

    def __init__(self) -> None:
        self._before = Delay()

    def __call__(self, level: Column, reset: Column | None = None) -> tuple[Column, Column]:
        level = level != 0
        before = self._before(level, reset)
        return level > before, level < before


class Count:
    """The events since the latest `clear`, this row's included. A clear beats an event."""

    def __init__(self, init: int = 0) -> None:
        self._count = init

    def __call__(self, event: Column, clear: Column) -> Column:
        rows = np.flatnonzero(np.logical_or(event, clear))
        total = self._count + np.arange(1, len(rows) + 1)
        counts = np.concatenate([[self._count], total - Hold()(total, clear[rows])])
        self._count = int(counts[-1])
        return np.repeat(counts, np.diff(rows, prepend=0, append=len(event)))
