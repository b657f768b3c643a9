"""Says what a BT.656 stream has where its timing codes should be, and why."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..block import Column
from ..wording import counted
from .bt656 import WRONG_BITS

_PREAMBLE = (0xFF, 0x00, 0x00)
_XY = np.flatnonzero(WRONG_BITS == 0)
_IS_EAV = _XY & 0x10 != 0
_BLANK_CHROMA = 0x80

LONGEST_PREAMBLE = 6
"""The most words before an XY that are taken for its preamble: each one sent twice."""


class WrongCode(NamedTuple):
    """The `words` of a wrong timing code in hex, the index of the first, and the likely cause."""

    words: str
    at: int
    cause: str | None

    @property
    def message(self) -> str:
        """The fault, for a finding."""
        return f"a timing code is sent as {self.words}; BT.656 has FF 00 00 XY"


def bus_fault(words: Column, bits: int) -> WrongCode | None:
    """The fault of the whole bus that would turn both EAV and SAV codes into some of `words`."""
    if len(words) < 4:
        return None
    sent = _packed(sliding_window_view(words, 4))
    # A source of 8 bits on a bus of 10 may leave the low bits of FF at 0.
    codes = np.array([[[ones, 0, 0, xy << 2] for xy in _XY] for ones in (0x3FF, 0x3FC)])
    if np.isin(sent, _packed(codes >> 10 - bits)).any():
        return None
    for cause, wrong in _faulty_codes(codes, words, bits):
        eavs, savs = (np.isin(sent, _packed(wrong[:, kind])) for kind in (_IS_EAV, ~_IS_EAV))
        if eavs.any() and savs.any():
            at = int(eavs.argmax())
            return WrongCode(_hex(words[at : at + 4], bits), at, cause)
    return None


def wrong_preamble(words: Column, bits: int, *, recurring: bool) -> WrongCode | None:
    """The likeliest code among `words` that has a valid XY after a wrong preamble.

    A `recurring` one must come twice or more, with an XY that cannot be the level of blanking.
    """
    top = words >> bits - 8
    reserved = (top == 0x00) | (top == 0xFF)
    is_xy = (WRONG_BITS[top & 0xFF] == 0) & ((top != _BLANK_CHROMA) | (not recurring))
    near_reserved = np.convolve(reserved, np.ones(len(_PREAMBLE) + 1))[: len(top)] >= 2
    counts: Counter[tuple[int, ...]] = Counter()
    first: dict[tuple[int, ...], int] = {}
    for at in np.flatnonzero(is_xy & near_reserved).tolist():
        before = top[max(at - LONGEST_PREAMBLE, 0) : at].tolist()
        if tuple(before[-3:]) == _PREAMBLE or (WRONG_BITS[before[-1]] == 0 and recurring):
            continue
        preamble = _preamble_in(before)
        counts[preamble] += 1
        first.setdefault(preamble, at - len(preamble))
    for preamble, count in counts.most_common(1):
        if count > 1 or not recurring:
            at = first[preamble]
            return WrongCode(_hex(words[at : at + len(preamble) + 1], bits), at, _why(preamble))
    return None


def _preamble_in(before: list[int]) -> tuple[int, ...]:
    """The words that were meant as a preamble: from the last run of FF, or else the last three."""
    if 0xFF not in before or sorted(before[-3:]) == sorted(_PREAMBLE):
        return tuple(before[-3:])
    start = len(before) - 1 - before[::-1].index(0xFF)
    while start and before[start - 1] == 0xFF:
        start -= 1
    return tuple(before[start:])


def _why(preamble: tuple[int, ...]) -> str | None:
    ours, theirs = Counter(_PREAMBLE), Counter(preamble)
    if theirs == ours:
        return "the words of the preamble are in the wrong order"
    if theirs > ours:
        return f"the preamble has {counted(len(preamble) - 3, 'word')} too many"
    if theirs < ours:
        return f"the preamble is {counted(3 - len(preamble), 'word')} short"
    return None


def _faulty_codes(codes: Column, words: Column, bits: int) -> Iterator[tuple[str, Column]]:
    """Each fault of a bus that `words` allow, and what it makes of the 10-bit `codes`."""
    spare, ones = 10 - bits, (1 << bits) - 1
    right = codes >> spare
    yield "the data bits are inverted", right ^ ones
    yield (
        "the data bits are in reverse order",
        np.sum([(right >> bit & 1) << bits - 1 - bit for bit in range(bits)], axis=0),
    )
    for places in (1, 2):
        amount = counted(places, "bit")
        low, high = codes >> places >> spare, codes << places >> spare & ones
        yield f"the words lie {amount} too low on the bus; the top bits must line up", low
        yield f"the words lie {amount} too high on the bus; the top bits must line up", high
    lowest, highest = int(words.min()), int(words.max())
    if 0 < lowest >> bits - 8 == 0xFF - (highest >> bits - 8):
        yield "the codes are clamped along with the video", right.clip(lowest, highest)
    for bit in range(bits):
        levels = words >> bit & 1
        if levels.min() == levels.max():
            level = int(levels[0])
            yield f"data bit {bit} is stuck at {level}", right & ~(1 << bit) | level << bit


def _packed(codes: Column) -> Column:
    """The four words on the last axis as one number."""
    return np.asarray(codes.astype(np.int64) @ (1 << np.arange(0, 64, 16)))


def _hex(words: Column, bits: int) -> str:
    return " ".join(f"{word:0{2 if bits == 8 else 3}X}" for word in words.tolist())
