"""Finds the words in the recorded changes of a Channel Link's wires."""

from collections.abc import Iterable

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import wire
from frontporch.models.channel_link.layout import CLOCK_WORD, SLOTS
from frontporch.models.display.rules import UNKNOWN_PIN
from frontporch.models.finding import Finding, FindingLog, Rule
from frontporch.models.stream import Delay

from ..parts.clock import step_ns
from ..parts.failure import NOTHING_SEEN

CLOCK_LANE = Rule(
    "channel-link-clock-lane",
    "Once it runs, the clock lane is 1100011 in every word, at a steady rate.",
    "DS90CR281 family, Figure 13",
)

_RISE_SLOT = 5
_MIDDLES = (np.arange(SLOTS) - _RISE_SLOT + 0.5) / SLOTS
"""Where each slot is read, in periods after the clock lane's rise."""

_STOPPED = "the serializer slips a slot, or stops while the sink's reset is not set"

_RESET_WORDS = 3
"""How long a transmitter's reset may take to reach the wire."""


class LaneDecoder:
    """Reads a word around each rise of the clock lane, in the middle of each slot.

    It is fed the `lanes`, `lane_clock`, `rst` and `time` that hold from each `place` on. If
    `counted`, a place is a slot. Otherwise it is a time, and as in a PLL a word's slots divide the
    period before its rise, so the first word after the clock starts is lost.
    """

    def __init__(self, width: int, *, counted: bool) -> None:
        self._width, self._counted = width, counted
        self._wires: Block | None = None
        self._rise = -1  # The place of the last rise that was read.
        self._before = {name: Delay() for name in ("good", "period")}
        self._rise_before = Delay(_RESET_WORDS, init=-1)
        self._last_reset = -2
        self._period = 0  # That of the last word, if it was good and no reset has come near it.
        self._overdue = False
        self._log = FindingLog()
        self._rises = 0
        self.words = 0
        """The number of good words so far."""

    def feed(self, wires: Block, until: int) -> Block:
        """The `word`, `good`, `time` and `rst` of each rise whose word has ended before `until`."""
        wires = wires if self._wires is None else Block.join([self._wires, wires])
        if not len(wires):
            return Block({name: np.zeros(0, np.uint32) for name in ("word", "good", "time", "rst")})
        places, clock = wires["place"], wires["lane_clock"]
        rows = np.flatnonzero(clock[1:] > clock[:-1]) + 1
        rows = rows[places[rows] > self._rise]
        periods = np.diff(places[rows], prepend=self._rise)
        spans = np.full_like(periods, SLOTS) if self._counted else periods
        samples = places[rows, None] + np.floor(spans[:, None] * _MIDDLES).astype(np.int64)
        # A long pause makes a long period. Its word must not hold back those that follow it.
        ended = np.flatnonzero(samples[:, -1] < until)
        count = int(ended[-1]) + 1 if len(ended) else 0
        rows, periods, samples = rows[:count], periods[:count], samples[:count]
        slots = np.maximum(np.searchsorted(places, samples, "right") - 1, 0)

        good = (clock[slots] == CLOCK_WORD).all(axis=1) & (samples[:, -1] < until)
        if self._rise < 0 and not self._counted:
            good[:1] = False
        reset_ends = np.where(wires["rst"], np.append(places[1:], until), self._last_reset)
        resets = np.maximum.accumulate(reset_ends)
        was_reset = resets[rows] > self._rise_before(places[rows])
        lane_words = wire.slots_to_lanes(wires["lanes"][slots], wire.lane_count(self._width))
        words = Block(
            {
                "word": wire.lanes_to_word(lane_words, self._width),
                "good": good,
                "time": wires["time"][rows],
                "rst": was_reset,
            }
        )
        self._judge(words, periods, wires.unknown.get("lanes", clock * 0)[slots].any(axis=1))

        if count:
            self._rise = int(places[rows[-1]])
            self._period = int(spans[count - 1]) * bool(good[-1] and not was_reset[-1])
        running = self._period and resets[-1] < self._rise
        self._overdue = bool(running and until - self._rise > _RESET_WORDS * self._period)
        keep = int(np.searchsorted(places, self._rise)) - SLOTS
        keep = max(0, keep, len(wires) - 1024)  # A stopped clock lane costs no memory.
        self._wires = wires.cut(keep)
        if keep:
            self._last_reset = int(resets[keep - 1])
        return words

    def finish(self) -> Iterable[Finding]:
        """End the run, and return the findings."""
        if self._overdue:
            message = "the clock lane stops, and does not start again"
            self._log.add(
                CLOCK_LANE.broken(message, signal="lane_clock", cycle=self._rises, cause=_STOPPED)
            )
        yield from self._log
        if not self.words:
            yield NOTHING_SEEN.broken(
                f"no word was seen: the clock lane rose {self._rises} times, never in 1100011",
                cause="its pair is swapped, or its duty is not 4:3" if self._rises else None,
            )

    def _judge(self, words: Block, periods: Column, unknown: Column) -> None:
        good, running = words["good"] != 0, words["rst"] == 0
        locked = self._before["good"](good)
        step = periods - (SLOTS if self._counted else self._before["period"](periods))
        steady = good & (2 * SLOTS * np.abs(step) < periods)
        for rule, wrong, signal, message, cause in (
            (
                CLOCK_LANE,
                locked & ~steady,
                "lane_clock",
                "the clock lane breaks off, or is not 1100011",
                _STOPPED,
            ),
            (UNKNOWN_PIN, good & unknown, "lanes", "a lane is X or Z while the link runs", None),
        ):
            if len(rows := np.flatnonzero(wrong & running)):
                finding = rule.broken(
                    message,
                    signal=signal,
                    cause=cause,
                    count=len(rows),
                    cycle=self._rises + int(rows[0]),
                    time_ns=int(words["time"][rows[0]]) * step_ns(),
                )
                self._log.add(finding)
        self._rises += len(good)
        self.words += int(np.count_nonzero(good))
