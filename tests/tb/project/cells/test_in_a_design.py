"""Cells within a design that `check` runs."""

import pytest

from frontporch.models import InputError
from tests.tb.project.cells.bench import simulate
from tests.tb.project.support import BODY_LINE, check, levels, notes, top

LANES = """
    wire fifth, quarter, key_in; reg [1:0] count = 0; reg [9:0] a = 10'h2c6; reg [3:0] b4 = 1, c4 = 1;
    CLKDIV #("5") divider (.CLKOUT(fifth), .HCLKIN(clk));
    BUFR #("4") region (.O(quarter), .I(clk), .CE());
    always @(posedge clk) count <= count + 1;
    always @(posedge fifth) a <= ~a;
    always @(posedge quarter) b4 <= {b4[2:0], b4[3]};
    always @(posedge count[1]) c4 <= {c4[2:0], c4[3]};
    OSER10 gowin (level[0], a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], fifth, clk, );
    OSERDESE2 #(.DATA_RATE_OQ("SDR"))
      buffered (.OQ(level[1]), .CLK(clk), .CLKDIV(quarter), .D1(b4[0]), .D2(b4[1]), .D3(b4[2]), .D4(b4[3])),
      fabric (.OQ(level[2]), .CLK(clk), .CLKDIV(count[1]), .D1(c4[0]), .D2(c4[1]), .D3(c4[2]), .D4(c4[3]));
    SB_IO #(6'b010101) registered (.PACKAGE_PIN(level[3]), .OUTPUT_CLK(clk), .D_OUT_0(count[0]));
    SB_IO #(6'b000001) button (.PACKAGE_PIN(key), .D_IN_0(key_in));
    ODDR2 #("C0") spartan (.Q(level[4]), .C0(clk), .C1(~clk), .D0(1'b0), .D1(count[1]));
    OBUFT driven (.O(level[5]), .I(count[1] ^ key_in));
    assign level[7:6] = 0;
"""  # noqa: E501
PERIODS = ["1001101100", *["1000010000100001"] * 2, "01", "0011", "0011"]
"""On each bit of `level`. A row has the second half of a cycle, so OSER10 shows its odd bits."""


@pytest.mark.parametrize("sim", ["icarus", "verilator"])
def test_divided_clocks_and_open_inputs_work_under_each_simulator(tmp_path, sim):
    run = check(tmp_path, LANES, sim=sim, text=top(LANES, ports="input rst, key,"))
    reds = levels(tmp_path, run, 32)
    streams = ["".join(str(red >> bit & 1) for red in reds) for bit in range(len(PERIODS))]
    assert [s for s, period in zip(streams, PERIODS, strict=True) if s not in period * 20] == []
    assert "/cells/" not in notes(run)


@pytest.mark.parametrize(
    ("instance", "message"),
    [
        ("OSERDESE2 #(.DATA_WIDTH(12)) u (.OQ(level[0]));", "OSERDESE2: DATA_WIDTH must be"),
        ('CLKDIV #("9") u (.CLKOUT(level[0]));', "CLKDIV: DIV_MODE must be"),
        ('altsyncram #(.enable_ecc("TRUE")) u (.q_a(level[0]));', "altsyncram: enable_ecc must"),
        ("pROM #(.BIT_WIDTH(12)) u (.DO(level));", "pROM: BIT_WIDTH"),
    ],
)
def test_a_value_that_is_not_modelled_is_refused_by_name(tmp_path, instance, message):
    with pytest.raises(InputError, match=rf"top\.v:{BODY_LINE}: {message}"):
        check(tmp_path, instance)


STEPS = {  # The instance, and `q` before each clock edge, as `n` counts from 0.
    "scfifo": (
        "scfifo #(8, 2, 4) u (.clock(clk), .data(n + 8'd10), .wrreq(n < 6), .rdreq(n > 5), .q(q));",
        [0, 0, 0, 0, 0, 0, 0, 10, 11, 12, 13, 13],
    ),
    "dcfifo_mixed_widths": (
        """dcfifo_mixed_widths #(16, 2, 8, 3, 4) u (.wrclk(clk), .rdclk(clk), .data({n, 8'd99}),
            .wrreq(n == 1 || n == 2), .rdreq(n > 5), .q(q));""",
        [0, 0, 0, 0, 0, 0, 0, 99, 1, 99, 2, 2],
    ),
    "lpm_mult": (
        """lpm_mult #(8, 4, 12, 1, "SIGNED", 2)
            u (.clock(clk), .dataa(n), .datab(4'hd), .result(q));""",
        [0, 0, 0, 253, 250, 247],
    ),
    "lpm_divide": (
        "lpm_divide #(8, 4) u (.numer(n), .denom(4'd3), .quotient(q));",
        [0, 0, 0, 1, 1, 1, 2],
    ),
    "lpm_counter": ('lpm_counter #(8, "DOWN", 3) u (.clock(clk), .q(q));', [0, 2, 1, 0, 2]),
    "xpm_cdc_gray": (
        "xpm_cdc_gray #(.DEST_SYNC_FF(2), .WIDTH(8)) u (clk, n, clk, q);",
        [0, 0, 0, 0, 1, 2],
    ),
    "xpm_memory_sdpram": (
        """xpm_memory_sdpram #(.WRITE_DATA_WIDTH_A(16), .BYTE_WRITE_WIDTH_A(8), .ADDR_WIDTH_A(7),
            .READ_DATA_WIDTH_B(8), .ADDR_WIDTH_B(8)) u (.clka(clk), .ena(1'b1), .wea({n == 0, 1'b1}),
            .addra(7'd0), .dina({n + 8'd50, n}), .enb(1'b1), .regceb(1'b1), .addrb(n & 8'd1), .doutb(q));""",  # noqa: E501
        [0, 0, 0, 50, 1, 50, 3],
    ),
    "SDPB": (
        """SDPB #(.BIT_WIDTH_0(8), .BIT_WIDTH_1(4)) u (.CLKA(clk), .CLKB(clk), .CEA(n == 0),
            .CEB(1'b1), .DI(32'h95), .ADB({11'b0, n[0], 2'b0}), .DO(q));""",
        [0, 0, 9, 5, 9],
    ),
}


@pytest.mark.parametrize("name", STEPS)
def test_a_cell_gives_the_values_worked_out_for_it(tmp_path, name):
    instance, wanted = STEPS[name]
    design = f"module dut (input clk, input [7:0] n, output [7:0] q); {instance} endmodule"
    bench = f"""module bench;
        reg clk = 0; reg [7:0] n = 0; wire [7:0] q; dut dut (.*);
        initial repeat ({len(wanted)}) begin #1 $display(q); clk = 1; #1 clk = 0; n++; end
      endmodule"""
    assert list(map(int, simulate(tmp_path, design, bench))) == wanted
