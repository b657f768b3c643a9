"""The I/O stage that runs on a clock of seven times the word rate, in the domain `bit`."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from frontporch.models.channel_link.layout import SLOTS


def word_phase(m: Module) -> Signal:
    """A flag that changes with every word, by which a faster clock finds the word clock's edge.

    Like the registers that follow it, it has no reset: so no reset can move the word boundary.
    """
    phase = Signal(name="word_phase", reset_less=True)
    m.d.sync += phase.eq(~phase)
    return phase


class Serializer(wiring.Component):
    """Sends `frame`, from the domain `sync`, one `slot` at a time.

    It takes the frame six bit clocks after the edge that made it.
    """

    def __init__(self, lanes: int) -> None:
        super().__init__({"frame": In(SLOTS * lanes), "slot": Out(lanes)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        seen = Signal(SLOTS - 2, reset_less=True)
        load = Signal(reset_less=True)
        shifter = Signal.like(self.frame)
        m.d.bit += [
            seen.eq(Cat(word_phase(m), seen)),
            load.eq(seen[-1] ^ seen[-2]),
            shifter.eq(Mux(load, self.frame, shifter[len(self.slot) :])),
        ]
        m.d.comb += self.slot.eq(shifter)
        return m


class Deserializer(wiring.Component):
    """Cuts the stream of `slot` into frames, and makes a clock and a reset for the word logic.

    `frame` and `powered` change three bit clocks before `word_clk` rises, and `strobe` rises four
    bit clocks after it. `word_rst` is to be used asynchronously, since `word_clk` stops in reset.
    """

    def __init__(self, lanes: int) -> None:
        super().__init__(
            {
                "slot": In(lanes),
                "pwrdn_n": In(1),
                "frame": Out(SLOTS * lanes),
                "powered": Out(1),
                "word_clk": Out(1),
                "word_rst": Out(1, init=1),
                "strobe": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        ring = Signal(SLOTS)
        full, settled = ring[-1], ring[2]
        started = Signal()
        shifter = Signal(len(self.frame), reset_less=True)
        held = Signal(len(self.frame), reset_less=True)
        m.d.bit += [
            self.word_rst.eq(0),
            ring.eq(Cat(full | self.word_rst, ring)),
            shifter.eq(Cat(shifter[len(self.slot) :], self.slot)),
            held.eq(Mux(full, shifter, held)),
            self.powered.eq(full & self.pwrdn_n | ~full & self.powered),
            started.eq(started | full),
            self.word_clk.eq(settled & started | self.word_clk & ~full),
            self.strobe.eq(full & self.powered | self.strobe & ~settled),
        ]
        m.d.comb += self.frame.eq(held)
        return m
