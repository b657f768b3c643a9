"""The I/O stage that uses both edges of a clock of 3.5 times the word rate, in the domain `ddr`.

Two words take seven cycles, and one cycle holds a slot of each. Every second edge of the word
clock meets a rising edge of `ddr_clk`; the stage works whichever of the two that is.
"""

from amaranth import Cat, ClockDomain, ClockSignal, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from frontporch.models.channel_link.layout import SLOTS

from .stage_7x import word_phase


def _beats(m: Module, cycles: int) -> Signal:
    """A pulse for every two words. Bit n is high n + 2 cycles after the first word's edge."""
    seen = Signal(2, reset_less=True)
    beats = Signal(cycles, reset_less=True)
    m.d.ddr += [seen.eq(Cat(word_phase(m), seen)), beats.eq(Cat(seen[0] & ~seen[1], beats))]
    return beats


class DdrSerializer(wiring.Component):
    """Sends `frame`, from the domain `sync`, two `slots` at a time, the earlier in the low half.

    It takes a frame four to six bit times after the edge that made it.
    """

    def __init__(self, lanes: int) -> None:
        self._lanes = lanes
        super().__init__({"frame": In(SLOTS * lanes), "slots": Out(2 * lanes)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        beats = _beats(m, 4)
        shifter = Signal((SLOTS + 1) * self._lanes)
        shifted = shifter[2 * self._lanes :]
        after_last_slot = Cat(shifted[: self._lanes], self.frame)
        m.d.ddr += shifter.eq(Mux(beats[0], self.frame, Mux(beats[3], after_last_slot, shifted)))
        m.d.comb += self.slots.eq(shifter)
        return m


class DdrDeserializer(wiring.Component):
    """Cuts the stream of `slots` into frames for the domain `sync`.

    `frame` changes three to five bit times before the edge that takes it. Nothing here outlives
    two words, so nothing needs a reset.
    """

    def __init__(self, lanes: int) -> None:
        self._lanes = lanes
        super().__init__({"slots": In(2 * lanes), "frame": Out(SLOTS * lanes)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        beats = _beats(m, 6)
        take = Signal(reset_less=True)
        shifter = Signal((SLOTS + 1) * self._lanes, reset_less=True)
        held = Signal(len(self.frame), reset_less=True)
        m.d.ddr += [
            take.eq(beats[1] | beats[5]),
            shifter.eq(Cat(shifter[2 * self._lanes :], self.slots)),
            held.eq(Mux(take, Mux(beats[2], shifter[self._lanes :], shifter), held)),
        ]
        m.d.comb += self.frame.eq(held)
        return m


def _falling_edge(m: Module) -> None:
    m.domains.falling = ClockDomain(clk_edge="neg", reset_less=True, local=True)
    m.d.comb += ClockSignal("falling").eq(ClockSignal("ddr"))


class DdrOutput(wiring.Component):
    """What `amaranth.lib.io.DDRBuffer` does for an output, in plain flip-flops."""

    def __init__(self, lanes: int) -> None:
        super().__init__({"slots": In(2 * lanes), "pins": Out(lanes)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        _falling_edge(m)
        lanes = len(self.pins)
        both = Signal(2 * lanes, reset_less=True)
        second = Signal(lanes)
        # The clock itself does not pick the half: the pins would race whatever samples them.
        rose, fell = Signal(reset_less=True), Signal()
        m.d.ddr += [both.eq(self.slots), rose.eq(~rose)]
        m.d.falling += [second.eq(both[lanes:]), fell.eq(rose)]
        m.d.comb += self.pins.eq(Mux(rose ^ fell, both[:lanes], second))
        return m


class DdrInput(wiring.Component):
    """What `amaranth.lib.io.DDRBuffer` does for an input, in plain flip-flops."""

    def __init__(self, lanes: int) -> None:
        super().__init__({"pins": In(lanes), "slots": Out(2 * lanes)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        _falling_edge(m)
        first = Signal(len(self.pins), reset_less=True)
        second = Signal(len(self.pins))
        both = Signal(len(self.slots), reset_less=True)
        m.d.falling += second.eq(self.pins)
        m.d.ddr += [first.eq(self.pins), both.eq(Cat(first, second))]
        m.d.comb += self.slots.eq(both)
        return m
