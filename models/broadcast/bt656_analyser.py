"""Checks a BT.656 stream from any design, and turns it into pixels and syncs for the display."""

from typing import Any

import numpy as np

from ..block import Block, Column
from ..errors import one_of
from ..finding import Finding, FindingLog, Rule
from ..video import Mode
from ..video.formats import FORMATS, Format, find_bt656_format
from .bt656 import NEAREST_XY, WRONG_BITS, line_flags
from .chroma import upsample_chroma
from .colour import ycbcr_to_rgb

_SOURCE = "ITU-R BT.656"
NO_LINES = Rule("bt656-no-lines", "The stream has at least one whole line.", _SOURCE)
NO_FIELD = Rule("bt656-no-field", "Says that F and V could not be checked.", None, "note")
CORRECTED = Rule("bt656-corrected-code", "No XY has a single wrong bit.", _SOURCE)
BAD_CODE = Rule("bt656-bad-code", "No XY is beyond correction.", _SOURCE)
SAV = Rule("bt656-sav", "A line has one SAV, with the F and V of its EAV.", _SOURCE)
LINE_LENGTH = Rule("bt656-line-length", "A line has 1716 or 1728 words.", _SOURCE)
ACTIVE_LENGTH = Rule("bt656-active-length", "There are 1440 words from SAV to EAV.", _SOURCE)
RESERVED = Rule("bt656-reserved-value", "00 and FF appear only in codes.", _SOURCE)
F_LINES = Rule("bt656-f-lines", "F changes on the right lines.", _SOURCE)
V_LINES = Rule("bt656-v-lines", "V is set on the right lines.", _SOURCE)
SWAPPED_FIELDS = Rule("bt656-swapped-fields", "F is 0 in the first field.", _SOURCE)

_STANDARD = [video for video in FORMATS if video.bt656_active]
_LONGEST_LINE = 4096
"""The most words of a line that are kept for the display."""

_PINS = ("hsync", "vsync", "de", "r", "g", "b")


class Bt656Analyser:
    """Reads a column `data` of 8 or 10 `bits`, which may start and stop anywhere.

    Without `mode`, the length of a line tells 525 lines from 625, and `format` says which it is.
    Lines are numbered, and the picture is shown, from the first change of F.
    """

    def __init__(self, *, bits: int = 8, mode: str | Mode | Format | None = None) -> None:
        self._shift = one_of("BT.656 word width", bits, (8, 10)) - 8
        self.format = None if mode is None else find_bt656_format(mode)
        self._settled = mode is not None
        self._log = FindingLog()
        # A word is judged once the three after it have come, with the three before it in view.
        self._history = np.full(6, 0x10 << self._shift, np.uint16)
        self._cycle = -3
        self._words: Column = self._history[:0]
        self._eav_at: int | None = None
        self._sav_at: int | None = None
        self._flags = (0, 0)
        self._line: int | None = None
        self._field_v: list[int] = []
        self._field_lines = 0
        self._lines_seen = self._fields_checked = 0

    def step(self, block: Block) -> Block:
        """The lines that end in `block`, a row a pixel: `hsync vsync` (active low), `de r g b`."""
        words = np.concatenate([self._history, block["data"].astype(np.uint16)])
        self._history = words[-6:].copy()
        top = words >> self._shift & 0xFF
        ones, zeros = top == 0xFF, top == 0
        code = ones[:-2] & zeros[1:-1] & zeros[2:]
        header = code | (zeros[:-2] & ones[1:-1] & ones[2:])  # 00 FF FF opens ancillary data.
        excused = header[3:-1] | header[2:-2] | header[1:-3] | code[:-4]
        reserved = np.flatnonzero((ones | zeros)[3:-3] & ~excused)
        words, top = words[3:-3], top[3:]

        lines, done = [Block(dict.fromkeys(_PINS, np.zeros(0, np.uint8)))], 0
        for at in np.flatnonzero(code[3:-1]).tolist():
            self._take_words(words, done, at, reserved)
            lines += self._take_code(self._cycle + at, int(top[at + 3]))
            done = at
        self._take_words(words, done, len(words), reserved)
        self._cycle += len(words)
        return Block.join(lines)

    def finish(self) -> tuple[Finding, ...]:
        """Everything found, once the stream has ended."""
        last = []
        if not self._lines_seen:
            cause = "the word width, the bit order or the clock edge is wrong"
            last.append(NO_LINES.broken("no line runs from one EAV to the next", cause=cause))
        elif self._eav_at is not None and self._cycle - self._eav_at > _LONGEST_LINE:
            last.append(LINE_LENGTH.broken("the EAV codes stop", cycle=self._eav_at))
        elif not self._fields_checked:
            last.append(NO_FIELD.broken("no whole field was seen, so F and V were not checked"))
        log = FindingLog()
        log.extend([*self._log, *last])
        return tuple(log)

    def _report(self, rule: Rule, message: str, cycle: int | None, **details: Any) -> None:
        self._log.add(rule.broken(message, **{"cycle": cycle, "line": self._line} | details))

    def _take_words(self, words: Column, start: int, stop: int, reserved: Column) -> None:
        if self._eav_at is None:
            return
        self._words = np.concatenate([self._words, words[start:stop]])[:_LONGEST_LINE]
        low, high = reserved.searchsorted([start, stop]).tolist()
        if high > low:
            at = int(reserved[low])
            message = f"the reserved value {words[at]:#04x} appears outside a timing code"
            cause = "video is not clamped to 01..FE, or blanking is not 80 10"
            details = {"measured": int(words[at]), "count": high - low, "cause": cause}
            self._report(RESERVED, message, self._cycle + at, **details)

    def _take_code(self, cycle: int, xy: int) -> list[Block]:
        word = int(NEAREST_XY[xy])
        flags, is_eav = (word >> 6 & 1, word >> 5 & 1), bool(word & 0x10)
        if WRONG_BITS[xy] == 1:
            message = f"XY is {xy:#04x}, which a decoder corrects to {word:#04x}"
            self._report(CORRECTED, message, cycle, measured=xy, expected=word)
        elif WRONG_BITS[xy]:
            message = f"XY is {xy:#04x}, at least two bits from any valid word"
            self._report(BAD_CODE, message, cycle, measured=xy, cause="wrong protection bits")
            # The codes alternate. Reading it by its turn keeps one fault to one finding.
            flags, is_eav = self._flags, self._sav_at is not None
        if is_eav:
            return self._take_eav(cycle, flags)
        if self._eav_at is not None:
            if self._sav_at is not None:
                self._report(SAV, "two SAV codes have no EAV between them", cycle)
            elif flags != self._flags:
                message = f"F and V are {flags} in the SAV but {self._flags} in the EAV before it"
                self._report(SAV, message, cycle, cause="F and V must change at the EAV")
        self._sav_at = cycle
        return []

    def _take_eav(self, cycle: int, flags: tuple[int, int]) -> list[Block]:
        shown = []
        if self._eav_at is not None:
            video = self._check_line(cycle, cycle - self._eav_at)
            shown.append(self._render(video, self._eav_at))
            self._count_line(video, cycle, flags[0])
        self._eav_at, self._sav_at, self._flags, self._words = cycle, None, flags, self._words[:0]
        return shown

    def _check_line(self, cycle: int, length: int) -> Format:
        if self.format is None or not self._settled:
            self.format = min(_STANDARD, key=lambda video: abs(2 * video.line_clocks - length))
            self._settled = length == 2 * self.format.line_clocks
        video = self.format
        self._lines_seen += 1
        spans = [(LINE_LENGTH, "line", length, 2 * video.line_clocks)]
        if self._sav_at is None:
            self._report(SAV, "a line has no SAV", cycle)
        else:
            spans.append((ACTIVE_LENGTH, "active line", cycle - self._sav_at - 4, 2 * video.width))
        for rule, what, measured, expected in spans:
            if measured != expected:
                message = f"the {what} has {measured} words; {video.name} has {expected}"
                self._report(rule, message, cycle, measured=measured, expected=expected)
        return video

    def _count_line(self, video: Format, cycle: int, next_f: int) -> None:
        f, v = self._flags
        self._field_lines += 1
        if self._field_lines <= video.lines:
            self._field_v.append(v)
        elif self._field_lines == video.lines + 1:
            self._report(F_LINES, f"F stays {f} for more than a frame", cycle)
        if next_f != f:
            if self._line is not None and self._field_lines <= video.lines:
                self._check_field(video, cycle, f)
            self._line, self._field_v, self._field_lines = video.field_lines[next_f], [], 0
        elif self._line is not None:
            self._line = self._line % video.lines + 1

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

    def _render(self, video: Format, eav_at: int) -> Block:
        rows = len(self._words) // 2
        clock = np.arange(rows) - video.front_clocks
        vsync, de, rgb = np.ones(rows, bool), np.zeros(rows, bool), np.zeros((rows, 3), np.uint8)
        if (line := self._line) is not None:
            since = (clock + (line - video.vsync_line) * video.line_clocks) % (
                video.frame_cycles // 2
            )
            vsync = since >= (video.broad_pulses + 1) // 2 * video.line_clocks
            in_picture = any(
                0 <= line - first < video.field_height for first in video.picture_lines
            )
            if in_picture and self._sav_at is not None:
                start = self._sav_at + 4 - eav_at
                active = self._words[start:]
                groups = active[: len(active) // 4 * 4].reshape(-1, 4) / (1 << self._shift)
                pixels = upsample_chroma(groups[:, [1, 0, 2, 3, 0, 2]].reshape(-1, 3))
                area = slice(start // 2, start // 2 + len(pixels))
                de[area], rgb[area] = True, ycbcr_to_rgb(pixels, matrix="bt601", limited=True)
        hsync = (clock < 0) | (clock >= video.sync_clocks)
        return Block(dict(zip(_PINS, (hsync, vsync, de, *rgb.T), strict=True)))


def _field_lines(video: Format, f: int) -> list[int]:
    """The numbers of the lines with this F, in the order in which they are sent."""
    count = (video.field_lines[1 - f] - video.field_lines[f]) % video.lines
    return [(video.field_lines[f] - 1 + index) % video.lines + 1 for index in range(count)]


def _wrong_v(video: Format, lines: list[int], seen: list[int]) -> list[int]:
    """Those of `lines` on which the standard forbids the V that was seen."""
    return [
        line
        for line, v in zip(lines, seen, strict=True)
        if v != line_flags(video, line)[1]
        and not any(
            0 < first - line <= video.bt656_optional_lines for first, _ in video.bt656_active
        )
    ]
