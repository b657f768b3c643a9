"""Step 3: feeds the rows to the interface's receiver, and tells the run what it saw."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from frontporch.models.block import BLOCK_CYCLES, Column
from frontporch.models.camera_link.frames import UNFINISHED_FRAME
from frontporch.models.display.receiver import MAX_FIELD_CYCLES
from frontporch.models.errors import InputError
from frontporch.models.finding import Finding, FindingLog
from frontporch.models.video import Mode

from ..compare.frames import FrameKeeper
from ..interfaces.capture import Capture, Deadline
from ..interfaces.catalog import INTERFACES
from ..interfaces.monitor import COLOUR_RULES
from ..interfaces.pins import Pins
from ..interfaces.pixel_clock import PixelClock
from ..interfaces.receiver import Picture, Receiver, Reception, Setup
from ..interfaces.rows import COLOURS, gathered
from ..interfaces.watchdog import Timeouts
from ..project.options import Options
from ..results.output import Output
from ..results.result import Run
from ..results.rules import waived, waived_rules
from .excerpt import Excerpts
from .sampling import sample

SIMULATED_FRAMES = 2
"""How many frames a design is run for, unless that is stated: enough to see them differ."""

_MOST_LINES = 4600
"""The lines to wait for a vertical sync: two frames of 2160 rows."""
_BITS_A_PIXEL = 8
"""About, on a serial lane."""
_SECONDS_TO_FIND_THE_PACE = 3
_FIGURES = {
    "h_total": "the pixels in a line",
    "h_active": "the width",
    "v_active": "the height",
    "h_back": "the horizontal porches",
    "v_back": "the vertical porches",
    "h_sync": "the syncs' widths",
    "h_polarity": "the polarities",
}
"""What is said of the figures that are assumed. Each stands for those that go with it."""
_SEVERITIES = ("error", "warning", "note")


class Watch:
    """One reading of a capture. `read` it while it is open, and `finish` once it is closed."""

    def __init__(
        self,
        run: Run,
        output: Output,
        options: Options,
        pins: Pins,
        capture: Capture,
        expected: Column | None,
    ) -> None:
        self._run, self._output, self._options = run, output, options
        self._pins, self._capture, self._expected = pins, capture, expected
        self._is_file = capture.tick_ns > 0
        self._frames = options.frames or (1 << 62 if self._is_file else SIMULATED_FRAMES)
        self._keeper: FrameKeeper | None = None
        self._frame_starts: list[tuple[int, Mode]] = []
        self._excerpts = Excerpts(pins.roles)
        self._rows = sample(capture, pins)
        self._receiver = self._make_receiver()

    def _make_receiver(self) -> Receiver:
        pins, options, rows = self._pins, self._options, self._rows
        setup = Setup(
            on_picture=self._show,
            on_cycles=self._excerpts.record,
            widths=pins.widths,
            mode=options.expected_mode(),
            video=options.broadcast_format(),
            pixel_map=options.pixel_map,
            expected=self._expected,
            ticks_per_s=rows.ticks_per_s,
            clocks_per_pixel=1 if "enable" in pins else None,
            likely_clocks_per_pixel=rows.slower_clock,
            named=pins.named,
            unsure=pins.unsure | pins.guessed,
            rasters=1,
        )
        make = INTERFACES[pins.interface].receiver
        return PixelClock(setup, make, rows.unclocked) if rows.unclocked else make(setup)

    def read(self, deadline: Deadline) -> None:
        """Feed the receiver until it has its frames, or none will come."""
        receiver, began = self._receiver, time.monotonic()
        timeouts = Timeouts(quiet_rows=self._capture.timeout_rows, lines=_MOST_LINES)
        if self._is_file:  # It ends by itself, and may have a picture after any wait.
            timeouts = replace(timeouts, lines=1 << 62)
        total = 0
        rows_a_block = BLOCK_CYCLES * (_BITS_A_PIXEL if self._pins.is_serial else 1)
        for block in gathered(self._rows.blocks, rows_a_block):
            deadline.report("checking", min(receiver.timeline.rows, total), total)
            receiver.feed(block)
            if receiver.frames >= self._frames or receiver.stalled(timeouts):
                break
            if not self._is_file:
                total = self._forecast(deadline, time.monotonic() - began)

    def _forecast(self, deadline: Deadline, spent_s: float) -> int:
        """About how many cycles the run will take. One that cannot end in time is refused."""
        receiver = self._receiver
        done, mode = receiver.pixels, receiver.mode or self._options.expected_mode()
        if done > 2 * MAX_FIELD_CYCLES * (receiver.frames + 1):
            raise InputError(
                f"no frame ended in {done} pixel clocks, and the limit for a frame is "
                f"{MAX_FIELD_CYCLES}; check the design with a smaller raster"
            )
        if not (done and mode):
            return 0
        needed = self._frames * mode.frame_cycles
        if spent_s > _SECONDS_TO_FIND_THE_PACE:
            deadline.foresee(spent_s * (needed - done) / done)
        return int((needed + mode.frame_cycles) * receiver.timeline.rows / done)

    def _show(self, picture: Picture) -> None:
        if self._keeper is None:
            stated = self._options.tolerance
            self._keeper = FrameKeeper(
                self._run,
                self._output,
                self._expected,
                keep_all=True,
                bits=picture.bits,
                tolerance=picture.tolerance if stated is None else stated,
                subsampled=picture.subsampled,
            )
        if self._keeper.count >= self._frames:
            return
        for name, pixels in picture.candidates.items():
            self._keeper.add_figure(name, f"The first frame, if the map is {name}", pixels)
        if picture.frame:
            self._keeper.show(picture.frame)
            self._frame_starts.append((picture.frame.start_cycle, picture.frame.mode))
        else:
            is_grey = picture.pixels.ndim == 2
            self._keeper.add(np.dstack([picture.pixels] * 3) if is_grey else picture.pixels)

    def conclude(self) -> Reception:
        """End the receiver's run."""
        return self._receiver.finish()

    def finish(self) -> None:
        """Put the timing, the notes and the findings in the run."""
        run, seen = self._run, self.conclude()
        run.notes += [*self._capture.notes, *self._rows.notes, *seen.notes]
        run.cycles_checked = self._receiver.timeline.rows
        seen.describe(run)
        run.assumptions += [
            *seen.assumptions,
            *self._not_checked(seen),
            *self._capture.assumptions,
            *self._rows.assumptions,
        ]
        if self._pins.guessed & set(COLOURS):  # No finding rests on a guess.
            seen.regrade("note", *COLOUR_RULES)
        if self._receiver.frames:  # A check stops wherever it has enough.
            seen.without(UNFINISHED_FRAME.name)
        log = FindingLog()
        log.extend(self._capture.findings)
        found = *self._rows.findings, *seen.findings, *self._mismatches()
        log.extend(map(self._in_users_terms, found))
        findings = waived(log, waived_rules(self._options.waive))
        run.findings = sorted(findings, key=lambda f: _SEVERITIES.index(f.severity))
        if not self._receiver.frames and run.passed:
            run.cycles_checked = 0  # With no frame nothing was judged, whatever is waived.
        if (cycle := _first_fault(run.findings)) is not None:
            run.excerpt = self._excerpts.around(cycle)

    def _not_checked(self, seen: Reception) -> Iterator[str]:
        if seen.timing and self._options.mode:
            unchecked = [words for key, words in _FIGURES.items() if key in seen.assumed]
            if not seen.timing.pixel_clock_hz:
                unchecked.append("the pixel clock, which needs --clock FREQUENCY")
            if unchecked:
                yield f"--mode could not check {', '.join(unchecked)}"

    def _mismatches(self) -> Iterator[Finding]:
        """The keeper's findings, each at the cycle of its pixel."""
        for found in self._keeper.finish(self._options.frames or 0) if self._keeper else ():
            if self._frame_starts and None not in (found.frame, found.line, found.pixel):
                start, mode = self._frame_starts[found.frame or 0]
                line = found.line or 0
                if mode.interlaced:
                    line = line // 2 + line % 2 * (mode.v_total - mode.v_total // 2)
                pixel = start + line * mode.h_total + (found.pixel or 0)
                found = replace(found, cycle=self._receiver.cycle_of(pixel))
            yield found

    def _in_users_terms(self, finding: Finding) -> Finding:
        """With the user's name for its pin, and its time as a wave viewer shows it."""
        pin = self._pins.roles.get(finding.signal or "")
        if pin and pin.text not in finding.message and pin.text.lower() != finding.signal:
            first, newline, rest = finding.message.partition("\n")
            message = f"{first} ({finding.signal} is {pin.text}){newline}{rest}"
            finding = replace(finding, message=message)
        capture = self._capture
        tick_ns = capture.tick_ns or (capture.ticks_per_s and 1e9 / capture.ticks_per_s)
        if tick_ns and finding.cycle is not None:
            time_ns = round(self._receiver.timeline.tick(finding.cycle) * tick_ns, 3)
            finding = replace(finding, time_ns=time_ns)
        return finding


def _first_fault(findings: Iterable[Finding]) -> int | None:
    """The earliest cycle of the gravest of some sorted findings; 0 if they have no cycle."""
    faults = [finding for finding in findings if finding.severity != "note"]
    gravest = [f.cycle for f in faults if f.severity == faults[0].severity and f.cycle]
    return min(gravest, default=0) if faults else None
