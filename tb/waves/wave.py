"""What the reader of every form of wave file gives: variables, a time base, and rows."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from frontporch.models.block import Block, Column, column_type

from ..interfaces.expression import WORD, Signal
from ..interfaces.rows import TICK, overlapped, take_rows

Rows = Generator[Block, None, None]

UNITS_S = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}
FIRST_WINDOW_ONLY = "the capture has several windows, or gaps; only the first is read"


@dataclass(frozen=True)
class Variable:
    """A signal as the file declares it. A capture's `name` may hold a path and a range."""

    scope: str
    name: str
    width: int = 1
    bounds: tuple[int, int] | None = None


@dataclass(kw_only=True)
class Wave(ABC):
    """A file whose header has been read. Its variables are known by their numbers."""

    variables: dict[int, Variable] = field(default_factory=dict)
    unreadable: set[int] = field(default_factory=set)
    """The variables that `rows` is known to refuse. They do no harm unless they are asked for."""
    tick_s: float = 0
    """The length of a tick as the file shows it; 0 if it has none."""
    knows_time: bool = True
    """False if that length is only nominal."""
    sample_ticks: float = 0
    is_sampled: bool = False
    """Whether a logic analyser took it on a clock of its own."""
    is_on_chip: bool = False
    """Whether an analyser inside the FPGA took it, on the design's clock."""
    has_plain_names: bool = False
    """Whether the names and scopes are a simulator's, and can be used as they are."""
    notes: list[str] = field(default_factory=list)
    cut_off: str = ""
    """Why the file could not be read to its end. It is set, and `notes` may grow, while reading."""

    @abstractmethod
    def rows(self, numbers: Sequence[int]) -> Rows:
        """`TICK`, and the columns of `signal(number)` for each number. The last row is the end."""

    def signal(self, number: int) -> Signal:
        """A variable under the name that its columns have in `rows`."""
        return Signal(str(number), self.variables[number].width)

    def note(self, text: str) -> None:
        """Tell the user, once however often the file is read."""
        if text not in self.notes:
            self.notes.append(text)


def looked_up(signal: Signal, table: Sequence[tuple[int, int]], rows: Column) -> Block:
    """The columns of `signal`, whose value and mask of unknown bits are `table[row]`."""
    columns, unknown = {}, {}
    for word, (name, width) in enumerate(signal.columns().items()):
        parts = [[part >> WORD * word & (1 << width) - 1 for part in entry] for entry in table]
        values, masks = np.array(parts, column_type(width)).reshape(-1, 2).T
        columns[name] = values[rows]
        if masks.any():
            unknown[name] = masks[rows]
    return Block(columns, unknown)


def differs(block: Block, names: Iterable[str]) -> Column:
    """For each row but the first, whether any of those columns has just changed."""
    changed = np.zeros(len(block) - 1, bool)
    for name in names:
        for column in (block[name], block.unknown.get(name)):
            if column is not None:
                changed |= column[1:] != column[:-1]
    return changed


def only_changes(blocks: Iterable[Block]) -> Iterator[Block]:
    """The first row, those in which something changes, and the last."""
    unsent = None
    for count, block in enumerate(overlapped(blocks)):
        keep = np.append(count == 0, differs(block, set(block.columns) - {TICK}))
        yield take_rows(block, np.flatnonzero(keep))
        unsent = None if keep[-1] else block.cut(-1)
    if unsent:
        yield unsent
