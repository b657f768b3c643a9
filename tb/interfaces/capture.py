"""The pins of a design as they come from a simulator or a wave file."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.errors import FrontporchError
from frontporch.models.finding import Finding

TICK = "tick"
"""The column that holds each row's time."""

MAX_AHEAD = 3 << 23
"""The most rows that are held while something is found out: two frames of 4096x2160."""


@dataclass(kw_only=True)
class Capture:
    """Blocks with a column for each role and `TICK`.

    If `clocks` is None, a row is what a flip-flop sees at an edge of the only clock. Otherwise it
    is the state after an instant in which anything changed, and `clocks` gives the clocks that
    may be the pins': each one's column, and its stated frequency or 0.
    """

    blocks: Iterator[Block]
    clocks: dict[str, float] | None = None
    ticks_per_s: float = 0
    """0 if time means nothing here."""
    tick_ns: float = 0
    """The length of a tick as a wave viewer shows it; 0 if it has none."""
    stated_hz: float = 0
    """The frequency that was stated for a clock which has no column."""
    is_sampled: bool = False
    """Whether the file says, or its form shows, that a logic analyser took it on its own clock."""
    sample_ticks: float = 0
    """The period of that clock, if the file states it."""
    timeout_rows: int = 1 << 62
    """The rows to wait for an edge of a sync."""
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """The source may add to these and to `notes` until it is closed."""


class Lookahead:
    """A stream that can be read ahead, any number of times, before it is read for good."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        self._blocks = (block for block in blocks if len(block))
        self._held: list[Block] = []

    def scan(self, rows: int = MAX_AHEAD) -> Iterator[Block]:
        """The blocks from the start, until they hold `rows`."""
        index = 0
        while rows > 0:
            if index == len(self._held):
                if (block := next(self._blocks, None)) is None:
                    return
                self._held.append(block)
            yield self._held[index]
            rows -= len(self._held[index])
            index += 1

    def head(self, rows: int) -> Block | None:
        """At least the first `rows` as one block, if there are so many. None if there are none."""
        blocks = list(self.scan(rows))
        return Block.join(blocks) if blocks else None

    def __iter__(self) -> Iterator[Block]:
        while self._held:
            yield self._held.pop(0)
        yield from self._blocks


def take_rows(block: Block, rows: Column) -> Block:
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


def until_silent(blocks: Iterable[Block], pins: Sequence[str], patience: int) -> Iterator[Block]:
    """`blocks`, until the line pin or the frame pin, the first two of `pins`, is past hope.

    The frame pin has eight times as many lines as a line has clocks, and no more than the lines
    of two of the largest frames.
    """
    silent = lines = rows = 0
    last: list[int] = []
    for block in blocks:
        yield block
        if not len(block):
            continue
        edges = [
            np.count_nonzero(np.diff(block[pin], prepend=before))
            for pin, before in zip(pins, last or [block[pin][0] for pin in pins], strict=True)
        ]
        last = [block[pin][-1] for pin in pins]
        silent = 0 if edges[0] else silent + len(block)
        lines, rows = (0, 0) if edges[-1] else (lines + int(edges[0]) // 2, rows + len(block))
        if silent > patience or (lines > 256 and lines > min(8 * rows // lines, 4600)):
            return


class Deadline:
    """Ends a run that takes too long, and passes its progress on."""

    def __init__(self, seconds: float, on_progress: Callable[[str, int, int], object] | None):
        self._seconds, self._end = seconds, time.monotonic() + seconds
        self._on_progress = on_progress

    def report(self, label: str, done: int = 0, total: int = 0) -> None:
        """Say how far the work has got."""
        if time.monotonic() > self._end:
            self._refuse(f"is not done after {self._seconds:g} s")
        if self._on_progress:
            self._on_progress(label, done, total)

    def foresee(self, seconds: float) -> None:
        """Refuse now what would take so much longer that it cannot be done in time."""
        if seconds > 2 * max(self._end - time.monotonic(), 0):
            self._refuse(f"would take about {seconds:.0f} s, and the limit is {self._seconds:g} s")

    def _refuse(self, why: str) -> None:
        raise FrontporchError(
            f"the check {why}; ask for fewer --frames, use --sim verilator, or raise --timeout"
        )
