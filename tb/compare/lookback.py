"""Keeps the recent cycles of a comparison, so that a mismatch can be seen in its surroundings."""

from collections import deque
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Block

from .causes.evidence import MAX_LAG

if TYPE_CHECKING:
    from .causes.cycles import CycleDiagnosis

Sides = tuple[Block, Block, Block | None]
"""The same cycles as expected, as observed, and at the inputs if those are known."""

_BEFORE = 3 * MAX_LAG
"""The good cycles before the first mismatch that a cause must also fit."""

_EXCERPT_CYCLES = 24


class Lookback:
    """Takes every compared cycle. Until one is wrong it only holds on to the latest blocks.

    From then on it hands the diagnosis intervals that do not depend on where the blocks were cut.
    Its first cycle has the number `start`.
    """

    def __init__(
        self, start: int, widths: Mapping[str, int], lines_in: Callable[[int], int | None]
    ) -> None:
        self._widths, self._lines_in = widths, lines_in
        self._parts: deque[Sides] = deque()
        self._origin = self._first = self._end = start
        """The first cycle of the run, the first that is held, and the one after the last."""
        self._fault: int | None = None
        self._next = self._stop = start
        """The interval that the diagnosis gets next."""
        self._diagnosis: CycleDiagnosis | None = None
        self._excerpt: dict[str, Any] | None = None

    def add(self, sides: Sides, fault: int | None) -> None:
        """Take the next cycles. `fault` is the run's first wrong cycle, once there is one."""
        if self._diagnosis and self._diagnosis.ruled_out:
            return
        self._parts.append(sides)
        self._end += len(sides[0])
        if self._fault is None and fault is not None:
            self._fault = fault
            self._next, self._stop = max(self._origin, fault - _BEFORE), fault + BLOCK_CYCLES
        while self._fault is not None and self._parts and self._end >= self._stop + MAX_LAG:
            self._diagnose()
        self._forget((self._end - _BEFORE if self._fault is None else self._next) - MAX_LAG)

    def cause(self) -> str | None:
        """The likely cause of the mismatches, now that the run has ended."""
        while self._fault is not None and self._parts and self._next < self._end:
            self._diagnose()
        return self._diagnosis.cause() if self._diagnosis else None

    def excerpt(self) -> dict[str, Any] | None:
        """The cycles around the first mismatch, for `Run.excerpt`."""
        if self._fault is None or self._diagnosis:
            return self._excerpt
        first = max(self._origin, self._fault - _EXCERPT_CYCLES)
        blocks = self._held(first, self._fault + _EXCERPT_CYCLES)
        sides = zip(("expected", "observed", "inputs"), blocks, strict=True)
        columns = {name: plain_columns(block) for name, block in sides if block}
        place = {"first_cycle": first, "fault_cycle": self._fault}
        return {**place, **columns, "widths": dict(self._widths)}

    def _diagnose(self) -> None:
        if self._diagnosis is None:
            from .causes.cycles import CycleDiagnosis

            self._excerpt = self.excerpt()
            self._diagnosis = CycleDiagnosis(self._widths, self._lines_in)
        first, stop = max(self._origin, self._next - MAX_LAG), min(self._stop, self._end)
        rows = range(self._next - first, stop - first)
        self._diagnosis.add(*self._held(first, stop + MAX_LAG), rows)
        self._next, self._stop = stop, stop + BLOCK_CYCLES
        if self._diagnosis.ruled_out:
            self._parts.clear()

    def _forget(self, before: int) -> None:
        while self._parts and self._first + len(self._parts[0][0]) <= before:
            self._first += len(self._parts.popleft()[0])

    def _held(self, first: int, stop: int) -> Sides:
        pieces, cycle = [], self._first
        for sides in self._parts:
            if cycle < stop and cycle + len(sides[0]) > first:
                pieces.append([b and b.cut(max(0, first - cycle), stop - cycle) for b in sides])
            cycle += len(sides[0])
        expected, observed, inputs = zip(*pieces, strict=True)
        return Block.join(expected), Block.join(observed), _joined_inputs(inputs)


def _joined_inputs(parts: tuple[Block | None, ...]) -> Block | None:
    """The columns that every part has. A pin may have slots in some, and be held in others."""
    blocks = [part for part in parts if part]
    if len(blocks) < len(parts):
        return None
    columns = {}
    for name in blocks[0].columns:
        if all(name in block for block in blocks):
            slots = max(block[name].shape[1:] for block in blocks)
            columns[name] = np.concatenate(
                [np.broadcast_to(b[name].T, (*slots[::-1], len(b))).T for b in blocks]
            )
    return Block(columns) if columns else None


def plain_columns(block: Block) -> dict[str, list[Any]]:
    """The columns as lists that JSON can hold, with None for a value that is X, Z or not finite."""
    columns = {}
    for name, values in block.columns.items():
        plain = values.astype(object)
        plain[(block.unknown.get(name, 0) != 0) | ~np.isfinite(values)] = None
        columns[name] = plain.tolist()
    return columns
