"""The 10-bit words of TMDS, as tables. Bit 0 of a word is sent first.

DVI 1.0 gives the code of pixels and the control tokens in 3.2.2, and HDMI 1.4 the rest in 5.2 and
5.4.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..block import Column

WORD_BITS = 10
WORD_MASK = (1 << WORD_BITS) - 1
LANES = 3
"""Lane 0 carries blue and the syncs, lane 1 green and lane 2 red."""

CLOCK_WORD = 0b0000011111
TOKENS = np.array([0b1101010100, 0b0010101011, 0b0101010100, 0b1010101011], np.uint16)
"""The control token for each value of C1 and C0, which on lane 0 are vsync and hsync."""
TERC4 = np.array(
    [
        *(0b1010011100, 0b1001100011, 0b1011100100, 0b1011100010),
        *(0b0101110001, 0b0100011110, 0b0110001110, 0b0100111100),
        *(0b1011001100, 0b0100111001, 0b0110011100, 0b1011000110),
        *(0b1010001110, 0b1001110001, 0b0101100011, 0b1011000011),
    ],
    np.uint16,
)
"""The word for each nibble of a data island."""

VIDEO_GUARD = (0b1011001100, 0b0100110011, 0b1011001100)
ISLAND_GUARD = 0b0100110011
"""On lanes 1 and 2. Lane 0 has the nibble `ISLAND_GUARD_NIBBLE` with the syncs in its low bits."""
ISLAND_GUARD_NIBBLE = 0b1100
GUARD_WORDS = 2
VIDEO_PREAMBLE, ISLAND_PREAMBLE = 0b0001, 0b0101
"""CTL3 to CTL0: the control bits of lane 2, and below them those of lane 1."""
PREAMBLE_WORDS = 8
SHORTEST_CONTROL = 12
"""The fewest words in a control period of HDMI, with its preamble."""

NONE = 0xFF
"""What `CONTROL` and `NIBBLE` give for a word that is not of their kind."""
MOST_TRANSITIONS = 3
"""Among the low 8 bits of a pixel's word. Choosing XOR or XNOR is what keeps them so few."""
MOST_DISPARITY = 8
"""How far the standard's encoder lets ones and zeros get apart."""

_WORDS = np.arange(1 << WORD_BITS)
_BITS = _WORDS[:, None] >> np.arange(WORD_BITS) & 1
_INVERTED, _XOR = 9, 8
"""The bits of a word that say how the other 8 were made."""


def _places(words: Column) -> Column:
    table = np.full(len(_WORDS), NONE, np.uint8)
    table[words] = np.arange(len(words))
    return table


def permuted(order: ArrayLike) -> Column:
    """The table that makes bit `order[n]` of a word its bit `n`."""
    return (_BITS[:, np.asarray(order)] << np.arange(WORD_BITS)).sum(axis=1).astype(np.uint16)


def _pixels() -> Column:
    low = (_WORDS ^ 0xFF * _BITS[:, _INVERTED]) & 0xFF
    return ((low ^ low << 1 ^ 0xFE * (1 - _BITS[:, _XOR])) & 0xFF).astype(np.uint8)


CONTROL, NIBBLE, PIXEL = _places(TOKENS), _places(TERC4), _pixels()
"""What each word means as a control token, in a data island, and as a pixel."""
REVERSED = permuted(range(WORD_BITS)[::-1])
DISPARITY = (2 * _BITS.sum(axis=1) - WORD_BITS).astype(np.int8)
"""The ones of each word, less its zeros."""
TRANSITIONS = np.count_nonzero(np.diff(_BITS[:, :8]), axis=1).astype(np.uint8)
RISES = (np.roll(_BITS, 1, axis=1) < _BITS).sum(axis=1).astype(np.uint8)
"""How often a lane rises in each word, if it sends that word again and again."""


def _choices() -> Column:
    """The standard's word for each pixel, at a running disparity below, at and above 0."""
    plain = _WORDS[(TRANSITIONS <= MOST_TRANSITIONS) & (_BITS[:, _INVERTED] == 0)]
    plain = plain[np.argsort(PIXEL[plain])]
    lean = np.sign(_BITS[plain, :8].sum(axis=1) - 4) * np.array([[-1], [0], [1]])
    inverts = np.where(lean == 0, _BITS[plain, _XOR] == 0, lean > 0)
    return np.where(inverts, plain ^ (1 << _INVERTED | 0xFF), plain).astype(np.uint16)


CHOICES = _choices()
IS_PIXEL = np.isin(_WORDS, CHOICES)
"""True of the 460 words that the standard's encoder sends."""

_DISPARITIES = np.arange(-MOST_DISPARITY, MOST_DISPARITY + 1, 2)
"""The encoder's states."""
_BALANCED = len(_DISPARITIES) // 2
_BLANK = 256
_WORD_IN_STATE = CHOICES[np.sign(_DISPARITIES) + 1].T
_NEXT_STATE = np.vstack(
    [
        np.arange(len(_DISPARITIES)) + DISPARITY[_WORD_IN_STATE] // 2,
        np.full(len(_DISPARITIES), _BALANCED),
    ]
).astype(np.uint8)
"""A row for each pixel and one for `_BLANK`, with the state that follows each state."""


def _scan(steps: Column, first: int) -> Column:
    """The state before each step and after the last. Steps are joined in pairs, and so on up."""
    states = np.full(len(steps) + 1, first, np.uint8)
    if len(steps) > 1:
        states[::2] = _scan(np.take_along_axis(steps[1::2], steps[:-1:2], axis=1), first)
    states[1::2] = np.take_along_axis(steps[::2], states[:-1:2, None], axis=1)[:, 0]
    return states


class TmdsEncoder:
    """The encoder of one lane. It carries its running disparity from one call to the next."""

    def __init__(self) -> None:
        self._state = _BALANCED

    def __call__(self, pixels: Column, de: Column, control: Column | int = 0) -> Column:
        """A word for each 8-bit pixel, and where `de` is low the token for `control`."""
        states = _scan(_NEXT_STATE[np.where(de, pixels, np.uint16(_BLANK))], self._state)
        self._state = int(states[-1])
        return np.where(de, _WORD_IN_STATE[pixels, states[:-1]], TOKENS[control])


def decode(words: ArrayLike) -> Column:
    """The 8-bit pixel that a sink makes of each word."""
    return PIXEL.take(np.asarray(words))


def rotations(word: int) -> Column:
    """What a lane that repeats a word sends, at each boundary."""
    return np.asarray((word << WORD_BITS | word) >> np.arange(WORD_BITS) & WORD_MASK)
