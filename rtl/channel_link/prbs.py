"""A pseudo-random bit sequence, a word at a time, for bringing up a link on a board."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from frontporch.models.errors import in_range, one_of

from ..core import Core
from .counter import COUNT_BITS, count_events

_TAPS = {7: 6, 15: 14, 23: 18, 31: 28}
"""The middle term of each order's polynomial, x^order + x^tap + 1."""

_RUN_WORDS = 8


class _Prbs(Core):
    def _configure(self, width: int, order: int) -> None:
        self._width = in_range("width", width, 7, 64)
        self._order = in_range("order", one_of("order", order, _TAPS), min(_TAPS), max(_TAPS))
        self._tap = _TAPS[order]


class PrbsGenerator(_Prbs):
    """Sends a PRBS across the bits of a word, bit 0 first, for `prbs_checker` to check.

    One sequence runs through all the bits, so that swapped lanes break it too.

    width  Bits in a word, 7 to 64.
    order  7, 15, 23 or 31: x^7 + x^6 + 1, x^15 + x^14 + 1, x^23 + x^18 + 1 or x^31 + x^28 + 1.
           The register starts at all ones, and the sequence is not inverted.

    word  out  The next `width` bits in every cycle. Reset returns to the first.
    """

    name = "prbs_generator"
    latency = 1

    def __init__(self, *, width: int = 28, order: int = 7) -> None:
        self._configure(width, order)
        super().__init__({"word": Out(width)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        order, width = self._order, self._width
        # Each later bit is the parity of some of the `order` bits before the word.
        masks = [1 << n for n in range(order)]
        for _ in range(width):
            masks.append(masks[-order] ^ masks[-self._tap])
        masks = masks[-max(order, width) :]

        first = sum((mask.bit_count() & 1) << n for n, mask in enumerate(masks))
        latest = Signal(len(masks), init=first)
        m.d.sync += latest.eq(Cat((latest[-order:] & mask).xor() for mask in masks))
        m.d.comb += self.word.eq(latest[-width:])
        return m


class PrbsChecker(_Prbs):
    """Checks the words of `prbs_generator`, from any point in the sequence.

    Each bit is predicted from the bits received before it, so one wrong bit may also corrupt a
    later word or two. Constant zeros obey every polynomial, but count as bad.

    width, order  As for the generator.

    word    in   A word in every cycle.
    locked  out  Rises with the eighth good word in a row, and falls with the eighth bad one.
    error   out  High for each bad word that arrives while locked.
    errors  out  The number of those since reset. Stops at 65535.
    """

    name = "prbs_checker"
    latency = 2

    def __init__(self, *, width: int = 28, order: int = 7) -> None:
        self._configure(width, order)
        super().__init__(
            {"word": In(width), "locked": Out(1), "error": Out(1), "errors": Out(COUNT_BITS)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        order, width = self._order, self._width
        before = Signal(order)
        bits = Cat(before, self.word)
        predicted = bits[:width] ^ bits[order - self._tap :][:width]
        good = Signal()
        m.d.sync += [before.eq(bits[-order:]), good.eq((self.word == predicted) & bits.any())]

        against = Signal(range(_RUN_WORDS))
        disagrees = good ^ self.locked
        bad = self.locked & ~good
        m.d.sync += [against.eq(Mux(disagrees, against + 1, 0)), self.error.eq(bad)]
        with m.If(against == _RUN_WORDS - 1):
            m.d.sync += self.locked.eq(good)
        count_events(m, self.errors, bad)
        return m
