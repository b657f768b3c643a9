"""The digital side of the CDK3404 triple video DAC."""

from amaranth import Module, Mux
from amaranth.lib.wiring import In, Out

from ..core import Core

_SYNC_LSB = 112  # CDK3404, "D/A Outputs": G = G7-0 & BLANK + SYNC * 112.


class Cdk3404(Core):
    """The CDK3404's input registers, blank gating and sync on green.

    The outputs are the currents that the chip would source, in LSBs. Sync does not override the
    data, so keep it within blanking. The chip has no reset; this one clears all three currents.

    Inputs
        r, g, b     The pixel.
        sync_n      High adds 112 LSB to green. Tie it low for a picture without sync on green.
        blank_n     Low puts zero in place of the pixel.
    Outputs
        ior, iob    Red and blue, 0 to 255.
        iog         Green, 0 to 367.
    """

    name = "cdk3404"
    latency = 1

    def __init__(self) -> None:
        pixel = {"r": In(8), "g": In(8), "b": In(8), "sync_n": In(1), "blank_n": In(1)}
        super().__init__(pixel | {"ior": Out(8), "iog": Out(9), "iob": Out(8)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        r, g, b = (Mux(self.blank_n, data, 0) for data in (self.r, self.g, self.b))
        m.d.sync += [
            self.ior.eq(r),
            self.iog.eq(g + Mux(self.sync_n, _SYNC_LSB, 0)),
            self.iob.eq(b),
        ]
        return m
