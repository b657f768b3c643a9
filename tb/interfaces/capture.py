"""The pins of a design as they come from a simulator or a wave file."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from frontporch.models.block import Block
from frontporch.models.errors import FrontporchError
from frontporch.models.finding import Finding

from .rows import MAX_HELD_ROWS, changes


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
    assumptions: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """The source may add to these and to `notes` until it is closed."""


class Lookahead:
    """A stream that can be read ahead, any number of times, before it is read for good."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        self._blocks = (block for block in blocks if len(block))
        self._held: list[Block] = []

    def scan(self, rows: int = MAX_HELD_ROWS) -> Iterator[Block]:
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

    def until_changes(
        self, columns: Sequence[str], count: int, most_rows: int = MAX_HELD_ROWS
    ) -> Block | None:
        """The first rows as one block, until `columns` have changed more than `count` times."""
        rows = 0
        for block in self.scan(most_rows):
            rows += len(block)
            count -= sum(len(changes(block[column])) for column in columns)
            if count < 0:
                break
        return self.head(rows)

    def __iter__(self) -> Iterator[Block]:
        while self._held:
            yield self._held.pop(0)
        yield from self._blocks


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
