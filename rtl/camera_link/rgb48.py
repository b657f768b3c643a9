"""16-bit RGB over Camera Link Base, which has no format that wide."""

from amaranth import Cat, Module, Signal
from amaranth.lib.wiring import In, Out

from ..core import Core


class CameraLinkRgb48(Core):
    """Sends each 48-bit pixel as three words for a 16x1 `camera_link_pack`: red, green, blue.

    red, green, blue    in   The pixel.
    valid               in   Takes it. Leave three cycles a pixel: a new one drops what is left.
    lval, fval          in   Line and frame valid.
    tap1, dval          out  A colour and 1, or both 0.
    lval_out, fval_out  out  The flags, kept high until the last colour has gone.
    """

    name = "camera_link_rgb48"
    latency = 1

    def __init__(self) -> None:
        super().__init__(
            {
                **dict.fromkeys(("red", "green", "blue"), In(16)),
                **dict.fromkeys(("valid", "lval", "fval"), In(1)),
                "tap1": Out(16),
                **dict.fromkeys(("dval", "lval_out", "fval_out"), Out(1)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        waiting, pending = Signal(32), Signal(2)
        with m.If(self.valid):
            m.d.sync += [
                self.tap1.eq(self.red),
                waiting.eq(Cat(self.green, self.blue)),
                pending.eq(0b11),
            ]
        with m.Else():
            m.d.sync += [
                self.tap1.eq(waiting[:16]),
                waiting.eq(waiting[16:]),
                pending.eq(pending[1]),
            ]
        sending = self.valid | pending[0]
        m.d.sync += [
            self.dval.eq(sending),
            self.lval_out.eq(self.lval | sending),
            self.fval_out.eq(self.fval | sending),
        ]
        return m
