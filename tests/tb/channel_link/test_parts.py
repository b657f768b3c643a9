from pathlib import Path

from frontporch.rtl import make_core
from frontporch.tb.sim import Design
from tests.tb.parts.support import board, run_all

HERE = Path(__file__).parent

BOTH_ENDS = """
module both_ends (
    input clk, bit_clk, rst, input [27:0] txin, output [3:0] txout, output txclk_out,
    input [3:0] rxin, input rxclk_in, output [27:0] rxout, output rxclk_out, locked
);
  channel_link_tx tx (.clk, .rst, .bit_clk, .bit_rst(rst), .pwrdn_n(1'b1), .txin, .txout,
                      .txclk_out, .oe());
  channel_link_rx rx (.bit_clk, .bit_rst(rst), .pwrdn_n(1'b1), .rxin, .rxclk_in, .rxout,
                      .rxclk_out, .locked, .lock_losses(), .bad_clock_words());
endmodule
"""


def test_source_and_sink_at_the_wire(sim):
    run_all(board(), HERE / "cocotb_wires.py", sim)


def test_source_and_sink_against_the_exported_cores(sim):
    texts = {"both_ends.v": BOTH_ENDS}
    for name in ("channel_link_tx", "channel_link_rx"):
        texts |= Design.from_core(make_core(name)).texts
    run_all(Design(top="both_ends", texts=texts), HERE / "cocotb_cores.py", sim)
