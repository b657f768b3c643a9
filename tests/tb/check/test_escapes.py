"""Faults that are easy to miss, each beside the good design that is easy to mistake for it."""

import subprocess

import numpy as np
import pytest

from frontporch.models.block import Block
from frontporch.models.broadcast import find_format
from frontporch.models.errors import FrontporchError, InputError
from frontporch.tb.interfaces.placement import Placement
from frontporch.tb.waves.ranges import _lz4, declared_ranges
from tests.tb.check.support import DESIGNS, check, faults, saved, says, written

SMALL = DESIGNS / "small.v"
PORTS = "output hsync, vsync, de, output [7:0] red, green, blue"


@pytest.fixture
def golden(tmp_path):
    y, x = np.mgrid[:12, :32]
    planes = [5 * x + y, 2 * x + 9 * y + 30, 250 - 3 * x - 4 * y]
    return saved(tmp_path, np.stack(planes, axis=2).astype(np.uint8))


def link(jeida=0, wiring=0, **options):
    inputs = {"jeida": jeida, "wiring": wiring}
    return check(SMALL, top="small_link", sim="icarus", inputs=inputs, **options)


def test_a_map_that_was_not_stated_is_named(golden):
    run = link(jeida=1, expect=golden)
    [note] = (found for found in run.findings if found.rule == "lvds-map-recognised")
    assert run.passed and note.measured == "jeida-24" and "--map" in note.message


def test_a_stated_map_is_judged_by_an_expected_picture_alone(golden):
    assert not faults(link(jeida=1, pixel_map="vesa-24"))
    assert not link(jeida=1, pixel_map="vesa-24", expect=golden).passed


def test_three_lanes_are_not_a_map_of_24_bits():
    run = link(jeida=1, pixel_map="jeida-24", pins={"lanes": "lanes[20:0]"})
    assert not run.passed and faults(run)["lvds-map"].cause == "18 bits are sent for 24"


def test_three_lanes_of_vesa_carry_the_low_bits(golden):
    run = link(expect=golden, pins={"lanes": "lanes[20:0]"})
    assert "low bits of each colour" in faults(run)["picture-mismatch"].cause


@pytest.mark.parametrize(("wiring", "message"), [(1, "DE is inverted"), (2, "DE is on lane 3")])
def test_the_wiring_of_a_raster_that_is_mostly_blanking(wiring, message):
    run = link(wiring=wiring)
    assert message in faults(run)["lvds-lane-wiring"].message and run.cycles_checked < 100_000


def test_a_ths8134_design_may_start_in_the_picture_but_not_cross_its_chroma(golden):
    good, bad = (
        check(SMALL, top="small_dac", sim="icarus", inputs={"crossed": n}, expect=golden)
        for n in (0, 1)
    )
    assert good.passed and not faults(good)
    assert "Cb and Cr are swapped" in faults(bad)["picture-mismatch"].cause


TWO_CLOCKS = f"""module top (input clk_a, clk_b, output reg led, {PORTS});
    reg [7:0] store [0:1];
    task put; store[0] <= 1; endtask
    function [7:0] get(input n); get = store[n]; endfunction
    always @(posedge clk_a) begin led <= !led; put; end
    wire [7:0] r;
    small_raster raster (clk_b, hsync, vsync, de, r, green, blue);
    assign red = %s;
endmodule"""


def test_only_a_clock_behind_the_pins_needs_a_frequency(tmp_path):
    run = check([written(tmp_path, TWO_CLOCKS % "r"), SMALL], top="top", clocks={"": "25MHz"})
    assert run.passed and says(run, "clk_a is held still") and says(run, "clk_b, at 25 MHz")
    with pytest.raises(InputError, match="--clock clk_a=FREQUENCY --clock clk_b=FREQUENCY"):
        check([written(tmp_path, TWO_CLOCKS % "get(r[0])"), SMALL], top="top")


LONG_LINES = f"""module top (input clk, {PORTS});
    reg [8:0] x = 0; reg [7:0] y = 0;
    always @(posedge clk) begin
        x <= x == 299 ? 0 : x + 1;
        if (x == 299) y <= y == 139 ? 0 : y + 1;
    end
    reg [7:0] rom [0:119]; initial for (int n = 0; n < 120; n++) rom[n] = n;
    assign de = x < 256 && y >= 6, hsync = x >= 270 && x < 280, vsync = y == 2;
    assign red = %s, green = x, blue = y;
endmodule"""


@pytest.mark.parametrize("red", ["rom[y]", "y > 120 ? 8'bx : 8'd0"])
def test_an_x_late_in_the_frame_is_seen_with_no_simulator_stated(red, tmp_path):
    run = check(written(tmp_path, LONG_LINES % red), frames=1)
    assert faults(run)["unknown-pin"].signal == "r" and says(run, "top.v:9 could make one")


def test_a_design_that_can_make_no_x_moves_to_verilator(tmp_path):
    run = check(written(tmp_path, LONG_LINES % "rom[y[5:0]]"), frames=1)
    assert run.passed and run.simulator == "verilator" and not says(run, "--sim icarus")


def test_a_vsync_in_mid_line_is_not_blamed_on_the_line_counter(tmp_path):
    vsync = "{y, x} >= {8'd2, 9'd100} && {y, x} < {8'd3, 9'd100}"
    run = check(
        written(tmp_path, LONG_LINES.replace("y == 2", vsync) % "y"), sim="icarus", frames=1
    )
    assert "different counts" in faults(run)["vsync-alignment"].cause


def placement(right=0, down=0, wider=0, black=0, strict=False):
    """BT.601's 625 lines: 720 pixels from clock 132 of lines 23 to 310 and 336 to 623."""
    line, clock = np.mgrid[1:626, :864]
    lines = (line >= 23) & (line <= 310) | (line >= 336) & (line <= 623)
    de = np.tile((lines & (clock >= 132) & (clock < 852)).ravel(), 2)
    lit = np.roll(de, right + 864 * down + wider) | np.roll(de, right + 864 * down - wider)
    colours = dict.fromkeys("rgb", np.where(lit, 200, black).astype(np.uint8))
    whole, judge = Block(colours | {"de": de.astype(np.uint8)}), Placement(find_format("625i"))
    judge.watch(whole.cut(0, 400_000))
    judge.watch(whole.cut(400_000))
    return [
        (f.rule, f.severity, f.measured, f.message) for f in judge.findings(strict=strict, slack=0)
    ]


@pytest.mark.parametrize(
    ("options", "found", "words"),
    [
        ({"right": -60}, ("picture-shifted", "error", 60), "left"),
        ({"right": 1, "black": 16}, ("picture-shifted", "warning", 1), "right"),
        ({"right": 1, "strict": True}, ("picture-shifted", "error", 1), "right"),
        ({"down": -1}, ("picture-shifted", "warning", 1), "up"),
        ({"down": 2}, ("picture-shifted", "warning", 2), "down"),
        ({"wider": 10}, ("colour-in-blanking", "error", 10), "10 pixels before"),
    ],
)
def test_a_broadcast_picture_out_of_its_place(options, found, words):
    [finding] = placement(**options)
    assert finding[:3] == found and words in finding[3]


def test_a_broadcast_picture_in_its_place_may_have_a_pedestal():
    assert placement(strict=True) == placement(strict=True, black=16) == []


BENCH = """`timescale 1ns/1ps
module tb;
    reg clk = 0, glitch = 0;
    always #20 clk = !clk;
    wire h, vsync, de;
    wire hsync = h ^ glitch;
    wire [31:8] down;
    wire [0:23] up = down;
    small_raster dut (clk, h, vsync, de, down[31:24], down[23:16], down[15:8]);
    initial begin $dumpfile("%s"); $dumpvars(1, tb);
        #80025 glitch = %d; #7 glitch = 0; #80000 $finish; end
endmodule"""


def dumped(folder, name, glitch=0):
    bench = written(folder, BENCH % (name, glitch))
    subprocess.run(["iverilog", "-s", "tb", "-o", folder / "tb", bench, SMALL], check=True)
    subprocess.run(["vvp", "tb", f"-{name[-3:]}"], cwd=folder, check=True, capture_output=True)
    return folder / name


@pytest.mark.parametrize("name", ["dump.vcd", "dump.fst"])
def test_slices_of_waves_follow_the_declared_range(name, golden, tmp_path):
    path = dumped(tmp_path, name)
    assert declared_ranges(path) == {"tb.down": (31, 8), "tb.up": (0, 23)}
    run = check(path, pins={"r": "down[31:24]", "g": "up[8:15]", "b": "up[16:23]"}, expect=golden)
    assert run.passed and not faults(run)


def test_lz4_copies_may_overlap_and_lengths_may_run_on():
    assert _lz4(b"\x2fab\x02\x00\x02\x10c") == b"ab" * 11 + b"ac"


def test_a_glitch_between_clock_edges_in_a_wave_file(tmp_path):
    found = faults(check(dumped(tmp_path, "dump.vcd", glitch=1)))["runt-pulse"]
    assert found.time_ns == 80025 and "7 ns" in found.message


def test_a_finish_is_quoted_once(tmp_path):
    text = (LONG_LINES % "0").replace(
        "endmodule", "always @(posedge clk) if (y) $finish; endmodule"
    )
    with pytest.raises(FrontporchError) as error:
        check(written(tmp_path, text), sim="verilator")
    assert str(error.value).count("Verilog $finish") == 1
