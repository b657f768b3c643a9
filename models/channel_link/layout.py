"""Where each bit travels on a Channel Link. Plain data, shared by the models and the RTL.

Bits are numbered as the TxIN and RxOUT pins are. The slot order is that of the DS90CR281's
family (DS90CR286A, DS90CR288A, FlatLink). The pixel maps carry the names that Linux gives them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

SLOTS = 7
"""Bits that a lane carries in one word. Slot 0 is sent first."""

CLOCK_WORD = (1, 1, 0, 0, 0, 1, 1)
"""The clock lane, slot by slot. It rises into slot 5, two slots before a word begins."""

LANES: Mapping[int, tuple[tuple[int, ...], ...]] = MappingProxyType(
    {
        28: (
            (7, 6, 4, 3, 2, 1, 0),
            (18, 15, 14, 13, 12, 9, 8),
            (26, 25, 24, 22, 21, 20, 19),
            (23, 17, 16, 11, 10, 5, 27),
        ),
        21: (
            (6, 5, 4, 3, 2, 1, 0),
            (13, 12, 11, 10, 9, 8, 7),
            (20, 19, 18, 17, 16, 15, 14),
        ),
    }
)
"""`LANES[width][lane][slot]` is the bit of the word that travels there."""

PORT_A = (0, 1, 2, 3, 4, 6, 27, 5)
"""Camera Link's port A in a 28-bit word, least significant bit first. B and C are alike."""
PORT_B = (7, 8, 9, 12, 13, 14, 10, 11)
PORT_C = (15, 18, 19, 20, 21, 22, 16, 17)

SPARE = 23
LVAL = 24
"""Camera Link's line valid, and a panel's hsync."""
FVAL = 25
"""Camera Link's frame valid, and a panel's vsync."""
DVAL = 26
"""Camera Link's data valid, and a panel's data enable."""


@dataclass(frozen=True, kw_only=True)
class PixelMap:
    """The bits of a `width`-bit word that carry a pixel. Any other bit is sent as 0.

    Colours are listed least significant bit first. One of six bits is the top six of eight.
    """

    width: int
    r: tuple[int, ...]
    g: tuple[int, ...]
    b: tuple[int, ...]
    hsync: int
    vsync: int
    de: int


PIXEL_MAPS: Mapping[str, PixelMap] = MappingProxyType(
    {
        "vesa-24": PixelMap(
            width=28, r=PORT_A, g=PORT_B, b=PORT_C, hsync=LVAL, vsync=FVAL, de=DVAL
        ),
        "jeida-24": PixelMap(
            width=28,
            r=(27, 5, 0, 1, 2, 3, 4, 6),
            g=(10, 11, 7, 8, 9, 12, 13, 14),
            b=(16, 17, 15, 18, 19, 20, 21, 22),
            hsync=LVAL,
            vsync=FVAL,
            de=DVAL,
        ),
        "jeida-18": PixelMap(
            width=21,
            r=(0, 1, 2, 3, 4, 5),
            g=(6, 7, 8, 9, 10, 11),
            b=(12, 13, 14, 15, 16, 17),
            hsync=18,
            vsync=19,
            de=20,
        ),
    }
)
"""The pixel maps by name. On the wire, `jeida-18` is the first three lanes of `jeida-24`."""
