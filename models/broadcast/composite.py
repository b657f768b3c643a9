"""Checks the composite sync of any design against its broadcast format."""

from collections import Counter
from typing import Any

from ..block import Block
from ..finding import Finding, FindingLog, Rule
from ..video import Mode
from ..video.formats import Format, find_format
from .pulses import Pulse, PulseFinder, line_period, recognise

_SOURCE = "SMPTE 170M, 274M and 296M, ITU-R BT.1700"
NO_FORMAT = Rule("composite-format", "A whole vertical sync of a known format is seen.", _SOURCE)
LINE_LENGTH = Rule("composite-line-length", "A line has the format's clocks.", _SOURCE)
POSITION = Rule("composite-pulse-position", "Pulses are a line or half a line apart.", _SOURCE)
WIDTH = Rule("composite-pulse-width", "Each pulse has the format's width.", _SOURCE)
EQUALIZING_COUNT = Rule(
    "composite-equalizing-count", "A vertical sync has the format's equalizing pulses.", _SOURCE
)
BROAD_COUNT = Rule(
    "composite-broad-count", "A vertical sync has the format's broad pulses.", _SOURCE
)
FIELD_LENGTH = Rule("composite-field-length", "A field has the format's lines.", _SOURCE)
SWAPPED_FIELDS = Rule(
    "composite-swapped-fields", "The first field's broad pulses begin with a line.", _SOURCE
)

_PULSES_TO_RECOGNISE = 2400
"""Enough for two vertical syncs of any format."""

_WIDTH_TOLERANCE_LINES = 0.1 / 64
"""0.1 us at standard definition."""


class CompositeChecker:
    """Reads `sync_n`, and `sync_t`, `blank_n` and `field` where the blocks have them.

    The pins may be sampled at any steady rate, from any point. Without `mode` the format is
    recognised, and small departures in width are warnings. With it, they are errors. Sync alone
    defines which field is which, so it takes `field` or `blank_n` to show that they are swapped.
    """

    def __init__(self, *, mode: str | Mode | Format | None = None) -> None:
        self._wanted = None if mode is None else find_format(mode)
        self._finder = PulseFinder()
        self._waiting: list[Pulse] = []
        self._judge: _Judge | None = None

    @property
    def format(self) -> Format | None:
        """The format that is checked against. It may not be known until `finish`."""
        return self._judge.video if self._judge else self._wanted

    def feed(self, block: Block) -> None:
        """Check the cycles of `block`."""
        for pulse in self._finder(block):
            if self._judge:
                self._judge.take(pulse)
                continue
            self._waiting.append(pulse)
            if len(self._waiting) % _PULSES_TO_RECOGNISE == 0:
                self._begin()
                del self._waiting[:-_PULSES_TO_RECOGNISE]

    def finish(self) -> tuple[Finding, ...]:
        """Everything found, once the signal has ended."""
        if not self._judge and len(self._waiting) > 2:
            self._begin()
        if self._judge:
            return self._judge.finish(self._finder.cycles)
        message = "the pulses have no vertical sync, or not that of a broadcast format"
        return (NO_FORMAT.broken(message if self._waiting else "sync_n has no pulses"),)

    def _begin(self) -> None:
        period = line_period(self._waiting)
        if video := self._wanted or recognise(self._waiting, period):
            self._judge = _Judge(video, period, strict=self._wanted is not None)
            for pulse in self._waiting:
                self._judge.take(pulse)


class _Judge:
    """Checks pulses, once the format and the cycles in a line are known."""

    def __init__(self, video: Format, period: int, *, strict: bool) -> None:
        self.video, self._period, self._strict = video, period, strict
        self._log = FindingLog()
        self._scale = period / video.line_clocks
        self._slack = max(1, period * _WIDTH_TOLERANCE_LINES)
        # Within 0.5 % of a multiple of the pixel clock, the signal is taken to be on that clock.
        if abs(self._scale - round(self._scale)) < 0.005 * self._scale:
            self._scale = round(self._scale)
            self._slack = 0 if strict else self._slack
            if period != (expected := self._scale * video.line_clocks):
                self._departs(LINE_LENGTH, "a line", None, period, expected, grave=False)
        self._slot: Pulse | None = None
        self._slot_is_broad = False
        self._halves_before = 1 if video.tri_level else 2
        self._halves = 0
        """Half lines from the first slot to the present one."""
        self._seen_line_sync = False
        self._counts: Counter[str] = Counter()
        self._broad_at = 0
        self._vsync_at: int | None = None
        self._intervals = 0
        self._awaited_field: int | None = None
        self._picture_halves: dict[int, int] = {}

    def take(self, pulse: Pulse) -> None:
        """Check the next pulse. A slot is judged when the one after it begins."""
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
        if slot:
            self._take_slot(slot, pulse)
        self._slot = pulse
        self._slot_is_broad = not video.tri_level and pulse.is_broad(self._period)

    def finish(self, cycles: int) -> tuple[Finding, ...]:
        """The findings, with those that only the end of the signal shows."""
        log = FindingLog()
        log.extend(self._log)
        if self._slot and cycles - self._slot.start > 3 * self._period:
            log.add(POSITION.broken("the pulses stop", cycle=self._slot.start))
        if not self._intervals:
            log.add(NO_FORMAT.broken("no whole vertical sync was seen"))
        elif self._halves - self._broad_at > 1.5 * self._field_halves:
            log.add(FIELD_LENGTH.broken("the vertical syncs stop"))
        return tuple(log)

    @property
    def _field_halves(self) -> int:
        return self.video.lines * (1 if self.video.interlaced else 2)

    def _zero(self, slot: Pulse) -> int:
        return slot.start + slot.low * self.video.tri_level

    def _take_slot(self, slot: Pulse, following: Pulse) -> None:
        video = self.video
        gap = self._zero(following) - self._zero(slot)
        halves = round(2 * gap / self._period)
        expected = self._period / 2 if halves <= 1 and video.interlaced else self._period
        if abs(gap - expected) > self._slack + 0.5:
            self._departs(POSITION, "the time from pulse to pulse", following, gap, expected)
        narrow = 2 * slot.low < (video.sync_clocks + video.equalizing_clocks) * self._scale
        among_halves = video.interlaced and halves == self._halves_before == 1
        is_equalizing = among_halves or (narrow and video.equalizing_clocks > 0)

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
        field = (self._halves - self._broad_at) % 2 if video.interlaced else 0
        whole = self._seen_line_sync or (counts["before"] > 0 and counts["broad"] > 0)
        if whole:
            self._count(BROAD_COUNT, "broad pulses", line_sync, counts["broad"], video.broad_pulses)
        if not counts["broad"]:
            return
        # A tri-level equalizing pulse that ends the interval at 0H looks like a line sync.
        after = video.post_equalizing - field * video.tri_level
        for side, expected, is_known in (
            ("before", video.pre_equalizing, self._seen_line_sync),
            ("after", after, whole or not video.tri_level),
        ):
            if is_known:
                what = f"equalizing pulses {side} the broad ones"
                self._count(EQUALIZING_COUNT, what, line_sync, counts[side], expected)
        if not whole:
            return
        self._intervals += 1
        if self._vsync_at is not None:
            lines = (self._broad_at - self._vsync_at) / 2
            self._count(FIELD_LENGTH, "lines", line_sync, lines, self._field_halves / 2)
        self._vsync_at = self._broad_at
        if video.interlaced:
            self._awaited_field = field
            if line_sync.field not in (None, field):
                message = f"the field pin is {line_sync.field} after field {field + 1}'s sync"
                self._report(SWAPPED_FIELDS, message, line_sync, signal="field", expected=field)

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
        cycles: int,
        due: float,
        grave: bool = True,
    ) -> None:
        """Report a time that is off. By under a quarter of a line sync, a monitor copes."""
        grave &= 4 * abs(cycles - due) > self.video.sync_clocks * self._scale
        message = f"{what} lasts {cycles} cycles; {self.video.name} has {round(due)}"
        severity = "error" if grave or self._strict else "warning"
        self._report(rule, message, pulse, measured=cycles, expected=round(due), severity=severity)

    def _count(self, rule: Rule, what: str, pulse: Pulse, seen: float, expected: float) -> None:
        if seen != expected:
            message = f"a field has {seen:g} {what}; {self.video.name} has {expected:g}"
            self._report(rule, message, pulse, measured=seen, expected=expected)

    def _report(self, rule: Rule, message: str, pulse: Pulse | None, **details: Any) -> None:
        place = {"signal": "sync_n", "cycle": pulse.start if pulse else None}
        self._log.add(rule.broken(message, **place | details))
