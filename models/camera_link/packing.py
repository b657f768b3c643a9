"""Taps to and from the 28-bit word of a Channel Link, in Camera Link's Base configuration."""

from functools import cache

import numpy as np

from ..block import Block, Column, column_type
from ..channel_link.layout import DVAL, FVAL, LVAL, PORT_A, PORT_B, PORT_C, SPARE
from ..errors import one_of
from ..stream import Delay
from .formats import PIXEL_FORMATS, PixelFormat

_FLAGS = {"fval": (FVAL,), "lval": (LVAL,), "dval": (DVAL,), "spare": (SPARE,)}


def find_pixel_format(name: str) -> PixelFormat:
    """The pixel format called `name`."""
    return PIXEL_FORMATS[one_of("pixel format", name, PIXEL_FORMATS)]


def _places(name: str) -> dict[str, tuple[int, ...]]:
    """The TxIN numbers of each column's bits, least significant first."""
    pixels = find_pixel_format(name)
    taps: list[tuple[int, ...]] = [PORT_A, PORT_B, PORT_C]
    if pixels.bits > 8:
        taps = [PORT_A + PORT_B, PORT_C + PORT_B[4:]]
    used = zip(pixels.tap_names, taps, strict=False)
    return {tap: places[: pixels.bits] for tap, places in used} | _FLAGS


@cache
def _table(moves: tuple[tuple[int, int], ...], width: int) -> Column:
    """For each value of `width` bits, what it becomes when its bits go (from, to) as in `moves`."""
    values = np.arange(1 << width, dtype=np.uint32)
    moved = np.zeros_like(values)
    for source, target in moves:
        if 0 <= source < width:
            moved |= (values >> source & 1) << target
    return moved


class CameraLinkPackModel:
    """The model of `camera_link_pack`: taps, `fval`, `lval`, `dval` and `spare` to `txin`.

    The latency is one row. The flags gate nothing, and unused bits are 0.
    """

    def __init__(self, *, pixel_format: str = "16x1") -> None:
        self._tables = {
            name: _table(tuple(enumerate(places)), len(places))
            for name, places in _places(pixel_format).items()
        }
        self._register = Delay()

    def step(self, block: Block, /) -> Block:
        """`txin` during the cycles of `block`."""
        word = np.zeros(len(block), np.uint32)
        for name, table in self._tables.items():
            word |= table.take(block[name], mode="wrap")
        return Block({"txin": self._register(word, block["rst"])})


class CameraLinkUnpackModel:
    """The model of `camera_link_unpack`: `rxout` to what the packer takes, a row later."""

    def __init__(self, *, pixel_format: str = "16x1") -> None:
        self._halves = {
            name: [
                _table(tuple((place - low, bit) for bit, place in enumerate(places)), 14).astype(
                    column_type(len(places))
                )
                for low in (0, 14)
            ]
            for name, places in _places(pixel_format).items()
        }
        self._register = Delay()

    def step(self, block: Block, /) -> Block:
        """The taps and flags during the cycles of `block`."""
        word = self._register(block["rxout"].astype(np.uint32), block["rst"]).astype(np.intp)
        lower, upper = word & 0x3FFF, word >> 14 & 0x3FFF
        return Block({name: low[lower] | high[upper] for name, (low, high) in self._halves.items()})
