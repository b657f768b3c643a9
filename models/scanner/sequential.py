"""Registers and state machines with a synchronous reset, for the models of the FPGA's cores."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..block import Column
from ..stream import Delay, Hold


class Latched:
    """A register with an enable: it shows in the next row what `load` took, or 0 after a reset."""

    def __init__(self) -> None:
        self._held, self._next = Hold(), Delay()

    def __call__(self, values: Column, load: Column, rst: Column) -> Column:
        return self._next(self._held(values * ~rst, load | rst))


class Progress(NamedTuple):
    """Where a `Jobs` machine is in each row."""

    position: Column
    """Rows since the job began, and -1 while idle."""
    accepted: Column
    """A job begins in the next row."""
    finishing: Column
    """This is a job's last row, and no reset cuts it short."""


class Jobs:
    """A machine that a start sets off for some rows, and that only a reset stops early.

    If `back_to_back`, it takes a start in a job's last row as well as while idle.
    """

    def __init__(self, *, back_to_back: bool) -> None:
        self._overlap = int(back_to_back)
        self._position = -1
        self._length = 0

    def __call__(self, start: Column, rst: Column, length: Callable[[int], int]) -> Progress:
        """`length(row)` is the number of rows of a job that is accepted in `row`."""
        rows = len(start)
        now = Progress(np.full(rows, -1, np.int32), np.zeros(rows, bool), np.zeros(rows, bool))
        starts = np.append(np.flatnonzero((start != 0) & ~rst), rows)
        resets = np.append(np.flatnonzero(rst), rows)
        row = 0
        while row < rows:
            if self._position < 0:
                row = int(starts[np.searchsorted(starts, row)])
                if row < rows:
                    now.accepted[row] = True
                    self._position, self._length = 0, length(row)
                row += 1
                continue
            reset = int(resets[np.searchsorted(resets, row)])
            stop = min(row + self._length - self._position, reset + 1, rows)
            now.position[row:stop] = np.arange(self._position, self._position + stop - row)
            self._position += stop - row
            row = stop
            if reset < stop:
                self._position = -1
            elif self._position == self._length:
                now.finishing[stop - 1] = True
                self._position = -1
                row -= self._overlap
        return now
