"""The word logic of both ends. It runs at the word rate, and is the same for every I/O stage."""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from frontporch.models.channel_link.layout import CLOCK_WORD, LANES, SLOTS

from .counter import COUNT_BITS, count_events
from .wire import Wire

LOCK_WORDS = 8
"""Good clock words in a row that make a lock. Noise does that once in 10**16 words."""


class WordEncoder(wiring.Component):
    """Registers `word` as a `frame`. With `pwrdn_n` low, the frame and `oe` are 0."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        super().__init__(
            {
                "word": In(wire.width),
                "pwrdn_n": In(1),
                "frame": Out(SLOTS * wire.pairs),
                "oe": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        frame = Cat(
            Cat(*(self.word[lane[slot]] for lane in LANES[self._wire.width]), Const(clock, 1))
            for slot, clock in enumerate(CLOCK_WORD)
        )
        m.d.sync += [
            self.frame.eq(Mux(self.pwrdn_n, frame ^ self._wire.inversion, 0)),
            self.oe.eq(self.pwrdn_n),
        ]
        return m


class WordDecoder(wiring.Component):
    """Finds the words in frames that were cut at any alignment. Two cycles of latency.

    `locked` says that `word` ends `LOCK_WORDS` good clock words in a row; otherwise `word` holds.
    """

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        super().__init__(
            {
                "frame": In(SLOTS * wire.pairs),
                "pwrdn_n": In(1),
                "word": Out(wire.width),
                "locked": Out(1),
                "lock_losses": Out(COUNT_BITS),
                "bad_clock_words": Out(COUNT_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        wire = self._wire

        # Thirteen slots hold every word that can end in the newer frame.
        newer = Signal.like(self.frame)
        older = Signal((SLOTS - 1) * wire.pairs)
        older_clock = Signal(SLOTS - 1)
        newer_clock = newer[wire.lanes :: wire.pairs]
        m.d.sync += [
            newer.eq(self.frame ^ wire.inversion),
            older.eq(newer[wire.pairs :]),
            older_clock.eq(Mux(self.pwrdn_n, newer_clock[1:], 0)),
        ]

        # A bit for each slot at which a clock word may end. Two clock words can overlap, but two
        # runs of two cannot, so `twice` names the one boundary that is worth following.
        clock = Signal(2 * SLOTS - 1)
        ends = Signal(SLOTS)
        once = Signal(SLOTS)
        twice = Signal(SLOTS)
        pattern = sum(level << slot for slot, level in enumerate(CLOCK_WORD))
        matches = Cat(clock[end : end + SLOTS] == pattern for end in range(SLOTS))
        m.d.comb += [
            clock.eq(Cat(older_clock, newer_clock)),
            ends.eq(Mux(self.pwrdn_n, matches, 0)),
        ]
        m.d.sync += [once.eq(ends), twice.eq(ends & once)]

        run = Signal(LOCK_WORDS - 3)
        thrice = (ends & twice).any()
        good = Signal()
        m.d.comb += good.eq(thrice & run[-1])
        m.d.sync += [run.eq(Mux(thrice, Cat(1, run), 0)), self.locked.eq(good)]
        m.d.sync += self.word.eq(Mux(good, self._word_at(m, Cat(older, newer), twice), self.word))

        was_locked = Signal()
        armed = self.pwrdn_n & (was_locked | self.locked)
        m.d.sync += was_locked.eq(armed)
        count_events(m, self.lock_losses, self.pwrdn_n & self.locked & ~good)
        count_events(m, self.bad_clock_words, armed & ~ends.any())
        return m

    def _word_at(self, m: Module, slots: Value, start: Value) -> Value:
        """The word that begins in the slot which the one-hot `start` names."""
        pairs = self._wire.pairs
        for step in (4, 2, 1):
            shift = Cat(start[slot] for slot in range(SLOTS) if slot & step).any()
            shifted = Signal((SLOTS + step - 1) * pairs, name=f"shifted_{step}")
            m.d.comb += shifted.eq(Mux(shift, slots[step * pairs :], slots))
            slots = shifted
        places = {
            bit: slot * pairs + lane
            for lane, bits in enumerate(LANES[self._wire.width])
            for slot, bit in enumerate(bits)
        }
        return Cat(slots[places[bit]] for bit in sorted(places))
