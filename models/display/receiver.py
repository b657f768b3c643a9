"""Follows a raster from field to field, and hands out its frames."""

from collections.abc import Callable
from dataclasses import replace

from ..block import BLOCK_CYCLES, Block
from ..finding import Finding, FindingLog
from ..video.mode import MAX_TOTAL, Mode
from ..wording import counted
from . import rules
from .field import Field, read_field
from .frame import Frame
from .frame_log import FrameLog
from .geometry import PictureReader
from .pin_history import COLOURS
from .pins import unknown_pin
from .standard import NEAR, standard_like_fields
from .syncs import Separator, Span

MAX_FIELD_CYCLES = 1 << 24
"""The longest field that is waited for, unless a longer one is expected. 4096x2160 fits."""

_MAX_EDGES = 8 * MAX_TOTAL
_MAX_BAD_FIELDS = 64


class FieldReceiver:
    """Keeps one frame of the pins, and reads it once the next has begun."""

    def __init__(
        self,
        separator: Separator,
        pixel_clock_hz: int,
        expect: Mode | None,
        on_frame: Callable[[Frame], None] | None,
        rasters: int,
        uncertainty: int,
    ) -> None:
        self.history = separator.history
        self.frame_log = FrameLog(has_de="de" in self.history.controls)
        self.log = FindingLog()
        self.lit = False
        """Whether any pixel was not black."""
        self.separator = separator
        self._reader = PictureReader(separator, pixel_clock_hz, expect, uncertainty)
        self._expect, self._uncertainty = expect, uncertainty
        self._on_frame = on_frame
        self._rasters = rasters
        self._longest_field = max(MAX_FIELD_CYCLES, 2 * expect.frame_cycles if expect else 0)
        self._fields = self._bad_fields = 0
        self._last_fault = ""
        self._drifts = False
        self._waiting: Field | None = None
        """The first field of a frame, until its second is over."""

    @property
    def gave_up(self) -> bool:
        """Whether so many fields made no sense that no more are read."""
        return self._bad_fields > _MAX_BAD_FIELDS + self.frame_log.frames // 2

    def watch(self, block: Block) -> None:
        """Take the next cycles, in steps that end where they would for any other cuts."""
        history, done = self.history, 0
        while done < len(block):
            piece = block.cut(done, done + BLOCK_CYCLES - history.now % BLOCK_CYCLES)
            done += len(piece)
            history.extend(piece)
            self._read_fields(ended=False)
            if history.now % BLOCK_CYCLES == 0:
                self._bound_memory()

    def _read_fields(self, ended: bool) -> None:
        while not self.gave_up and (span := self.separator.next_span(ended)):
            self._take(span)

    def _bound_memory(self) -> None:
        history, separator = self.history, self.separator
        busy = [
            int(t.starts[-_MAX_EDGES])
            for t in history.controls.values()
            if len(t.starts) > _MAX_EDGES
        ]
        oldest = max([history.now - (1 if self.gave_up else self._longest_field), *busy])
        if separator.start is not None and separator.start < oldest:
            if self.frame_log.frames and not self.gave_up:
                self._judge_tail(separator.start)
            separator.start = None
        if self._waiting and self._waiting.span.start < oldest:
            self._waiting = None
        history.forget(oldest)

    def _take(self, span: Span) -> None:
        field = read_field(self.separator, span, first=not self._fields)
        self._fields += 1
        waiting, self._waiting = self._waiting, None
        if field and self.separator.line_pin == "de":
            field = self._as_expected_field(field, waiting)
        if field is None:
            self._bad_field(span, f"a field has no steady {self.separator.line_pin} pulses")
        elif waiting and (field.second or self._alike(field)):
            self._show([waiting, field])
        else:
            if waiting:
                self._bad_field(waiting.span, "a first field has no second field")
            if field.second:
                self._bad_field(span, "a second field has no first field")
            elif field.half_lines % 2 or self._alike(field):
                self._waiting = field
            else:
                self._show([field])
        if self._waiting is None:
            self.history.forget(span.stop - 2 * (field.h_total if field else 1))

    def _as_expected_field(self, field: Field, waiting: Field | None) -> Field:
        """DE alone shows no half line: the top field is a line longer than the other one."""
        mode = self._expect
        if not mode or mode.v_total % 2 == 0 or not mode.interlaced:
            return field
        if field.half_lines == mode.v_total + 1 and not waiting:
            return replace(field, half_lines=mode.v_total)
        if field.half_lines in (mode.v_total - 1, mode.v_total):
            return replace(field, half_lines=mode.v_total, second=True, top=1)
        return field

    def _alike(self, field: Field) -> bool:
        """Whether this is a field of an interlaced mode that only its totals give away."""
        if field.half_lines % 2:
            return False
        if self._expect:
            return self._expect.interlaced and not self._expect.half_line
        return standard_like_fields(field.h_total, field.half_lines // 2)

    def _bad_field(self, span: Span, message: str) -> None:
        self._bad_fields += 1
        self._last_fault = message
        if self.frame_log.frames:
            cause = "the counters are reset or held in mid-frame"
            self.log.add(rules.UNSTABLE_FRAME.broken(message, cycle=span.start, cause=cause))

    def _show(self, fields: list[Field]) -> None:
        first, index = fields[0], self.frame_log.frames
        span = replace(first.span, stop=fields[-1].span.stop)
        if first.half_lines != fields[-1].half_lines:
            self._bad_fields += 1
            self._last_fault = "the two fields of a frame differ in length"
            self.log.add(_unequal_fields(*fields))
            return
        fits = max(first.h_total, sum(field.half_lines for field in fields) // 2) <= MAX_TOTAL
        picture = self._reader.read(fields) if fits else None
        if picture is None:
            self._bad_field(span, "a frame has no picture between its syncs")
            return
        self._bad_fields += not self.frame_log.add(picture)
        self.lit = self.lit or bool(picture.pixels.any())
        settled = span.start if index else min(span.start + first.h_total, picture.start_cycle)
        self._unknowns(settled, span.stop, span.start if index else picture.start_cycle)
        for field in fields:
            self.log.extend(self._as_a_panel_takes(fault, field) for fault in field.faults)
        self.log.extend(picture.faults)
        if self.separator.line_pin != "de":
            self._judge_vsync(fields, picture.mode)
        if self._on_frame:
            self._on_frame(
                Frame(
                    index=index,
                    start_cycle=picture.start_cycle,
                    pixels=picture.pixels,
                    mode=picture.mode,
                    raster=self._reader.raster(fields, picture) if index < self._rasters else None,
                )
            )

    def _as_a_panel_takes(self, fault: Finding, field: Field) -> Finding:
        """One clock more or less, once in the vertical blanking, disturbs no panel."""
        if fault.rule != rules.UNSTABLE_LINE.name or field.rows is None or self._expect:
            return fault
        assert isinstance(fault.measured, int) and isinstance(fault.expected, int)
        lines = (fault.cycle or 0) - field.rows[0], (fault.cycle or 0) - field.rows[-1]
        is_in_blanking = lines[0] < -field.h_total or lines[1] > 0
        if fault.count > 1 or abs(fault.measured - fault.expected) > 1 or not is_in_blanking:
            return fault
        cause = "the line counter passes its end count for one clock before the frame restarts"
        return replace(fault, severity="warning", cause=cause)

    def _judge_vsync_width(self, field: Field) -> None:
        """The timing has whole lines, so a vsync that ends in mid-line is not seen in it."""
        width, line = field.span.sync_end - field.span.start, field.h_total
        step = line / 2 if field.half_lines % 2 else line
        if abs(width - step * round(width / step)) > NEAR * line + 2 * self._uncertainty:
            self.log.add(
                rules.V_SYNC_WIDTH.broken(
                    f"vsync lasts {width} clocks, which is {width / line:.2f} lines and no whole "
                    "number of them",
                    severity="error" if self._expect else "warning",
                    signal="vsync",
                    cycle=field.span.sync_end,
                    measured=round(width / line, 2),
                    expected=self._expect.v_sync if self._expect else field.v_sync,
                    cause="vsync ends at another place in the line than it begins",
                )
            )

    def _judge_vsync(self, fields: list[Field], mode: Mode) -> None:
        first, pin = fields[0], self.separator.frame_pin
        line = first.h_total
        drift = (fields[-1].phases[1] - first.phases[0] + line // 2) % line - line // 2
        # A reset may have shaped a vertical sync that came before the lines ran.
        began = first.span.start
        was_running = self.frame_log.frames > 1 or self.separator.lines.edges_before(began) >= 2
        has_ended = fields[-1].span.stop == self.separator.start
        if pin == "vsync" and was_running and not drift and not first.faults:
            self._judge_vsync_width(first)
        if drift and was_running and has_ended and not any(field.faults for field in fields):
            self.log.add(
                rules.UNSTABLE_FRAME.broken(
                    f"a frame is {mode.frame_cycles + drift} clocks, which is no whole number of "
                    f"lines of {line}: {pin} drifts by {counted(abs(drift), 'clock')} a frame",
                    signal=pin,
                    cycle=fields[-1].span.stop,
                    measured=mode.frame_cycles + drift,
                    expected=mode.frame_cycles,
                    cause="the frame is counted in clocks, apart from the lines; count lines",
                )
            )
            self._drifts = True
        elif first.vsync_delay and not self._drifts:
            self.log.add(_misaligned(first, mode, pin))

    def _unknowns(self, start: int, stop: int, colours_from: int) -> None:
        """A pipeline may hold X until the first pixel has passed through it."""
        for pin, cycles in self.history.unknown(min(start, colours_from), stop).items():
            cycles = cycles[cycles >= (colours_from if pin in COLOURS else start)]
            if len(cycles):
                blanked = pin in COLOURS and self.frame_log.all_in_blanking(cycles)
                self.log.add(
                    unknown_pin(pin, int(cycles[0]), len(cycles), only_in_blanking=blanked)
                )

    def finish(self) -> None:
        """Read what is left."""
        self._read_fields(ended=True)
        if self.frame_log.frames and self.gave_up:
            self.log.add(
                rules.SYNC_LOST.broken(
                    f"the timing changed {self._bad_fields} times, and the rest was not read",
                    cause="the wrong signals are taken for the syncs, or they are noise",
                )
            )
        elif self.frame_log.frames and self.separator.start is not None:
            self._judge_tail(self.separator.start)

    def _judge_tail(self, start: int) -> None:
        """Judge the field that no vertical sync ended, and show it if its picture is whole."""
        assert self.frame_log.usual is not None
        separator, now, mode = self.separator, self.history.now, self.frame_log.usual.mode
        stop = start + mode.frame_cycles // (1 + mode.interlaced)
        span = Span(start, min(separator.sync_end(), stop), stop, min(now, stop + mode.h_total))
        last_edge = int(separator.lines.starts[-1])
        # How far the lines got, and the cycles, against the last pixel of this field's picture.
        ahead = 0 if separator.line_pin == "de" else mode.v_sync + mode.v_back
        rows = mode.v_active // (1 + mode.interlaced)
        field = read_field(separator, span, first=False)
        whole = False
        if field and len(field.starts) >= ahead + field.second + rows:
            last_line = int(field.starts[ahead + field.second + rows - 1])
            width = mode.h_active if separator.line_pin == "de" else mode.h_total - mode.h_front
            whole = last_edge >= last_line and now >= last_line + width
            whole &= field.rows is None or len(field.rows) >= rows
        if whole and (self._waiting or not mode.interlaced):
            self._take(span)
        else:
            self.log.extend(f for part in (self._waiting, field) if part for f in part.faults)
            stop = self._waiting.span.start if self._waiting else start
        self._unknowns(stop, now, stop)
        self._judge_silence(span, mode, last_edge, whole, start + ahead * mode.h_total)

    def _judge_silence(self, span: Span, mode: Mode, last_edge: int, whole: bool, top: int) -> None:
        line_pin, frame_pin = self.separator.line_pin, self.separator.frame_pin
        if last_edge > span.stop + 2 * mode.h_total:
            self.log.add(
                rules.SYNC_LOST.broken(
                    "the lines go on, but the next frame does not begin",
                    signal=frame_pin,
                    cycle=span.stop,
                    measured=f"more than {(last_edge - span.start) // mode.h_total} lines",
                    expected=(span.stop - span.start) // mode.h_total,
                    cause="the line counter misses its end count, or has stopped",
                )
            )
        elif self.history.now - last_edge > mode.frame_cycles:
            self.log.add(
                rules.SYNC_LOST.broken(
                    f"{line_pin} stops, and stays still for more than a frame",
                    severity="error" if last_edge > top and not whole else "warning",
                    signal=line_pin,
                    cycle=last_edge,
                    measured=self.history.now - last_edge,
                    expected=mode.h_total,
                    cause="the source has ended, or the design is stalled or back in reset",
                )
            )

    def why_no_frame(self) -> str:
        """The likeliest reason why there has been no frame."""
        for pin, control in self.history.controls.items():
            if control.toggles > 16 and 4 * control.toggles > 3 * self.history.now:
                return f"{pin} toggles on nearly every clock: it is a clock or a data bit"
        lines, frames = (
            self.history.controls[pin].toggles
            for pin in (self.separator.line_pin, self.separator.frame_pin)
        )
        if frames > 4 * lines > 0:
            return "vsync is faster than hsync: the two are exchanged"
        if self._bad_fields > 1 or (self._bad_fields and not self._waiting):
            return f"the syncs run, but {self._last_fault}"
        return "a frame runs from one vertical sync to the next: the run is too short, or has none"


def _unequal_fields(first: Field, second: Field) -> Finding:
    lines = first.half_lines / 2, second.half_lines / 2
    return rules.INTERLACE.broken(
        f"the fields are {lines[0]:g} and {lines[1]:g} lines; interlace needs them equal",
        cycle=second.span.start,
        measured=lines[0],
        expected=sum(lines) / 2,
        cause="the second field's vertical sync is not half a frame after the first's",
    )


def _misaligned(field: Field, mode: Mode, pin: str) -> Finding:
    """Most working designs change vsync where a line's picture starts or ends: only a note."""
    delay = field.vsync_delay
    edges = () if mode.interlaced else (mode.h_sync + mode.h_back, -mode.h_front)
    usual = any((delay - edge + 1) % mode.h_total <= 2 for edge in edges)
    cause = "vsync is decoded from the line counter alone"
    if not usual:
        cause = "vsync and hsync are decoded at different counts, or pass through unlike delays"
    return rules.VSYNC_ALIGNMENT.broken(
        f"vsync changes {counted(abs(delay), 'clock')} {'after' if delay > 0 else 'before'} "
        "the leading edge of hsync",
        severity="note" if usual else "warning",
        signal=pin,
        cycle=field.span.start,
        measured=delay,
        expected=0,
        cause=f"{cause}; monitors accept that, but HDMI encoders and interlace detectors may not",
    )
