"""Time and samples in blocks where clock-like pins are ordinary columns."""

import math

import numpy as np

from ..block import Block, Column
from ..errors import InputError, positive


class Timebase:
    """The time of each row: `row_ns` apart, or from the column `time_ns` if that is None."""

    def __init__(self, row_ns: float | None) -> None:
        if row_ns is not None:
            positive("row_ns", row_ns)
        self._row_ns = row_ns
        self._latest_ns = -math.inf
        self.rows = 0
        """How many rows have gone by."""

    def __call__(self, block: Block) -> Column:
        first, self.rows = self.rows, self.rows + len(block)
        if self._row_ns is not None:
            return np.arange(first, self.rows) * float(self._row_ns)
        if "time_ns" not in block:
            raise InputError("the rows have no time; pass row_ns, or add a column time_ns")
        times = np.concatenate([[self._latest_ns], block["time_ns"]])
        if not (np.diff(times) >= 0).all():
            raise InputError("the column time_ns runs backwards; pass the rows in order")
        self._latest_ns = times[-1]
        return times[1:]


def at_rows(where: Column, values: Column) -> Column:
    """A column with `values` in the rows in which `where` is set, and 0 elsewhere."""
    column = np.zeros((len(where), *values.shape[1:]), values.dtype)
    column[where] = values
    return column
