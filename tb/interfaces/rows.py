"""Rows of pins, each with its time, and what is done with them all along the way."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from frontporch.models.block import Block, Column

TICK = "tick"
"""The column that holds each row's time."""

MAX_HELD_ROWS = 3 << 23
"""The most rows that are held while something is found out: two frames of 4096x2160."""

COLOURS = ("r", "g", "b")


def take_rows(block: Block, rows: Column | slice) -> Block:
    """Some of the rows of `block`, by their numbers."""
    masks = {name: mask[rows] for name, mask in block.unknown.items()}
    return Block(
        {name: values[rows] for name, values in block.columns.items()},
        {name: mask for name, mask in masks.items() if mask.any()},
    )


def changes(column: Column) -> Column:
    """The rows that differ from the one before."""
    return np.flatnonzero(column[1:] != column[:-1]) + 1


def rises(column: Column) -> Column:
    """The rows in which a single bit has just gone high."""
    return np.flatnonzero(column[1:] > column[:-1]) + 1


def overlapped(blocks: Iterable[Block]) -> Iterator[Block]:
    """Each block with the last row of the one before it in front, so that no edge is missed."""
    last = None
    for block in blocks:
        if len(block):
            yield Block.join([last, block]) if last else block
            last = block.cut(-1)


def gathered(blocks: Iterable[Block], rows: int) -> Iterator[Block]:
    """Short blocks joined into ones of about `rows`, since each has a fixed cost in every stage.

    They grow with the run, so that a small raster is not read long after it was seen.
    """
    held: list[Block] = []
    done = waiting = 0
    for block in blocks:
        held.append(block)
        waiting += len(block)
        if waiting + len(block) > min(done // 16, rows):
            yield Block.join(held) if len(held) > 1 else block
            held, done, waiting = [], done + waiting, 0
    if held:
        yield Block.join(held)


def period_of(ticks: Column) -> float:
    """The period of steady events, whatever happened before they settled."""
    steps = np.diff(ticks[len(ticks) // 2 - 1 :])
    return float(steps[steps <= 2 * np.median(steps)].mean())


class Timeline:
    """The time of each row of a steady stream, from those at the ends of its blocks."""

    def __init__(self) -> None:
        self.rows = 0
        self._rows: list[int] = []
        self._ticks: list[float] = []

    def add(self, ticks: Column, rows_each: int = 1) -> None:
        """Take the times of the next rows. Each may stand for several, as a word for its bits."""
        if len(ticks):
            self._rows += [self.rows, self.rows + (len(ticks) - 1) * rows_each]
            self._ticks += [ticks[0], ticks[-1]]
            self.rows += len(ticks) * rows_each

    def tick(self, row: int) -> float:
        """The time of a row."""
        return _between(row, self._rows, self._ticks)

    def row(self, tick: float) -> int:
        """The row that is nearest to a time."""
        return round(_between(tick, self._ticks, self._rows))


def _between(at: float, known: Sequence[float], values: Sequence[float]) -> float:
    after = bisect_right(known, at)
    near = slice(max(after - 1, 0), after + 1)
    return float(np.interp(at, known[near], values[near])) if known else 0.0
