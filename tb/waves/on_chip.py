"""Captures of an analyser inside the FPGA, as one tick for each sample of the design's clock.

Such tools draw a clock that they never sampled, space the samples as they please, pad them with
X, and put several trigger windows end to end. One pass over the file finds all that out.
"""

import contextlib
import math
from collections.abc import Iterator, Sequence

import numpy as np

from frontporch.models.block import Block, Column

from ..interfaces.names import is_clock
from ..interfaces.rows import TICK, overlapped, take_rows
from .wave import FIRST_WINDOW_ONLY, Rows, Wave, differs, only_changes

_WINDOW = "_WINDOW"
_MARKERS = ("_TRIGGER", _WINDOW, "_GAP")
"""What Vivado adds to the probes. `_WINDOW` changes where a new window starts."""
_REAL_SAMPLE_S = (5e-10, 1e-5)
"""No FPGA's video clock lies outside 2 GHz to 100 kHz, so such a period is a placeholder."""
_FEWEST_CLOCK_EDGES = 8
"""Fewer even edges than these may be those of a sync."""


class OnChip(Wave):
    """The first unbroken run of samples in `wave`."""

    def __init__(self, wave: Wave) -> None:
        probes = {n: v for n, v in wave.variables.items() if v.name not in _MARKERS}
        super().__init__(variables=probes, is_on_chip=True, sample_ticks=1, notes=wave.notes)
        self._wave = wave
        self._stop: int | None = None
        self._start, self._period = 0, int(wave.sample_ticks) or 1
        self._readable = [number for number in probes if number not in wave.unreadable]
        if not self._readable:
            return
        clocks = [n for n in self._readable if probes[n].width == 1 and is_clock(probes[n].name)]
        first = self._readable[0]
        if probes[first].width == 1 and first not in clocks:
            clocks.append(first)  # A drawn clock tends to be listed first, whatever its name.
        may_have_clock = not wave.sample_ticks and len(self._readable) > 1
        clock = self._drawn_clock(clocks) if may_have_clock else None
        if clock is not None:
            self._readable.remove(clock)
            self.note(f"{probes.pop(clock).name} is the analyser's own clock, and is left out")
        has_times = wave.tick_s > 0  # Otherwise its ticks count rows.
        self._survey(find_period=has_times and not wave.sample_ticks and clock is None)
        self.tick_s = wave.tick_s * self._period
        self.knows_time = wave.knows_time and _REAL_SAMPLE_S[0] < self.tick_s < _REAL_SAMPLE_S[1]

    def _columns(self, numbers: Sequence[int]) -> list[str]:
        return [name for number in numbers for name in self._wave.signal(number).columns()]

    def _drawn_clock(self, candidates: list[int]) -> int | None:
        """The variable that toggles evenly, with every other changing on just one of its edges."""
        steps: dict[int, set[int]] = {number: set() for number in candidates}
        levels: dict[int, set[int]] = {number: set() for number in candidates}
        last_edge: dict[int, Column] = dict.fromkeys(candidates, np.zeros(0, np.int64))
        counts = dict.fromkeys(candidates, 0)
        for block in overlapped(self._wave.rows(self._readable)):
            for number in list(steps):
                (name,) = self._columns([number])
                others = self._columns([n for n in self._readable if n != number])
                toggles, moves = np.diff(block[name]) != 0, differs(block, others)
                moves &= ~self._is_blank(block, others)[1:]
                edges = np.append(last_edge[number], block[TICK][1:][toggles])
                last_edge[number] = edges[-1:]
                counts[number] += int(toggles.sum())
                steps[number].update(np.unique(np.diff(edges)).tolist())
                levels[number].update(np.unique(block[name][1:][moves]).tolist())
                if len(steps[number]) > 1 or len(levels[number]) > 1 or (moves & ~toggles).any():
                    del steps[number]
        for number, found in steps.items():
            if counts[number] >= _FEWEST_CLOCK_EDGES:
                self._period = 2 * found.pop()
                return number
        return None

    def _is_blank(self, block: Block, names: Sequence[str]) -> Column:
        """The rows in which none of those columns is known."""
        blank = np.ones(len(block), bool)
        for name in names:
            blank &= block.unknown[name] != 0 if name in block.unknown else False
        return blank

    def _survey(self, *, find_period: bool) -> None:
        """Find where the samples start and stop, and if need be how far apart they are."""
        windows = [n for n, v in self._wave.variables.items() if v.name == _WINDOW]
        names, has_started, period = self._columns(self._readable), False, 0
        with contextlib.closing(self._wave.rows([*self._readable, *windows])) as blocks:
            for block in overlapped(blocks):
                ticks, blank = block[TICK], self._is_blank(block, names)
                if not has_started and not blank.all():
                    has_started, self._start = True, int(ticks[np.argmin(blank)])
                if not has_started:
                    continue
                breaks = blank | np.append(False, differs(block, self._columns(windows)))
                if self._stop is None and (breaks := breaks & (ticks > self._start)).any():
                    self._stop = int(ticks[np.argmax(breaks)])
                period = math.gcd(period, int(np.gcd.reduce(ticks[~blank] - self._start)))
                if self._stop is not None and (~blank & (ticks >= self._stop)).any():
                    self.note(FIRST_WINDOW_ONLY)
                    break
        if find_period:
            self._period = period or 1

    def rows(self, numbers: Sequence[int]) -> Rows:
        """Tick 0 is the first sample."""
        with contextlib.closing(self._wave.rows(numbers)) as blocks:
            yield from only_changes(self._samples(blocks))
        self.cut_off = self._wave.cut_off

    def _samples(self, blocks: Iterator[Block]) -> Iterator[Block]:
        """The last row of each sample. One is held back, since its sample may go on."""
        held, end = None, None
        if self._stop is not None:
            end = (self._stop - 1 - self._start) // self._period
        for block in blocks:
            if self._stop is not None:
                block = take_rows(block, np.flatnonzero(block[TICK] < self._stop))
            block |= {TICK: np.maximum(block[TICK] - self._start, 0) // self._period}
            if len(block := Block.join([held, block]) if held else block):
                yield take_rows(block, np.flatnonzero(np.diff(block[TICK])))
                held = block.cut(-1)
        if held:
            yield held
            if end is not None and held[TICK][0] < end:
                yield held | {TICK: np.array([end], np.int64)}
