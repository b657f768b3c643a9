"""The models of the pixel maps: between a pixel with its syncs and a word of the link."""

import numpy as np

from ..block import Block
from ..errors import one_of
from .layout import PIXEL_MAPS
from .wire import move_bits

_CONTROLS = ("hsync", "vsync", "de")


def _places(pixel_map: str) -> list[int | None]:
    """The word's bit for each of r, g, b (8 bits each) and the three controls, if it has one."""
    layout = PIXEL_MAPS[one_of("pixel map", pixel_map, PIXEL_MAPS)]
    colours = [[*[None] * (8 - len(bits)), *bits] for bits in (layout.r, layout.g, layout.b)]
    return [*colours[0], *colours[1], *colours[2], *(getattr(layout, c) for c in _CONTROLS)]


class ChannelLinkPackModel:
    """In: `r g b hsync vsync de`. Out, in the same row: `word`."""

    def __init__(self, *, pixel_map: str = "vesa-24") -> None:
        self._places = _places(pixel_map)

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        octets = np.empty((len(block), 4), np.uint8)
        for index, name in enumerate("rgb"):
            octets[:, index] = block[name]
        octets[:, 3] = block["hsync"] + 2 * block["vsync"] + 4 * block["de"]
        return Block({"word": move_bits(octets.view("<u4")[:, 0], self._places)})


class ChannelLinkUnpackModel:
    """In: `word`. Out, in the same row: `r g b hsync vsync de`. Bits that are not sent are 0."""

    def __init__(self, *, pixel_map: str = "vesa-24") -> None:
        places = _places(pixel_map)
        bits = range(PIXEL_MAPS[pixel_map].width)
        self._sources = [places.index(bit) if bit in places else None for bit in bits]

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        pixel = move_bits(block["word"], self._sources)
        r, g, b, controls = ((pixel >> shift).astype(np.uint8) for shift in (0, 8, 16, 24))
        flags = {name: (controls & 1 << bit) != 0 for bit, name in enumerate(_CONTROLS)}
        return Block({"r": r, "g": g, "b": b, **flags})
