"""The times and proportions of a raster's syncs: all that a monitor has to lock on to.

Times are in any one unit, rows or ticks, and the edges need not lie on any clock.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.video.formats import broad_above
from frontporch.models.video.mode import MAX_TOTAL

from .rows import changes

LINE_PINS = ("hsync", "sync_n", "de", "blank_n", "hblank")
"""The roles that move in every line of a raster, the best to lock to first."""

LINE_HZ = (1e3, 2e6)
"""The line rates that a raster may have."""

NOISE_EDGES = 16 * MAX_TOTAL
"""More edges than the syncs of any field have."""

_FEWEST_LINES = 4
_LINES_APART = 3
"""Broad pulses that are further apart than this belong to different vertical syncs."""


class Edges:
    """When each of some single-bit pins changed."""

    def __init__(self, pins: Iterable[str]) -> None:
        self._times = {pin: np.zeros(0) for pin in pins}
        self._first: dict[str, int] = {}

    def __contains__(self, pin: str) -> bool:
        return pin in self._times

    def __getitem__(self, pin: str) -> Column:
        return self._times[pin]

    @property
    def pins(self) -> list[str]:
        """The names of the pins, in order."""
        return list(self._times)

    def add(self, pin: str, first_level: int, times: Column) -> None:
        """Take all the edges of a pin at once."""
        self._first[pin], self._times[pin] = first_level, times

    def times(self) -> list[Column]:
        """The edges of each pin."""
        return list(self._times.values())

    @property
    def are_noise(self) -> bool:
        """Whether a pin has moved too often to be a sync."""
        return any(len(times) > NOISE_EDGES for times in self._times.values())

    def watch(self, block: Block, times: Column | int) -> None:
        """Take the next rows, with their times or the number of the first."""
        for pin, before in self._times.items():
            column = block[pin]
            rows = changes(column)
            if column[0] != self._first.setdefault(pin, int(column[0])) ^ len(before) & 1:
                rows = np.append(0, rows)
            if len(rows):
                at = rows + times if isinstance(times, int) else times[rows]
                self._times[pin] = np.concatenate([before, at])

    def renamed(self, pins: Mapping[str, str]) -> "Edges":
        """The pins that are the values of `pins`, under its keys."""
        edges = Edges(())
        for name, pin in pins.items():
            edges.add(name, self._first[pin], self[pin])
        return edges

    def bridged(self, pin: str, longest: float) -> "Edges":
        """These edges, less the gaps between the pulses of a pin that last `longest` or less."""
        starts, widths = self.pulses(pin, 1)
        is_gap = starts[1:] - (starts + widths)[:-1] > longest
        ends = (starts + widths)[np.append(is_gap, True)]
        joined = Edges(())
        joined._times, joined._first = dict(self._times), dict(self._first)
        joined.add(pin, 0, np.stack([starts[np.append(True, is_gap)], ends], axis=1).ravel())
        return joined

    def to_level(self, pin: str, level: int) -> Column:
        """The times at which a pin went to `level`."""
        return self[pin][int(self._first.get(pin) == level) :: 2]

    def pulses(self, pin: str, level: int) -> tuple[Column, Column]:
        """The start and the width of each whole pulse at `level`."""
        times = self[pin][int(self._first.get(pin) == level) :]
        ends = times[1::2]
        return times[::2][: len(ends)], ends - times[::2][: len(ends)]

    def level_at(self, pin: str, times: Column) -> Column:
        """The level of a pin at each of `times`."""
        return (np.searchsorted(self[pin], times, "right") + self._first.get(pin, 0)) & 1

    def pulse_level(self, pin: str) -> int:
        """The level at which a pin spends less of its usual period."""
        low, high = (self.pulses(pin, level)[1] for level in (0, 1))
        return int(len(low) > 0 and len(high) > 0 and np.median(high) < np.median(low))


@dataclass(frozen=True, kw_only=True)
class SyncTimes:
    """What the edges say of a raster. None stands for what they do not show, or not yet."""

    line_pin: str
    level: int
    """The level of `line_pin` that starts a line."""
    line: float
    leads: Column
    """The starts of the lines that are followed by one of the usual length."""
    sync: float | None
    active: float | None
    """The width of DE."""
    half_lines: int | None
    """The length of a field."""
    v_sync: int | None


def usual(values: Column, jitter: float, percentile: float = 50) -> float:
    """The mean of the values that lie within `jitter` of the typical one."""
    typical = np.percentile(values, percentile, method="lower")
    return float(values[abs(values - typical) <= jitter].mean())


def measure_any(edges: Edges, jitter: float = 0) -> SyncTimes | None:
    """The raster that pins with the names of their roles show, by the best of them that moves."""
    moving = [pin for pin in LINE_PINS if pin in edges and len(edges[pin]) > _FEWEST_LINES]
    de = next((pin for pin in moving if pin in ("de", "blank_n")), None)
    if are_exchanged(edges):
        return measure(edges, "vsync", vsync="hsync", de=de, jitter=jitter)
    if not moving:
        return None
    vsync = "vsync" if moving[0] == "hsync" and "vsync" in edges else None
    return measure(edges, moving[0], vsync=vsync, de=de, jitter=jitter)


def measure(
    edges: Edges,
    line_pin: str,
    *,
    vsync: str | None = None,
    de: str | None = None,
    jitter: float = 0,
) -> SyncTimes | None:
    """The raster whose lines `line_pin` marks; None if it has had too few.

    `line_pin` may be `de` itself. If it is not, and there is no `vsync`, it is composite sync.
    """
    level = 1 if line_pin == de else edges.pulse_level(line_pin)
    leads, widths = edges.pulses(line_pin, level)
    if len(leads) < _FEWEST_LINES:
        return None
    gaps = np.diff(leads)
    # Composite sync has half lines, and DE has long gaps. Each is in the minority.
    line = usual(gaps, jitter, 50 if line_pin == de else 70)
    double = abs(gaps - 2 * line) <= 2 * jitter
    if not vsync and line_pin != de and (double[1:] & double[:-1]).any():
        line = float(gaps[double].mean())  # Little but the vertical interval has been seen.
    whole = abs(gaps - line) <= jitter
    if not whole.any():
        return None
    width = usual(widths[:-1][whole], jitter)
    v_sync = None
    if line_pin == de:
        marks = leads[1:][gaps > 1.5 * line]
    elif vsync:
        marks, v_sync = _vsyncs(edges[vsync], leads[1], line)
    else:
        broad = leads[widths > broad_above(line, width)]
        marks = broad[np.diff(broad, prepend=leads[0]) > _LINES_APART * line]
    rows: Column = np.zeros(0)
    if de:  # Whichever way up it is, it is not active while a sync begins.
        is_inverted = line_pin != de and edges.level_at(de, leads).mean() > 0.5
        rows = edges.pulses(de, 1 - is_inverted)[1]
        rows = rows[rows < line]
    return SyncTimes(
        line_pin=line_pin,
        level=level,
        line=line,
        leads=leads[:-1][whole],
        sync=None if line_pin == de else width,
        active=usual(rows, jitter) if len(rows) else None,
        half_lines=round(2 * (marks[1] - marks[0]) / line) if len(marks) > 1 else None,
        v_sync=v_sync,
    )


def _vsyncs(times: Column, settled: float, line: float) -> tuple[Column, int | None]:
    """Two like edges among those of vsync, and the lines that its pulse lasts."""
    times = times[times > settled]
    is_runt = np.diff(times) < line / 2
    times = times[~(np.append(is_runt, False) | np.append(False, is_runt))[: len(times)]][:3]
    if len(times) < 3:
        return times[:0], None
    return times[::2], round(np.diff(times).min() / line)


def are_exchanged(edges: Edges) -> bool:
    """Whether `vsync` marks the lines and `hsync` the frames."""
    if "hsync" not in edges or "vsync" not in edges:
        return False
    return len(edges["vsync"]) > 4 * len(edges["hsync"]) >= 4 * 3
