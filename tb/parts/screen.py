"""The receiver behind a part: it learns the clock's rate, and starts afresh after a reset."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Block, Column
from frontporch.models.finding import Finding, FindingLog
from frontporch.models.video import Mode
from frontporch.models.video.mode import MAX_TOTAL

from ..interfaces.monitor import Monitor
from ..interfaces.receiver import Receiver, Setup
from ..interfaces.rows import COLOURS, TICK
from ..interfaces.vga import RasterReceiver
from ..interfaces.watchdog import Timeouts
from .clock import step_ns
from .feed import as_mode

_FRAMES_TO_WAIT = 3
"""A display that is plugged in just after a vsync has its first frame within two."""

_MOST_LINES = 2250
"""The lines in a frame of 3840x2160, which is taken as the most where no mode is expected."""


class PartScreen:
    """Takes rows with `time`, `rst` and an interface's roles, and gives pictures to `on_frame`.

    `make` makes the interface's receiver. If `is_analog`, frames come up to two blocks late.
    """

    def __init__(
        self,
        expect: Mode | str | None,
        on_frame: Callable[[Column], None],
        make: Callable[[Setup], Receiver] = RasterReceiver,
        *,
        widths: Mapping[str, int] | None = None,
        pixel_map: str | None = None,
        clocks_per_pixel: int = 1,
        is_analog: bool = False,
    ) -> None:
        self._setup = Setup(
            on_picture=lambda picture: on_frame(picture.pixels),
            widths=widths or dict.fromkeys(COLOURS, 8),
            mode=None if expect is None else as_mode(expect),
            pixel_map=pixel_map,
            clocks_per_pixel=clocks_per_pixel,
        )
        self._make, self._stride = make, clocks_per_pixel
        self._late_cycles = 2 * BLOCK_CYCLES if is_analog else 0
        self._receiver: Receiver | None = None
        self._first: Block | None = None  # A row that waits for a second, to give the period.
        self._log = FindingLog()
        self._mode: Mode | None = None
        self._cycle = self._start = 0
        self._has_syncs = False

    @property
    def mode(self) -> Mode | None:
        """The timing as last measured."""
        return (self._receiver and self._receiver.mode) or self._mode

    def watch(self, rows: Block) -> None:
        """Take the next rows."""
        if not len(rows):
            return
        self._has_syncs = "hsync" in rows or "sync_n" in rows
        reset = rows["rst"] != 0
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(reset)) + 1).tolist(), len(rows)]):
            if reset[start]:
                self._unplug()
            else:
                self._show(rows.cut(start, stop) | {TICK: rows["time"][start:stop]})
            self._cycle += stop - start

    def stalled(self, cycles: int) -> str | None:
        """Why no frame will come after a wait of `cycles`, or None if one still may."""
        # With DE alone, nothing moves in the whole vertical blanking.
        quiet_rows = MAX_TOTAL if self._has_syncs else 16 * MAX_TOTAL
        frame = self._frame_cycles(self._setup.mode)
        if cycles > (_FRAMES_TO_WAIT * frame + self._late_cycles) * self._stride:
            return f"no frame came in {cycles} cycles"
        if self._setup.mode or cycles < min(quiet_rows, frame):
            return None
        if self._receiver is None:
            return f"no line has begun for {cycles} cycles"
        return self._receiver.stalled(Timeouts(quiet_rows=quiet_rows, lines=_MOST_LINES))

    def finish(self) -> list[Finding]:
        """End the run, and return the receiver's findings."""
        if self._receiver is None and self._mode is None:
            self._receiver = Monitor(self._setup)
        self._unplug(last=True)
        return list(self._log)

    def _frame_cycles(self, mode: Mode | None) -> int:
        """The cycles in a frame of `mode`, or in the longest frame of lines like those so far."""
        if mode:
            return mode.frame_cycles
        return _MOST_LINES * ((self._receiver and self._receiver.rows_a_line) or MAX_TOTAL)

    def _show(self, rows: Block) -> None:
        if self._receiver is None:
            if self._first is None:
                self._start = self._cycle
            else:
                rows = Block.join([self._first, rows])
            if len(rows) < 2:
                self._first = rows
                return
            timing = {"ticks_per_s": 1e9 / step_ns(), "row_ticks": rows[TICK][1] - rows[TICK][0]}
            self._first, self._receiver = None, self._make(replace(self._setup, **timing))
        self._receiver.feed(rows)

    def _unplug(self, *, last: bool = False) -> None:
        # A raster that a reset cut short is no fault, unless it had the time for a frame.
        needed = _FRAMES_TO_WAIT * self._frame_cycles(self._mode or self._setup.mode) * self._stride
        receiver, self._receiver, self._first = self._receiver, None, None
        if receiver is None:
            return
        seen = receiver.finish()
        if receiver.frames or (last and not self._mode) or self._cycle - self._start > needed:
            for finding in seen.findings:
                if finding.cycle is not None:
                    time_ns = receiver.timeline.tick(finding.cycle) * step_ns()
                    finding = replace(finding, cycle=self._start + finding.cycle, time_ns=time_ns)
                self._log.add(finding)
        self._mode = seen.timing or self._mode
