"""Pixels into link words, and back."""

from collections.abc import Iterator

from amaranth import Cat, Const, Module, Value
from amaranth.lib.wiring import In, Out

from frontporch.models.channel_link.layout import PIXEL_MAPS, PixelMap
from frontporch.models.errors import one_of

from ..core import Core

_COLOURS = ("r", "g", "b")
_PIXEL = {"r": 8, "g": 8, "b": 8, "hsync": 1, "vsync": 1, "de": 1}


def _places(core: Core, pixel_map: PixelMap) -> Iterator[tuple[int, Value]]:
    """Each bit of the word that is in use, with the bit of the pixel that it carries."""
    for name in _PIXEL:
        bits = getattr(pixel_map, name) if name in _COLOURS else (getattr(pixel_map, name),)
        yield from zip(bits, getattr(core, name)[-len(bits) :], strict=True)


class ChannelLinkPack(Core):
    """Arranges a pixel as a word for `channel_link_tx`. Wiring only.

    pixel_map  "vesa-24" or "jeida-24" for 28 bits; "jeida-18" for 21, without bits 1 and 0.

    r, g, b           in   The colour.
    hsync, vsync, de  in   The syncs and the data enable, in the panel's polarity.
    word              out  For `txin`. The spare bit is 0.
    """

    name = "channel_link_pack"
    latency = 0

    def __init__(self, *, pixel_map: str = "vesa-24") -> None:
        self._map = PIXEL_MAPS[one_of("pixel map", pixel_map, PIXEL_MAPS)]
        self.domains = {}
        pixel = {name: In(bits) for name, bits in _PIXEL.items()}
        super().__init__(pixel | {"word": Out(self._map.width)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        places = dict(_places(self, self._map))
        m.d.comb += self.word.eq(Cat(places.get(n, Const(0, 1)) for n in range(len(self.word))))
        return m


class ChannelLinkUnpack(Core):
    """Takes a pixel out of a word from `channel_link_rx`. Wiring only.

    pixel_map  "vesa-24" or "jeida-24" for 28 bits; "jeida-18" for 21, with bits 1 and 0 at 0.

    word              in   From `rxout`.
    r, g, b           out  The colour.
    hsync, vsync, de  out  The syncs and the data enable, as they were sent.
    """

    name = "channel_link_unpack"
    latency = 0

    def __init__(self, *, pixel_map: str = "vesa-24") -> None:
        self._map = PIXEL_MAPS[one_of("pixel map", pixel_map, PIXEL_MAPS)]
        self.domains = {}
        pixel = {name: Out(bits) for name, bits in _PIXEL.items()}
        super().__init__({"word": In(self._map.width)} | pixel)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        places, pixel_bits = zip(*_places(self, self._map), strict=True)
        m.d.comb += Cat(pixel_bits).eq(Cat(self.word[place] for place in places))
        return m
