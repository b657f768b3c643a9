"""What vendors' tools accept, what must be refused, and designs that mix VHDL with Verilog."""

from pathlib import Path

import pytest

from frontporch.models.errors import FrontporchError, InputError
from tests.tb.check.support import check, faults, says, written
from tests.tb.project.vhdl.support import IEEE, converted, entity, icarus

EXAMPLE = Path(__file__).parents[4] / "examples" / "vhdl" / "good.vhd"


def outputs(folder, files, inputs=(0, 1, 2, 3), **parameters):
    """Y after a clock edge with each value of A."""
    paths = [written(folder, text, name) for name, text in files.items()]
    sources, parsed = converted([p for p in paths if p.suffix != ".txt"], "Top", **parameters)
    steps = "".join(f'#1 a = {a}; #1 c = 1; #1 $display("= %0d", y); c = 0;' for a in inputs)
    bench = f"""module bench; reg c = 0; reg [3:0] a = 0; wire [7:0] y;
        {parsed.name} dut (.Clk(c), .A(a), .Y(y)); initial begin {steps} end endmodule"""
    lines = icarus(folder, sources, bench).splitlines()
    return [int(line[2:]) for line in lines if line.startswith("= ")]


@pytest.mark.parametrize(
    ("declarations", "body", "expected"),
    [
        (
            "",
            """process (A) begin case A(1 downto 0) is when "00" => Y <= x"05"; when "01" => Y <=
            x"06"; when "10" => case A(0) is when '0' => Y <= x"07"; when '1' => null; end case;
            when "11" => Y <= x"08"; end case; end process;""",
            [5, 6, 7, 8],
        ),
        ("", """with A(0) select Y <= x"05" when '0', x"09" when '1';""", [5, 9, 5, 9]),
        (
            "constant half : integer := N / 2;",
            """process (A) begin case to_integer(A) is when 0 to half - 1 => Y <= x"01";
            when half | 9 => Y <= x"02"; when others => Y <= x"03"; end case; end process;""",
            [1, 1, 2, 3],
        ),
        ("", "process (Clk) begin Y <= resize(A, 8); end process;", [0, 1, 2, 3]),
        (
            "signal c : unsigned(7 downto 0);",
            "process (Clk) begin if Clk = '1' and not Clk'stable then c <= c + 1; end if; "
            "end process; Y <= c;",
            [1, 2, 3, 4],
        ),
        (
            "signal c : integer range 0 to 2;",
            "c <= c + 1 after 1 ns when rising_edge(Clk); Y <= to_unsigned(c, 8);",
            [1, 2, 3, 0],
        ),
        (
            "signal nobody : unsigned(3 downto 0);",
            "Y <= nobody & A;\n-- synthesis translate_off\nnot VHDL\n-- synthesis translate_on",
            [0, 1, 2, 3],
        ),
        ("signal half : unsigned(7 downto 0);", "half(3 downto 0) <= A; Y <= half;", [0, 1, 2, 3]),
        (
            "type t is array (3 downto 0) of unsigned(7 downto 0); signal m : t;",
            """process (all) begin m <= (3 downto 0 => "0001" & "0010"); end process; Y <= m(1);""",
            [18] * 4,
        ),
    ],
    ids=[
        *("case", "select", "choices", "sensitivity", "stable", "out of range", "translate_off"),
        *("unassigned bits", "aggregate"),
    ],
)
def test_what_vendors_accept(declarations, body, expected, tmp_path):
    text = entity(body, declarations, generics="N : integer := 4")
    assert outputs(tmp_path, {"top.vhd": text}) == expected


def test_what_nothing_assigns_keeps_its_initial_value(tmp_path):
    top = entity(
        "s(5 downto 4) <= A(1 downto 0); Y <= s;", 'signal s : unsigned(7 downto 0) := x"83";'
    )
    assert outputs(tmp_path, {"top.vhd": top}) == [0x83, 0x93, 0xA3, 0xB3]
    top = entity("").replace("(7 downto 0)", '(7 downto 0) := x"2A"')
    assert outputs(tmp_path, {"top.vhd": top}, [0]) == [42]


def test_a_variable_may_start_from_a_signal(tmp_path):
    body = """process (Clk) variable v : unsigned(7 downto 0) := s; begin
        if rising_edge(Clk) then v := v + 1; Y <= v; end if; end process;"""
    top = entity(body, 'signal s : unsigned(7 downto 0) := x"10";')
    assert outputs(tmp_path, {"top.vhd": top}) == [17, 18, 19, 20]


def test_a_package_works_out_its_constants_with_synopsys_operators(tmp_path):
    package = """library ieee; use ieee.std_logic_1164.all, ieee.std_logic_unsigned.all;
        package p is constant a : std_logic_vector(7 downto 0) := x"10";
        constant b : std_logic_vector(7 downto 0) := a - 3; end;"""
    top = entity("Y <= unsigned(work.p.b) + A;")
    assert outputs(tmp_path, {"top.vhd": top, "p.vhd": package}) == [13, 14, 15, 16]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("c <= c + 1 when A(0) = '1'; Y <= c;", "c is worked out from itself"),
        ("Y <= c when rising_edge(Clk) else not c when falling_edge(Clk);", "two clock edges"),
        ("Y <= x\"01\" when rising_edge(Clk) or A(0) = '1' else c;", "no register of this clock"),
        (
            "process (Clk) begin if rising_edge(Clk) then c <= c + 1; end if; if rising_edge(Clk) "
            "then if A <= 3 then c <= A & A; end if; end if; end process; Y <= c;",
            "c is assigned under two tests",
        ),
        ("Y <= d;", 'no declaration for "d"'),
        ("u : NO_SUCH port map (Y);", "no entity, Verilog module or cell model NO_SUCH"),
        ("u : BUFG port map (I => Clk, Q => Y(0));", "BUFG has no port q"),
    ],
)
def test_refusals_name_the_line(body, message, tmp_path):
    design = written(tmp_path, entity(body, "signal c : unsigned(7 downto 0);"), "top.vhd")
    with pytest.raises(InputError, match=rf"top\.vhd:3: .*{message}"):
        converted([design], "top")


def test_libraries_in_any_order_and_encoding_beside_files_that_are_not_needed(tmp_path):
    files = {
        "top.vhd": entity("u : entity mine.leaf port map (Clk, A, Y);", uses="library mine;"),
        "broken.vhd": "entity other is port (((",
        "leaf.vhd": f"-- Größe →\r\n{entity('Y <= k + A;', name='leaf', uses='use work.p.all;')}",
        "p.vhd": f'-- été\n{IEEE} package p is constant k : unsigned := x"20"; end;'.encode(
            "cp1252"
        ),
    }
    assert outputs(tmp_path, files) == [32, 33, 34, 35]


def test_two_libraries_may_each_have_a_unit_of_one_name(tmp_path):
    body = """u : entity one.leaf port map (Clk, A, p); v : entity two.leaf port map (Clk, A, q);
        Y <= p + q;"""
    top = entity(body, "signal p, q : unsigned(7 downto 0);", uses="library one, two;")
    files = {"top.vhd": top, "one/leaf.vhd": entity('Y <= x"10";', name="leaf")}
    files["two/leaf.vhd"] = entity('Y <= x"03";', name="leaf")
    assert outputs(tmp_path, files, [0]) == [19]


ROM = """type rom_t is array (0 to 3) of bit_vector(7 downto 0);
    impure function load(name : string) return rom_t is
        file f : text is in name; variable l : line; variable r : rom_t;
    begin for i in r'range loop readline(f, l); read(l, r(i)); end loop; return r; end;
    constant rom : rom_t := load("{}");"""


@pytest.mark.parametrize("name", ["rom.txt", "C:\\old\\ROM.txt", "../src/rom.txt"])
def test_a_rom_is_read_from_beside_its_source(name, tmp_path):
    body = "Y <= unsigned(to_stdlogicvector(rom(to_integer(A(1 downto 0)))));"
    files = {"src/top.vhd": entity(body, ROM.format(name), uses="use std.textio.all;")}
    with pytest.raises(InputError, match=r"top\.vhd:4: there is no file"):
        outputs(tmp_path, files)
    files["src/rom.txt"] = "00000111\r\n10000000\r\n00000001\r\n00001111\r\n"
    assert outputs(tmp_path, files) == [7, 128, 1, 15]


def test_elaboration_writes_no_file(tmp_path):
    kept = written(tmp_path, "mine", "kept.txt")
    log = f'file log : text open write_mode is "{kept}";'
    top = entity("Y <= resize(A, 8);", log, uses="use std.textio.all;")
    assert outputs(tmp_path, {"top.vhd": top}, [3]) == [3]
    assert kept.read_text() == "mine"


GENERICS = """N, M : integer := 1; R : real := 0.0; B : boolean := false; S : string := "no";
    V : unsigned(7 downto 0) := x"00" """
SUM = """Y <= V + A + to_unsigned(N + M + integer(R * 4.0) + S'length, 8) when B else x"FF";"""


def test_generics_are_set_in_any_letter_case(tmp_path):
    files = {"top.vhd": entity(SUM, generics=GENERICS)}
    values = {"n": -1, "R": "2.5", "b": "true", "S": "three", "V": "0x40"}
    assert outputs(tmp_path, files, [0]) == [255]
    assert outputs(tmp_path, files, [0], **values) == [64 - 1 + 1 + 10 + 5]
    with pytest.raises(InputError, match="generic of Top"):
        outputs(tmp_path, files, Q=1)


def test_a_verilog_parent_sets_generics(tmp_path):
    parent = """module Top (input Clk, input [3:0] A, output [7:0] Y);
        localparam K = 3; wire [7:0] p, q, r; wire [1:0] two; wire [4:0] five;
        SUMS #(.n(K * 2), .b(1), .r(0.75), .s("four"), .v(8'h10)) one (.clk(Clk), .a(A), .y(p));
        SUMS #(2, -1, 0.0, "TRUE") other (Clk, A, q);
        SUMS plain (Clk, A, r);
        ones #(2) u (two); ones #(.W(5)) v (five);
        assign Y = A == 0 ? p : A == 1 ? q : A == 2 ? r : two + five;
        endmodule"""
    ones = f"""{IEEE} entity ones is generic (W : natural); port (y : out unsigned(W - 1 downto 0));
        end; architecture a of ones is begin y <= (others => '1'); end;"""
    files = {"top.v": parent, "sums.vhd": entity(SUM, name="sums", generics=GENERICS) + ones}
    assert outputs(tmp_path, files) == [16 + 6 + 1 + 3 + 4, 1 + 2 - 1 + 2, 255, 3 + 31]


CHILD = """module Child #(parameter Gain = 1, parameter real Half = 0.0, parameter Mode = "off",
    parameter Flag = "FALSE", Width = 2) (input [Width-1:0] Din, output [7:0] Dout);
    wire [7:0] deep; leaf #(.K(Width)) u (.Clk(1'b0), .A(4'd0), .Y(deep));
    assign Dout = Mode == "on" && Flag == "TRUE"
        ? $signed({1'b0, Din}) * Gain + $rtoi(Half * 2) + deep : 0;
    endmodule"""
COMPONENT = """component CHILD generic (gain : integer; half : real; mode : string;
    flag : boolean; width : natural := 4);
    port (din : in std_logic_vector(3 downto 0); dout : out std_logic_vector(7 downto 0));
    end component;"""


@pytest.mark.parametrize(("unit", "declared"), [("child", COMPONENT), ("entity work.child", "")])
def test_a_vhdl_parent_holds_verilog_that_holds_vhdl(unit, declared, tmp_path):
    body = f"""u : {unit} generic map (gain => -2, half => h, mode => "on", flag => true,
        WIDTH => 4) port map (din => i, dout => o); i <= std_logic_vector(A); Y <= unsigned(o);"""
    signals = """constant h : real := 10.5; signal i : std_logic_vector(3 downto 0);
        signal o : std_logic_vector(7 downto 0);"""
    leaf = entity("Y <= to_unsigned(K, 8);", name="leaf", generics="K : integer := 0")
    files = {"top.vhd": entity(body, declared + signals), "child.v": CHILD, "leaf.vhd": leaf}
    assert outputs(tmp_path, files) == [25, 23, 21, 19]


@pytest.mark.parametrize("unit", ["entity work.pad", "pad"])
def test_an_inout_is_shared_down_the_hierarchy(unit, tmp_path):
    ports = "port (io : inout std_logic_vector(1 downto 0); o : out std_logic); end;"
    vhdl = f"""{IEEE} entity pad is port (io : inout std_logic; o : out std_logic); end;
        architecture a of pad is begin io <= 'Z'; o <= io; end;
        {IEEE} entity pads is {ports} architecture a of pads is
        component pad port (io : inout std_logic; o : out std_logic); end component; begin
        u : {unit} port map (io(1), o); io(0) <= '1'; end;"""
    parent = """module Top (input Clk, input [3:0] A, output [7:0] Y); wire [1:0] io;
        assign io[1] = A[0], Y[7:1] = io[0]; pads u (io, Y[0]); endmodule"""
    assert outputs(tmp_path, {"top.v": parent, "pads.vhd": vhdl}) == [2, 3, 2, 3]


def test_an_inout_may_be_a_latch(tmp_path):
    top = entity("Y <= resize(A, 8) when A(0) = '1';").replace("Y : out", "Y : inout")
    assert outputs(tmp_path, {"top.vhd": top}, [1, 2, 3, 4]) == [1, 1, 3, 3]


def test_cells_come_from_unisim_and_one_that_is_not_generated_needs_no_model(tmp_path):
    body = """u : lut2 generic map (init => X"6") port map (o => Y(0), i0 => A(0), i1 => A(1));
        v : unisim.vcomponents.FDRE generic map (INIT => '1')
            port map (Q => Y(1), C => Clk, CE => A(1), R => '0', D => '0');
        never : if false generate w : NO_SUCH port map (O => Y(2)); end generate;
        Y(7 downto 2) <= (others => '0');"""
    top = entity(body, uses="library UNISIM; use UNISIM.VComponents.all;")
    assert outputs(tmp_path, {"top.vhd": top}) == [2, 3, 1, 0]


def test_a_pll_gives_the_pixel_clock(tmp_path):
    """100 MHz * 9.0 / 35.75 is 25.175 MHz. The names of two ports are keywords of Verilog."""
    top = f"""{IEEE} library unisim; use unisim.vcomponents.all;
        entity Board is port (CLK100MHZ, input : in std_logic; VGA_HS, VGA_VS, reg : out std_logic;
            VGA_R, VGA_G, VGA_B : out std_logic_vector(4 downto 1)); end;
        architecture a of Board is signal pixel, back, locked : std_logic; begin
            pll : MMCME2_BASE generic map (CLKIN1_PERIOD => 10.0, CLKFBOUT_MULT_F => 9.0,
                CLKOUT0_DIVIDE_F => 35.75, STARTUP_WAIT => FALSE, BANDWIDTH => "OPTIMIZED")
                port map (CLKIN1 => CLK100MHZ, CLKFBIN => back, CLKFBOUT => back, CLKOUT0 => pixel,
                    CLKOUT1 => open, LOCKED => locked, RST => '0', PWRDWN => '0');
            u : entity work.vga port map (pixel, locked, VGA_HS, VGA_VS, VGA_R, VGA_G, VGA_B);
            reg <= input;
            assert locked = '1';
        end;"""
    run = check([written(tmp_path, top, "board.vhd"), EXAMPLE], frames=1)
    assert run.passed and not faults(run) and run.mode == "640x480@60"
    assert says(run, "25.17") and says(run, "r=VGA_R") and says(run, "board.vhd:11")


def test_without_ghdl_the_message_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(FrontporchError, match=r"GHDL.* is not installed.*install ghdl"):
        check(EXAMPLE)
