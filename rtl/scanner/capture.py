"""Rebuilds pixels from the data pins of a VSP3200 or VSP3210."""

from amaranth import Cat, Const, Module, Mux, Signal
from amaranth.lib.wiring import In, Out

from frontporch.models.errors import one_of
from frontporch.models.vsp3200.assumptions import Assumptions
from frontporch.models.vsp3200.layout import COLOURS, CONFIG, PARTS

from ..core import Core
from ..vsp3200.pins import config_field


class ScannerCapture(Core):
    """Turns the chip's words or bytes into 16-bit RGB pixels, in every configuration.

    It follows the chip's MUX and pipeline from the same clocks, and takes the pins in the last
    cycle of each half of `adcck`, when they have had longest to settle.

    part         "vsp3200" with 16 data pins, or "vsp3210" with 8.
    assumptions  Gives the ADC's latency, which is not the vendor's figure.

    Inputs
        adcck, ck1, ck2, active, busy
                    Straight from scanner_timing.
        cfg         What was written to the chip's configuration register.
        data        The chip's data pins.
    Outputs
        red, green, blue
                    A whole pixel while `valid` is high. With one channel, all three are alike.
        valid       High for one cycle for each effective pixel.
        lval, fval  High during a line's effective pixels, and while lines run back to back.
    """

    name = "scanner_capture"

    def __init__(
        self, *, part: str = "vsp3200", assumptions: Assumptions | str = "default"
    ) -> None:
        self._adc_latency = Assumptions.of(assumptions).adc_latency
        self.latency = "1 clock cycle from the rise of adcck that ends a pixel's last word"
        super().__init__(
            {
                **dict.fromkeys(("adcck", "ck1", "ck2", "active", "busy"), In(1)),
                "cfg": In(CONFIG.width),
                "data": In(16 if one_of("part", part, PARTS) == "vsp3200" else 8),
                **dict.fromkeys(COLOURS, Out(16)),
                **dict.fromkeys(("valid", "lval", "fval"), Out(1)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        adcck, ck1, ck2 = Signal(name="adcck_d"), Signal(name="ck1_d"), Signal(name="ck2_d")
        data = Signal(len(self.data), name="data_d")
        m.d.sync += [adcck.eq(self.adcck), ck1.eq(self.ck1), ck2.eq(self.ck2), data.eq(self.data)]

        # A tag travels beside each sample in the ADC: whether it is wanted, and its turn.
        held, slot, high = Signal(), Signal(2), Signal(8)
        tags = Signal(3 * (self._adc_latency + 1))
        wanted, turn = tags[-3], tags[-2:]
        with m.If(ck2 & ~self.ck2):
            m.d.sync += held.eq(self.active)
        with m.If(adcck & ~self.adcck):
            m.d.sync += [
                slot.eq(Mux(slot[1], 0, slot + 1)),
                high.eq(data[-8:]),
                tags.eq(Cat(held, slot, tags)),
            ]
        with m.If(ck1 & ~self.ck1):
            m.d.sync += slot.eq(0)

        one_channel, bgr = config_field(self.cfg, "one_channel"), config_field(self.cfg, "bgr")
        as_bytes = config_field(self.cfg, "demultiplexed") if len(data) == 16 else Const(1)
        word = Mux(as_bytes, Cat(data[-8:], high), data)
        m.d.sync += [self.valid.eq(0), self.fval.eq(self.busy)]
        with m.If(self.adcck & ~adcck):
            m.d.sync += [self.lval.eq(wanted), self.valid.eq(wanted & (one_channel | turn[1]))]
            for place, colour in enumerate(COLOURS):
                with m.If(wanted & (one_channel | (turn == Mux(bgr, 2 - place, place)))):
                    m.d.sync += getattr(self, colour).eq(word)
        return m
