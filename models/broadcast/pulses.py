"""The pulses on a pair of composite sync pins, and the format that they belong to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..block import Block
from ..stream import Delay
from ..video.formats import FORMATS, TINY_FORMATS, Format, broad_above

_IDLE, _NEGATIVE, _POSITIVE = range(3)


@dataclass
class Pulse:
    """`low` cycles below blanking from cycle `start`, then `high` cycles above it."""

    start: int
    field: int | None
    """The field pin at `start`, if there is one."""
    pictures: int
    """How often `blank_n` rose before `start`."""
    low: int = 0
    high: int = 0

    def is_broad(self, period: int) -> bool:
        """Whether it is a broad pulse, in a signal with `period` cycles a line."""
        return not self.high and self.low > broad_above(period)


class PulseFinder:
    """Finds the whole pulses in `sync_n` and, if the blocks have it, `sync_t`."""

    def __init__(self) -> None:
        self.cycles = 0
        self._level_before = Delay(init=_NEGATIVE)
        self._shown_before = Delay(init=1)
        self._pictures = 0
        self._open: Pulse | None = None

    def __call__(self, block: Block) -> Iterator[Pulse]:
        level = (block["sync_n"] == 0).astype(np.uint8)
        if "sync_t" in block:
            level <<= block["sync_t"] != 0
        shown = block["blank_n"] != 0 if "blank_n" in block else np.zeros(len(block), bool)
        rises = np.flatnonzero(shown & ~self._shown_before(shown))
        before = self._level_before(level)
        for row in np.flatnonzero(level != before).tolist():
            cycle, pulse = self.cycles + row, self._open
            if pulse and before[row] == _NEGATIVE:
                pulse.low = cycle - pulse.start
            elif pulse:
                pulse.high = cycle - pulse.start - pulse.low
            if pulse and level[row] != _POSITIVE:
                self._open = None
                yield pulse
            if cycle and level[row] != _IDLE and (pulse or before[row] == _IDLE) and not self._open:
                field = int(block["field"][row]) if "field" in block else None
                self._open = Pulse(cycle, field, self._pictures + int(rises.searchsorted(row)))
        self.cycles += len(block)
        self._pictures += len(rises)


def line_period(pulses: Sequence[Pulse]) -> int:
    """Cycles in a line: the usual gap, with the shorter ones of the vertical interval left out."""
    gaps = np.sort(np.diff([pulse.start for pulse in pulses]))
    return int(gaps[len(gaps) * 3 // 4])


def recognise(pulses: Sequence[Pulse], period: int) -> Format | None:
    """The format whose kind of sync, scan, lines and pulse width fit `pulses`, if there is one."""
    broad = np.array([pulse.start for pulse in pulses if pulse.is_broad(period)])
    gaps = np.diff(broad) / period
    if not (gaps < 3).any():
        return None
    interlaced = bool(np.median(gaps[gaps < 3]) < 0.75)
    tri_level = 2 * sum(pulse.high > 0 for pulse in pulses) > len(pulses)
    vsyncs = broad[np.append(broad[0] > pulses[1].start, gaps >= 3)]
    lines = float(np.median(np.diff(vsyncs))) / period * (1 + interlaced) if len(vsyncs) > 1 else 0
    sync_share = (
        float(np.percentile([p.low for p in pulses if not p.is_broad(period)] or 0, 75)) / period
    )

    def misfit(video: Format) -> tuple[float, bool, float]:
        return (
            abs(lines - video.lines) if lines else 0,
            period % video.line_clocks != 0,
            abs(sync_share - video.sync_clocks / video.line_clocks),
        )

    candidates = [
        video
        for video in FORMATS + (TINY_FORMATS if lines else ())
        if (video.tri_level, video.interlaced) == (tri_level, interlaced)
        and misfit(video)[0] < 0.08 * video.lines
    ]
    return min(candidates, key=misfit, default=None)
