"""The block: the one currency between simulators, models, the scoreboard and the display."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Column = NDArray[Any]

BLOCK_CYCLES = 1 << 16
"""The usual length of a block: long enough to hide Python, short enough to stay in the cache."""


def column_type(width: int) -> np.dtype[Any]:
    """The narrowest unsigned type that holds a port of `width` bits (at most 64)."""
    return np.min_scalar_type((1 << width) - 1)


class Block:
    """A run of consecutive clock cycles, as one numpy column for each pin.

    Row `n` holds what a flip-flop would see at rising edge `n`, for inputs and outputs alike. So
    a register has a latency of one row, and combinational logic has none. A pin that changes
    several times a cycle, such as a 7:1 lane, has a second axis with one entry for each slot.

    A scalar among `columns` stands for a pin that is held at that value. `unknown` maps a column's
    name to a mask of its X and Z bits, and leaves out the columns that have none. Blocks share
    their arrays: do not write to a column.
    """

    __slots__ = ("_cycles", "columns", "unknown")

    def __init__(
        self, columns: Mapping[str, ArrayLike], unknown: Mapping[str, Column] | None = None
    ) -> None:
        self.columns: dict[str, Column] = {}
        sizes: set[int] = set()
        are_plain = True
        for name, given in columns.items():  # One pass, since blocks are made very often.
            self.columns[name] = values = np.asarray(given)
            sizes.update(values.shape[:1])
            are_plain = are_plain and values.ndim > 0 and values.dtype.kind != "b"
        if len(sizes) != 1:
            lengths = {name: len(values) for name, values in self.columns.items() if values.ndim}
            raise InputError(f"a block needs columns of one length, but has {lengths or 'none'}")
        self._cycles: int = sizes.pop()
        if not are_plain:
            self.columns = {name: self._widen(values) for name, values in self.columns.items()}
        self.unknown: dict[str, Column] = dict(unknown or {})

    def _widen(self, values: Column) -> Column:
        if values.dtype == np.bool_:
            values = values.view(np.uint8)
        if values.ndim:
            return values
        kind = np.min_scalar_type(values) if values.dtype.kind in "iu" else values.dtype
        return np.full(self._cycles, values, kind)

    def __len__(self) -> int:
        return self._cycles

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Column:
        if name not in self.columns:
            raise InputError(f"the block has no column {name!r}, only {', '.join(self.columns)}")
        return self.columns[name]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Block) and all(
            ours.keys() == theirs.keys() and all(np.array_equal(ours[n], theirs[n]) for n in ours)
            for ours, theirs in ((self.columns, other.columns), (self.unknown, other.unknown))
        )

    def __repr__(self) -> str:
        return f"<Block of {len(self)} cycles: {', '.join(self.columns)}>"

    def __or__(self, other: Block | Mapping[str, ArrayLike]) -> Block:
        """The same cycles with the columns of `other` added, or put in place of ours."""
        columns, masks = (other.columns, other.unknown) if isinstance(other, Block) else (other, {})
        kept = {name: mask for name, mask in self.unknown.items() if name not in columns}
        return Block({**self.columns, **columns}, kept | masks)

    def cut(self, start: int, stop: int | None = None) -> Block:
        """The cycles from `start` up to `stop`, counted as in a slice."""
        masks = {name: mask[start:stop] for name, mask in self.unknown.items()}
        return Block(
            {name: values[start:stop] for name, values in self.columns.items()},
            {name: mask for name, mask in masks.items() if mask.any()},
        )

    def split(self, cycles: int = BLOCK_CYCLES) -> Iterator[Block]:
        """The same cycles as blocks no longer than `cycles`."""
        return (self.cut(start, start + cycles) for start in range(0, len(self), cycles))

    def select(self, *names: str, **renamed: str) -> Block:
        """Some of the columns: `names` as they are, and `new="old"` under a new name."""
        pairs = {name: name for name in names} | renamed
        return Block(
            {new: self[old] for new, old in pairs.items()},
            {new: self.unknown[old] for new, old in pairs.items() if old in self.unknown},
        )

    @staticmethod
    def join(blocks: Iterable[Block]) -> Block:
        """One block from several that follow each other and have the same columns."""
        parts = list(blocks)
        if not parts:
            raise InputError("there are no blocks to join; pass at least one")
        masked = {name for part in parts for name in part.unknown}
        return Block(
            {name: np.concatenate([part[name] for part in parts]) for name in parts[0].columns},
            {
                name: np.concatenate([p.unknown.get(name, np.zeros_like(p[name])) for p in parts])
                for name in masked
            },
        )


class Model(Protocol):
    """Turns a core's inputs into its outputs, the same however the run is cut into blocks."""

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
