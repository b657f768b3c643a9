"""The clocks of a linear CCD and of its VSP3200 or VSP3210."""

from itertools import accumulate

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from frontporch.models.errors import InputError, in_range
from frontporch.models.vsp3200.assumptions import Assumptions

from ..core import Core

TIMING_PINS = ("adcck", "ck1", "ck2", "clp", "sh", "rs", "phi")


class ScannerTiming(Core):
    """Makes CK1, CK2, ADCCK and CLP in the phases that the datasheet demands, and the line timing.

    A line is dummy, black, effective and gap pixels, in that order. A pixel is one period of
    `adcck`, or three. Every output comes from a flip-flop, and is low between lines.

    adcck_cycles  Clock cycles in a period of `adcck`: even, and at least 6. Keep `adcck` to 8 MHz.
    pixels        The effective pixels; `dummy_pixels` and `black_pixels` come before them.
    gap_pixels    These drain the ADC, so there are at least 3 more than its latency.
    assumptions   Gives that latency, which is not the vendor's figure.

    Inputs
        run             Starts a line, and then the next. A line always finishes.
        one_channel     One conversion a pixel instead of three. Read as a line starts.
        line_clamp      Clamp only the dummy pixels instead of all. Read as a line starts.
    Outputs
        adcck, ck1, ck2, clp
                        The chip's pins.
        sh, rs, phi     For the CCD: the line's first pixel, the reset gate, and the video level.
        black, active   High in the black pixels, and in the effective ones.
        busy            High throughout a line.
    """

    name = "scanner_timing"
    latency = 1

    def __init__(
        self,
        *,
        assumptions: Assumptions | str = "default",
        adcck_cycles: int = 6,
        pixels: int = 64,
        dummy_pixels: int = 4,
        black_pixels: int = 4,
        gap_pixels: int = 12,
    ) -> None:
        self._period = in_range("adcck_cycles", adcck_cycles, 6, 1024)
        if adcck_cycles % 2:
            raise InputError(f"adcck_cycles is {adcck_cycles}; use an even number")
        self._regions = (
            in_range("dummy_pixels", dummy_pixels, 1, 4095),
            in_range("black_pixels", black_pixels, 0, 4095),
            in_range("pixels", pixels, 1, 65535),
            in_range("gap_pixels", gap_pixels, Assumptions.of(assumptions).adc_latency + 3, 65535),
        )
        inputs = dict.fromkeys(("run", "one_channel", "line_clamp"), In(1))
        super().__init__(inputs | dict.fromkeys((*TIMING_PINS, "black", "active", "busy"), Out(1)))

    def elaborate(self, platform: object) -> Module:
        m, period, half = Module(), self._period, self._period // 2
        last_dummy, last_black, last_active, last = (n - 1 for n in accumulate(self._regions))
        # These are set whenever no line is running, so they need no reset.
        phase = Signal(range(period), reset_less=True)
        conversion = Signal(range(3), reset_less=True)
        pixel = Signal(range(last + 1), reset_less=True)
        one_channel, line_clamp = Signal(reset_less=True), Signal(reset_less=True)
        last_conversion = one_channel | conversion[1]
        conversion_ends = phase == period - 1
        pixel_ends = conversion_ends & last_conversion

        # Each pin is decoded from the cycle before the one in which it shows.
        with m.If(~self.busy | pixel_ends & (pixel == last)):
            m.d.sync += [pin.eq(self.run) for pin in (self.busy, self.adcck, self.clp)]
            m.d.sync += [
                self.sh.eq(self.run),
                self.rs.eq(self.run),
                Cat(self.phi, phase, conversion, pixel).eq(0),
                one_channel.eq(self.one_channel),
                line_clamp.eq(self.line_clamp),
            ]
        with m.Else():
            m.d.sync += [
                phase.eq(Mux(conversion_ends, 0, phase + 1)),
                self.adcck.eq(conversion_ends | (phase < half - 1)),
                self.ck1.eq((conversion == 0) & (phase < half - 2)),
                self.ck2.eq(last_conversion & (phase >= half - 1) & (phase < period - 3)),
                self.rs.eq(pixel_ends),
            ]
            with m.If((phase == half - 1) & (one_channel | conversion[0])):
                m.d.sync += self.phi.eq(1)
            with m.If(pixel_ends):
                m.d.sync += [Cat(conversion, self.phi, self.sh).eq(0), pixel.eq(pixel + 1)]
                with m.If(pixel == last_dummy):
                    m.d.sync += [self.clp.eq(~line_clamp), self.black.eq(1)]
                with m.If(pixel == last_black):
                    m.d.sync += [self.black.eq(0), self.active.eq(1)]
                with m.If(pixel == last_active):
                    m.d.sync += self.active.eq(0)
            with m.Elif(conversion_ends):
                m.d.sync += conversion.eq(conversion + 1)
        return m
