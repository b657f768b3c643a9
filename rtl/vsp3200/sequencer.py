"""The MUX sequencer of the VSP3200 and VSP3210."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from frontporch.models.vsp3200.layout import CHANNEL_CODES, COLOURS, CONFIG

from .pins import clock_on, config_field


class MuxSequencer(wiring.Component):
    """Says in `mux` which channel the ADC sees: 0 red, 1 green, 2 blue."""

    def __init__(self) -> None:
        super().__init__({"ck1": In(1), "adcck": In(1), "cfg": In(CONFIG.width), "mux": Out(2)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # No flip-flop answers to two edges. So ADCCK counts freely, CK1 notes the count, and the
        # place in the sequence is their difference.
        count, origin, slot = Signal(2), Signal(2), Signal(2)
        clock_on(m, "step", self.adcck, rising=False)
        clock_on(m, "restart", self.ck1, rising=False)
        m.d.step += count.eq(Mux(count[1], 0, count + 1))
        m.d.restart += origin.eq(count)
        m.d.comb += slot.eq(count - origin - (count < origin))

        with m.If(config_field(self.cfg, "one_channel")):
            for number, colour in enumerate(COLOURS):
                with m.If(config_field(self.cfg, "channel") == CHANNEL_CODES[colour]):
                    m.d.comb += self.mux.eq(number)
        with m.Else():
            m.d.comb += self.mux.eq(Mux(config_field(self.cfg, "bgr"), 2 - slot, slot))
        return m
