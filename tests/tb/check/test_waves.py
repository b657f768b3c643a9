"""Wave files: from Icarus with a user's own test bench, and written here in other tools' ways."""

import contextlib
import re
import subprocess
import tracemalloc

import numpy as np
import psutil
import pytest

from frontporch.models.errors import InputError
from frontporch.tb.check import check_design, excerpt
from tests.tb.check.support import (
    DESIGNS,
    RASTER,
    TINY,
    TINY_COUNTS,
    VGA_COUNTS,
    check,
    counts,
    fault,
    faults,
    picture,
    saved,
    says,
    written,
)

BENCH = """`timescale 1ns/1ps
module tb;
    reg clk = 0, rst = 1;
    wire hs, vs, de;
    wire [7:0] red, green, blue;
    always #(20.0 / (1 + {divide})) clk = !clk;
    raster dut (clk, rst, 8'd{fault}, 4'd{divide}, hs, vs, de, red, green, blue);
    initial begin #100 rst = 0; #{start} $dumpfile("{file}"); $dumpvars({what});
        #170000 $finish; end
endmodule
"""


def simulated(folder, bench, file, *sources):
    written(folder, bench, "tb.v")
    subprocess.run(["iverilog", "-g2012", "-stb", "tb.v", RASTER, *sources], cwd=folder, check=True)
    subprocess.run(["vvp", "a.out", *["-fst"] * file.endswith("fst")], cwd=folder, check=True)
    return folder / file


def dumped(folder, file="dump.vcd", **changes):
    values = {"divide": 0, "fault": 0, "start": 0, "what": "0, tb"} | changes
    return simulated(folder, BENCH.format(file=file, **values), file)


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"file": "dump.fst"},
        {"start": 21_000},
        {"divide": 3},
        {"what": "0, hs, vs, de, red, green, blue"},
        {"what": "0, hs, vs, red, green, blue", "divide": 1, "file": "dump.fst"},
        {"what": "0, de, red, green, blue"},
    ],
    ids=["vcd", "fst", "mid-frame", "divided", "no clock", "no clock or de", "no clock or syncs"],
)
def test_a_dump_gives_the_picture(style, tmp_path):
    run = check(dumped(tmp_path, **style), mode=TINY, expect=saved(tmp_path, picture()))
    assert run.passed and not faults(run), run.findings
    assert counts(run) == TINY_COUNTS and run.timing["pixel_clock_hz"] == 25_000_000
    assert run.simulator is None and says(run, "scope tb")


def test_a_fault_is_placed_at_the_time_that_a_wave_viewer_shows(tmp_path):
    run = check(dumped(tmp_path, fault=fault("RUNT")), top="dut", pins={"de": "tb.de"})
    found = faults(run)["runt-pulse"]
    assert says(run, "scope tb.dut") and found.count >= 4
    assert found.time_ns == pytest.approx(100 + 40 * (8 * 52 + 30) + 20, abs=60)


def test_an_unknown_in_a_dump_is_named(tmp_path):
    found = faults(check(dumped(tmp_path, fault=fault("X_COLOUR"))))["unknown-pin"]
    assert found.signal == "g" and "green" in found.message


def test_a_file_that_is_cut_off_is_read_up_to_there(tmp_path):
    text = dumped(tmp_path).read_bytes()
    cut = text.index(b"\n#", len(text) * 2 // 3) + 2
    for end in (cut, cut + 3, cut + 14):
        run = check(written(tmp_path, text[:end], "cut.vcd"), mode=TINY)
        assert run.passed and not faults(run)
        assert end != cut or [f.rule for f in run.findings] == ["wave-cut-off"]
    assert "frame-count" in faults(check(tmp_path / "cut.vcd", frames=9))
    assert "no-frame" in faults(check(written(tmp_path, text[: len(text) // 8], "short.vcd")))


def test_serial_lvds_in_a_dump(tmp_path):
    bench = """`timescale 1ps/1ps
    module tb; reg clk = 1, bit_clk = 1, rst = 1; wire [3:0] lvds_data; wire lvds_clk;
    always #2857 bit_clk = !bit_clk; always #19999 clk = !clk;
    link dut (clk, bit_clk, rst, 1'b0, 1'b0, 7'd0, 3'd0, 1'b0, , , , , , , lvds_data, lvds_clk);
    initial begin $dumpfile("a.vcd"); $dumpvars(0, lvds_data, lvds_clk);
    #100000 rst = 0; #130000000 $finish; end endmodule"""
    golden = saved(tmp_path, picture() + np.uint8([0, 128, 0]))
    run = check(simulated(tmp_path, bench, "a.vcd", DESIGNS / "link.v"), mode=TINY, expect=golden)
    assert run.passed and [found.rule for found in run.findings] == ["lvds-map-recognised"]


def bars_vcd(path, frames, period=39.7219, scale="1 ns"):
    """640x480 with eight bars and no clock, in VHDL's values, with times rounded to the tick."""
    lines = [f"$timescale {scale} $end $scope module top $end"]
    lines += ["$var reg 1 h hsync $end $var reg 1 v vsync $end $var reg 3 c rgb[2:0] $end"]
    lines += ["$upscope $end $enddefinitions $end #0 Uh Uv bUUU c"]
    for line in range(515, 515 + 525 * frames + 12):
        y = line % 525
        events = [(0, f"0h {'H' if y > 1 else 'L'}v b000 c"), (96, "1h")]
        events += [(144 + 80 * n, f"b{(n + 1) % 9 % 8:03b} c") for n in range(9) if 35 <= y < 515]
        lines += [f"#{round(((line - 514) * 800 + x) * period)} {what}" for x, what in events]
    path.write_text("\n".join(lines).replace(" $var", "\n$var") + "\n")
    return path


def test_with_no_clock_the_mode_says_how_many_pixels_a_plain_picture_has(tmp_path):
    run = check(bars_vcd(tmp_path / "a.vcd", 2))
    assert run.passed and not faults(run) and (run.mode, counts(run)) == ("640x480@60", VGA_COUNTS)
    assert run.timing["pixel_clock_hz"] == pytest.approx(25_175_000, rel=1e-4)


def test_composite_sync_with_no_clock(tmp_path):
    text = bars_vcd(tmp_path / "a.vcd", 3).read_text().replace("h hsync", "h csync")
    broad = re.sub(r"(Lv b000 c\n#)(\d+)", lambda m: f"{m[1]}{int(m[2]) + 24151}", text)
    run = check(written(tmp_path, broad.replace("v vsync", "v led"), "b.vcd"))
    assert run.passed and says(run, "interface composite") and counts(run) == VGA_COUNTS


def test_a_stated_clock_and_reset_take_the_place_of_the_test_benchs(tmp_path):
    run = check(dumped(tmp_path), clocks={"clk": "31.5MHz"}, resets={"rst": "high"})
    assert run.passed and run.timing["pixel_clock_hz"] == 31_500_000


def test_a_wrong_rate_is_a_fault_unless_time_is_just_a_count(tmp_path):
    assert "pixel-clock" in faults(check(bars_vcd(tmp_path / "a.vcd", 2, period=20)))
    run = check(bars_vcd(tmp_path / "b.vcd", 2, period=2, scale="1ps"))
    assert not faults(run) and run.timing["pixel_clock_hz"] is None


def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(excerpt, "KEPT_CYCLES", 1 << 16)
    peaks = []
    for frames in (4, 12):
        path = bars_vcd(tmp_path / "a.vcd", frames)
        tracemalloc.start()
        assert check(path).cycles_checked > frames * 420_000
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


def test_the_reader_does_not_keep_what_it_has_read(tmp_path):
    path, peak = bars_vcd(tmp_path / "a.vcd", 40), [0]
    text = path.read_text().replace("$upscope", "$var reg 800 w wide $end $upscope")
    path.write_text(text.replace(" 1h\n", f" 1h\n{f'b{1 << 799:b} w ' * 6}\n"))

    def measure(*_):
        with contextlib.suppress(psutil.NoSuchProcess):
            peak.extend(child.memory_info().rss for child in psutil.Process().children())

    assert check(path, on_progress=measure).passed
    assert 1e6 < max(peak) < 0.6 * path.stat().st_size


TWO = "".join(
    f"$scope module {name} $end $var wire 1 {name} de $end $upscope $end\n" for name in "ab"
)


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("a.vcd", "", {}, "is empty"),
        ("a.vcd", "$scope module tb $end $var wire", {}, "cannot read"),
        ("a.fst", bytes(range(256)) * 4, {}, "cannot read"),
        ("a.vcd", "$timescale 1ns $end $enddefinitions $end\n#0\n", {}, "no signals"),
        ("a.vcd", TWO + "$enddefinitions $end\n", {}, "--top a or --top b"),
        ("a.vcd", TWO + "$enddefinitions $end\n", {"top": "c"}, "unknown scope"),
        ("a.vcd", TWO + "$enddefinitions $end\n", {"interface": "bt656"}, "--pin data=EXPR"),
        ("a.vcd", "", {"inputs": {"a": 1}}, "leave out --set"),
    ],
)
def test_refusals(name, content, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        check_design(written(tmp_path, content, name), **options)


def test_a_dump_with_no_changes_is_no_pass(tmp_path):
    assert not check(written(tmp_path, TWO + "$enddefinitions $end\n", "a.vcd"), top="a").passed
