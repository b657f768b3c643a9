"""Designs as people write them give their picture with no false alarm."""

import numpy as np
import pytest
from amaranth import Module, Signal
from amaranth.lib import wiring

from frontporch.models.errors import FrontporchError
from frontporch.tb.check import check_design
from frontporch.tb.project import trial
from tests.tb.check.support import (
    DESIGNS,
    RASTER,
    TINY,
    TINY_COUNTS,
    check,
    counts,
    faults,
    picture,
    saved,
    says,
    shown,
    written,
)

PINS = "output hsync, vsync, de, output [7:0] r, g, b"


def inner(clk="clk", rst="rst", divide=0, pins="hsync, vsync, de, r, g, b"):
    return f"raster inner ({clk}, {rst}, 8'd0, 4'd{divide}, {pins});"


def check_top(folder, ports, body, *, expect=None, **options):
    """A module around raster.v, which must show its picture in its mode."""
    top = written(folder, f"module top ({ports});\n{body}\nendmodule\n")
    golden = saved(folder, picture() if expect is None else expect)
    options = {"top": "top", "mode": TINY, "expect": golden} | options
    run = check([top, RASTER], **options)
    assert run.passed and not faults(run), run.findings
    assert counts(run) == TINY_COUNTS and run.simulator == options.get("sim", "icarus")
    return run


@pytest.mark.parametrize("bits", [1, 10])
def test_colours_of_any_depth(bits, tmp_path):
    body = "wire [7:0] x, y, z;" + inner(pins="hs, vs, de, x, y, z")
    body += "assign {red, green, blue} = "
    body += "{x[0], y[0], z[0]};" if bits == 1 else "{x, 2'd0, y, 2'd1, z, 2'd2};"
    ports = f"input clk, rst, output hs, vs, de, output [{bits - 1}:0] red, green, blue"
    expected = picture() % 2 * 255 if bits == 1 else picture()
    run = check_top(tmp_path, ports, body, expect=expected, out=tmp_path / "out")
    assert abs(shown(tmp_path / "out", run).astype(int) - expected).max() <= (bits == 10)


def test_pins_packed_in_one_wide_bus_with_odd_ranges(tmp_path):
    body = "wire h, v, d; wire [7:0] x, y, z;" + inner(pins="h, v, d, x, y, z")
    body += "assign bus = {x, y, 60'd0}; assign up = {h, v, !d, z};"
    pins = {"r": "bus[76:69]", "g": "{bus[68:66], bus[65:61]}", "b": "up[3:10]"}
    pins |= {"hsync": "up[0]", "vsync": "up[1]", "de": "!up[2]"}
    check_top(tmp_path, "input clk, rst, output [76:1] bus, output [0:10] up", body, pins=pins)


def test_positive_syncs_and_a_blank_that_is_active_high(tmp_path):
    body = "wire h, v, d;" + inner(pins="h, v, d, rgb[23:16], rgb[15:8], rgb[7:0]")
    body += "assign {hsync, vsync, blank} = ~{h, v, d};"
    ports = "input clk, rst, output hsync, vsync, blank, output [23:0] rgb"
    assert says(check_top(tmp_path, ports, body, mode=TINY.replace("-", "+")), "high in blanking")


@pytest.mark.parametrize(
    ("ports", "pins"),
    [
        ("de", " , , de"),
        ("hsync, vsync", "hsync, vsync, "),
        ("hsync, vsync, blank_n", "hsync, vsync, "),
    ],
    ids=["de alone", "no de", "blank tied high"],
)
def test_some_of_the_timing_pins(ports, pins, tmp_path):
    body = inner(pins=f"{pins}, r, g, b") + "assign blank_n = 1;" * ("blank" in ports)
    check_top(tmp_path, f"input clk, rst, output {ports}, output [7:0] r, g, b", body)


@pytest.mark.parametrize(
    ("output", "body", "hertz"),
    [
        ("vga_clk", "assign vga_clk = !clk;" + inner(), "25MHz"),
        ("reg pclk", "always @(posedge clk) pclk <= !pclk;" + inner(clk="pclk"), "50MHz"),
        ("pix_en", "assign pix_en = inner.phase == 2;" + inner(divide=2), "75MHz"),
        ("led", "reg [1:0] n; always @(posedge clk) n++; assign led = 0;" + inner("n[1]"), 1e8),
    ],
    ids=["forwarded", "an output", "an enable", "divided and never shown"],
)
def test_pixel_clocks(output, body, hertz, tmp_path):
    ports = f"input clk, rst, output {output}, {PINS}"
    run = check_top(tmp_path, ports, body, clocks={"clk": hertz})
    assert run.timing["pixel_clock_hz"] == 25_000_000


@pytest.mark.parametrize("other", ["100MHz", "33.3MHz", "12.5MHz"])
def test_several_clocks(other, tmp_path):
    ports = f"input clk_a, clk_b, rst, output reg led, {PINS}"
    body = "always @(posedge clk_a) led <= !led;" + inner("clk_b")
    run = check_top(tmp_path, ports, body, clocks={"clk_a": other, "clk_b": "25MHz"})
    assert run.timing["pixel_clock_hz"] == 25_000_000
    assert says(check_top(tmp_path, ports, body), "clock clk_a is held still")


@pytest.mark.parametrize(
    ("port", "reset", "note"),
    [
        ("", "1'b0", "no reset"),
        ("resetn,", "!resetn", "reset resetn, active low, going by its name"),
        ("rst_n,", "rst_n", "reset rst_n, active high, in spite of its name"),
        ("reset,", "!reset", "reset reset, active low, in spite of its name"),
        ("key,", "!key", "key=1 (the design needs that)"),
        ("enable,", "!enable", "enable=1;"),
    ],
)
def test_resets(port, reset, note, tmp_path):
    assert says(check_top(tmp_path, f"input {port} clk, {PINS}", inner(rst=reset)), note)


def test_an_asynchronous_reset_gets_a_real_edge(sim, tmp_path):
    # The register has no clock to speak of, so only the edge of the button can set it.
    body = "reg armed; wire never = 0;"
    body += "always @(posedge never or negedge button) if (!button) armed <= 1; else armed <= 0;"
    run = check_top(tmp_path, f"input clk, button, {PINS}", body + inner(rst="!armed"), sim=sim)
    assert says(run, "reset button, active low, going by the edge")


def test_two_blanking_pins_and_clocks_whose_names_give_their_rates(tmp_path):
    ports = "input CLOCK_100, CLOCK_25, rst, output reg led, output HBlank, VBlank, hs, vs"
    body = "wire d; always @(posedge CLOCK_100) led <= 0; assign HBlank = !d | led;"
    body += "assign VBlank = !vs;"
    body += inner("CLOCK_25", pins="hs, vs, d, r, g, b")
    run = check_top(tmp_path, f"{ports}, output [7:0] r, g, b", body)
    assert says(run, "CLOCK_25, at 25 MHz, going by its name") and says(run, "hblank=HBlank")
    assert run.timing["pixel_clock_hz"] is None


def test_a_pixel_clock_that_never_runs_is_named(tmp_path):
    text = f"module top (input clk, rst, output pclk, {PINS}); assign pclk = 0; {inner()} endmodule"
    run = check([written(tmp_path, text), RASTER], top="top", mode=TINY)
    assert not run.passed and faults(run)["stuck-pin"].signal == "pixel_clock"


def test_a_stated_reset_is_believed(tmp_path):
    run = check(RASTER, top="raster", resets={"rst": "low"}, sim="icarus", mode=TINY)
    assert not run.passed and "held in reset" in faults(run)["stuck-pin"].cause


COUNTER = """\
`include "size.vh"
module counter (input clk, output reg hsync, vsync, de, output reg [7:0] r, g, b);
    parameter HEIGHT = 3, FILE = "ramp.hex";
    reg [7:0] bit, final;  // Réglage: these were no keywords in 1995.
    reg [7:0] ramp [0:63];
    reg [7:0] unwritten [1:0][0:1];
    reg still = 0;
    reg [7:0] offset, none;
    initial $readmemh(FILE, ramp);
    initial begin $dumpfile("ramp.hex"); $dumpvars; end
    always @(*) offset = still + 1;
    always @(still) none = still;
    always @(posedge clk) begin
        bit <= #1 bit == `LAST ? 0 : bit + 1;
        if (bit == `LAST) final <= #1 final == HEIGHT + 6 ? 0 : final + 1;
        if (still) unwritten[0][0] <= 1;
        {hsync, vsync} <= {bit >= `SYNC, final >= 2};
        de <= bit >= 9 && bit < 49 && final >= 5 && final < 5 + HEIGHT;
        r <= ramp[bit] + unwritten[1][1] + none;
        g <= final - 5 + offset;
        b <= ramp[bit] + final - 4;
    end
endmodule
"""
BENCH = "module bench; reg clk = 0; always #5 clk = !clk; counter dut (.clk(clk)); endmodule\n"


@pytest.mark.parametrize(
    ("sim", "encode"),
    [
        ("icarus", lambda text: text.replace("\n", "\r\n").encode("latin-1")),
        ("icarus", lambda text: f"`default_nettype none\n{text}".encode("utf-16")),
        ("verilator", lambda text: f"`timescale 1ns/1ps\n{text}".encode("utf-8-sig")),
    ],
    ids=["CRLF and Latin-1", "UTF-16", "BOM and timescale"],
)
def test_old_verilog_from_a_file_list(sim, encode, tmp_path):
    written(tmp_path, b"\xef\xbb\xbf`define LAST 51 // \xe9\r\n", "include/size.vh")
    text = COUNTER.replace("(input clk", "(input wire clk")
    written(tmp_path, encode(text), "rtl/counter.v")
    written(tmp_path, BENCH, "bench.v")
    ramp = "@9\n" + "".join(f"{n:x}\n" for n in range(1, 41))
    memory = written(tmp_path, ramp, "rtl/ramp.hex")
    listed = written(
        tmp_path, "// All.\n+incdir+include\n+define+SYNC=5\nrtl/counter.v bench.v", "a.f"
    )
    golden = saved(tmp_path, picture())
    run = check(listed, parameters={"HEIGHT": 12}, mode=TINY, expect=golden, sim=sim)
    assert run.passed and not run.findings and says(run, "top counter")
    assert memory.read_text() == ramp


def test_systemverilog_with_a_package_an_enum_and_an_array_port(tmp_path):
    package = written(tmp_path, "package p; typedef enum logic [1:0] {A, B} t; endpackage", "z.sv")
    top = """module top import p::*; (input logic clk, output hsync, vsync, de, output [7:0] c [3]);
        t state; wire [7:0] x, y, z;
        always_ff @(posedge clk) if (state == A) state <= B;
        assign c[0] = x; assign c[1] = y; assign c[2] = z;"""
    top += inner(rst="state != B", pins="hsync, vsync, de, x, y, z") + "endmodule"
    run = check(
        [written(tmp_path, top, "a.sv"), RASTER, package],
        top="top",
        pins={"r": "c[0]", "g": "c[1][7:0]", "b": "c[2]"},
        expect=saved(tmp_path, picture()),
    )
    assert run.passed and counts(run) == TINY_COUNTS


class Stripes(wiring.Component):
    hsync: wiring.Out(1)
    vsync: wiring.Out(1)
    de: wiring.Out(1)
    rgb: wiring.Out(3)

    def elaborate(self, platform):
        m, x, y = Module(), Signal(5), Signal(4)
        m.d.sync += [x.eq(x + 1), y.eq(y + (x == 31))]
        m.d.comb += [self.hsync.eq(x > 2), self.vsync.eq(y > 1), self.rgb.eq(x)]
        m.d.comb += self.de.eq((x >= 8) & (x < 28) & (y >= 4) & (y < 14))
        return m


def test_an_amaranth_component(tmp_path):
    run = check(Stripes(), out=tmp_path)
    assert run.passed and counts(run) == (20, 4, 3, 5, 10, 2, 2, 2) and run.mode == "custom"
    assert np.array_equal(shown(tmp_path, run)[0, :3], [[0, 0, 0], [0, 0, 255], [0, 255, 0]])
    assert counts(check(__file__)) == counts(run)


def test_what_only_slang_objects_to_is_left_to_the_simulator(tmp_path):
    body = "reg [3:0] seen; always @(posedge clk) if (seen[3:0] != 15) seen <= {seen[2:0], 1'b1};"
    body += "function f; input a; f = a; endfunction reg late; wire [3:0] back = 0;"
    body += 'always @(posedge clk) begin late <= seen[3]; if (0) $display("%q", back); end '
    check_top(tmp_path, f"input clk, {PINS}", body + inner(rst="!late"))


def test_a_bare_timing_generator_has_its_timing_checked(tmp_path):
    body = inner(pins="hsync, vsync, display_on, hpos, , ")
    ports = "input clk, rst, output hsync, vsync, display_on, output [7:0] hpos"
    run = check([written(tmp_path, f"module top ({ports}); {body} endmodule"), RASTER], top="top")
    assert run.passed and not faults(run) and says(run, "only the timing is checked")


def test_an_output_with_no_driver_is_named_though_verilator_has_no_x(tmp_path):
    text = (
        f"module top (input clk, rst, {PINS}); {inner(pins='hsync, vsync, de, r, g, ')} endmodule"
    )
    run = check([written(tmp_path, text), RASTER], top="top", sim="verilator")
    assert faults(run)["unknown-pin"].signal == "b" and not run.passed


def test_a_combinational_loop_ends_in_a_clear_message(sim, tmp_path, monkeypatch):
    monkeypatch.setattr(trial, "_HANG_S", 3 if sim == "icarus" else 60)
    body = "wire a; assign a = de ? !a : 0; assign b = a;" + inner(pins="hsync, vsync, de, r, g, ")
    top = written(tmp_path, f"module top (input clk, rst, {PINS}); {body} endmodule")
    with pytest.raises(FrontporchError, match="combinational loop"):
        check_design([top, RASTER], top="top", sim=sim)


HEAD = "module top (input clk, output hsync, vsync);\n"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (HEAD + "assign hsync = ;\nendmodule", {}, r"top.v:2: expected expression"),
        (HEAD + "\nassign hsync = typo;\nendmodule", {}, r"top.v:3: .*'typo'"),
        (HEAD + "\n\nassign hsync = clk.bit0;\nendmodule", {"sim": "icarus"}, "top.v:4"),
        (HEAD + '`include "gone.vh"\nendmodule', {}, r"top.v:2: .*gone.vh"),
        (
            HEAD + "SB_PLL40_CORE p (.A(clk));\nendmodule",
            {},
            "top.v:2: SB_PLL40_CORE: A is not modelled",
        ),
        (HEAD + "reg c; always #5 c = !c;\nendmodule", {}, "top.v:2: this makes a clock"),
        (HEAD + 'reg m [0:1]; initial $readmemb("a.mem", m);\nendmodule', {}, "top.v:2: .*'a.mem'"),
        (
            "module a (output x = 0); endmodule module b (output x = 0); endmodule",
            {},
            "--top a\n.*--top b",
        ),
        (HEAD + "endmodule", {"top": "tpo"}, "use one of: top"),
        (HEAD + "endmodule", {"parameters": {"N": 1}}, "unknown parameter of top 'N'"),
        (HEAD + "endmodule", {"inputs": {"hsync": 1}}, "unknown input 'hsync'"),
        (HEAD + "endmodule", {"inputs": {"clk": 2}}, "use 0 to 1"),
        (HEAD + "endmodule", {"pins": {"de": "{hsync, vsync}"}}, "has 2 bits"),
        (HEAD + "endmodule", {"pins": {"hsnyc": "hsync"}}, "did you mean hsync"),
        (HEAD + "endmodule", {"interface": "lvds"}, "--pin lanes=EXPR"),
        ("module bench; endmodule", {}, "test bench"),
        ("module a (input clk, output p, q); endmodule", {}, "--pin hsync=EXPR.*: p, q"),
        ("module a (input p, q, output de); endmodule", {}, "--clock PORT.*: p, q"),
        ("module a (input clk, output hs, hsync, vs); endmodule", {}, "hsync=hs or .*hsync=hsync"),
        ("module a (input clk, output de, output [4:0] bus); endmodule", {}, "--pin r=EXPR.*: bus"),
        ("", {}, "no module"),
        (b"\x7fELF\0\0", {}, "not text"),
    ],
)
def test_what_cannot_be_checked_is_refused_with_the_remedy(text, options, message, tmp_path):
    with pytest.raises(FrontporchError, match=message):
        check_design(written(tmp_path, text), **options)


@pytest.mark.parametrize(
    ("name", "corner"),
    [
        ("shuttle.v", [85, 170, 255]),
        ("square.sv", [17, 51, 119]),
        ("pong.v", [255, 255, 255]),
        ("go_board.v", [255, 0, 0]),
        ("basys.v", [0, 255, 0]),
    ],
)
def test_designs_in_well_known_styles_need_no_flags(name, corner, tmp_path):
    run = check(DESIGNS / name, out=tmp_path)
    assert run.passed and run.mode == "640x480@60", run.findings
    assert set(faults(run)) <= {"picture-shifted"}
    assert says(run, "verilator, the quicker") or name.endswith(".sv")
    pixels = shown(tmp_path, run)
    assert pixels.shape == (480, 640, 3) and pixels[2, 2].tolist() == corner
