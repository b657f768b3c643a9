"""`frontporch check`, as a user runs it."""

import shlex

import pytest

from frontporch.cli.main import main
from tests.cli.support import frontporch, stored
from tests.tb.check.support import RASTER, TINY, fault, picture, saved

FLAGS = [RASTER, "--top", "raster", "--mode", TINY]


def test_a_pass_prints_what_was_chosen_and_stores_the_result(tmp_path):
    flags = ["--clock", "clk=25MHz", "--reset", "rst=high", "--pin", "de=de", "-p", "W=40", "-DX"]
    golden = saved(tmp_path, picture())
    done = frontporch(
        "check", *FLAGS, *flags, "--expect", golden, "--frames", 3, "-v", cwd=tmp_path
    )
    for text in ("top raster", "interface vga: hsync=hsync", "clock clk, at 25 MHz", "as stated"):
        assert text in done.stdout
    result = stored(tmp_path / "out")
    [run] = result["runs"]
    assert (result["verdict"], run["simulator"], run["findings"]) == ("pass", "icarus", [])
    assert run["timing"] == run["standard_timing"] and run["timing"]["h_sync"] == 5
    assert [(tmp_path / "out" / name).is_file() for name in run["frames"]] == [True] * 3
    assert "pass" in (tmp_path / "out" / "report.html").read_text().lower()


def test_a_failure_exits_with_1_and_its_rerun_line_repeats_it(tmp_path):
    flags = ["--set", f"fault={fault('WIDE_HSYNC')}", "--clock", "25MHz", "--waive", "h-total"]
    done = frontporch("check", *FLAGS, *flags, cwd=tmp_path, status=1)
    assert "error [h-sync-width] the hsync pulse is 6 clocks" in done.stdout
    first = stored(tmp_path / "out")
    frontporch(*shlex.split(first["runs"][0]["rerun"])[1:], cwd=tmp_path, status=1)
    assert stored(tmp_path / "out") == first and first["verdict"] == "fail"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.v"], "there is no file 'missing.v'"),
        ([RASTER, "a.vcd"], "by itself"),
        ([*FLAGS, "--clock", "clk=fast"], "like 25.175MHz"),
        ([*FLAGS, "--clock", "clock"], "unknown input 'clock'"),
        ([*FLAGS, "--reset", "rst=up"], "low or high"),
        ([*FLAGS, "--pin", "hsync"], "NAME=VALUE"),
        ([*FLAGS, "--pin", "r=r[9:0]"], "r has [7:0]"),
        ([*FLAGS, "--interface", "hdmi"], "use one of: bt656, camera-link"),
        ([*FLAGS, "--expect", RASTER], "not a picture"),
        ([*FLAGS, "-I", "nowhere"], "no include folder"),
        ([*FLAGS, "-p", 'W=1"); $system("x'], "cannot pass"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_no_pass(arguments, message, tmp_path, capsys):
    out = tmp_path / "out"
    assert main(["check", *FLAGS[1:3], "--out", str(out), *map(str, arguments)]) == 2
    assert message in capsys.readouterr().err
    assert not out.exists() or stored(out)["verdict"] == "error"
