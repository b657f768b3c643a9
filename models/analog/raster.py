"""Reads lines and vertical syncs from the pulses of a composite sync."""

from dataclasses import dataclass

import numpy as np

from ..block import Column
from ..errors import InputError
from ..video.formats import broad_above

SLICE_V = 0.1
"""Anything less than this above the lowest voltage is sync: a third of a standard pulse."""

_EQUALIZING_LINES = 5
"""More lines than the equalizing pulses on one side of a vertical sync."""


def settled(volts: Column) -> Column:
    """One voltage a clock: the last, where a row has several."""
    return volts[:, -1] if volts.ndim == 2 else volts


class Slicer:
    """Collects the pulses of a stream. `pulses` has a row of (fall, rise, tri-level) for each."""

    def __init__(self) -> None:
        self.pulses = np.empty((0, 3), np.int64)
        self.now = 0
        self._tip = np.inf
        self._last_v = np.inf
        self._open: tuple[Column, Column] = (np.empty(0, np.int64), np.empty(0))

    def feed(self, green: Column) -> None:
        """Take the next voltages, one a clock."""
        self._tip = min(self._tip, float(green.min()))
        volts = np.concatenate([np.full(1, self._last_v, green.dtype), green])
        low = volts < self._tip + SLICE_V
        low[0] = len(self._open[0])
        edges = np.flatnonzero(low[1:] != low[:-1])
        down, up = edges[low[edges + 1]], edges[~low[edges + 1]]
        falls = np.concatenate([self._open[0], down + self.now])
        before = np.concatenate([self._open[1], volts[down]])
        # A tri-level pulse rises to twice the level that it fell from.
        tri_level = green[up] - self._tip > 1.5 * (before[: len(up)] - self._tip)
        closed = np.stack([falls[: len(up)], up + self.now, tri_level], axis=1)
        self.pulses = np.concatenate([self.pulses, closed])
        self._open = falls[len(up) :], before[len(up) :]
        self._last_v = float(green[-1])
        self.now += len(green)


@dataclass(frozen=True, kw_only=True)
class VerticalSync:
    """A run of broad pulses."""

    start: int
    """The start of the line, or the mid-line, that the first pulse belongs to."""
    lines: int
    line: int
    """The line that `start` lies in, as an index into `SlicedRaster.starts`."""
    mid_line: bool
    locked_until: int
    """The last regular line sync before it."""
    over: bool
    """Whether regular line syncs have come back."""


@dataclass(frozen=True, kw_only=True)
class SlicedRaster:
    """The structure of a length of sync. Times are in clocks."""

    h_total: int
    h_sync: int
    tri_level: bool
    starts: Column
    """0H of each line: the fall of a bi-level pulse, or the zero crossing of a tri-level one."""
    widths: Column
    """The width of each line's pulse."""
    regular: Column
    """The fall of each line sync that came a line after another."""
    vsyncs: list[VerticalSync]


def read_raster(pulses: Column, now: int) -> SlicedRaster | None:
    """The raster in a slicer's pulses, or None if no three are a steady line apart.

    Around a vertical sync the lines run on at the usual period, as in a monitor. Anywhere else each
    pulse starts a line, so that a missing or a stray one is not hidden.
    """
    if len(pulses) and pulses[0, 0] == 0:  # A reset, unless it is just like the next broad pulse.
        sizes = pulses[:, 1] - pulses[:, 0]
        like = (
            len(sizes) > 1 and abs(sizes[0] - sizes[1]) <= 1 and sizes[0] > 1.5 * np.median(sizes)
        )
        pulses = pulses if like else pulses[1:]
    falls, rises, tri_levels = pulses.T
    widths, gaps = rises - falls, np.diff(falls)
    narrow = 5 * widths[:-1] < 2 * gaps
    if narrow.sum() < 2:
        return None
    kinds, counts = np.unique(gaps[narrow] << 32 | widths[:-1][narrow], return_counts=True)
    if counts.max() < 2:
        return None
    h_total, h_sync = divmod(int(kinds[counts.argmax()]), 1 << 32)
    plain = abs(widths - h_sync) <= h_sync // 8
    paired = np.flatnonzero(plain[:-1] & plain[1:] & (abs(gaps - h_total) <= 1))
    if not len(paired):
        return None
    tri_level = bool(tri_levels[paired].mean() > 0.5)
    zeros = rises if tri_level else falls

    groups = _broad_groups(falls, rises, h_total, h_sync)
    starts, sizes = _line_starts(zeros, widths, paired, groups, h_total, h_sync, now)

    vsyncs = []
    for first, last in groups:
        line = int(np.searchsorted(starts, falls[first] + h_total // 4, "right")) - 1
        if line < 0:
            continue
        mid_line = bool(falls[first] + 1 - starts[line] >= h_total // 2)
        start = int(starts[line]) + mid_line * (h_total // 2)
        lines = max(-(-(int(rises[last]) - start - h_sync) // h_total), 1)
        vsyncs.append(
            VerticalSync(
                start=start,
                lines=lines,
                line=line,
                mid_line=mid_line,
                locked_until=int(falls[paired[paired < first].max(initial=-1) + 1]),
                over=bool(paired[-1] > last),
            )
        )
    return SlicedRaster(
        h_total=h_total,
        h_sync=h_sync,
        tri_level=tri_level,
        starts=starts,
        widths=sizes,
        regular=falls[paired + 1],
        vsyncs=vsyncs,
    )


def _line_starts(
    zeros: Column,
    widths: Column,
    paired: Column,
    groups: list[tuple[int, int]],
    h_total: int,
    h_sync: int,
    now: int,
) -> tuple[Column, Column]:
    """0H and the pulse width of each line. `paired` are the line syncs with another a line on."""
    zones = list(groups)
    # A stream may begin or end among the equalizing pulses of a vertical sync that it lacks.
    if paired[0] > 0 and zeros[paired[0]] < _EQUALIZING_LINES * h_total:
        zones.append((0, paired[0] - 1))
    if paired[-1] + 2 < len(zeros) and now - zeros[paired[-1] + 1] < _EQUALIZING_LINES * h_total:
        zones.append((paired[-1] + 2, len(zeros) - 1))
    gaps = {
        (paired[paired < first].max(initial=-2) + 1, paired[paired > last].min(initial=len(zeros)))
        for first, last in zones
    }
    real, fills = np.ones(len(zeros), bool), []
    for before, after in gaps:
        real[before + 1 : after] = False
        if before >= 0:
            stop = zeros[after] - h_total // 2 if after < len(zeros) else now
            fills.append(np.arange(zeros[before] + h_total, stop, h_total))
        elif after < len(zeros):
            fills.append(np.arange(zeros[after] - h_total, zeros[0] - h_total, -h_total))
    starts = np.concatenate([zeros[real], *fills])
    sizes = np.concatenate([widths[real], np.full(len(starts) - real.sum(), h_sync)])
    order = np.argsort(starts)
    return starts[order], sizes[order]


def _broad_groups(falls: Column, rises: Column, h_total: int, h_sync: int) -> list[tuple[int, int]]:
    """The first and last pulse of each vertical sync."""
    broad = np.flatnonzero(rises - falls > broad_above(h_total, h_sync))
    breaks = np.flatnonzero(falls[broad[1:]] - rises[broad[:-1]] > h_total) + 1
    groups = [(int(run[0]), int(run[-1])) for run in np.split(broad, breaks) if len(run)]
    if len(groups) > 1 and falls[groups[0][0]] < h_total:  # The stream may have begun inside it.
        first, second = (rises[last] - falls[first] for first, last in groups[:2])
        if second - first > h_total // 4:
            return groups[1:]
    return groups


def find_raster(green: Column) -> SlicedRaster:
    """The raster in a whole recording of green or Y."""
    slicer = Slicer()
    if len(green):
        slicer.feed(settled(green))
    raster = read_raster(slicer.pulses, slicer.now)
    if raster is None:
        raise InputError("the voltage has no line syncs; pass at least four lines of green or Y")
    return raster
