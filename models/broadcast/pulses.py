"""The pulses on a pair of composite sync pins, and the format that they belong to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..block import Block, Column
from ..stream import Delay
from ..video.formats import FORMATS, TINY_FORMATS, Format, broad_above

_IDLE, _NEGATIVE, _POSITIVE = range(3)

_SLIVER = 1 / 6
"""Pulses and gaps under this share of a line sync say nothing of the line or the format."""

_JITTER_LINES = 0.02
"""How far the gap between two line syncs may be from the usual one, and still count as a line."""

_LINES_TOLERANCE = 0.08
"""A signal is of a format if its lines are within this share. 525 and 625 differ by twice that."""

_VSYNC_APART_LINES = 3
"""Broad pulses that start this far apart belong to different vertical syncs."""

_FEWEST_BROAD = min(video.broad_pulses for video in FORMATS)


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

    @property
    def width(self) -> int:
        """The cycles from its first edge to its last."""
        return self.low + self.high

    @property
    def end(self) -> int:
        """The first cycle after it."""
        return self.start + self.width

    def is_broad(self, period: float) -> bool:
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


def usual_width(pulses: Sequence[Pulse]) -> int:
    """The width of a line sync, which most pulses are. Glitches and equalizing pulses are less."""
    starts, ends = np.array([(pulse.start, pulse.end) for pulse in pulses]).T
    sliver = _SLIVER * _upper_quartile(ends - starts)
    # A glitch may split every line sync in two.
    apart = starts[1:] - ends[:-1] >= sliver
    return _upper_quartile(ends[np.append(apart, True)] - starts[np.append(True, apart)])


def _upper_quartile(values: Column) -> int:
    return int(np.sort(values)[len(values) * 3 // 4])


def line_period(pulses: Sequence[Pulse]) -> int:
    """`mean_line_period`, to the nearest cycle."""
    return round(mean_line_period(pulses))


def mean_line_period(pulses: Sequence[Pulse]) -> float:
    """Cycles in a line: the mean of the usual gaps, so no whole number on an unrelated clock.

    Glitches, and the shorter gaps of the vertical interval, are left out.
    """
    sliver, whole = _SLIVER * usual_width(pulses), _without_runts(pulses)
    starts = [b.start for a, b in pairwise(whole) if b.start - a.end >= sliver]
    gaps = np.diff(starts if len(starts) > 2 else [pulse.start for pulse in pulses])
    usual = _upper_quartile(gaps)
    return float(gaps[abs(gaps - usual) <= max(2, _JITTER_LINES * usual)].mean())


def _without_runts(pulses: Sequence[Pulse]) -> list[Pulse]:
    sliver = _SLIVER * usual_width(pulses)
    return [pulse for pulse in pulses if pulse.width >= sliver]


@dataclass(frozen=True)
class VerticalSyncs:
    """What the broad pulses of a signal say of its scan."""

    broad_pulses: int
    has_half_lines: bool
    """Whether most of them come half a line apart."""
    field_halves: tuple[int, ...]
    """The half lines from each vertical sync to the next."""

    @staticmethod
    def of(pulses: Sequence[Pulse], period: float) -> "VerticalSyncs":
        """Measured on `pulses`. A vertical sync that their start may have cut begins no field."""
        broad = np.array([pulse.start for pulse in pulses if pulse.is_broad(period)])
        if not len(broad):
            return VerticalSyncs(0, False, ())
        gaps = np.diff(broad) / period
        apart = gaps >= _VSYNC_APART_LINES
        starts = broad[np.append(broad[0] > pulses[min(1, len(pulses) - 1)].start, apart)]
        return VerticalSyncs(
            broad_pulses=len(broad),
            has_half_lines=bool((~apart).any() and np.median(gaps[~apart]) < 0.75),
            field_halves=tuple(round(2 * cycles / period) for cycles in np.diff(starts).tolist()),
        )

    @property
    def alternate(self) -> bool:
        """Whether every other field begins in mid-line, which is what makes a scan interlaced."""
        return 2 * sum(halves % 2 for halves in self.field_halves) >= len(self.field_halves) > 0


def recognise(pulses: Sequence[Pulse], period: float) -> Format | None:
    """The format whose kind of sync, scan, lines and pulse width fit `pulses`, if there is one.

    The length of a field tells the scan, so 240p and 288p are no format, even with equalizing
    pulses. Only where no whole field is seen, or the sync is tri-level, do the broad pulses tell.
    """
    pulses = _without_runts(pulses)
    vsyncs = VerticalSyncs.of(pulses, period)
    tri_level = 2 * sum(pulse.high > 0 for pulse in pulses) > len(pulses)
    if vsyncs.alternate:
        interlaced = True
    elif vsyncs.field_halves:
        if vsyncs.broad_pulses <= len(vsyncs.field_halves) + 2:
            return None  # No format has a single pulse for its vertical sync.
        interlaced = tri_level and vsyncs.has_half_lines
    elif vsyncs.broad_pulses >= (2 if tri_level or vsyncs.has_half_lines else _FEWEST_BROAD):
        interlaced = vsyncs.has_half_lines
    else:
        return None
    lines = float(np.median(vsyncs.field_halves or 0)) / (1 if interlaced else 2)
    sync_share = (
        float(np.percentile([p.low for p in pulses if not p.is_broad(period)] or 0, 75)) / period
    )

    def misfit(video: Format) -> tuple[float, bool, float]:
        return (
            abs(lines - video.lines) if lines else 0,
            round(period) % video.line_clocks != 0,
            abs(sync_share - video.sync_clocks / video.line_clocks),
        )

    candidates = [
        video
        for video in FORMATS + (TINY_FORMATS if lines else ())
        if (video.tri_level, video.interlaced) == (tri_level, interlaced)
        and misfit(video)[0] < _LINES_TOLERANCE * video.lines
    ]
    return min(candidates, key=misfit, default=None)
