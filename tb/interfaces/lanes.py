"""Finds the words on the serial lanes of a 7:1 link."""

from collections.abc import Iterator

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import wire
from frontporch.models.channel_link.clock_lane import is_clock_word, wrong_clock_word
from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.display.pins import unknown_pin
from frontporch.models.finding import Finding, FindingLog, Rule
from frontporch.models.stream import Delay

from .rows import TICK, rises

_RISE_SLOT = 5
_MIDDLES = (np.arange(SLOTS) - _RISE_SLOT + 0.5) / SLOTS
"""Where each slot is read, in periods after the clock lane's rise."""

_STOPPED = "the serializer slips a slot, or stops while it is not known to be in reset"

_RESET_WORDS = 3
"""How long a transmitter's reset may take to reach the wire."""

_LANES_A_LINK = 4
_MOST_IDLE_ROWS = 1024


class LaneDecoder:
    """Reads a word around each rise of the clock lane, in the middle of each slot.

    It is fed the `lanes`, `lane_clock`, `rst` and `TICK` that hold from each `place` on. If
    `counted`, a place is a slot. Otherwise it is a time, and as in a PLL a word's slots divide the
    period before its rise, so the first word after the clock starts is lost.

    A fault of the clock lane is reported under `rule`. The lane is judged from its first good
    word or, if `settling_words` is given, after so many. A finding's `cycle` counts the words.
    """

    def __init__(
        self, lanes: int, rule: Rule, *, counted: bool = False, settling_words: int | None = None
    ) -> None:
        self._lanes, self._rule, self._counted = lanes, rule, counted
        self._settling_words = settling_words
        self._wires: Block | None = None
        self._rise = -1  # The place of the last rise that was read.
        self._before = {name: Delay() for name in ("good", "period")}
        self._rise_before = Delay(_RESET_WORDS, init=-1)
        self._last_reset = -2
        self._period = 0  # That of the last word, if it was good and no reset has come near it.
        self._overdue = False
        self._log = FindingLog()
        self.rises = self.words = 0
        """How often the clock lane has risen, and how often in a good word."""

    def feed(self, wires: Block, until: int) -> Block:
        """A row for each rise whose word has ended before `until`.

        `words` has seven bits a lane, lane 0 and the first slot lowest. `good` says that the clock
        lane was right, and `steady` that its period was. `lanes` and `lane_clock` are the slots.
        """
        wires = wires if self._wires is None else Block.join([self._wires, wires])
        if not len(wires):
            return Block({name: np.zeros(0, np.uint32) for name in ("words", "good", "rst", TICK)})
        places, clock = wires["place"], wires["lane_clock"]
        rows = rises(clock)
        rows = rows[places[rows] > self._rise]
        periods = np.diff(places[rows], prepend=self._rise)
        spans = np.full_like(periods, SLOTS) if self._counted else periods
        samples = places[rows, None] + np.floor(spans[:, None] * _MIDDLES).astype(np.int64)
        # A long pause makes a long period. Its word must not hold back those that follow it.
        ended = np.flatnonzero(samples[:, -1] < until)
        count = int(ended[-1]) + 1 if len(ended) else 0
        rows, periods, samples = rows[:count], periods[:count], samples[:count]
        slots = np.maximum(np.searchsorted(places, samples, "right") - 1, 0)

        good = is_clock_word(clock[slots]) & (samples[:, -1] < until)
        if self._rise < 0 and not self._counted:
            good[:1] = False
        step = periods - (SLOTS if self._counted else self._before["period"](periods))
        reset_ends = np.where(wires["rst"], np.append(places[1:], until), self._last_reset)
        resets = np.maximum.accumulate(reset_ends)
        words = Block(
            {
                "words": self._lane_words(wires["lanes"][slots]),
                "lanes": wires["lanes"][slots],
                "lane_clock": clock[slots],
                "good": good,
                "steady": 2 * SLOTS * np.abs(step) < periods,
                "rst": resets[rows] > self._rise_before(places[rows]),
                TICK: wires[TICK][rows],
            },
            {"lanes": wires.unknown["lanes"][slots]} if "lanes" in wires.unknown else None,
        )
        self._log.extend(self._judge(words))
        self.rises += count
        self.words += int(np.count_nonzero(good))

        if count:
            self._rise = int(places[rows[-1]])
            self._period = int(spans[count - 1]) if good[-1] and not words["rst"][-1] else 0
        running = self._period and resets[-1] < self._rise
        self._overdue = bool(running and until - self._rise > _RESET_WORDS * self._period)
        keep = int(np.searchsorted(places, self._rise)) - SLOTS
        keep = max(0, keep, len(wires) - _MOST_IDLE_ROWS)
        self._wires = wires.cut(keep)
        if keep:
            self._last_reset = int(resets[keep - 1])
        return words

    def finish(self) -> list[Finding]:
        """End the run, and return the findings."""
        if self._overdue:
            message = "the clock lane stops, and does not start again"
            place = {"signal": "lane_clock", "cycle": self.rises}
            self._log.add(self._rule.broken(message, cause=_STOPPED, **place))
        return list(self._log)

    def _lane_words(self, slots: Column) -> Column:
        words = np.zeros(len(slots), np.uint64)
        for first in range(0, self._lanes, _LANES_A_LINK):
            some = wire.slots_to_lanes(slots >> first & (1 << _LANES_A_LINK) - 1, _LANES_A_LINK)
            words |= some.astype(np.uint64) << SLOTS * first
        return words

    def _judge(self, words: Block) -> Iterator[Finding]:
        good, steady, running = words["good"] != 0, words["steady"] != 0, words["rst"] == 0
        judged = self._before["good"](good)
        if self._settling_words is not None:
            judged = self.rises + np.arange(len(words)) >= self._settling_words
        judged = judged & running

        def place(rows: Column) -> dict[str, object]:
            return {"signal": "lane_clock", "cycle": self.rises + int(rows[0]), "count": len(rows)}

        if len(rows := np.flatnonzero(judged & ~steady)):
            message = "the clock lane breaks off, or does not rise once in every seven slots"
            yield self._rule.broken(message, cause=_STOPPED, **place(rows))
        if len(rows := np.flatnonzero(judged & steady & ~good)):
            yield wrong_clock_word(self._rule, words["lane_clock"][rows[0]], **place(rows))
        if "lanes" in words.unknown:
            settled = judged if self._settling_words else running
            if len(rows := np.flatnonzero(words.unknown["lanes"].any(axis=1) & good & settled)):
                yield unknown_pin("lanes", self.rises + int(rows[0]), len(rows))
