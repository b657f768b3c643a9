"""The models of the PRBS generator and checker, for bringing up a link."""

import numpy as np

from ..block import Block, Column, column_type
from ..errors import in_range, one_of
from ..stream import Delay, Hold, Since
from .aligner import SaturatingCount

TAPS = {7: 6, 15: 14, 23: 18, 31: 28}
"""The polynomials x^order + x^tap + 1."""

_RUN = 8


class _Prbs:
    def __init__(self, *, width: int = 28, order: int = 7) -> None:
        self._width = in_range("width", width, 7, 64)
        self._order, self._tap = order, TAPS[one_of("PRBS order", order, TAPS)]


class PrbsGeneratorModel(_Prbs):
    """In: `rst`. Out: `word`, the next `width` bits of the sequence, the earliest in bit 0.

    The sequence follows a run of ones, and starts again in the row after a reset.
    """

    def __init__(self, *, width: int = 28, order: int = 7) -> None:
        super().__init__(width=width, order=order)
        self._seed = self._state = np.ones(order, np.uint8)

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        restarts = np.flatnonzero(block["rst"]) + 1
        bits = []
        for index, rows in enumerate(np.diff(restarts, prepend=0, append=len(block))):
            sequence = self._extend(self._seed if index else self._state, rows * self._width)
            self._state = sequence[-self._order :]
            bits.append(sequence[self._order :])
        padded = np.zeros((len(block), 8 * column_type(self._width).itemsize), np.uint8)
        padded[:, : self._width] = np.concatenate(bits).reshape(-1, self._width)
        return Block(
            {"word": np.packbits(padded, bitorder="little").view(column_type(self._width))}
        )

    def _extend(self, state: Column, count: int) -> Column:
        bits = np.concatenate([state, np.zeros(count, np.uint8)])
        known = self._order
        while known < len(bits):
            # Squaring the polynomial doubles both distances, so the stride can keep growing.
            scale = 1 << (known // self._order).bit_length() - 1
            far, near = known - scale * self._order, known - scale * self._tap
            new = min(known - near, len(bits) - known)
            bits[known : known + new] = bits[far : far + new] ^ bits[near : near + new]
            known += new
        return bits


class PrbsCheckerModel(_Prbs):
    """In: `rst word`. Out, two rows later: `locked error errors`.

    A word is good if each bit follows from those before it, and they are not all zero. Eight good
    words in a row give a lock and eight bad ones end it. A bad word during a lock is an error.
    """

    def __init__(self, *, width: int = 28, order: int = 7) -> None:
        super().__init__(width=width, order=order)
        self._words = [Delay() for _ in range(-(-order // width))]
        self._verdict, self._was_locked = Delay(), Delay()
        self._good_run, self._bad_run = Since(), Since(_RUN)
        self._lock, self._count = Hold(), SaturatingCount()
        self._registers = {name: Delay() for name in ("locked", "error", "errors")}

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        reset = block["rst"] != 0
        words = [(block["word"] * ~reset).astype("<u8")]
        for register in self._words:
            words.insert(0, register(words[0], reset))
        unpacked = np.unpackbits(np.stack(words, 1).view(np.uint8), axis=1, bitorder="little")
        bits = unpacked.reshape(len(block), -1, 64)[:, :, : self._width].reshape(len(block), -1)
        bits = bits[:, -self._width - self._order :]
        follows = bits[:, : self._width] ^ bits[:, self._order - self._tap : -self._tap]
        good = (follows == bits[:, self._order :]).all(axis=1) & bits.any(axis=1)

        good = self._verdict(good, reset) & ~reset
        gained, lost = self._good_run(~good) >= _RUN, self._bad_run(good) >= _RUN
        locked = self._lock(gained, gained | lost | reset)
        error = ~good & self._was_locked(locked) & ~reset
        outputs = {"locked": locked, "error": error, "errors": self._count(error, reset)}
        return Block({name: self._registers[name](values) for name, values in outputs.items()})
