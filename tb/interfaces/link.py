"""The words of a 7:1 link, from serial lanes or from lane words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import wire
from frontporch.models.channel_link.clock_lane import wrong_clock_word
from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.display.rules import NO_FRAME, STUCK_PIN
from frontporch.models.finding import Rule

from .lanes import LaneDecoder
from .monitor import COLOUR_RULES
from .receiver import Receiver, Reception, Setup
from .rows import TICK, take_rows
from .unknown import UnknownBus
from .watchdog import Timeouts

LINK_SOURCE = "DS90CR281, LVDS outputs mapped to TTL inputs"
CLOCK_WORD = Rule(
    "lvds-clock-word", "The clock lane sends 1100011 in step with the words.", LINK_SOURCE
)
LANE_WIRING = Rule(
    "lvds-lane-wiring", "DE is the first bit of lane 2, and is not inverted.", LINK_SOURCE
)

MOST_SERIAL_LANES = 8
"""A wider `lanes` holds seven bits a lane."""

_SETTLING_WORDS = 16
"""A serialiser may send anything for so many words after its reset."""
_WORDS_TO_LOCK = 1024


def is_serial(widths: Mapping[str, int]) -> bool:
    """Whether there are lanes that carry one bit at a time."""
    return 0 < widths.get("lanes", 0) <= MOST_SERIAL_LANES


def lane_count(widths: Mapping[str, int]) -> int:
    """The data lanes of both links together."""
    bits = widths["lanes"] + widths.get("lanes2", 0)
    return bits if is_serial(widths) else bits // SLOTS


def fit_link(widths: Mapping[str, int]) -> dict[str, Sequence[int]]:
    """Serial lanes need their clock lane, and a second link is as wide as the first."""
    fitting: dict[str, Sequence[int]] = {"lane_clock": (1,)} if is_serial(widths) else {}
    if "lanes2" in widths and "lanes" in widths:
        is_dual = lane_count({"lanes": widths["lanes"]}) > 4
        fitting["lanes2"] = () if is_dual else (widths["lanes"],)
    return fitting


def slots_reversed(lanes: int) -> list[int]:
    """Where each bit of some lane words goes if each lane is read from its other end."""
    return [bit - bit % SLOTS + SLOTS - 1 - bit % SLOTS for bit in range(SLOTS * lanes)]


class LinkReceiver(Receiver):
    """Checks the clock lane, and gives a row a word to the receiver that `make` makes.

    Those rows have `words`, with seven bits a lane and lane 0 lowest. For serial lanes the first
    slot is lowest; the rows that are fed are then any instants, and a cycle is one slot.
    """

    def __init__(self, setup: Setup, make: Callable[[Setup], Receiver]) -> None:
        super().__init__(setup)
        self.inner = make(self._inner_setup(row_ticks=0))
        self._decoder = None
        if is_serial(setup.widths):
            lanes = lane_count(setup.widths)
            self._decoder = LaneDecoder(lanes, CLOCK_WORD, settling_words=_SETTLING_WORDS)
        self._unknown = UnknownBus("lanes", "lanes2")
        self._words = self._rows_without_word = 0

    def stalled(self, timeouts: Timeouts) -> str | None:
        if self._rows_without_word > 2 * timeouts.quiet_rows:
            return "the clock lane does not run"
        if self._decoder and self._decoder.rises > max(_WORDS_TO_LOCK, 2 * self._words):
            return "the clock lane has no steady period"
        return super().stalled(timeouts)

    def _count_cycles(self, block: Block) -> None:
        if not self._decoder:
            super()._count_cycles(block)

    def _take(self, block: Block) -> None:
        words = self._deserialised(block) if self._decoder else self._lane_words(block)
        self._words += len(words)
        self._rows_without_word = 0 if len(words) else self._rows_without_word + len(block)
        super()._take(words)

    def _both_links(self, block: Block) -> Block:
        if "lanes2" not in block:
            return block

        def joined(columns: Mapping[str, Column]) -> Column:
            low, high = (columns.get(role, 0 * block[role]) for role in ("lanes", "lanes2"))
            both = high.astype(np.uint64) << self.setup.widths["lanes"] | low
            return both.astype(np.uint8) if self._decoder else both

        unknown = {"lanes": joined(block.unknown)} if block.unknown else None
        return block | Block({"lanes": joined(block.columns)}, unknown)

    def _deserialised(self, block: Block) -> Block:
        assert self._decoder
        wires = self._both_links(block).select("lanes", "lane_clock", TICK)
        words = self._decoder.feed(wires | {"place": block[TICK], "rst": 0}, block[TICK][-1])
        self.timeline.add(words[TICK], SLOTS)
        if self.setup.on_cycles and len(words):
            slots = words.select("lanes", "lane_clock")
            flat = (
                {n: c.ravel() for n, c in part.items()} for part in (slots.columns, slots.unknown)
            )
            self.setup.on_cycles(Block(*flat))
        return take_rows(words.select("words", TICK), np.flatnonzero(words["steady"]))

    def _lane_words(self, block: Block) -> Block:
        self._log.extend(self._unknown(block))
        if self.setup.widths.get("lane_clock") == SLOTS:
            wrong = np.flatnonzero(block["lane_clock"] != wire.CLOCK_LANE_WORD)
            if len(wrong := wrong[wrong + self._words >= _SETTLING_WORDS]):
                slots = block["lane_clock"][wrong[0]] >> np.arange(SLOTS)[::-1] & 1
                place = {"cycle": self._words + int(wrong[0]), "count": len(wrong)}
                self._log.add(wrong_clock_word(CLOCK_WORD, slots, signal="lane_clock", **place))
        return self._both_links(block).select(TICK, words="lanes")

    def _conclude(self, seen: Reception) -> None:
        if not self._decoder:
            return
        found = [replace(f, cycle=f.cycle and f.cycle * SLOTS) for f in self._decoder.finish()]
        if self._decoder.rises < _SETTLING_WORDS:
            cause = "the serialiser is held in reset, or has no bit clock"
            place = {"signal": "lane_clock", "expected": "pulses", "cause": cause}
            found = [STUCK_PIN.broken("lane_clock does not toggle", **place)]
        if found and not self.frames:
            seen.without(NO_FRAME.name, STUCK_PIN.name)
        if found and not self._decoder.words:  # Every word was cut in the wrong place.
            seen.without(LANE_WIRING.name, *COLOUR_RULES)
        seen.findings[:0] = found
