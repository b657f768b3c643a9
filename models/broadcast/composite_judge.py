"""Judges the pulses of composite sync, once the format and the cycles in a line are known."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import Any

from ..finding import Finding, FindingLog, Rule
from ..video.formats import Format
from .composite_rules import (
    BROAD_COUNT,
    EQUALIZING_COUNT,
    FIELD_LENGTH,
    LINE_LENGTH,
    NO_FORMAT,
    POSITION,
    SWAPPED_FIELDS,
    WIDTH,
)
from .glitches import GlitchFilter
from .pulses import Pulse

_WIDTH_TOLERANCE_LINES = 0.1 / 64
"""0.1 us at standard definition."""

_SAME_CLOCK = 0.005
"""Within this share of a multiple of the pixel clock, a signal is taken to be on that clock."""

_MONITOR_COPES = 1 / 4
"""The share of a line sync by which a time is assumed to be off before a monitor minds."""

_SHORTEST_VSYNC_LINES = 1.5
"""The shortest vertical sync that a television is assumed to lock to."""

_MAX_HELD = 64
"""More broad pulses in a row than this are no vertical sync, and are judged one by one."""


class Judge:
    """Checks pulses against `video`. A line has `period` cycles, and most pulses `usual_width`.

    If `strict`, what a monitor would cope with is an error too. See `CompositeChecker`.
    """

    def __init__(
        self, video: Format, period: float, usual_width: int, *, strict: bool, uncertainty: float
    ) -> None:
        self.video, self._period, self._strict = video, period, strict
        self._log = FindingLog()
        self._scale = period / video.line_clocks
        # A time lies between two edges, and each may be misplaced.
        self._slack = max(1, period * _WIDTH_TOLERANCE_LINES + 2 * uncertainty)
        if not uncertainty and abs(self._scale - round(self._scale)) < _SAME_CLOCK * self._scale:
            self._scale, self._period = round(self._scale), round(period)
            self._slack = 0 if strict else self._slack
            if self._period != (expected := self._scale * video.line_clocks):
                self._departs(LINE_LENGTH, "a line", None, self._period, expected, grave=False)
        self._step = self._period / 2 if video.interlaced else self._period
        """The cycles from slot to slot."""
        line_sync = video.sync_clocks * self._scale
        self._reach = max(self._slack, _MONITOR_COPES * line_sync)
        """How far from its slot a pulse may start, and still be that slot's."""
        line_sync = min(line_sync, usual_width)
        equalizing = line_sync * video.equalizing_clocks / video.sync_clocks
        self._usual_width, self._narrow_below = usual_width, (line_sync + equalizing) / 2
        self._glitches = GlitchFilter(
            self._log,
            period=self._period,
            step=self._step,
            reach=self._reach,
            line_sync=usual_width,
            slack=self._slack,
            narrowest=(equalizing or line_sync) - 2 * uncertainty,
        )
        self._held: list[Pulse] = []
        """The pulses since a bi-level vertical sync began, while it lasts."""
        self._is_simplified = False
        """Whether this vertical sync is of another shape than the format's."""
        self._began_in_vsync = False
        self._last_start: int | None = None
        self._widest = 0
        self._slot: Pulse | None = None
        self._slot_is_broad = False
        self._halves_before = 1 if video.tri_level else 2
        self._halves = 0
        """Half lines from the first slot to the present one."""
        self._seen_line_sync = False
        self._counts: Counter[str] = Counter()
        self._broad_at = 0.0
        self._vsync_at: float | None = None
        self._intervals = 0
        self._awaited_field: int | None = None
        self._picture_halves: dict[int, float] = {}

    def take(self, pulse: Pulse) -> None:
        """Check the next pulse."""
        for whole in self._glitches.take(pulse):
            self._take_whole(whole)

    def _take_whole(self, pulse: Pulse) -> None:
        """Hold back a bi-level vertical sync until its end, since its shape is judged as one."""
        self._last_start, self._widest = pulse.start, max(self._widest, pulse.width)
        is_broad = not self.video.tri_level and pulse.is_broad(self._period)
        slot, held = self._slot, self._held
        if slot is None and (is_broad or self._began_in_vsync):
            # No slot is known yet, and the next pulse may still be a piece of the vertical sync.
            self._began_in_vsync = is_broad
        elif slot is None or not (is_broad or held):
            self._take_in_turn(pulse)
        else:
            in_place = abs(self._off_slot(slot, pulse)) <= self._reach
            goes_on = is_broad or (not in_place and held[-1].is_broad(self._period))
            if goes_on and len(held) < _MAX_HELD:
                held.append(pulse)
                return
            self._held = []
            if not (in_place and not is_broad and self._take_simplified(slot, held, pulse)):
                for each in (*held, pulse):
                    self._take_in_turn(each)

    def _off_slot(self, slot: Pulse, pulse: Pulse) -> float:
        """How many cycles `pulse` starts after the nearest slot, counted on from `slot`."""
        return (pulse.start - slot.start + self._step / 2) % self._step - self._step / 2

    def _take_simplified(self, slot: Pulse, vsync: Sequence[Pulse], following: Pulse) -> bool:
        """Judge a vertical sync such as gates make of hsync and vsync. False if it is not one."""
        video, first = self.video, vsync[0]
        moved = [pulse for pulse in vsync if abs(self._off_slot(slot, pulse)) > self._reach]
        gaps = [b.start - a.start for a, b in pairwise(vsync)]
        # Where the edges move, the last pulse runs into the next line sync.
        widths = [pulse.low for pulse in (vsync[:-1] if moved and gaps else vsync)]
        sparse = max(widths) > self._step or median(gaps or [0]) > 1.5 * self._step
        if not (moved or sparse) or first.start - slot.start > self._period + 2 * self._step:
            return False
        if moved:
            self._report_moved(moved[len(moved) // 2], slot)
        if sparse:
            due = "half line, like the equalizing pulses" if video.interlaced else "line"
            message = f"the vertical sync lacks serrations; {video.name} has an edge every {due}"
            self._report(BROAD_COUNT, message, first, severity=self._mild)
        lines, due_lines = (vsync[-1].end - first.start) / self._period, self._vsync_lines
        if abs(lines - due_lines) > (1 if video.interlaced else 0.5):
            message = f"the vertical sync lasts {lines:.1f} lines; {video.name} has {due_lines:g}"
            severity = "error" if lines < _SHORTEST_VSYNC_LINES else self._mild
            self._report(BROAD_COUNT, message, first, severity=severity)

        lead = 2 * (first.start - slot.start) / self._period
        self._take_slot(slot, first, round(lead))
        self._broad_at = self._halves + lead - round(lead)
        self._counts["broad"] = video.broad_pulses
        self._halves += round(2 * (following.start - slot.start) / self._period) - round(lead)
        self._halves_before = 1 if self._looks_equalizing(following) else 2
        self._slot, self._slot_is_broad, self._is_simplified = following, False, True
        return True

    def _report_moved(self, pulse: Pulse, slot: Pulse) -> None:
        late = round(self._off_slot(slot, pulse))
        message = (
            f"during the vertical sync a leading edge comes {abs(late)} cycles "
            f"{'late' if late > 0 else 'early'}, which disturbs a monitor's line lock"
        )
        is_xor = abs(late - self.video.sync_clocks * self._scale) <= self._reach
        cause = "the sync is hsync XOR vsync, which turns the line syncs over" if is_xor else None
        self._report(POSITION, message, pulse, measured=late, severity=self._mild, cause=cause)

    def _is_leftover(self, slot: Pulse, following: Pulse) -> bool:
        """Whether the signal's first pulse may be the tail of a vertical sync that came before."""
        is_first = not self._halves and following.start < 2 * self._period
        return is_first and abs(self._off_slot(slot, following)) > self._reach

    def _take_in_turn(self, pulse: Pulse) -> None:
        """A slot is judged when the one after it begins."""
        video, slot = self.video, self._slot
        if video.tri_level and pulse.is_broad(self._period):
            if slot:
                self._slot_is_broad = True
                lead = pulse.start - self._zero(slot)
                self._measure(
                    POSITION, "the gap before a broad pulse", pulse, lead, video.broad_start
                )
                self._check_broad(pulse)
            return
        if slot and not self._is_leftover(slot, pulse):
            self._take_slot(slot, pulse, self._check_gap(slot, pulse))
        self._slot = pulse
        self._slot_is_broad = not video.tri_level and pulse.is_broad(self._period)

    def finish(self, cycles: int) -> tuple[Finding, ...]:
        """The findings, with those that only the end of the signal shows."""
        for whole in self._glitches.finish():
            self._take_whole(whole)
        log = FindingLog()
        log.extend(self._log)
        last = self._last_start
        if last is not None and cycles - last > 3 * self._period + self._widest:
            log.add(POSITION.broken("the pulses stop", cycle=last))
        if not self._intervals:
            log.add(NO_FORMAT.broken("no whole vertical sync was seen"))
        elif self._halves - self._broad_at > 1.5 * self._field_halves:
            log.add(FIELD_LENGTH.broken("the vertical syncs stop"))
        return tuple(log)

    @property
    def _field_halves(self) -> int:
        return self.video.lines * (1 if self.video.interlaced else 2)

    @property
    def _vsync_lines(self) -> float:
        return self.video.broad_pulses * self._step / self._period

    @property
    def _mild(self) -> str:
        """The severity of a fault that monitors cope with."""
        return "error" if self._strict else "warning"

    def _zero(self, slot: Pulse) -> int:
        return slot.start + slot.low * self.video.tri_level

    def _looks_equalizing(self, pulse: Pulse) -> bool:
        """Whether its width is an equalizing pulse's, beside this signal's own line syncs."""
        due = self.video.equalizing_clocks * self._scale
        is_nearer = abs(pulse.low - due) + self._slack < abs(pulse.low - self._usual_width)
        return due > 0 and (pulse.low < self._narrow_below or is_nearer)

    def _check_gap(self, slot: Pulse, following: Pulse) -> int:
        """Check the time from one pulse to the next, and return it in half lines."""
        gap = self._zero(following) - self._zero(slot)
        halves = round(2 * gap / self._period)
        expected = self._step if halves <= 1 else self._period
        if abs(gap - expected) > self._slack + 0.5:
            self._departs(
                POSITION, "the time from edge to edge of two pulses", following, gap, expected
            )
        return halves

    def _take_slot(self, slot: Pulse, following: Pulse, halves: int) -> None:
        """Judge a pulse, after which the `following` one comes in so many half lines."""
        video = self.video
        among_halves = video.interlaced and halves == self._halves_before == 1
        # A narrow pulse with a whole line on each side is a line sync that is too narrow.
        is_alone = self._seen_line_sync and halves == self._halves_before == 2 and not self._counts
        is_equalizing = among_halves or (self._looks_equalizing(slot) and not is_alone)

        if video.tri_level:
            self._measure(WIDTH, "the low half of a pulse", slot, slot.low, video.sync_clocks)
            self._measure(WIDTH, "the high half of a pulse", slot, slot.high, video.sync_clocks)
        elif self._slot_is_broad:
            self._check_broad(slot)
        elif is_equalizing:
            self._measure(WIDTH, "an equalizing pulse", slot, slot.low, video.equalizing_clocks)
        else:
            self._measure(WIDTH, "a line sync", slot, slot.low, video.sync_clocks)

        if self._slot_is_broad:
            if not self._counts["broad"]:
                self._broad_at = self._halves
            self._counts["broad"] += 1
        elif is_equalizing:
            self._counts["after" if self._counts["broad"] else "before"] += 1
        else:
            if self._counts:
                self._end_interval(slot)
            self._seen_line_sync = True
            if self._awaited_field is not None and following.pictures > slot.pictures:
                self._check_picture_order(self._awaited_field, slot)
        self._halves += halves
        self._halves_before = halves

    def _end_interval(self, line_sync: Pulse) -> None:
        """Judge a vertical interval. What the start of the signal may have cut is left alone."""
        video, counts, self._counts = self.video, self._counts, Counter()
        is_simplified, self._is_simplified = self._is_simplified, False
        field = round(self._halves - self._broad_at) % 2 if video.interlaced else 0
        whole = self._seen_line_sync or (counts["before"] > 0 and counts["broad"] > 0)
        if whole:
            self._count(BROAD_COUNT, "broad pulses", line_sync, counts["broad"], video.broad_pulses)
        if not counts["broad"]:
            return
        self._check_equalizing(line_sync, counts, field, whole=whole, roughly=is_simplified)
        if not whole:
            return
        self._intervals += 1
        if self._vsync_at is not None:
            lines = round(self._broad_at - self._vsync_at) / 2
            self._count(FIELD_LENGTH, "lines", line_sync, lines, self._field_halves / 2)
        self._vsync_at = self._broad_at
        if video.interlaced:
            self._awaited_field = field
            if line_sync.field not in (None, field):
                message = f"the field pin is {line_sync.field} after field {field + 1}'s sync"
                self._report(SWAPPED_FIELDS, message, line_sync, signal="field", expected=field)

    def _check_equalizing(
        self, line_sync: Pulse, counts: Counter[str], field: int, *, whole: bool, roughly: bool
    ) -> None:
        """Count the equalizing pulses; `roughly`, if the vertical sync may have swallowed one."""
        video, due = self.video, {}
        if self._seen_line_sync:
            due["before"] = video.pre_equalizing
        if whole or not video.tri_level:
            # A tri-level equalizing pulse that ends the interval at 0H looks like a line sync.
            due["after"] = video.post_equalizing - field * video.tri_level
        missing = [side for side in due if video.equalizing_clocks and not counts[side]]
        if missing:
            message = (
                f"there are no equalizing pulses {' or '.join(missing)} the broad ones; "
                f"{video.name} has {due[missing[0]]}, which keep the fields evenly interlaced"
            )
            details = {"measured": 0, "expected": due[missing[0]], "severity": self._mild}
            self._report(EQUALIZING_COUNT, message, line_sync, **details)
        for side, expected in due.items():
            if side not in missing and not (roughly and abs(counts[side] - expected) <= 1):
                what = f"equalizing pulses {side} the broad ones"
                self._count(EQUALIZING_COUNT, what, line_sync, counts[side], expected)

    def _check_picture_order(self, field: int, slot: Pulse) -> None:
        self._awaited_field = None
        starts = self._picture_halves
        starts[field] = self._halves - self._broad_at
        if len(starts) == 2 and starts[1] < starts[0]:
            message = "the second field's picture starts above the first field's"
            # The 486 lines of SMPTE 170M do begin in the second field.
            severity = "warning" if self.video.lines == 525 and not self._strict else "error"
            self._report(SWAPPED_FIELDS, message, slot, signal="blank_n", severity=severity)

    def _check_broad(self, pulse: Pulse) -> None:
        clocks = self.video.broad_end - self.video.broad_start
        self._measure(WIDTH, "a broad pulse", pulse, pulse.low, clocks)

    def _measure(self, rule: Rule, what: str, pulse: Pulse, cycles: int, clocks: int) -> None:
        if abs(cycles - clocks * self._scale) > self._slack:
            self._departs(rule, what, pulse, cycles, clocks * self._scale)

    def _departs(
        self,
        rule: Rule,
        what: str,
        pulse: Pulse | None,
        cycles: float,
        due: float,
        grave: bool = True,
    ) -> None:
        """Report a time that is off. By under a quarter of a line sync, a monitor copes."""
        grave &= abs(cycles - due) > _MONITOR_COPES * self.video.sync_clocks * self._scale
        message = f"{what} lasts {cycles} cycles; {self.video.name} has {round(due)}"
        severity = "error" if grave else self._mild
        self._report(rule, message, pulse, measured=cycles, expected=round(due), severity=severity)

    def _count(self, rule: Rule, what: str, pulse: Pulse, seen: float, expected: float) -> None:
        if seen != expected:
            message = f"a field has {seen:g} {what}; {self.video.name} has {expected:g}"
            self._report(rule, message, pulse, measured=seen, expected=expected)

    def _report(self, rule: Rule, message: str, pulse: Pulse | None, **details: Any) -> None:
        place = {"signal": "sync_n", "cycle": pulse.start if pulse else None}
        self._log.add(rule.broken(message, **place | details))
