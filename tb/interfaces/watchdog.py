"""Tells when it is no use to wait any longer for a frame."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from frontporch.models.block import Block
from frontporch.models.video import Mode

from .sync_times import LINE_PINS

_FEW_FIELDS = 6


@dataclass(frozen=True, kw_only=True)
class Timeouts:
    """How long a supplier of rows is willing to wait."""

    quiet_rows: int
    """For a line to begin."""
    lines: int
    """For vsync to move, unless a mode with more lines is expected."""


class Watchdog:
    """Counts how long the syncs among some rows have stood still."""

    def __init__(self, expect: Mode | None, line_pins: Collection[str] = LINE_PINS) -> None:
        self._line_pins = line_pins
        self._expected_lines = expect.v_total if expect else 0
        self._levels: dict[str, int] = {}
        self._edges: Counter[str] = Counter()
        self._rows = self._quiet_rows = self._lines_without_vsync = 0

    @property
    def rows_a_line(self) -> int | None:
        """About how long the lines so far were; None if there were none."""
        lines = max(self._edges.values(), default=0) // 2
        return self._rows // lines + 1 if lines else None

    def has_waited_for_frames(self, timeouts: Timeouts) -> bool:
        """Whether there have been lines and vertical syncs enough for several frames."""
        return self._edges["hsync"] > 2 * timeouts.lines and self._edges["vsync"] > 2 * _FEW_FIELDS

    def watch(self, block: Block) -> None:
        """Take the next rows."""
        edges = {}
        for pin in block.columns.keys() & {*LINE_PINS, "vsync"}:
            column = block[pin]
            carried = int(column[0] != self._levels.get(pin, column[0]))
            edges[pin] = carried + int(np.count_nonzero(column[1:] != column[:-1]))
            self._levels[pin] = int(column[-1])
        self._edges.update(edges)
        self._rows += len(block)
        moves = [count for pin, count in edges.items() if pin in self._line_pins]
        self._quiet_rows = self._quiet_rows + len(block) if moves and not any(moves) else 0
        if edges.get("vsync", 1):
            self._lines_without_vsync = 0
        else:
            self._lines_without_vsync += edges.get("hsync", 0) // 2

    def stalled(self, timeouts: Timeouts) -> str | None:
        """Why the wait is in vain, or None if it may not be."""
        if self._quiet_rows > timeouts.quiet_rows:
            return f"no line has begun for {self._quiet_rows} cycles"
        if self._lines_without_vsync > (lines := max(timeouts.lines, 2 * self._expected_lines)):
            return f"vsync has not moved for {lines} lines"
        return None
