"""Finds how a link's lanes are to be read: their word boundaries, bit order, skew and wiring.

It goes by control tokens and guard bands alone. No two words of pixels look like two tokens, at any
boundary, so the picture has no say.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..block import Column
from ..finding import Finding
from .code import (
    CONTROL,
    LANES,
    NONE,
    PREAMBLE_WORDS,
    REVERSED,
    TOKENS,
    VIDEO_GUARD,
    WORD_BITS,
    WORD_MASK,
    permuted,
)
from .wiring import SENT_BACKWARDS, skew_faults, wiring_faults

_MOST_SKEW_WORDS = 16
_FEWEST_PERIODS = 6
"""The control periods that each lane must have ended, for a start-up to be outvoted."""
_KEPT_PERIODS = 256
_MOST_PERIODS = 2400
"""To wait for vsync: the lines of a frame of 2160 rows."""
_OVERLAP = 4
"""The words that it takes to see two tokens and the two words after them, less one."""


@dataclass(frozen=True, eq=False)
class BitOrder:
    """A way to read a port. `in_time` is the table that puts its bits in the order of time."""

    name: str
    in_time: Column | None = None
    backwards: bool = False
    """Whether each word has bit 9 first."""
    fault: Finding | None = None

    def words(self, raw: Column, boundary: int) -> Column:
        """The words that begin at bit `boundary` of each raw word but the last."""
        if self.in_time is not None:
            raw = self.in_time.take(raw)
        words = (raw[:-1] >> boundary | raw[1:] << WORD_BITS - boundary) & WORD_MASK
        return REVERSED.take(words) if self.backwards else words


BIT_ORDERS = {
    1: (BitOrder("serial"), BitOrder("serial", backwards=True, fault=SENT_BACKWARDS)),
    2: (
        BitOrder("two bits a clock, the low one first"),
        BitOrder("two bits a clock, the top one first", permuted(np.arange(WORD_BITS) ^ 1)),
        BitOrder("two bits a clock, the low one first", backwards=True, fault=SENT_BACKWARDS),
    ),
    WORD_BITS: (
        BitOrder("as words with the low bit first"),
        BitOrder("as words with the top bit first", backwards=True),
    ),
}
"""By the bits of a lane's port, the usual one first."""


@dataclass
class _Tokens:
    """The control periods that one lane has at one boundary."""

    boundary: int
    periods: int = 0
    latest: int = 0
    """The last word in which a run of one token ended."""
    ends: list[int] = field(default_factory=list)
    """The word that follows each of the first periods."""
    firsts: Counter[int] = field(default_factory=Counter)
    """The control bits with which they begin."""
    followers: Counter[tuple[int, int]] = field(default_factory=Counter)
    """Their last control bits, with the word that comes twice after them, as a guard band does."""
    changes: int = 0
    """How often one token gives way to another."""
    values: set[int] = field(default_factory=set)
    """The control bits on both sides of those changes."""

    def watch(self, words: Column, first: int) -> None:
        control = CONTROL.take(words)
        is_token = control != NONE
        paired = is_token[:-1] & is_token[1:]
        if not paired.any():
            return
        rows = np.flatnonzero(paired[:-2] & (control[1:-2] != control[2:-1])) + 2
        ends, changes = rows[~is_token[rows] & ~is_token[rows + 1]], rows[paired[rows]]
        self.periods += len(ends)
        self.latest = first + int(rows[-1]) if len(rows) else self.latest
        self.changes += len(changes)
        self.values.update(np.unique(control[np.append(changes - 1, changes)]).tolist())
        if len(self.ends) < _KEPT_PERIODS:
            self.ends += (first + ends).tolist()
            starts = np.flatnonzero(~is_token[:-3] & paired[1:-1]) + 1
            # Some sources go from video straight to an island's preamble, which is no rest.
            is_preamble = np.isin(starts + PREAMBLE_WORDS, ends)
            self.firsts.update(control[starts[~is_preamble]].tolist())
            twice = ends[words[ends] == words[ends + 1]]
            self.followers.update(
                zip(control[twice - 1].tolist(), words[twice].tolist(), strict=True)
            )

    @property
    def idle(self) -> int:
        """The control bits that the lane rests at."""
        return max(self.firsts, key=self.firsts.__getitem__, default=0)


@dataclass(frozen=True, kw_only=True)
class Alignment:
    """How to read a link. The tuples have an entry for each of the standard's three lanes."""

    order: BitOrder
    places: tuple[int, ...]
    """Where each is among the lanes that were given."""
    delays: tuple[int, ...]
    """The bits by which its words begin after the raw ones."""
    inverted: tuple[bool, ...]
    copies_syncs: bool
    """Whether lanes 1 and 2 have the syncs too, so that their tokens are no preambles."""
    faults: tuple[Finding, ...]

    @property
    def overlap(self) -> int:
        """How many fewer words `read` gives than it takes."""
        return max(self.delays) // WORD_BITS + 1

    def read(self, raw: Sequence[Column]) -> list[Column]:
        """The words of lanes 0 to 2, as they would be with the wiring put right."""
        count = max(len(raw[0]) - self.overlap, 0)
        lanes = []
        for place, delay, inverted in zip(self.places, self.delays, self.inverted, strict=True):
            late, boundary = divmod(delay, WORD_BITS)
            words = self.order.words(raw[place][late : late + count + 1], boundary)
            lanes.append(words ^ WORD_MASK if inverted else words)
        return lanes


class LaneSurvey:
    """Watches the raw words of 3 lanes, or of 4 with the clock, whose ports have `bits` each.

    If `is_order_guessed`, only the pins' order says which lane is which, and which is P.
    """

    def __init__(self, lanes: int, bits: int, *, is_order_guessed: bool = False) -> None:
        self._is_order_guessed = is_order_guessed
        self._seen = {
            order: [[_Tokens(boundary) for boundary in range(WORD_BITS)] for _ in range(lanes)]
            for order in BIT_ORDERS[bits]
        }
        self._tails = [np.zeros(0, np.uint16)] * lanes
        self._first = 0

    def watch(self, raw: Sequence[Column]) -> None:
        """Take the next raw words of each lane."""
        raw = [np.concatenate(parts) for parts in zip(self._tails, raw, strict=True)]
        for order, lanes in self._seen.items() if len(raw[0]) > _OVERLAP else ():
            for words, boundaries in zip(raw, lanes, strict=True):
                for tokens in boundaries:
                    tokens.watch(order.words(words, tokens.boundary), self._first)
        self._tails = [words[-_OVERLAP:] for words in raw]
        self._first += len(raw[0]) - len(self._tails[0])
        if self._periods()[-LANES] >= _FEWEST_PERIODS:  # The other boundaries are out of the race.
            for lanes in self._seen.values():
                lanes[:] = [[t for t in lane if t.periods] or lane[:1] for lane in lanes]

    @property
    def quiet_words(self) -> int:
        """How long no line has begun and no sync has moved."""
        return self._first - max(tokens.latest for tokens in self._lanes(self._order()))

    def _periods(self) -> list[int]:
        return sorted(tokens.periods for tokens in self._lanes(self._order()))

    def _lanes(self, order: BitOrder) -> list[_Tokens]:
        return [max(lane, key=lambda t: t.periods + t.changes) for lane in self._seen[order]]

    def _order(self) -> BitOrder:
        """Read backwards, tokens are tokens still, but not where vsync is high and hsync moves."""

        def fit(order: BitOrder) -> tuple[bool, int]:
            lanes = self._lanes(order)
            return sum(t.periods > 0 for t in lanes) >= LANES, max(len(t.values) for t in lanes)

        return max(self._seen, key=fit)

    def silent_lanes(self) -> list[int]:
        """The lanes on which no control period has ended. One of four is the clock."""
        return [place for place, t in enumerate(self._lanes(self._order())) if not t.ends]

    def is_settled(self) -> bool:
        """Whether the usual reading fits, or enough has been seen to name another."""
        order, periods = self._order(), self._periods()
        lanes = self._lanes(order)
        if periods[-LANES] < _FEWEST_PERIODS or not (alignment := self.alignment()):
            return periods[-1] >= _KEPT_PERIODS
        syncs = lanes[alignment.places[0]]
        if syncs.changes < _FEWEST_PERIODS:
            return periods[-1] >= _KEPT_PERIODS
        is_usual = order is next(iter(self._seen)) and not alignment.faults
        has_vsync = len(syncs.values) == len(TOKENS)  # Hsync has moved at both its levels.
        return is_usual or has_vsync or periods[-1] >= _MOST_PERIODS

    def alignment(self) -> Alignment | None:
        """The best reading so far; None unless three lanes have control periods."""
        order = self._order()
        seen = self._lanes(order)
        given = sorted(sorted(range(len(seen)), key=lambda p: -seen[p].periods)[:LANES])
        if not all(seen[place].ends for place in given):
            return None
        lanes = [seen[place] for place in given]
        copies = (
            len({t.changes for t in lanes}) == 1
            and all(t.values == lanes[0].values for t in lanes)
            and lanes[0].changes > 0
        )
        numbers = [0, 1, 2] if copies else _lane_numbers(lanes)
        lanes = [lanes[number] for number in numbers]
        inverted = (False,) * LANES if copies else _inversions(lanes)
        delays = [t.boundary + WORD_BITS * _words_late(t.ends, lanes[0].ends) for t in lanes]
        wiring = wiring_faults(numbers, inverted, is_guess=self._is_order_guessed)
        return Alignment(
            order=order,
            places=tuple(given[number] for number in numbers),
            delays=tuple(delay - min(delays) // WORD_BITS * WORD_BITS for delay in delays),
            inverted=inverted,
            copies_syncs=copies,
            faults=(*filter(None, [order.fault]), *wiring, *skew_faults(numbers, delays)),
        )


def _guard_band(lane: _Tokens, *, announced: bool) -> int | None:
    """The word of a video guard band that usually ends a lane's preambles, or its other periods."""
    counts: Counter[int] = Counter()
    for (control, word), count in lane.followers.items():
        if word in VIDEO_GUARD and (control != lane.idle) == announced:
            counts[word] += count
    return max(counts, key=counts.__getitem__, default=None)


def _announces_video(lane: _Tokens, other: _Tokens) -> bool:
    """Whether a lane has a preamble where another has none, as only HDMI's lane 1 does."""
    return lane.changes - other.changes > 2 and _guard_band(lane, announced=True) is not None


def _lane_numbers(lanes: Sequence[_Tokens]) -> list[int]:
    """Which of the given lanes is lane 0, 1 and 2."""

    def carries_syncs(number: int) -> tuple[bool, bool]:
        # A preamble moves C0 alone, and once in a period. Hsync moves it twice.
        lane = lanes[number]
        return len(lane.values) > 2, lane.changes > lane.periods + 1

    numbers = list(range(LANES))
    first = max(numbers, key=carries_syncs)
    numbers[0], numbers[first] = first, 0
    if _announces_video(lanes[numbers[2]], lanes[numbers[1]]):
        numbers[1:] = numbers[:0:-1]
    return numbers


def _inversions(lanes: Sequence[_Tokens]) -> tuple[bool, ...]:
    """An inverted lane is still good TMDS, with C0 and the top 7 bits of each pixel inverted.

    Lanes 1 and 2 rest at C0 low. Only a guard band shows it of lane 0, which otherwise is taken to
    be inverted if both the others are.
    """
    others = [lane.idle == 1 for lane in lanes[1:]]
    first = all(others)
    if _announces_video(lanes[1], lanes[2]):
        first = _guard_band(lanes[0], announced=False) == VIDEO_GUARD[0] ^ WORD_MASK
    return first, *others


def _words_late(ends: Sequence[int], reference: Sequence[int]) -> int:
    """By how many words a lane's control periods most often end after those of another."""
    apart = np.subtract.outer(ends[:_KEPT_PERIODS], reference[:_KEPT_PERIODS])
    counts = Counter(apart[abs(apart) <= _MOST_SKEW_WORDS].tolist())
    return max(counts, key=lambda late: (counts[late], -abs(late)), default=0)
