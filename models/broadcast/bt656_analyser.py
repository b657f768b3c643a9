"""Checks a BT.656 stream from any design, and turns it into pixels and syncs for the display."""

from typing import Any

import numpy as np

from ..block import Block, Column
from ..errors import one_of
from ..finding import Finding, FindingLog, Rule
from ..video import Mode
from ..video.formats import Format, find_bt656_format
from .bt656 import NEAREST_XY, WRONG_BITS
from .bt656_blanking import has_stray_picture, is_lit
from .bt656_fields import SOURCE, STANDARD, FieldTracker
from .bt656_preamble import LONGEST_PREAMBLE, WrongCode, bus_fault, wrong_preamble
from .chroma import upsample_chroma
from .colour import ycbcr_to_rgb

NO_LINES = Rule("bt656-no-lines", "The stream has at least one whole line.", SOURCE)
CORRECTED = Rule("bt656-corrected-code", "No XY has a single wrong bit.", SOURCE)
BAD_CODE = Rule("bt656-bad-code", "No XY is beyond correction.", SOURCE)
SAV = Rule("bt656-sav", "A line has one SAV, with the F and V of its EAV.", SOURCE)
LINE_LENGTH = Rule("bt656-line-length", "A line has 1716 or 1728 words.", SOURCE)
ACTIVE_LENGTH = Rule("bt656-active-length", "There are 1440 words from SAV to EAV.", SOURCE)
RESERVED = Rule("bt656-reserved-value", "00 and FF appear only in codes.", SOURCE)
PICTURE_IN_BLANKING = Rule(
    "bt656-picture-in-blanking", "Blanking holds 80 10 or data, and no picture.", SOURCE, "warning"
)

_RECENT_WORDS = 1 << 14
"""How many of the last words, some nine lines' worth, are searched for wrong timing codes."""

_LONGEST_LINE = 4096
"""The most words of a line that are kept for the display."""

_PINS = ("hsync", "vsync", "de", "r", "g", "b")


class Bt656Analyser:
    """Reads a column `data` of 8 or 10 `bits`, which may start and stop anywhere.

    Without `mode`, the number of lines tells 525i from 625i. Lines are numbered, and the picture is
    shown, from the first change of F; or after a whole field, if F is stuck.
    """

    def __init__(self, *, bits: int = 8, mode: str | Mode | Format | None = None) -> None:
        self._bits = one_of("BT.656 word width", bits, (8, 10))
        self._shift = bits - 8
        stated = None if mode is None else find_bt656_format(mode)
        self._fields = FieldTracker(stated)
        self._by_length = stated
        """The format whose line is nearest in length. It places hsync."""
        self._length_fits = stated is not None
        self._length_logs = {video: FindingLog() for video in ([stated] if stated else STANDARD)}
        """The wrong lengths by each format that the stream may turn out to have."""
        self._log = FindingLog()
        # A word is judged once the three after it have come, with the three before it in view.
        self._history = np.full(6, 0x10 << self._shift, np.uint16)
        self._cycle = -3
        self._words: Column = self._history[:0]
        self._eav_at: int | None = None
        self._sav_at: int | None = None
        self._flags = (0, 0)
        self._lines_seen = 0
        self._recent: Column = self._history[:0]
        self._reserved: Column = np.zeros((0, 2), np.int64)
        """The cycle and the value of each 00 and FF in this line that is not yet reported."""
        self._wrong_codes: dict[str, WrongCode] = {}
        """The first code with each wrong preamble, which stands for the rest."""
        self._is_orderly = True
        """Whether this line has had no code out of turn or out of shape."""

    @property
    def format(self) -> Format | None:
        """The format. Unless it was stated, it is a guess until a whole field has been seen."""
        return self._fields.video or self._by_length

    def step(self, block: Block) -> Block:
        """The lines that end in `block`, a row a pixel: `hsync vsync` (active low), `de r g b`."""
        words = np.concatenate([self._history, block["data"].astype(np.uint16)])
        self._history = words[-6:].copy()
        self._recent = np.concatenate([self._recent, words[6:][-_RECENT_WORDS:]])[-_RECENT_WORDS:]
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
        if fault := self._fault_of_every_code():
            return (fault,)
        log, video = FindingLog(), self.format
        log.extend(self._log)
        if not self._wrong_codes:  # Or else the unfinished line may hold one more of those.
            log.extend(self._reserved_values(self._cycle))
        if not self._lines_seen or video is None:
            log.add(NO_LINES.broken("no line runs from one EAV (FF 00 00 XY) to the next"))
            return tuple(log)
        log.extend(self._length_logs[video])
        flags = self._fields.findings(video)
        if self._eav_at is not None and self._cycle - self._eav_at > _LONGEST_LINE:
            log.add(LINE_LENGTH.broken("the EAV codes stop", cycle=self._eav_at))
            flags = [finding for finding in flags if finding.severity != "note"]
        return (*log, *flags)

    def _fault_of_every_code(self) -> Finding | None:
        """A fault that leaves the stream unreadable. All else that was found follows from it."""
        recent = self._recent
        wrong = bus_fault(recent, self._bits)
        if not wrong and not self._lines_seen and len(recent):
            wrong = wrong_preamble(recent, self._bits, recurring=True)
        if not wrong:
            return None
        rule = BAD_CODE if self._lines_seen or len(self._log) else NO_LINES
        cycle = self._cycle + 3 - len(recent) + wrong.at
        return rule.broken(wrong.message, cycle=cycle, measured=wrong.words, cause=wrong.cause)

    def _finding(self, rule: Rule, message: str, cycle: int, **details: Any) -> Finding:
        return rule.broken(message, cycle=cycle, line=self._fields.line, **details)

    def _report(self, rule: Rule, message: str, cycle: int, **details: Any) -> None:
        self._log.add(self._finding(rule, message, cycle, **details))

    def _take_words(self, words: Column, start: int, stop: int, reserved: Column) -> None:
        if self._eav_at is None:
            return
        self._words = np.concatenate([self._words, words[start:stop]])[:_LONGEST_LINE]
        low, high = reserved.searchsorted([start, stop]).tolist()
        if high > low:
            at = reserved[low:high]
            found = np.stack([self._cycle + at, words[at]], axis=1)
            self._reserved = np.concatenate([self._reserved, found])[:_LONGEST_LINE]

    def _reserved_values(self, before: int) -> list[Finding]:
        """The finding, if any, for this line's reserved values `before` a cycle."""
        found = self._reserved[self._reserved[:, 0] < before]
        if not len(found):
            return []
        cycle, value = map(int, found[0])
        message = f"the reserved value {value:#04x} appears outside a timing code"
        cause = "video is not clamped to 01..FE, or blanking is not 80 10"
        details = {"measured": value, "count": len(found), "cause": cause}
        return [self._finding(RESERVED, message, cycle, **details)]

    def _find_wrong_code(self, due: int) -> int | None:
        """Report a code with a wrong preamble near the cycle `due`, and return its first cycle."""
        assert self._eav_at is not None
        start = max(due - self._eav_at - LONGEST_PREAMBLE // 2, 4)
        near = self._words[start : start + 2 * LONGEST_PREAMBLE]
        wrong = wrong_preamble(near, self._bits, recurring=False) if len(near) else None
        if not wrong:
            return None
        cycle = self._eav_at + start + wrong.at
        first = self._wrong_codes.setdefault(wrong.words.rpartition(" ")[0], wrong)
        self._report(SAV, first.message, cycle, measured=first.words, cause=first.cause)
        after = self._reserved[:, 0] - cycle
        self._reserved = self._reserved[(after < 0) | (after >= len(wrong.words.split()))]
        return cycle

    def _take_code(self, cycle: int, xy: int) -> list[Block]:
        if self._eav_at is None and xy in (0x00, 0xFF):
            return []  # An idle bus has gone from all ones to all zeros.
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
        shown = []
        if self._eav_at is not None:
            if self._sav_at is not None:
                shown = self._take_second_sav(cycle, self._sav_at, flags)
            elif flags != self._flags:
                message = f"F and V are {flags} in the SAV but {self._flags} in the EAV before it"
                self._report(SAV, message, cycle, cause="F and V must change at the EAV")
        self._sav_at = cycle
        return shown

    def _take_second_sav(self, cycle: int, first_at: int, flags: tuple[int, int]) -> list[Block]:
        """Two SAVs have no EAV between them. If a wrong code stands for it, a line ends there."""
        assert self._eav_at is not None
        shown = []
        due = first_at + 4 + self._active_words
        if due < cycle and self._find_wrong_code(due) is not None:
            self._words, rest = np.split(self._words, [due - self._eav_at])
            shown = self._take_eav(due, flags)
            self._words = rest
        else:
            self._report(SAV, "two SAV codes have no EAV between them", cycle)
        self._is_orderly = False
        return shown

    @property
    def _active_words(self) -> int:
        return 2 * (self.format or STANDARD[0]).width

    def _take_eav(self, cycle: int, flags: tuple[int, int]) -> list[Block]:
        shown = []
        if self._eav_at is not None:
            self._lines_seen += 1
            if self._sav_at is None:
                self._take_missing_sav(cycle)
            self._log.extend(self._reserved_values(cycle))
            self._reserved = self._reserved[self._reserved[:, 0] >= cycle]
            by_length = self._check_lengths(cycle, cycle - self._eav_at)
            video = self._fields.video or by_length
            self._check_blanking(video, self._eav_at)
            shown.append(self._render(video, by_length, self._eav_at))
            self._fields.end_line(by_length, cycle, self._flags, flags)
        self._eav_at, self._sav_at, self._flags, self._words = cycle, None, flags, self._words[:0]
        self._is_orderly = True
        return shown

    def _take_missing_sav(self, cycle: int) -> None:
        due, self._is_orderly = cycle - self._active_words - 4, False
        if self._find_wrong_code(due) is None:
            self._report(SAV, "a line has no SAV", cycle)
        else:
            self._sav_at = due

    def _check_lengths(self, cycle: int, length: int) -> Format:
        """Check the line that ends at `cycle`, and return the format that its length suggests."""
        if self._by_length is None or not self._length_fits:
            self._by_length = min(STANDARD, key=lambda video: abs(2 * video.line_clocks - length))
            self._length_fits = length == 2 * self._by_length.line_clocks
        for video, log in self._length_logs.items():
            spans = [(LINE_LENGTH, "line", length, 2 * video.line_clocks)]
            if self._sav_at is not None:
                active = cycle - self._sav_at - 4
                spans.append((ACTIVE_LENGTH, "active line", active, 2 * video.width))
            for rule, what, measured, expected in spans:
                if measured != expected:
                    message = f"the {what} has {measured} words; {video.name} has {expected}"
                    log.add(
                        self._finding(rule, message, cycle, measured=measured, expected=expected)
                    )
        return self._by_length

    def _check_blanking(self, video: Format, eav_at: int) -> None:
        if self._sav_at is None or not self._is_orderly:
            return
        words, sav, line = self._words >> self._shift, self._sav_at - eav_at, self._fields.line
        is_sav_in_place = len(words) - sav - 4 == self._active_words
        if is_sav_in_place and is_lit(words[4:sav]):
            message = (
                "the horizontal blanking, from EAV to SAV, carries picture; it should be 80 10"
            )
            self._report(PICTURE_IN_BLANKING, message, eav_at + 4)
        if self._flags[1] and line and has_stray_picture(video, line, words[sav + 4 :]):
            message = (
                f"line {line} has V = 1 but carries picture; vertical blanking should be 80 10"
            )
            self._report(PICTURE_IN_BLANKING, message, self._sav_at + 4)

    def _render(self, video: Format, by_length: Format, eav_at: int) -> Block:
        rows = len(self._words) // 2
        clock = np.arange(rows) - by_length.front_clocks
        vsync, de, rgb = np.ones(rows, bool), np.zeros(rows, bool), np.zeros((rows, 3), np.uint8)
        if (line := self._fields.line) is not None and rows:
            since = (clock + (line - video.vsync_line) * rows) % (video.lines * rows / 2)
            vsync = since >= (video.broad_pulses + 1) // 2 * rows
            in_picture = any(
                0 <= line - first < video.field_height for first in video.picture_lines
            )
            # While only the line's length suggests the format, V knows better.
            in_picture &= self._fields.video is not None or not self._flags[1]
            if in_picture and self._sav_at is not None:
                start = self._sav_at + 4 - eav_at
                active = self._words[start:]
                groups = active[: len(active) // 4 * 4].reshape(-1, 4) / (1 << self._shift)
                pixels = upsample_chroma(groups[:, [1, 0, 2, 3, 0, 2]].reshape(-1, 3))
                area = slice(start // 2, start // 2 + len(pixels))
                de[area], rgb[area] = True, ycbcr_to_rgb(pixels, matrix="bt601", limited=True)
        hsync = (clock < 0) | (clock >= by_length.sync_clocks)
        return Block(dict(zip(_PINS, (hsync, vsync, de, *rgb.T), strict=True)))
