"""The recent past of the pins: colours as they came, and control pins as runs of one level."""

from collections import deque
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..block import Block, Column

COLOURS = ("r", "g", "b")

OPEN = 1 << 60
"""The end of a run that has not ended yet."""


def commonest(values: Column) -> int:
    """The most frequent of `values`; the largest of them if there is a tie."""
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[::-1][counts[::-1].argmax()])


class ControlPin:
    """One control pin. `starts` holds the first cycle of each run of one level."""

    def __init__(self) -> None:
        self.starts: Column = np.zeros(1, np.int64)
        self.first_level = 0
        self.toggles = 0

    @property
    def level(self) -> int:
        """The level of the latest run."""
        return (self.first_level + len(self.starts) - 1) & 1

    def extend(self, values: Column, cycle: int) -> None:
        """Add the samples from `cycle` on."""
        high = values != 0
        if cycle == 0:
            self.first_level = int(high[0])
        carried = [cycle] if high[0] != self.level else []
        inside = np.flatnonzero(high[1:] != high[:-1])
        if carried or len(inside):
            self.toggles += len(carried) + len(inside)
            self.starts = np.concatenate(
                [self.starts, np.array(carried, np.int64), inside + (cycle + 1)]
            )

    def forget(self, before: int) -> None:
        """Drop the runs that ended before a cycle."""
        gone = max(int(np.searchsorted(self.starts, before)) - 1, 0)
        self.starts = self.starts[gone:]
        self.first_level ^= gone & 1

    def runs(self, level: int, start: int = 0, stop: int = OPEN) -> tuple[Column, Column]:
        """The first and the end cycles of the runs at `level` that begin in a span.

        Nothing from `stop` on is looked at: a run that reaches it is `OPEN`.
        """
        low, high = np.searchsorted(self.starts, [start, stop])
        low += (self.first_level + low + level) & 1
        edges = np.append(self.starts[low:high], OPEN)
        return edges[:-1:2], edges[1::2]

    def edges_before(self, cycles: Column | int) -> Column:
        """A running count of edges, of which only differences mean anything."""
        return np.asarray(np.searchsorted(self.starts[1:], cycles))

    def at(self, cycles: Column) -> Column:
        """The level in each of `cycles`."""
        return (np.searchsorted(self.starts[1:], cycles, "right") + self.first_level) & 1


class PinHistory:
    """Every pin from cycle `start` up to `now`."""

    def __init__(self, controls: Sequence[str]) -> None:
        self.controls = {name: ControlPin() for name in controls}
        self.start = self.now = 0
        self._blocks: deque[tuple[int, Block]] = deque()

    def extend(self, block: Block) -> None:
        """Add the next cycles. They are copied, since a transport may use its buffers again."""
        unknown = {
            n: m != 0 for n, m in block.unknown.items() if n in COLOURS or n in self.controls
        }
        if "de" in self.controls:
            for name in unknown.keys() & COLOURS:
                unknown[name] &= block["de"] != 0
        self._blocks.append((self.now, Block({n: block[n].copy() for n in COLOURS}, unknown)))
        self.extend_controls(block)

    def extend_controls(self, block: Block) -> None:
        """Add the next cycles, but keep no colours."""
        for name, control in self.controls.items():
            control.extend(block[name], self.now)
        self.now += len(block)

    def forget(self, before: int) -> None:
        """Let go of the cycles before this one."""
        self.start = max(self.start, before)
        while len(self._blocks) > 1 and self._blocks[1][0] <= self.start:
            self._blocks.popleft()
        for control in self.controls.values():
            control.forget(self.start)

    def _pieces(self, start: int, stop: int) -> list[tuple[int, Block]]:
        start = max(start, self.start)
        return [
            (max(start, cycle), block.cut(max(start - cycle, 0), stop - cycle))
            for cycle, block in self._blocks
            if cycle < stop and cycle + len(block) > start
        ]

    def rows(self, starts: Column, width: int, horizon: int) -> Column:
        """The colours of `width` cycles from each of `starts`; black from `horizon` on."""
        first, stop = int(starts.min()), int(starts.max()) + width
        pieces = self._pieces(first, min(stop, horizon))
        kind = np.result_type(*(self._blocks[-1][1][name] for name in COLOURS))
        rows = np.empty((len(starts), width, 3), kind)
        line = np.zeros(stop - first, kind)
        for channel, name in enumerate(COLOURS):
            for cycle, piece in pieces:
                line[cycle - first : cycle - first + len(piece)] = piece[name]
            rows[..., channel] = sliding_window_view(line, width)[starts - first]
        return rows

    def unknown(self, start: int, stop: int) -> dict[str, Column]:
        """The cycles of a span in which each pin is X or Z. Colours that DE masks do not count."""
        found: dict[str, list[Column]] = {}
        for cycle, piece in self._pieces(start, stop):
            for name, mask in piece.unknown.items():
                found.setdefault(name, []).append(cycle + np.flatnonzero(mask))
        return {name: np.concatenate(found[name]) for name in sorted(found)}
