"""The Channel Link receiver."""

from amaranth import Cat, ClockDomain, DomainRenamer, Module, Value
from amaranth.lib import io
from amaranth.lib.wiring import In, Out

from frontporch.models.channel_link.layout import SLOTS

from .counter import COUNT_BITS
from .end import LinkEnd
from .stage_7x import Deserializer
from .stage_ddr import DdrDeserializer, DdrInput
from .wire import Wire, frame_of
from .words import WordDecoder

_LATENCY: dict[str, int | str] = {
    "7x": "12 to 18 bit clocks from a word's last slot, by its alignment",
    "ddr": "4 words from a word's last slot, or 5 if that is the last slot of a `clk` cycle",
    "serdes": 2,
}


class ChannelLinkRx(LinkEnd):
    """A 7:1 Channel Link receiver, with the slot order of the DS90CR282.

    It finds the word boundary from the clock lane, at any of the seven phases. The eighth good
    clock word in a row locks it, and a single bad one unlocks it. It does not recover a clock:
    the sampling clock comes from a PLL on the clock lane, with its edges in the middle of the bits.

    width         28 bits on four lanes, or 21 on three.
    stage         "7x": `bit_clk` samples the lanes, and is the only clock.
                  "ddr": `ddr_clk` is 3.5 times `clk`, and every rising edge of `clk` meets an edge.
                  "serdes": each lane is a 7-bit word at any alignment, whose bit 0 came first.
    invert_lanes  A bit for each data lane whose pair is swapped; `invert_clock` likewise.

    rxin             in   The data lanes.
    rxclk_in         in   The clock lane, sampled like data.
    pwrdn_n          in   Low drops the lock, holds `rxout` and stops `rxclk_out`. Read once a word.
    rxout            out  The word. It holds while `locked` is low.
    rxclk_out        out  "7x" only: rises in the middle of each `rxout`, locked or not. It stops
                          low in reset. With the other stages the outputs belong to `clk`.
    locked           out  High with each `rxout` that is a new word.
    lock_losses      out  Locks lost since reset, other than by power-down. Stops at 65535.
    bad_clock_words  out  Word times without a clock word, after a first lock. Stops at 65535.

    One cycle of reset is enough, at any phase. `ddr_rst` has no effect.

    The exported "ddr" stage samples the lanes with plain flip-flops, in the module `buffer`. On a
    board, put the FPGA's DDR input cells in its place; in Amaranth, `use_pins` does that.

    Timing constraints, with `$bit_ns` the time of one bit. "7x" divides `bit_clk` by seven:
        create_generated_clock -name word_clk -source [get_ports bit_clk] -edges {1 9 15} \\
            [get_nets word_clk]
        set_max_delay -from [get_clocks bit_clk] -to [get_clocks word_clk] [expr {3 * $bit_ns}]
        set_max_delay -from [get_clocks word_clk] -to [get_clocks bit_clk] [expr {3 * $bit_ns}]
        set_false_path -hold -from [get_clocks bit_clk] -to [get_clocks word_clk]
    "ddr" takes both clocks from one PLL:
        set_max_delay -from [get_clocks ddr_clk] -to [get_clocks clk] [expr {3 * $bit_ns}]
        set_max_delay -from [get_cells -hierarchical *word_phase*] -to [get_clocks ddr_clk] $bit_ns
    """

    name = "channel_link_rx"

    def __init__(
        self,
        *,
        width: int = 28,
        stage: str = "7x",
        invert_lanes: int = 0,
        invert_clock: bool = False,
    ) -> None:
        wire = Wire(width=width, invert_lanes=invert_lanes, invert_clock=invert_clock)
        bits = self._configure(wire, stage)
        self.latency = _LATENCY[stage]
        if stage == "7x":
            self.domains = {"bit": 1}
        elif stage == "ddr":
            self.slots = SLOTS
            self.serial_ports = ("ddr_rst", "rxin", "rxclk_in")
        super().__init__(
            {
                "rxin": In(bits * wire.lanes),
                "rxclk_in": In(bits),
                "pwrdn_n": In(1),
                "rxout": Out(width),
                **({"rxclk_out": Out(1)} if stage == "7x" else {}),
                "locked": Out(1),
                "lock_losses": Out(COUNT_BITS),
                "bad_clock_words": Out(COUNT_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        words = WordDecoder(self.wire)
        inputs = Cat(self.rxin, self.rxclk_in)
        if self.stage == "7x":
            m.domains.word = word = ClockDomain(async_reset=True, local=True)
            m.submodules.words = DomainRenamer("word")(words)
            m.submodules.stage = stage = Deserializer(self.wire.pairs)
            m.d.comb += [
                stage.slot.eq(inputs),
                stage.pwrdn_n.eq(self.pwrdn_n),
                word.clk.eq(stage.word_clk),
                word.rst.eq(stage.word_rst),
                words.frame.eq(stage.frame),
                words.pwrdn_n.eq(stage.powered),
                self.rxclk_out.eq(stage.strobe),
            ]
        else:
            m.submodules.words = words
            frame = self._sample_both_edges(m, inputs) if self.stage == "ddr" else frame_of(inputs)
            m.d.comb += [words.frame.eq(frame), words.pwrdn_n.eq(self.pwrdn_n)]
        m.d.comb += [
            self.rxout.eq(words.word),
            self.locked.eq(words.locked),
            self.lock_losses.eq(words.lock_losses),
            self.bad_clock_words.eq(words.bad_clock_words),
        ]
        return m

    def _sample_both_edges(self, m: Module, inputs: Value) -> Value:
        m.submodules.stage = stage = DdrDeserializer(self.wire.pairs)
        if self._pins is None:
            m.submodules.buffer = plain = DdrInput(self.wire.pairs)
            m.d.comb += [plain.pins.eq(inputs), stage.slots.eq(plain.slots)]
        else:
            m.submodules.buffer = buffer = io.DDRBuffer("i", self._pins, i_domain="ddr")
            m.d.comb += stage.slots.eq(buffer.i)
        return stage.frame
