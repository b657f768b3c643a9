"""The receiver's word logic: finds the word boundary in frames of seven slots, and judges lock."""

from functools import cache

import numpy as np

from ..block import Block, Column
from ..stream import Delay, Hold
from . import wire
from .layout import SLOTS

LOCK_WORDS = 8
"""Clock words in a row, at one phase, that make a lock."""

_COUNT_LIMIT = 0xFFFF


@cache
def _clock_word_ends() -> Column:
    """For the clock lane in two frames, the slots of the second in which a clock word ends."""
    pair = np.arange(1 << 2 * SLOTS)
    ends = [(pair >> slot + 1 & wire.ALL_SLOTS) == wire.CLOCK_LANE_WORD for slot in range(SLOTS)]
    return np.packbits(ends, axis=0, bitorder="little")[0]


class WordAligner:
    """Judges frames that are cut from the wire at any phase. It has no latency.

    `locked` is set for a frame in which the eighth clock word in a row ends, and `rxout` is then
    the word that ends there; otherwise it holds. `bad_clock_words` counts the frames in which no
    clock word ends, once there has been a lock. `lock_losses` counts the ends of lock.
    """

    def __init__(self, width: int) -> None:
        self._width = width
        # For each slot at which a word can end: the bits of the lane words in the later frame.
        ones = wire.inversion(width, (1 << wire.lane_count(width)) - 1) // wire.ALL_SLOTS
        self._late = [ones * (wire.ALL_SLOTS & ~(wire.ALL_SLOTS >> s + 1)) for s in range(SLOTS)]
        self._all = ones * wire.ALL_SLOTS
        self._clock_before, self._lanes_before, self._locked_before = Delay(), Delay(), Delay()
        self._runs = [Delay(1 << n) for n in range(LOCK_WORDS.bit_length() - 1)]
        self._word, self._has_locked = Hold(), Hold()
        self._losses, self._bad_words = SaturatingCount(), SaturatingCount()

    def judge(self, lane_words: Column, clock: Column, *, powered: Column, reset: Column) -> Block:
        """The outputs after each frame. One that is in `reset` is all zeros, and clears them."""
        powered, reset = (powered != 0) & (reset == 0), reset != 0
        clock = (clock * powered).astype(np.uint16)
        ends = steady = _clock_word_ends().take(clock << SLOTS | self._clock_before(clock))
        for run in self._runs:
            steady = steady & run(steady)
        locked = steady != 0

        before, aligned = self._lanes_before(lane_words), np.zeros(len(clock), np.uint32)
        phases = int(np.bitwise_or.reduce(steady))
        for slot in (slot for slot in range(SLOTS) if phases >> slot & 1):
            late = lane_words << SLOTS - 1 - slot & self._late[slot]
            early = before >> slot + 1 & self._all - self._late[slot]
            aligned |= (late | early) * (steady == 1 << slot)
        watching = self._has_locked(locked, locked | ~powered)
        return Block(
            {
                "rxout": self._word(wire.lanes_to_word(aligned, self._width), locked | reset),
                "locked": locked,
                "lock_losses": self._losses(powered & ~locked & self._locked_before(locked), reset),
                "bad_clock_words": self._bad_words(watching & (ends == 0), reset),
            }
        )


class SaturatingCount:
    """A 16-bit count of events, this cycle's included, that stops at its top. A reset clears it."""

    def __init__(self) -> None:
        self._count = 0

    def __call__(self, events: Column, reset: Column) -> Column:
        if not events.any() and not reset.any():
            return np.full(len(events), self._count, np.uint16)
        total = self._count + np.cumsum(events, dtype=np.int64)
        counts = np.minimum(total - np.maximum.accumulate(total * (reset != 0)), _COUNT_LIMIT)
        self._count = int(counts[-1])
        return counts.astype(np.uint16)
