# amaranth: UnusedElaboratable=no
"""Cores with a rare fault, which a proof must find. A later assignment overrides the real one."""

from amaranth import Module

from frontporch.rtl.channel_link import ChannelLinkRx
from frontporch.rtl.vsp3200 import Vsp3200Registers


class RxWrongAtOnePhase(ChannelLinkRx):
    """A `serdes` receiver that loses a bit at one of the seven alignments."""

    def elaborate(self, platform: object) -> Module:
        m = super().elaborate(platform)
        with m.If(self.rxclk_in == 0b0001111):
            m.d.comb += self.rxout[0].eq(0)
        return m


class RxWrongForOneWord(ChannelLinkRx):
    """A receiver that corrupts one word of all that there are."""

    def elaborate(self, platform: object) -> Module:
        m = super().elaborate(platform)
        with m.If(m.submodules.words.word == 0x12345):
            m.d.comb += self.rxout[0].eq(0)
        return m


class RegistersWithAlias(Vsp3200Registers):
    """Registers in which a parallel write to the reserved address lands in `gain_b`."""

    def elaborate(self, platform: object) -> Module:
        m = super().elaborate(platform)
        with m.If(self.ps & self.oe_n & (self.b_in[-3:] == 7)):
            m.d.write += self.gain_b.eq(self.b_in)
        return m
