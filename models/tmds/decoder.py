"""From the aligned words of three lanes to a raster, with the faults of their code."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..block import Block, Column
from ..finding import Finding, FindingLog
from ..stream import Hold
from ..video.mode import MAX_TOTAL
from . import code, rules
from .code import CONTROL, LANES, MOST_DISPARITY, NONE, SHORTEST_CONTROL
from .hdmi import HdmiChecker
from .packets import MOST_PACKETS, PACKET_WORDS
from .periods import Periods, word_text

HARMLESS_DISPARITY = 2 * MOST_DISPARITY + 4
"""An encoder that keeps its count through blanking goes from one end of its range to the other."""
WORST_DISPARITY = 64
"""No standard gives this limit. It is beyond any encoder that steers back to 0 at all."""

_LONGEST_ISLAND = MOST_PACKETS * PACKET_WORDS + 2 * code.GUARD_WORDS
_SAFE_TRANSITIONS = 4
"""With no more among its low 8 bits, a word has fewer than the 7 that mark a control token."""


class TmdsDecoder:
    """`step` takes each lane's next words, and gives `r g b hsync vsync de` for each word.

    A line is held back until it has ended. The first word must be a control token on lane 0. No
    fault is reported before the word `judged_from`, and a finding's `cycle` counts the words.
    """

    def __init__(self, *, judged_from: int = 0, copies_syncs: bool = False) -> None:
        self.hdmi = HdmiChecker()
        self._judged_from, self._copies_syncs = judged_from, copies_syncs
        self._words = np.zeros((LANES, 0), np.uint16)
        """The last few that were decoded, and then those that wait."""
        self._decoded = self._first = 0
        self._longest = 0
        """The longest line so far."""
        self._syncs = Hold()
        self._log = FindingLog()
        self._dvi_log = FindingLog()
        """What is a fault only if no preamble ever comes."""
        self._drifts: dict[int, Finding] = {}

    def step(self, lanes: Sequence[Column]) -> Block:
        """The raster, as far as it is known."""
        words = np.concatenate([self._words, np.stack(lanes)], axis=1)
        control = CONTROL.take(words)
        is_token = control != NONE
        in_control = (is_token[0] & is_token[1]) | (is_token[2] & (is_token[0] | is_token[1]))
        stop = len(in_control) - int(in_control[::-1].argmax()) if in_control.any() else 0
        if len(in_control) - stop > MAX_TOTAL:  # No line is so long.
            stop = len(in_control)
        stop = max(stop, self._decoded)
        periods = Periods(
            words[:, :stop], control[:, :stop], in_control[:stop], self._decoded, self._first
        )
        raster = self._raster(periods).cut(self._decoded)
        kept = max(stop - SHORTEST_CONTROL, 0)
        self._words, self._decoded, self._first = words[:, kept:], stop - kept, self._first + kept
        return raster

    def finish(self) -> list[Finding]:
        """End the run, and return the findings."""
        found = list(self._log) if self.hdmi.is_seen else [*self._log, *self._dvi_log]
        waiting = self._words.shape[1] - self._decoded
        if self._longest and waiting > max(2 * self._longest, _LONGEST_ISLAND):
            finding = rules.CONTROL_TOKENS.broken(
                f"the control tokens stop: the last {waiting} words have none",
                signal="lanes",
                cycle=self._first + self._decoded,
                cause="the serializer has stopped, or has slipped a bit",
            )
            found.append(finding)
        if any(f.rule == rules.SYMBOL.name and f.severity == "error" for f in found):
            return [f for f in found if f.rule != rules.SYMBOL.name or f.severity == "error"]
        return found + sorted(self._drifts.values(), key=lambda f: -int(f.measured or 0))[:1]

    def _raster(self, periods: Periods) -> Block:
        de, syncs = ~periods.in_control, periods.control[0].copy()
        periods.judged_from = max(self._judged_from - self._first, periods.new)
        if not self._copies_syncs:
            self._log.extend(self.hdmi.read(periods, de, syncs))
        self._log.extend(self._judge_control(periods))
        if not self.hdmi.is_seen:
            self._dvi_log.extend(self._judge_spare_bits(periods))
        judged = de.copy()
        judged[: periods.judged_from] = False
        for lane in range(LANES):
            self._log.extend(self._judge_symbols(periods, lane, judged))
        self._judge_balance(periods, judged)
        new = syncs[periods.new :]
        new[:] = self._syncs(new, new != NONE)
        blue, green, red = code.PIXEL.take(periods.words) * de
        return Block(
            {"r": red, "g": green, "b": blue, "hsync": syncs & 1, "vsync": syncs >> 1, "de": de}
        )

    def _judge_control(self, periods: Periods) -> Iterator[Finding]:
        for lane, control in enumerate(periods.control):
            odd = periods.judged((control != NONE) != periods.in_control)
            if len(rows := odd[periods.in_control[odd]]):
                yield periods.finding(
                    rules.CONTROL_TOKENS,
                    f"lane {lane} sends {word_text(periods.words[lane, rows[0]])} in blanking, "
                    "which is no control token",
                    rows,
                    cause="a token is mistyped, or this lane's DE is out of step with the others'",
                )
            if len(rows := odd[~periods.in_control[odd]]):
                yield periods.finding(
                    rules.CONTROL_TOKENS,
                    f"lane {lane} sends a control token while the other lanes send data",
                    rows,
                    cause="this lane's DE is out of step with the others', or a word is corrupt",
                )

    def _judge_spare_bits(self, periods: Periods) -> Iterator[Finding]:
        one, two = periods.control[1:]
        if len(rows := periods.judged(((one | two) != 0) & ((one | two) != NONE))):
            yield periods.finding(
                rules.CONTROL_TOKENS,
                "CTL0 to CTL3, the control bits of lanes 1 and 2, are not all low in blanking",
                rows,
                severity="warning",
                cause="those encoders are given the syncs too; an HDMI sink may see a preamble"
                if self._copies_syncs
                else "tie them to 0, unless they are a preamble of HDMI",
            )

    def _judge_symbols(self, periods: Periods, lane: int, judged: Column) -> Iterator[Finding]:
        words = periods.words[lane]
        odd = np.flatnonzero(judged > code.IS_PIXEL.take(words))
        odd = odd[periods.control[lane, odd] == NONE]
        is_safe = code.TRANSITIONS[words[odd]] <= _SAFE_TRANSITIONS
        if len(rows := odd[~is_safe]):
            yield periods.finding(
                rules.SYMBOL,
                f"lane {lane} sends {word_text(words[rows[0]])}, an illegal symbol",
                rows,
                cause="the encoder chooses wrongly between XOR and XNOR, or the serializer loses "
                "or repeats bits",
            )
        if len(rows := odd[is_safe]):
            cause = "the encoder must use XNOR for over four ones, or for four if bit 0 is low"
            if code.TRANSITIONS[words[rows[0]]] <= code.MOST_TRANSITIONS:
                cause = "where the low 8 bits are balanced, bit 9 must be the inverse of bit 8"
            yield periods.finding(
                rules.SYMBOL,
                f"lane {lane} sends {word_text(words[rows[0]])}, an illegal symbol that a sink "
                "still decodes",
                rows,
                severity="warning",
                cause=cause,
            )

    def _judge_balance(self, periods: Periods, judged: Column) -> None:
        """Count each lane's disparity along each line, and keep the lane's worst."""
        edges = np.flatnonzero(np.diff(judged, prepend=False, append=False))
        starts, lengths = edges[::2], edges[1::2] - edges[::2]
        if not len(starts):
            return
        self._longest = max(self._longest, int(lengths.max()))
        for lane, words in enumerate(periods.words):
            steps = code.DISPARITY.take(words[starts[0] :]) * judged[starts[0] :]
            total = np.cumsum(steps, dtype=np.int32)
            lines = starts - starts[0]
            before = total[lines] - steps[lines]
            drifts = np.maximum(
                np.maximum.reduceat(total, lines) - before,
                before - np.minimum.reduceat(total, lines),
            )
            worst, known = int(drifts.argmax()), self._drifts.get(lane)
            if drifts[worst] > (int(known.measured or 0) if known else MOST_DISPARITY):
                line = abs(total[lines[worst] :][: lengths[worst]] - before[worst])
                row = starts[worst] + np.flatnonzero(line > MOST_DISPARITY)[:1]
                self._drifts[lane] = _drift(periods, lane, int(drifts[worst]), row)


def _drift(periods: Periods, lane: int, drift: int, row: Column) -> Finding:
    severity, cause = "note", "the encoder does not clear its count in blanking, which is harmless"
    if drift > HARMLESS_DISPARITY:
        severity = "error" if drift > WORST_DISPARITY else "warning"
        cause = "the encoder's count of ones and zeros is wrong, or overflows; a sink may cope "
        cause += "on a short cable, and not with every picture"
    return periods.finding(
        rules.BALANCE,
        f"lane {lane} loses its DC balance: the running disparity reaches {drift} bits within a "
        f"line, and the standard's encoder stays within {MOST_DISPARITY}",
        row,
        severity=severity,
        measured=drift,
        expected=MOST_DISPARITY,
        cause=cause,
    )
