"""Keeps the pins at both ends of a run, to show those around its first fault."""

from collections import deque
from collections.abc import Collection
from typing import Any

from frontporch.models.block import Block

from ..compare.lookback import plain_columns

KEPT_CYCLES = 1 << 22
"""The cycles at each end of a run from which an excerpt can be cut."""

_EXCERPT_CYCLES = 24


class Excerpts:
    """Takes every cycle, and keeps the columns `roles`."""

    def __init__(self, roles: Collection[str]) -> None:
        self._roles, self._cycles = roles, 0
        self._first: list[tuple[int, Block]] = []
        self._last: deque[tuple[int, Block]] = deque()

    def record(self, block: Block) -> None:
        """Take the next cycles."""
        start, self._cycles = self._cycles, self._cycles + len(block)
        pins = block.select(*(name for name in block.columns if name in self._roles))
        (self._first if start < KEPT_CYCLES else self._last).append((start, pins))
        if self._last and self._last[0][0] + len(self._last[0][1]) < start - KEPT_CYCLES:
            self._last.popleft()

    def around(self, cycle: int) -> dict[str, Any] | None:
        """`Run.excerpt` for a fault in that cycle; None if it was not kept."""
        low, high = max(cycle - _EXCERPT_CYCLES, 0), cycle + _EXCERPT_CYCLES
        parts = [
            (max(start, low), block.cut(max(low - start, 0), high - start))
            for start, block in (*self._first, *self._last)
            if start < high and start + len(block) > low
        ]
        if not parts:
            return None
        observed = plain_columns(Block.join(block for _, block in parts))
        return {"first_cycle": parts[0][0], "fault_cycle": cycle, "observed": observed}
