"""The display behind a part: it learns the pixel clock, and starts afresh after a reset."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from frontporch.models.analog import SyncSeparator
from frontporch.models.block import BLOCK_CYCLES, Block, Column
from frontporch.models.display import Display
from frontporch.models.finding import Finding, FindingLog
from frontporch.models.video import Mode
from frontporch.models.video.mode import MAX_TOTAL

from .clock import step_ns
from .feed import as_mode

_PATIENCE_FRAMES = 3
"""A display that is plugged in just after a vsync has its first frame within two."""

_MOST_LINES = 2250
"""The lines in a frame of 3840x2160, which is taken as the most where no mode is expected."""


class PinViewer:
    """Takes rows with `time`, `rst` and a display's columns, and gives pictures to `on_frame`.

    With `separator`, which makes one, the rows are voltages and a pixel is `clocks_per_pixel` rows.
    """

    def __init__(
        self,
        expect: Mode | str | None,
        on_frame: Callable[[Column], None],
        *,
        separator: Callable[[], SyncSeparator] | None = None,
        clocks_per_pixel: int = 1,
    ) -> None:
        self._expect = None if expect is None else as_mode(expect)
        self._on_frame, self._new_separator, self._stride = on_frame, separator, clocks_per_pixel
        self._display: Display | None = None
        self._separator: SyncSeparator | None = None
        self._first: Block | None = None  # A row that waits for a second, to give the period.
        self._log = FindingLog()
        self._mode: Mode | None = None
        self._cycle = self._start = 0
        self._start_ns = 0.0
        self._levels: dict[str, int] = {}
        self._toggles: Counter[str] = Counter()
        self._toggled: dict[str, int] = {}  # A cycle by which each sync had last moved.

    @property
    def mode(self) -> Mode | None:
        """The timing as last measured."""
        return (self._display and self._display.mode) or self._mode

    def watch(self, rows: Block) -> None:
        """Take the next rows."""
        if not len(rows):
            return
        self._note_toggles(rows)
        reset = rows["rst"] != 0
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(reset)) + 1).tolist(), len(rows)]):
            if reset[start]:
                self._unplug()
            else:
                self._show(rows.cut(start, stop))
            self._cycle += stop - start

    def stalled(self, cycles: int) -> str | None:
        """Why no frame will come after a wait of `cycles`, or None if one still may."""
        frame = self._frame_cycles(self._expect)
        late = 2 * BLOCK_CYCLES if self._new_separator else 0
        quiet = min(cycles, self._cycle - max(self._toggled.values(), default=0))
        # With DE alone, nothing moves in the whole vertical blanking.
        longest_rest = 16 * MAX_TOTAL if self._levels.keys() <= {"de"} else MAX_TOTAL
        if not self._expect and quiet > longest_rest:
            return f"no sync has moved for {quiet} cycles"
        quiet = min(cycles, self._cycle - self._toggled.get("vsync", 0))
        if not self._expect and "vsync" in self._levels and quiet > frame:
            return f"vsync has not moved for {_MOST_LINES} lines"
        hopeless = self._display and self._display.enough(self._display.frames + 1)
        if hopeless or cycles > (_PATIENCE_FRAMES * frame + late) * self._stride:
            return f"no frame came in {cycles} cycles"
        return None

    def finish(self) -> list[Finding]:
        """End the run, and return the display's findings."""
        if self._display is None and self._mode is None:
            self._display = Display()
        self._unplug(last=True)
        return list(self._log)

    def _frame_cycles(self, mode: Mode | None) -> int:
        """The cycles in a frame of `mode`, or in the longest frame of lines like those so far."""
        if mode:
            return mode.frame_cycles
        lines = max(self._toggles.values(), default=0) // 2
        return _MOST_LINES * (self._cycle // lines + 1 if lines else MAX_TOTAL)

    def _note_toggles(self, rows: Block) -> None:
        for pin in rows.columns.keys() & {"hsync", "vsync", "sync_n", "de"}:
            levels = np.insert(rows[pin], 0, self._levels.get(pin, rows[pin][0]))
            if toggles := int(np.count_nonzero(np.diff(levels))):
                self._toggles[pin] += toggles
                self._toggled[pin] = self._cycle + len(rows)
            self._levels[pin] = int(rows[pin][-1])

    def _show(self, rows: Block) -> None:
        if self._display is None:
            if self._first is None:
                self._start = self._cycle
            else:
                rows = Block.join([self._first, rows])
            if len(rows) < 2:
                self._first = rows
                return
            self._first, (self._start_ns, second_ns) = None, (rows["time"][:2] * step_ns()).tolist()
            self._display = Display(
                pixel_clock_hz=1e9 / (second_ns - self._start_ns) / self._stride,
                expect=self._expect,
                on_frame=lambda frame: self._on_frame(frame.pixels),
            )
            self._separator = self._new_separator() if self._new_separator else None
        for block in self._separator.feed(rows) if self._separator else [rows]:
            self._display.watch(block)

    def _unplug(self, *, last: bool = False) -> None:
        display, separator = self._display, self._separator
        self._display = self._separator = self._first = None
        if display is None:
            return
        for block in separator.finish() if separator else ():
            display.watch(block)
        seen = display.finish()
        # A raster that a reset cut short is no fault, unless it had the time for a frame.
        needed = _PATIENCE_FRAMES * self._frame_cycles(self._mode or self._expect) * self._stride
        if seen.frames or (last and not self._mode) or self._cycle - self._start > needed:
            self._log.extend(separator.findings if separator else ())
            self._log.extend(map(self._in_the_run, seen.findings))
        self._mode = seen.mode or self._mode

    def _in_the_run(self, finding: Finding) -> Finding:
        if finding.cycle is None or finding.time_ns is None:
            return finding
        cycle = self._start + finding.cycle * self._stride
        return replace(finding, cycle=cycle, time_ns=self._start_ns + finding.time_ns)
