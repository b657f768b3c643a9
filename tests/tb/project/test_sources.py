"""Includes, file lists, slips and clocks, as people write them."""

from pathlib import Path

import pytest

from frontporch.models import InputError
from frontporch.tb.project.files import Sources
from tests.tb.project.support import check, faults, levels, notes, top, write


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-8-sig", "cp1252"])
def test_includes_in_any_encoding_lie_beside_the_file_that_names_them(encoding, tmp_path):
    files = {
        "été/new/a.vh": '// é\r\n`include "b.vh"\r\n'.encode(encoding),
        "été/new/b.vh": "`define B 40".encode(encoding),
        "b.vh": "`define B 1",
        "c.vh": "`define C 2".encode(encoding),
    }
    body = '`include "été\\new\\a.vh"\n`define NAME "c.vh"\n`include `NAME\nassign level = `B + `C;'
    assert levels(tmp_path, check(tmp_path, body, files), 1) == [42]


def test_an_error_in_an_include_has_its_file_and_line(tmp_path):
    with pytest.raises(InputError, match=r"a\.vh:2: "):
        check(tmp_path, '`include "a.vh"', {"a.vh": "\nwire = ;".encode("utf-16")})


def test_trailing_commas_and_spare_semicolons(tmp_path):
    text = top("inner #(.N(6),) u (.a(x), .q(level),); initial begin end;").replace("b);", "b,);")
    text += "; module inner #(parameter N = 0,) (a, q,); input [5:0] a; output [7:0] q;"
    run = check(tmp_path, "", text=text + "assign q = a + N; endmodule;")
    assert levels(tmp_path, run) == [6, 7, 8, 9] and not faults(run)


def listed(folder, text, files=()):
    [path, *_] = write(folder, {"l/a.f": text, "l/a.v": "", **dict.fromkeys(files, "")})
    sources = Sources()
    sources.add([path])
    return sources


@pytest.mark.parametrize(
    ("words", "defines"),
    [
        ("+define+A=8'hFF+B -DC='1 // it's", {"A": "8'hFF", "B": "1", "C": "'1"}),
        (r'+define+A="x + y"+B=\"b c.hex\"', {"A": '"x + y"', "B": '"b c.hex"'}),
        (
            """-D A='"a.hex"' -D "B=1 + 2" +define+C="4'd3" """,
            {"A": '"a.hex"', "B": "1 + 2", "C": "4'd3"},
        ),
        ('/* -DX\n */ +define+U="a//b" \\\n# -DY', {"U": '"a//b"'}),
        ("-sv -timescale 1ns/1ps +v2k -Wno-fatal +libext+.v -full64", {}),
    ],
)
def test_a_list_is_not_shell_text(words, defines, tmp_path):
    assert listed(tmp_path, f"{words}\na.v").defines == defines


def test_paths_in_a_list(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RTL", str(tmp_path / "my rtl"))
    write(tmp_path, {"l/here.f": "x.v", "l/beside.f": "y.v"})
    files = ["x.v", "y.v", "l/x.v", "l/y.v", "my rtl/p.v", "my rtl/q.v", "l/s t/u.v"]
    text = '-f here.f -F beside.f $RTL/p.v $(RTL)//q.v "s t\\u.v" ${RTL}/p.v'
    found = [Path(name).resolve() for name in listed(tmp_path, text, files).texts]
    assert found == [tmp_path / name for name in ["x.v", "l/y.v", *files[4:]]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("// a.v\n+define+A", r"a\.f names no source"),
        ("a.v\n\nb.v", r"a\.f:3: there is no file 'b\.v'"),
        ("+incdir+gone", r"a\.f:1: there is no folder"),
        ("$FRONTPORCH_UNSET/a.v", "FRONTPORCH_UNSET is not set"),
        ('a.v\n"b', r"a\.f:2: a quotation mark"),
        ("-GWIDTH=3", "the option '-GWIDTH=3'"),
        ("a.v -y", "nothing follows -y"),
        ("-f a.f", "includes itself"),
    ],
)
def test_a_bad_list_is_refused_by_its_line(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        listed(tmp_path, text)


def test_libraries_give_only_what_is_used(tmp_path):
    files = {
        "a.f": "-y lib +libext+.vl -v cells.v top.v",
        "lib/one.vl": "module one (output [7:0] q); two u (q); endmodule",
        "lib/two.v": "module two (output [7:0] q); three u (q); endmodule",
        "lib/broken.v": "not Verilog",
        "cells.v": "module three (output [7:0] q); assign q = 3; endmodule "
        "module spare (output q); endmodule",
    }
    assert levels(tmp_path, check(tmp_path, "one u (level);", files, sources=["a.f"]), 1) == [3]


BEAT = """
reg [15:0] ours, theirs;
always @(posedge other) theirs <= theirs + 1;
always @(posedge clk) begin
    ours <= ours + 1;
    if (ours == 10010) $display("edges %0d", theirs);
end"""


@pytest.mark.parametrize(
    ("sim", "other", "edges", "snapped"),
    [
        ("icarus", "25.01MHz", 10015, False),
        ("verilator", "25.01MHz", 10015, False),
        ("icarus", 25e6 * 1000 / 1001, 10000, False),
        ("verilator", 25e6 * 1000 / 1001, 10000, False),
        ("icarus", "33.33MHz", 13347, True),
        ("icarus", "33.32MHz", 13342, False),
    ],
)
def test_frequencies_are_used_as_written_or_a_note_says_not(sim, other, edges, snapped, tmp_path):
    text = top(BEAT, ports="input other,", reset="0")
    clocks = {"clk": "25MHz", "other": other}
    run = check(tmp_path, "", text=text, clocks=clocks, sim=sim, frames=11)
    assert (tmp_path / "out/check/display.log").read_text().split() == ["edges", str(edges)]
    assert ("taken as exactly 4/3 times clk" in notes(run)) == snapped


def test_a_repeated_declaration_and_a_cast_in_a_constant_compile(sim, tmp_path):
    body = """generate genvar i; endgenerate generate genvar i; endgenerate
        localparam real RATE = 25.2e6; localparam bit [19:0] N = 6144;
        localparam bit [7:0] STAMP = 8'(int'(RATE * int'(N) / 128 / 48e5));
        assign level = STAMP;"""
    assert levels(tmp_path, check(tmp_path, body, sim=sim)) == [252] * 4


@pytest.mark.parametrize(
    "inner",
    [
        "module TOP (input clk, output [7:0] q); always @(posedge clk) q <= 9; endmodule",
        "module TOP (clk, q); input clk; output [7:0] q; always @* q = 9 | clk & 1; endmodule",
        "module TOP (input clk, output [7:0] q); nine (q); endmodule "
        "module nine (output [7:0] q); assign q = 9; endmodule",
        "module TOP (input clk, output [7:0] q); reg [7:0] q; "
        "always @(posedge clk) q <= 9; endmodule",
        "module TOP (input clk, output reg [7:0] q); reg [7:0] q = 9; endmodule : TOP",
        "module TOP (input clk, output [7:0] q); wire [7:0] a, b; wire [7:0] b = 9; wire [7:0] c; "
        "always @(posedge clk) c <= b; assign q = c; endmodule",
        "module TOP (input clk, output [7:0] q); pulled p (0, q); endmodule "
        "module pulled (a, q); input a; output [7:0] q; tri0 a; assign q = 9 + a; endmodule",
    ],
)
def test_what_synthesis_tools_forgive(inner, tmp_path):
    text = top("TOP inner (clk, level);") + inner
    assert levels(tmp_path, check(tmp_path, "", text=text, sim="verilator")) == [9] * 4
