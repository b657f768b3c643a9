"""Follows F and V from line to line of BT.656: the format, the line's number, and their faults."""

from typing import Any

from ..finding import Finding, FindingLog, Rule
from ..video.formats import FORMATS, Format
from .bt656 import line_flags
from .bt656_blanking import is_optional

SOURCE = "ITU-R BT.656"
NO_FIELD = Rule("bt656-no-field", "Says that F and V could not be checked.", None, "note")
F_LINES = Rule("bt656-f-lines", "F changes on the right lines.", SOURCE)
V_LINES = Rule("bt656-v-lines", "V is set on the right lines.", SOURCE)
SWAPPED_FIELDS = Rule("bt656-swapped-fields", "F is 0 in the first field.", SOURCE)

STANDARD = tuple(video for video in FORMATS if video.bt656_active)

_FIELD_TOLERANCE = 0.08
"""A field is of a format if its lines are within this share. 525 and 625 differ by twice that."""


class FieldTracker:
    """Numbers the lines from the first change of F or, if F is stuck, from V.

    Unless it is `stated`, `video` is told by the lines in the first whole field. Until then it is
    a guess: from the lines between a change of F and the picture, or else from a line's length.
    """

    def __init__(self, stated: Format | None) -> None:
        self._known = stated
        self._by_blanking: Format | None = None
        self.line: int | None = None
        """The number of the line that is being sent."""
        self._log = FindingLog()
        self._seen: tuple[set[int], set[int]] = (set(), set())
        """The values that F and V have had."""
        self._f_changed = False
        self._field_v: list[int] = []
        self._field_lines = self._fields_checked = self._lines = 0
        self._v_rose_at: int | None = None
        self._whole_field_by_v = False

    @property
    def video(self) -> Format | None:
        """The format, if it was stated or F and V have shown it."""
        return self._known or self._by_blanking

    def end_line(
        self, guess: Format, cycle: int, flags: tuple[int, int], following: tuple[int, int]
    ) -> None:
        """Count a line with these F and V. The next begins at `cycle`, and has the `following`."""
        (f, v), (next_f, next_v) = flags, following
        self._seen[0].add(f)
        self._seen[1].add(v)
        self._lines += 1
        self._field_lines += 1
        video = self.video or guess
        if self._field_lines <= video.lines:
            self._field_v.append(v)
        elif self._field_lines == video.lines + 1:
            self._report(F_LINES, f"F stays {f} for more than a frame", cycle)
        if next_f != f:
            if self._f_changed and self._field_lines <= video.lines:
                self._known = self._known or _with_field_of(self._field_lines)
                video = self.video or guess
                self._check_field(video, cycle, f)
            self.line, self._field_v, self._field_lines = video.field_lines[next_f], [], 0
            self._f_changed = True
        elif self.line is not None:
            self.line = self.line % video.lines + 1
        if v and not next_v and self._f_changed and not self.video:
            self._guess_from_blanking(next_f)
        if next_v and not v and not self._f_changed:
            self._number_from_v(guess)

    def findings(self, video: Format) -> list[Finding]:
        """What was wrong with F and V. A flag that is stuck is one fault, however long it lasts."""
        found = list(self._log)
        if not (self._fields_checked or self._whole_field_by_v or self._lines > video.lines):
            return [NO_FIELD.broken("no whole field was seen, so F and V were not checked")]
        for rule, name, values, due in (
            (F_LINES, "F", self._seen[0], "0 in the first field and 1 in the second"),
            (V_LINES, "V", self._seen[1], "1 in the vertical blanking and 0 in the picture"),
        ):
            if len(values) == 1:
                [value] = values
                message = f"{name} is stuck at {value}; it should be {due}"
                found = [finding for finding in found if finding.rule != rule.name]
                found.append(rule.broken(message, measured=value))
        return found

    def _guess_from_blanking(self, f: int) -> None:
        for video in STANDARD:
            first_active = video.bt656_active[f][0]
            if self._field_lines == first_active - video.field_lines[f]:
                self._by_blanking, self.line = video, first_active

    def _number_from_v(self, guess: Format) -> None:
        """V has risen. One field is a line longer than the other, which tells them apart."""
        rose_at, self._v_rose_at = self._v_rose_at, self._lines
        if rose_at is None or self.line is not None:
            return
        lines = self._lines - rose_at
        self._known = self._known or _with_field_of(lines)
        video = self.video or guess
        if _is_field_of(video, lines):
            (_, first_end), (_, second_end) = video.bt656_active
            ended = second_end if lines == second_end - first_end else first_end
            self.line, self._whole_field_by_v = ended % video.lines + 1, True

    def _check_field(self, video: Format, cycle: int, f: int) -> None:
        self._fields_checked += 1
        seen = self._field_v
        ours, other = _field_lines(video, f), _field_lines(video, 1 - f)
        if len(seen) == len(ours):
            if wrong := _wrong_v(video, ours, seen):
                v = seen[ours.index(wrong[0])]
                message = f"V is {v} on line {wrong[0]}, counted from the change of F"
                details = {"line": wrong[0], "measured": v, "expected": 1 - v, "count": len(wrong)}
                self._report(V_LINES, message, cycle, **details)
        elif len(seen) == len(other) and not _wrong_v(video, other, seen):
            message = f"F is {f} in field {2 - f}"
            self._report(SWAPPED_FIELDS, message, cycle, line=None, cause="F is inverted")
        else:
            message = f"F is {f} for {len(seen)} lines; {video.name} has {len(ours)}"
            self._report(F_LINES, message, cycle, measured=len(seen), expected=len(ours))

    def _report(self, rule: Rule, message: str, cycle: int, **details: Any) -> None:
        self._log.add(rule.broken(message, **{"cycle": cycle, "line": self.line} | details))


def _is_field_of(video: Format, lines: int) -> bool:
    return abs(2 * lines - video.lines) < _FIELD_TOLERANCE * video.lines


def _with_field_of(lines: int) -> Format | None:
    return next((video for video in STANDARD if _is_field_of(video, lines)), None)


def _field_lines(video: Format, f: int) -> list[int]:
    """The numbers of the lines with this F, in the order in which they are sent."""
    count = (video.field_lines[1 - f] - video.field_lines[f]) % video.lines
    return [(video.field_lines[f] - 1 + index) % video.lines + 1 for index in range(count)]


def _wrong_v(video: Format, lines: list[int], seen: list[int]) -> list[int]:
    """Those of `lines` on which the standard forbids the V that was seen."""
    return [
        line
        for line, v in zip(lines, seen, strict=True)
        if v != line_flags(video, line)[1] and not is_optional(video, line)
    ]
