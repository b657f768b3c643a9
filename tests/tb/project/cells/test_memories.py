"""Vendors' memories load their own formats, and answer with the configured latency."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frontporch.models import InputError
from frontporch.tb.project.init_files import init_image
from frontporch.tb.project.memory import Span
from tests.tb.project.support import BODY_LINE, check, faults, levels, notes

MIF = """-- Each form of entry.
WIDTH = 8; DEPTH = 64; ADDRESS_RADIX = HEX; DATA_RADIX = DEC; % a comment
of two lines %
CONTENT BEGIN
  [0..3F] : 9;
  0 : 17;
  1 : -1 3;
  [4..7] : 5 6;
END;
"""
WORDS = [17, 255, 3, 9, 5, 6, 5, 6]
HEX = ":0100000011EE\n:03000100FF0309F1\n:0400040005060506E2\n:00000001FF\n"
COE = """; A comment
memory_initialization_radix=16; another
memory_initialization_vector=
11,ff,
3 9 5 6 5,6;"""
FILES = {"a.mif": MIF, "a.hex": HEX, "a.coe": COE, "a.mem": "@0 11 ff 3 9 5 6 5 6"}


def rom(file, more=""):
    return f"""altsyncram rom (.clock0(clk), .address_a(x), .q_a(level));
        defparam rom.operation_mode = "ROM", rom.width_a = 8, rom.widthad_a = 6,
          rom.init_file = "{file}"{more};"""


def gowin(cell, mode, pins):
    return f"""wire [31:0] q; assign level = q;
        {cell} #(.BIT_WIDTH(8), .READ_MODE({mode}), .INIT_RAM_00(256'h0605_0605_0903_ff11)) rom
          (.DO(q), .AD({{5'b0, x, 3'b0}}), .CLK(clk), .CE(1'b1), .OCE(1'b1){pins});"""


def xpm(latency):
    return f"""xpm_memory_sprom #(.MEMORY_SIZE(512), .READ_DATA_WIDTH_A(8), .ADDR_WIDTH_A(6),
        .READ_LATENCY_A({latency}), .MEMORY_INIT_FILE("a.mem"))
        rom (.clka(clk), .ena(1'b1), .regcea(1'b1), .addra(x), .douta(level));"""


def ecp5(value, mode):
    address = ", ".join(f".ADA{3 + n}(x[{n}])" for n in range(6))
    data = ", ".join(f".DOA{n}(level[{n}])" for n in range(8))
    return f"""DP16KD #(.DATA_WIDTH_A(9), .REGMODE_A("{mode}"), .INITVAL_00({value}))
        rom (.CLKA(clk), .CEA(1'b1), .OCEA(1'b1), {address}, {data});"""


ECP5_WORDS = "00C0500C05012031FE11"
"""Twenty bits for each two words of nine."""
RAMB16 = """RAMB16_S9_S18 #(.INIT_00(256'h0605_0605_0903_ff11))
    rom (.CLKA(clk), .ENA(1'b1), .ADDRA({5'b0, x}), .DOA(level));"""
MEMORIES = {
    "mif": (rom("a.mif"), 1),
    "hex, registered": (rom("a.hex", ', rom.outdata_reg_a = "CLOCK0"'), 2),
    "moved since the wizard ran": (rom("../../old/a.mif"), 1),
    "lpm_rom": (
        'lpm_rom #(.lpm_width(8), .lpm_widthad(6), .lpm_file("a.mif")) u (x, clk, clk, , level);',
        2,
    ),
    "attribute": ('(* ram_init_file = "a.mif" *) reg [7:0] m [63:0]; assign level = m[x];', 0),
    "comment": (
        'reg [7:0] m [64] /* synthesis ram_init_file = " a.hex" */; assign level = m[x];',
        0,
    ),
    "pROM": (gowin("pROM", 0, ""), 1),
    "SP, pipelined": (gowin("SP", 1, ", .WRE(1'b0)"), 2),
    "RAMB16": (RAMB16, 1),
    "DP16KD, as Yosys writes it": (ecp5(f"320'h{ECP5_WORDS}", "NOREG"), 1),
    "DP16KD, as Diamond does": (ecp5(f'"0x{ECP5_WORDS:0>80}"', "OUTREG"), 2),
    "xpm 0": (xpm(0), 0),
    "xpm 3": (xpm(3), 3),
}


@pytest.mark.parametrize("name", MEMORIES)
def test_a_memory_gives_its_words_after_its_latency(tmp_path, name):
    body, latency = MEMORIES[name]
    run = check(tmp_path, body, FILES)
    assert faults(run) == []
    assert levels(tmp_path, run, 8 + latency)[latency:] == WORDS


def test_a_file_of_wide_words_fills_a_narrow_port_under_verilator(tmp_path):
    body = """altsyncram #(.width_a(8), .widthad_a(6), .width_b(16), .widthad_b(5),
        .init_file("w.mif"), .init_file_layout("PORT_B")) ram (.clock0(clk), .clock1(~clk),
        .address_a(x), .q_a(level), .address_b(5'd1), .wren_b(1'b1), .byteena_b(),
        .data_b(16'h0903), .wren_a(x == 7), .data_a(8'd6));"""
    files = {"w.mif": "CONTENT BEGIN 0 : FF11 0000 0605 0005; END;"}
    run = check(tmp_path, body, files, sim="verilator")
    assert levels(tmp_path, run, 9)[1:] == WORDS
    assert "/cells/" not in notes(run)


@pytest.mark.parametrize("body", [rom("gone.mif"), MEMORIES["attribute"][0]])
def test_a_missing_file_is_named_with_the_users_line(tmp_path, body):
    with pytest.raises(InputError, match=rf"top\.v:{BODY_LINE}: there is no file '\w+\.mif'"):
        check(tmp_path, body)


def test_words_that_do_not_fit_are_a_warning(tmp_path):
    run = check(tmp_path, rom("a.mif"), {"a.mif": "CONTENT BEGIN\n0 : 1FF;\n40 : 1;\nEND;"})
    assert [(rule, text.split("a.mif")[1][:22]) for rule, text in faults(run)] == [
        ("design-data-file", ":2: a word does not fi"),
        ("design-data-file", ":3: the memory ends af"),
    ]


def loaded(name, text, width=8):
    return [int(word, 16) for word in init_image(text, name, Span(0, 63, width)).text.split()[1:]]


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_words(name):
    assert loaded(name, FILES[name])[:8] == WORDS


def test_intel_hex_addresses_count_words_from_the_segment():
    assert loaded("a.hex", ":020000020001FB\n:020002000ABC36\n", 12)[17:20] == [0, 0xABC, 0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.mif", "DATA_RADIX=BIN;\nCONTENT BEGIN\n0 : 12;\nEND;", ":3: '12' is not a number"),
        ("a.mif", "CONTENT BEGIN\n0 : 1\n1 : 2;\nEND;", ":2: expected `address : data;`"),
        ("a.mif", "CONTENT BEGIN\n[3..0] : 1;END;", ":2: the range runs backwards"),
        ("a.mif", "CONTENT BEGIN" + " [0..FFFFFFFFF] : 1;" * 9, "over and over"),
        ("a.mif", "DEPTH = 4;", "no CONTENT BEGIN"),
        ("a.hex", ":0100000011EE\n:0100010011EE", ":2: the record's checksum"),
        ("a.hex", ":0200000011ED", ":1: this is not an Intel HEX record"),
        ("a.coe", "radix=10; coefdata=1,2;", "not a memory's .coe"),
        ("a.coe", "memory_initialization_radix=2;memory_initialization_vector=;", "no word"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(name, text, message):
    with pytest.raises(InputError, match=message):
        loaded(name, text)


@given(st.sampled_from(list(FILES)), st.integers(0, 200), st.integers(0, 9), st.text(max_size=6))
def test_a_damaged_file_is_loaded_or_refused(name, start, length, junk):
    text = FILES[name][:start] + junk + FILES[name][start + length :]
    with contextlib.suppress(InputError):
        image = init_image(text, name, Span(0, 63, 8)).text
        assert all(int(word, 16) < 256 for word in image.split() if word[0] != "@")
