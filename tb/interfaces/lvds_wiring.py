"""Finds where a panel link's DE and syncs travel, by what each bit of its words does.

A colour can look like DE, but it never covers more than DE does, and it makes no syncs. So the
answer does not depend on the picture.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from frontporch.models.block import Column
from frontporch.models.channel_link import wire
from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.display.pin_history import commonest
from frontporch.models.finding import Finding

from .link import CLOCK_WORD, LANE_WIRING, slots_reversed
from .rows import changes

DE, VSYNC, HSYNC = range(2 * SLOTS, 2 * SLOTS + 3)
"""Their bits in the lane words: the first three slots of lane 2, in every map."""

_STEADY = 0.9
"""The share of a bit's pulses that must be alike."""
_FEWEST_PULSES = 4
_NARROWEST = 8
_MOST_LINES = 4600
_CERTAIN = 4
"""The score of a wiring that has DE and both syncs."""


@dataclass(frozen=True)
class Wiring:
    """Bit n of the words belongs in bit `places[n]`. `fault` says what is wrong with that."""

    places: tuple[int, ...]
    is_top_first: bool = False
    de_is_inverted: bool = False
    fault: Finding | None = None

    def corrected(self, words: Column) -> Column:
        """`words` as they should have been, with the first slot lowest."""
        if self.places != tuple(sorted(self.places)):
            words = wire.move_bits(words, self.places).astype(np.uint32, copy=False)
        return words ^ np.uint32(1 << DE) if self.de_is_inverted else words


def wirings(lanes: int, *, is_serial: bool) -> list[Wiring]:
    """The right ways to send the words, and then the usual wrong ones."""
    straight, backwards = tuple(range(SLOTS * lanes)), tuple(slots_reversed(lanes))
    right = [Wiring(straight)] if is_serial else [Wiring(backwards, True), Wiring(straight)]
    wrong = [wiring for base in right for wiring in _miswirings(base, lanes, is_serial)]
    if is_serial:
        fault = LANE_WIRING.broken(
            "the slots of each word are sent in reverse order: DE is last on lane 2, and not first",
            measured=SLOTS - 1,
            expected=0,
            cause="the serialiser shifts its words out from the wrong end",
        )
        wrong.insert(1, Wiring(backwards, fault=fault))
    return right + wrong


def _miswirings(base: Wiring, lanes: int, is_serial: bool) -> Iterator[Wiring]:
    cause = "the P and N of lane 2 are exchanged, or DE is active low"
    fault = LANE_WIRING.broken("DE is inverted", measured=0, expected=1, cause=cause)
    yield Wiring(base.places, base.is_top_first, True, fault)
    for lane in sorted(set(range(lanes)) - {2}):
        cause = f"lanes {lane} and 2 are exchanged, or the lanes are in reverse order"
        message = f"DE is on lane {lane}; it belongs on lane 2"
        fault = LANE_WIRING.broken(message, measured=lane, expected=2, cause=cause)
        steps = {lane: 2 - lane, 2: lane - 2}
        places = tuple(bit + SLOTS * steps.get(bit // SLOTS, 0) for bit in base.places)
        yield Wiring(places, base.is_top_first, fault=fault)
    for slot in range(1, SLOTS):
        fault = CLOCK_WORD.broken(
            f"DE is in slot {slot} of each word; it belongs in slot 0",
            measured=slot,
            expected=0,
            cause="the clock lane is out of step with the data: it rises two slots before a word"
            if is_serial
            else "the bits of each lane are rotated",
        )
        places = tuple(bit - bit % SLOTS + (bit - slot) % SLOTS for bit in base.places)
        yield Wiring(places, base.is_top_first, fault=fault)


class _Bit:
    """What one bit of the words does."""

    def __init__(self, levels: Column) -> None:
        self.levels, self.edges = levels, changes(levels)
        self._rises = self.edges[levels[self.edges] != 0]
        self._widths = np.diff(self.edges)[levels[self.edges[:-1]] != 0]

    @cached_property
    def line(self) -> int:
        """The period of its pulses, if they are steady; otherwise 0."""
        if len(self._widths) < _FEWEST_PULSES:
            return 0
        width, period = commonest(self._widths), commonest(np.diff(self._rises))
        is_steady = np.mean(self._widths == width) >= _STEADY or len(set(self._widths)) <= 2
        return period if is_steady and period > _NARROWEST else 0

    @cached_property
    def tops(self) -> Column:
        """Where its pulses start again after resting, if they are those of a DE."""
        if not self.line or self._widths.max() >= self.line:
            return self._rises[:0]
        return self._rises[1:][np.diff(self._rises) > 1.5 * self.line]

    @property
    def width(self) -> int:
        """The usual length of its pulses."""
        return commonest(self._widths)

    @property
    def share(self) -> float:
        """The share of a frame that it marks as DE; 0 if it has made no whole frame."""
        return float(self.levels[self.tops[0] : self.tops[-1]].mean()) if len(self.tops) > 1 else 0

    def is_hsync(self, line: int) -> bool:
        """Whether it pulses in every line, in the vertical blanking too."""
        rests = self.line and np.diff(self._rises[1:]).max() > 1.5 * self.line
        return bool(self.line and not rests and line in (0, self.line))

    def is_vsync(self, line: int, frame: float) -> bool:
        """Whether it makes a short pulse of whole lines, once a `frame` unless that is 0."""
        lengths = np.diff(self.edges[1:] if len(self.edges) > 3 else self.edges)
        if len(lengths) < 2 or not line:
            return False
        pulse, rest = sorted(np.median(lengths[first::2]) for first in (0, 1))
        is_whole = abs(pulse / line - round(pulse / line)) < 0.1
        is_in_step = not frame or frame / 2 < pulse + rest < 1.5 * frame
        return bool(is_whole and is_in_step and line / 2 < pulse < rest / 3)


class WordSurvey:
    """Chooses among `candidates`, going by the first `words` of a link."""

    def __init__(self, words: Column, candidates: Sequence[Wiring]) -> None:
        self._words, self._candidates = words, candidates
        self._bits: dict[tuple[int, bool], _Bit] = {}

    def _bit(self, wiring: Wiring, place: int) -> _Bit:
        key = wiring.places.index(place), wiring.de_is_inverted and place == DE
        if key not in self._bits:
            self._bits[key] = _Bit((self._words >> key[0] & 1).astype(np.uint8) ^ key[1])
        return self._bits[key]

    def has_frame(self) -> bool:
        """Whether DE makes a whole frame in a right wiring. This is quick to tell."""
        return any(self._bit(w, DE).share for w in self._candidates if not w.fault)

    def _syncs(self, wiring: Wiring) -> int:
        """How many of its syncs are real ones. They may be exchanged."""
        de, pair = self._bit(wiring, DE), (self._bit(wiring, HSYNC), self._bit(wiring, VSYNC))
        line, frame = (de.line, float(np.diff(de.tops).max())) if de.share else (0, 0)
        return max(
            hsync.is_hsync(line) + vsync.is_vsync(line or hsync.line, frame)
            for hsync, vsync in (pair, pair[::-1])
        )

    def _score(self, wiring: Wiring) -> int:
        de, syncs = self._bit(wiring, DE), self._syncs(wiring)
        if not de.share:
            return syncs
        pair = self._bit(wiring, HSYNC), self._bit(wiring, VSYNC)
        colours = sum(len(b.edges) > 2 and not (b.levels > de.levels).any() for b in pair)
        return 2 + syncs - colours

    @cached_property
    def best(self) -> Wiring:
        """The wiring in which most control bits do their jobs; a right one, if it is as good."""
        for wiring in self._candidates:
            if not wiring.fault and self._score(wiring) == _CERTAIN:
                return wiring
        widest = max(self._bit(wiring, DE).share for wiring in self._candidates)

        def merit(wiring: Wiring) -> tuple[int, bool, int]:
            score, syncs = self._score(wiring), self._syncs(wiring)
            is_part = score < _CERTAIN and 0 < self._bit(wiring, DE).share < 0.99 * widest
            return syncs if is_part else score, not wiring.fault, syncs

        return max(self._candidates, key=merit)

    def is_settled(self) -> bool:
        """Whether more words could not change `best`."""
        best = self.best
        de = self._bit(best, DE)
        if self._score(best) == _CERTAIN:
            return True
        if de.share:
            # What rests for a vertical blanking while nothing else moves is no stripe.
            blanking = self._words[de.edges[np.searchsorted(de.edges, de.tops[1]) - 1] : de.tops[1]]
            if (blanking[de.line // 2 : -de.line // 4] == blanking[de.line // 2]).all():
                return True
            others = (self._bit(w, DE) for w in self._candidates if not w.fault)
            awaited = any(not b.share and b.line == de.line and b.width >= de.width for b in others)
            is_tall = de.tops[1] - de.tops[0] >= de.line * de.line / 4
            if is_tall and de.share > 1 / 3 and not (awaited or best.fault):
                return True
        line = max(bit.line for bit in self._bits.values())
        return bool(line) and len(self._words) > 2 * min(4 * line, _MOST_LINES) * line
