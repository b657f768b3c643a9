"""Serializers send every word once, lowest bit first, however their clocks are made."""

import pytest

from tests.tb.project.cells.bench import simulate

WORDS = [0x2A7B, 0x1354, 0x00FF, 0x3C01, 0x0992, 0x3FFE, 0x1B2D, 0x2460]


def pins(count, first=0, low=0):
    return ", ".join(f".D{first + n}(word[{low + n}])" for n in range(count))


def e2(width, rate="DDR"):
    """A master and its slave."""
    values = f'.DATA_WIDTH({width}), .DATA_RATE_OQ("{rate}"), .TRISTATE_WIDTH(1)'
    clocks = ".CLK(fast), .CLKDIV(slow), .RST(reset)"
    return f"""wire s1, s2;
        OSERDESE2 #({values}) m (.OQ(q), {clocks}, {pins(8, 1)}, .SHIFTIN1(s1), .SHIFTIN2(s2));
        OSERDESE2 #({values}, .SERDES_MODE("SLAVE"))
            s ({clocks}, {pins(6, 3, 8)}, .SHIFTOUT1(s1), .SHIFTOUT2(s2));"""


def spartan6(width):
    """A master and its slave, with the buffer that marks the words."""
    values = f'.DATA_WIDTH({width}), .DATA_RATE_OQ("SDR"), .DATA_RATE_OT("SDR")'
    clocks = ".CLK0(io), .CLKDIV(slow), .RST(reset), .IOCE(strobe)"
    return f"""wire io, strobe, down, up;
        BUFPLL #(.DIVIDE({width})) b (.PLLIN(fast), .IOCLK(io), .SERDESSTROBE(strobe));
        OSERDES2 #({values}, .SERDES_MODE("MASTER"))
            m (.OQ(q), {clocks}, {pins(4, 1, 4)}, .SHIFTOUT1(down), .SHIFTIN3(up));
        OSERDES2 #({values}, .SERDES_MODE("SLAVE"))
            s ({clocks}, {pins(4, 1)}, .SHIFTIN1(down), .SHIFTOUT3(up));"""


GOWIN, ECP5 = ".FCLK(fast), .PCLK(slow), .RESET(reset)", ".ECLK(fast), .SCLK(slow), .RST(reset)"
SERIALIZERS = {  # The bits in a word, the half cycles that one bit lasts, and the instance.
    "OSERDESE2 10": (10, 1, e2(10)),
    "OSERDESE2 14": (14, 1, e2(14)),
    "OSERDESE2 8": (8, 1, e2(8)),
    "OSERDESE2 7 SDR": (7, 2, e2(7, "SDR")),
    "OSERDESE3": (8, 1, "OSERDESE3 u (.OQ(q), .CLK(fast), .CLKDIV(slow), .D(word[7:0]));"),
    "OSERDES2 5": (5, 2, spartan6(5)),
    "OSERDES2 7": (7, 2, spartan6(7)),
    "OSER4": (4, 1, f"OSER4 u (.Q0(q), {GOWIN}, {pins(4)});"),
    "OVIDEO": (7, 1, f"OVIDEO u (.Q(q), {GOWIN}, {pins(7)});"),
    "OSER8": (8, 1, f"OSER8 u (.Q0(q), {GOWIN}, {pins(8)});"),
    "OSER10": (10, 1, f"OSER10 u (.Q(q), {GOWIN}, {pins(10)});"),
    "ODDRX2F": (4, 1, f"ODDRX2F u (.Q(q), {ECP5}, {pins(4)});"),
    "ODDR71B": (7, 1, f"ODDR71B u (.Q(q), {ECP5}, {pins(7)});"),
    "ODDRX1F": (2, 1, f"ODDRX1F u (.Q(q), .SCLK(fast), {pins(2)});"),
    "Gowin ODDR": (2, 1, f"ODDR u (.Q0(q), .CLK(fast), {pins(2)});"),
    "AMD ODDR": (2, 1, f'ODDR #("SAME_EDGE") u (.Q(q), .C(fast), {pins(2, 1)});'),
    "ODDR2": (2, 1, f'ODDR2 #("C0") u (.Q(q), .C0(fast), .C1(~fast), {pins(2)});'),
    "ODDRE1": (2, 1, f"ODDRE1 u (.Q(q), .C(fast), {pins(2, 1)});"),
    "altddio_out": (2, 1, "altddio_out u (word[0], word[1], fast, , , , , , , q);"),
}


@pytest.mark.parametrize("name", SERIALIZERS)
def test_words_go_out_lowest_bit_first_at_any_phase_of_the_slow_clock(tmp_path, name):
    width, halves_a_bit, instance = SERIALIZERS[name]
    halves = width * halves_a_bit
    design = (
        f"module dut (input fast, slow, reset, input [13:0] word, output q); {instance} endmodule"
    )
    # For each phase, one slow clock that moves with the fast one, and one that moves after it.
    bench = f"""module bench;
        reg fast = 0, reset = 1; integer half = 0; reg [13:0] words [0:7];
        initial begin {"".join(f"words[{n}] = {word};" for n, word in enumerate(WORDS))} end
        always #2 begin fast = !fast; half++; end
        for (genvar n = 0; n < {2 * halves}; n++) begin : copy
          reg slow = 0; reg [2:0] index = 0; wire q; reg [399:0] sent;
          wire due = (half + n / 2) % {halves} < {halves // 2};
          always @(due) if (n % 2) slow <= due; else slow = due;
          always @(posedge slow) index <= index + 1;
          dut dut (fast, slow, reset, words[index], q);
          always @(fast) #1 sent = {{sent, q}};
          initial #1000 $display("%b", sent[239:0]);
        end
        initial begin #41 reset = 0; #960 $finish; end
      endmodule"""
    bits = "".join(f"{word:014b}"[::-1][:width] for word in WORDS)
    wanted = "".join(bit * halves_a_bit for bit in bits) * 20
    lines = simulate(tmp_path, design, bench)
    assert len(lines) == 2 * halves
    assert [line for line in lines if line[-180:] not in wanted] == []


@pytest.mark.parametrize(
    ("instance", "period"),
    [
        ('CLKDIV #("5") u (.CLKOUT(q), .HCLKIN(clock));', "1111110000"),
        ('CLKDIV #("3.5") u (.CLKOUT(q), .HCLKIN(clock));', "1111000"),
        ("CLKDIV2 u (.CLKOUT(q), .HCLKIN(clock));", "1100"),
        ('CLKDIVF #(.DIV("3.5")) u (.CDIVX(q), .CLKI(clock));', "1111000"),
        ('BUFR u (.O(q), .I(clock)); defparam u.BUFR_DIVIDE = "5";', "1111000000"),
        ('BUFR #("1") u (q, , , clock);', "10"),
        ("BUFGCE u (.O(q), .I(clock), .CE());", "10"),
        ("DHCEN u (.CLKOUT(q), .CLKIN(clock));", "10"),
    ],
)
def test_a_divided_clock_moves_before_the_fast_clocks_registers_do(tmp_path, instance, period):
    bench = """module bench;
        reg clock = 0; wire q; integer count = 0, before_edge = 0; reg [59:0] seen;
        dut dut (clock, q);
        always #2 begin before_edge = count; clock = !clock; end
        always @(clock) count <= count + 1;
        always @(clock) #1 seen = {seen, q};
        always @(posedge q) if (count != before_edge) $display("race");
        initial begin #400 $display("%b", seen); $finish; end
      endmodule"""
    [seen] = simulate(tmp_path, f"module dut (input clock, output q); {instance} endmodule", bench)
    assert seen in period * 40
