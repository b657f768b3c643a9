"""Cuts each line into pixels, in step with its sync, as the PLL of a monitor does."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Block, Column

from .rows import changes, take_rows
from .sync_times import SyncTimes

TIME = "time"
"""The column of the rows' times, in the unit that the syncs were measured in."""

_LONGEST_GAP = 1 << 22
"""The most pixels that are made for a time in which nothing changes."""

_EDGE_NOISE = 0.3
"""The share of a sample by which noise at an analyser's threshold moves an edge (an assumption)."""

_LINES_TO_RELOCK = {"sync_n": 12}
"""The lines out of step after which the PLL follows them: more than a vertical sync has."""


@dataclass(frozen=True, kw_only=True)
class Placing:
    """How the edges of one control pin are moved on to whole pixels."""

    skew: float = 0
    """The part of a pixel by which they all come late."""
    usual: dict[float, int] = field(default_factory=dict)
    """The places in the line at which they usually come, and the pixel that each stands for."""


class Retimer:
    """Gives one row for each of the `pixels` of a line.

    The colours are read in the middle of each pixel, `colour_skew` pixels late. The pins of
    `controls` are rebuilt from their edges. So an edge that is within `jitter` of its usual place
    stands still, and a glitch that is shorter than a pixel is not lost.
    """

    def __init__(
        self,
        times: SyncTimes,
        pixels: int,
        controls: Mapping[str, Placing],
        *,
        jitter: float,
        colour_skew: float,
    ) -> None:
        self._times, self._pixels, self._controls = times, pixels, controls
        self._pixel = times.line / pixels
        self._jitter = (1 + _EDGE_NOISE) * jitter / self._pixel + 1e-3
        self._colour_skew = colour_skew
        self._starts: list[tuple[float, int]] = []
        """The time and the first pixel of the lines that are still needed."""
        self._strays, self._last_lead = 0, -np.inf
        self._rows: Block | None = None
        self._next = 0
        """The next pixel to give."""
        self._levels: dict[str, int] = {}
        self._edges = {pin: np.zeros(0, np.int64) for pin in controls}

    def step(self, block: Block) -> Iterator[Block]:
        """The pixels that the next rows complete. They have `TIME`."""
        if self._rows is None:
            self._begin(block)
        old = len(self._rows) if self._rows else 1
        self._rows = rows = Block.join([self._rows, block]) if self._rows else block
        moved = {pin: changes(rows[pin][old - 1 :]) + old - 1 for pin in self._controls}
        line_pin, level = self._times.line_pin, self._times.level
        self._follow(rows[TIME][moved[line_pin][rows[line_pin][moved[line_pin]] == level]])
        for pin, at in moved.items():
            self._place(pin, self._position(rows[TIME][at]))
        # Later edges may still be moved back into the last few pixels.
        yield from self._give(int(self._position(rows[TIME][-1:])[0] - self._jitter) - 3)

    def finish(self) -> Iterator[Block]:
        """The pixels that were held back."""
        if self._rows:
            yield from self._give(round(self._position(self._rows[TIME][-1:])[0]))

    def _begin(self, block: Block) -> None:
        first, lead, line = float(block[TIME][0]), self._times.leads[0], self._times.line
        self._starts = [(lead - np.ceil((lead - first) / line) * line, 0)]
        self._next = int(np.ceil(self._position(np.array([first]))[0]))
        self._levels = {pin: int(block[pin][0]) for pin in self._controls}

    def _follow(self, leads: Column) -> None:
        """Lock to each line that starts on time, and to those that keep a new time."""
        needed = _LINES_TO_RELOCK.get(self._times.line_pin, 1)
        for lead in leads[leads >= self._times.leads[0]].tolist():
            start, first = self._starts[-1]
            pixels = (lead - start) / self._pixel
            due = round(pixels / self._pixels) * self._pixels
            follows = abs((lead - self._last_lead) / self._pixel - self._pixels) <= self._jitter
            self._strays, self._last_lead = self._strays + 1 if follows else 0, lead
            if due and abs(pixels - due) <= self._jitter:
                self._starts.append((lead, first + due))
                self._strays = 0
            elif self._strays >= needed:
                slip = max(round(abs(pixels - due)), 1)  # The least slip must show, too.
                self._starts.append((lead, first + due + (slip if pixels > due else -slip)))
                self._strays = 0

    def _position(self, times: Column) -> Column:
        starts, firsts = np.array(self._starts).T
        line = np.maximum(np.searchsorted(starts, times, "right") - 1, 0)
        return np.asarray(firsts[line] + (times - starts[line]) / self._pixel)

    def _place(self, pin: str, positions: Column) -> None:
        placing, firsts = self._controls[pin], np.array(self._starts)[:, 1]
        pixels = np.floor(positions - placing.skew + 0.5)
        phases = positions - firsts[np.maximum(np.searchsorted(firsts, positions, "right") - 1, 0)]
        for usual, pixel in reversed(placing.usual.items()):  # The commonest has the last word.
            off = wrapped(phases - usual, self._pixels)
            near = abs(off) <= self._jitter
            pixels[near] = np.rint(positions - off - usual + pixel)[near]
        edges = np.concatenate([self._edges[pin], np.maximum(pixels, self._next).astype(np.int64)])
        # Two edges in one pixel are a glitch, which is given a pixel of its own.
        count = np.arange(len(edges))
        apart = np.minimum(np.maximum.accumulate(edges - count) + count, edges + 2)
        self._edges[pin] = np.maximum.accumulate(apart)

    def _give(self, stop: int) -> Iterator[Block]:
        rows = self._rows
        assert rows
        starts, firsts = np.array(self._starts).T
        while self._next < stop:
            pixels = np.arange(self._next, min(stop, self._next + BLOCK_CYCLES))
            line = np.maximum(np.searchsorted(firsts, pixels, "right") - 1, 0)
            times = starts[line] + (pixels - firsts[line] + 0.5 + self._colour_skew) * self._pixel
            taken = self._rows_at(times)
            yield take_rows(rows, taken) | self._rebuilt(len(pixels)) | {TIME: times}
            self._next += len(pixels)
            self._skip_idle(int(taken[-1]))
        needed = max(int(np.searchsorted(firsts, self._next, "right")) - 1, 0)
        start, first = self._starts[needed]
        del self._starts[:needed]
        oldest = start + (self._next - first - 2) * self._pixel
        self._rows = rows.cut(int(self._rows_at(np.array([oldest]))[0]))

    def _rows_at(self, times: Column) -> Column:
        assert self._rows
        held = self._rows[TIME]
        if held[-1] - held[0] == len(held) - 1:  # A row a unit of time, as on a clock.
            return (times - held[0]).astype(np.intp).clip(0, len(held) - 1)
        return np.maximum(np.searchsorted(held, times, "right") - 1, 0)

    def _rebuilt(self, count: int) -> Block:
        """The control pins in the next pixels."""
        columns = {}
        for pin, edges in self._edges.items():
            due = int(np.searchsorted(edges, self._next + count))
            runs = np.diff((edges[:due] - self._next).clip(0), prepend=0, append=count)
            columns[pin] = np.repeat(
                (np.arange(due + 1) + self._levels[pin] & 1).astype(np.uint8), runs
            )
            self._levels[pin] ^= due & 1
            self._edges[pin] = edges[due:]
        return Block(columns)

    def _skip_idle(self, row: int) -> None:
        assert self._rows
        change = self._position(self._rows[TIME][row + 1 : row + 2])
        if len(change) and change[0] - self._next > 2 * _LONGEST_GAP:
            self._next += int(change[0] - self._next - _LONGEST_GAP) // self._pixels * self._pixels


def wrapped(values: Column, period: float) -> Column:
    """`values`, less whole periods, as near to 0 as they go."""
    return (values + period / 2) % period - period / 2


def phases(at: Column, times: SyncTimes, pixels: int) -> Column:
    """The places in their lines, in pixels, of those of the times `at` that follow a steady one."""
    at = at[at >= times.leads[0]]
    since = at - times.leads[np.searchsorted(times.leads, at, "right") - 1]
    return np.asarray(since / times.line * pixels % pixels)


def usual_places(
    seen: Column, pixels: int, due: Sequence[float], *, jitter: float, blur: float
) -> dict[float, int]:
    """The phases around which most of `seen` lie, and the pixel that each stands for.

    That is one of `due`, if the sampling's `blur` can account for the difference.
    """
    found: dict[float, int] = {}
    seen = seen[-2048:]
    while len(seen) and len(found) < 8:
        near = abs(wrapped(seen[:, None] - seen[:: len(seen) // 64 + 1], pixels)) <= jitter + 1e-3
        members = near[:, near.sum(axis=0).argmax()]
        first = seen[members][0]
        place = float(first + wrapped(seen[members] - first, pixels).mean())
        off = min(wrapped(place - np.array(due), pixels), key=abs)
        found[place] = round(place - off if abs(off) <= blur + 0.5 else place)
        seen = seen[~members]
    return found


def skew(seen: Column, pixels: int, due: Sequence[float]) -> float:
    """The part of a pixel by which a pin with these phases is late, or early."""
    if not len(seen):
        return 0
    place = float(np.percentile(seen, 50, method="lower"))
    off = min(wrapped(place - np.array(due), pixels), key=abs)
    return float(off) if abs(off) < 0.999 else -float(wrapped(np.array(-place), 1))
