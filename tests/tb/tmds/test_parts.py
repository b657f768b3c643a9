from pathlib import Path

from frontporch.tb.sim import Design
from tests.tb.parts.support import run_all

WIRES = """
module wires (
    input clk, rst,
    input [2:0] serial_lanes, serial_lanes_n, input serial_lane_clock, serial_lane_clock_n,
    input [7:0] ddr_lanes, input [9:0] words_lane0, words_lane1, words_lane2, input [4:0] odd_lanes
);
endmodule
"""


def test_source_and_sink_at_the_wire(sim):
    design = Design(top="wires", texts={"wires.v": WIRES})
    run_all(design, Path(__file__).with_name("cocotb_tmds.py"), sim)
