"""The Channel Link transmitter."""

from amaranth import Cat, Module, Value
from amaranth.lib import io
from amaranth.lib.wiring import In, Out

from frontporch.models.channel_link.layout import SLOTS

from .end import LinkEnd
from .stage_7x import Serializer
from .stage_ddr import DdrOutput, DdrSerializer
from .wire import Wire, lane_words
from .words import WordEncoder


class ChannelLinkTx(LinkEnd):
    """A 7:1 Channel Link transmitter, with the slot order of the DS90CR281.

    width         28 bits on four lanes, or 21 on three.
    stage         "7x": `bit_clk` is 7 times `clk`, with their rising edges aligned.
                  "ddr": `ddr_clk` is 3.5 times `clk`, and every rising edge of `clk` meets an edge.
                  "serdes": no fast clock; each lane is a 7-bit word, whose bit 0 is sent first.
    invert_lanes  A bit for each data lane whose pair is swapped; `invert_clock` likewise.

    txin       in   The word, taken at each rising edge of `clk`.
    pwrdn_n    in   Low, like `rst`, sends zeros in place of the word, with `oe` low.
    txout      out  The data lanes.
    txclk_out  out  The clock lane: 1100011 in every word.
    oe         out  High while the lanes are to be driven.

    The fast clock's reset cuts the current word short. Resets may be of any length and end at any
    phase; none moves the word boundary.

    The exported "ddr" stage drives the lanes from plain flip-flops, in the module `buffer`. On a
    board, put the FPGA's DDR output cells in its place; in Amaranth, `use_pins` does that.

    Timing constraints, with both clocks from one PLL and `$bit_ns` the time of one bit. For "7x":
        set_max_delay -from [get_clocks clk] -to [get_clocks bit_clk] [expr {3 * $bit_ns}]
        set_max_delay -from [get_cells -hierarchical *word_phase*] -to [get_clocks bit_clk] $bit_ns
    For "ddr":
        set_max_delay -from [get_clocks clk] -to [get_clocks ddr_clk] [expr {3 * $bit_ns}]
        set_max_delay -from [get_cells -hierarchical *word_phase*] -to [get_clocks ddr_clk] $bit_ns
    """

    name = "channel_link_tx"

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
        self.latency = "9 bit times to a word's first slot" if stage == "ddr" else 1
        if stage != "serdes":
            self.slots = SLOTS
            reset = "ddr_rst" if stage == "ddr" else "bit_rst"
            self.serial_ports = (reset, "txout", "txclk_out", "oe")
        super().__init__(
            {
                "txin": In(width),
                "pwrdn_n": In(1),
                "txout": Out(bits * wire.lanes),
                "txclk_out": Out(bits),
                "oe": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.words = words = WordEncoder(self.wire)
        m.d.comb += [words.word.eq(self.txin), words.pwrdn_n.eq(self.pwrdn_n)]
        outputs = Cat(self.txout, self.txclk_out, self.oe)
        if self.stage == "serdes":
            m.d.comb += outputs.eq(Cat(lane_words(words.frame), words.oe))
            return m

        # The enable travels as one more lane, and so keeps in step with the others.
        lanes = len(outputs)
        frame = Cat(Cat(words.frame.word_select(s, lanes - 1), words.oe) for s in range(SLOTS))
        if self.stage == "7x":
            m.submodules.stage = stage = Serializer(lanes)
            m.d.comb += [stage.frame.eq(frame), outputs.eq(stage.slot)]
        else:
            m.submodules.stage = ddr = DdrSerializer(lanes)
            m.d.comb += ddr.frame.eq(frame)
            self._drive_both_edges(m, ddr.slots, outputs)
        return m

    def _drive_both_edges(self, m: Module, slots: Value, outputs: Value) -> None:
        if self._pins is None:
            m.submodules.buffer = plain = DdrOutput(len(outputs))
            m.d.comb += [plain.slots.eq(slots), outputs.eq(plain.pins)]
            return
        m.submodules.buffer = buffer = io.DDRBuffer("o", self._pins, o_domain="ddr")
        first, second = slots[: len(outputs)], slots[len(outputs) :]
        m.d.ddr += self.oe.eq(buffer.oe)
        m.d.comb += [
            buffer.o[0].eq(first[:-1]),
            buffer.o[1].eq(second[:-1]),
            buffer.oe.eq(first[-1] | second[-1]),
        ]
