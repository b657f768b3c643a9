"""Camera Link Base: taps into link words, and back."""

from amaranth import Cat, Const, Module, Value
from amaranth.lib.wiring import In, Out

from frontporch.models.camera_link.formats import PIXEL_FORMATS, PixelFormat
from frontporch.models.channel_link.layout import DVAL, FVAL, LVAL, PORT_A, PORT_B, PORT_C, SPARE
from frontporch.models.errors import one_of

from ..core import Core

_WORD_BITS = 28
_FLAGS = {"fval": FVAL, "lval": LVAL, "dval": DVAL, "spare": SPARE}


def _places(pixel_format: str) -> dict[str, tuple[int, ...]]:
    """For each port, the bits of the link word that carry it, from its lowest up."""
    form: PixelFormat = PIXEL_FORMATS[one_of("pixel format", pixel_format, PIXEL_FORMATS)]
    taps = [PORT_A, PORT_B, PORT_C] if form.bits == 8 else [PORT_A + PORT_B, PORT_C + PORT_B[4:]]
    places = {name: tap[: form.bits] for name, tap in zip(form.tap_names, taps, strict=False)}
    return places | {name: (bit,) for name, bit in _FLAGS.items()}


class CameraLinkPack(Core):
    """Arranges taps and flags as a Camera Link Base word for `channel_link_tx`.

    pixel_format  Bits x taps: 8x1, 8x2, 8x3, 10x1, 10x2, 12x1, 12x2, 14x1, 16x1, or rgb24.

    tap1, tap2, tap3  in   Those that the format has. In rgb24 they are red, green and blue.
    fval, lval, dval  in   Frame, line and data valid. They gate nothing.
    spare             in   The spare bit.
    txin              out  The word. Bits that the format leaves free are 0.
    """

    name = "camera_link_pack"
    latency = 1

    def __init__(self, *, pixel_format: str = "16x1") -> None:
        self._places = _places(pixel_format)
        inputs = {name: In(len(bits)) for name, bits in self._places.items()}
        super().__init__(inputs | {"txin": Out(_WORD_BITS)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        word: list[Value] = [Const(0, 1)] * _WORD_BITS
        for name, places in self._places.items():
            for place, bit in zip(places, getattr(self, name), strict=True):
                word[place] = bit
        m.d.sync += self.txin.eq(Cat(word))
        return m


class CameraLinkUnpack(Core):
    """Takes taps and flags out of a Camera Link Base word from `channel_link_rx`.

    pixel_format  Bits x taps: 8x1, 8x2, 8x3, 10x1, 10x2, 12x1, 12x2, 14x1, 16x1, or rgb24.

    rxout             in   The word. Bits that the format leaves free are ignored.
    tap1, tap2, tap3  out  Those that the format has. In rgb24 they are red, green and blue.
    fval, lval, dval  out  Frame, line and data valid.
    spare             out  The spare bit.
    """

    name = "camera_link_unpack"
    latency = 1

    def __init__(self, *, pixel_format: str = "16x1") -> None:
        self._places = _places(pixel_format)
        outputs = {name: Out(len(bits)) for name, bits in self._places.items()}
        super().__init__({"rxout": In(_WORD_BITS)} | outputs)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        for name, places in self._places.items():
            m.d.sync += getattr(self, name).eq(Cat(self.rxout[place] for place in places))
        return m
