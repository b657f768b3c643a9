"""Project files and constraints."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from frontporch.models.errors import InputError
from frontporch.tb.project.folder.constraints import hertz
from frontporch.tb.project.folder.pll import pll_module
from tests.tb.project.folder.samples import CONSTRAINTS, PROJECTS, QSF, SOURCES
from tests.tb.project.folder.support import board, follow, notes, part, read


@pytest.mark.parametrize("name", PROJECTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_project_gives_its_top_and_its_files(name, encoding):
    saved = {n: text.replace("\n", "\r\n").encode(encoding) for n, text in PROJECTS[name].items()}
    for sources in read(SOURCES | saved), read({}, name), read({}, Path.cwd()):
        assert sources.top == "board"
        assert [Path(text).name for text in sources.texts] == ["board.v"]
        assert [path.name for path in sources.vhdl] == ["mixer.vhd"]
        assert re.search(r":\d+ names the top, board", notes(sources))
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("name", "macros", "library"),
    [
        ("demo.xpr", [], "video"),
        ("demo.qpf", ["ALTERA_RESERVED_QIS"], "video"),
        ("demo.ldf", [], "video"),
        ("demo.xise", ["XILINX_ISE"], "video"),
        ("Makefile", ["YOSYS"], "work"),
    ],
)
def test_a_project_gives_its_settings(name, macros, library):
    sources = read(SOURCES | PROJECTS[name])
    assert sources.defines == dict.fromkeys(["SYNTHESIS", *macros], "1") | {"DEPTH": "4"}
    assert sources.parameters == {"WIDTH": "8"} and Path("inc") in sources.includes
    assert sources.vhdl == {Path("rtl/mixer.vhd"): library}


def test_another_top_does_not_get_the_project_s_parameters():
    sources = read(SOURCES | PROJECTS["demo.qsf"], top="a_top")
    assert (sources.top, sources.parameters) == ("a_top", {})


def test_a_parameter_that_the_top_lacks_is_only_a_note():
    sources = read(SOURCES | PROJECTS["demo.qsf"] | {"demo.qsf": QSF + "set_parameter -name N 1"})
    assert sources.parameters == {"WIDTH": "8"} and "sets N, which board" in notes(sources)


def test_another_revision_can_be_named():
    assert "can be named: de0.qsf" in notes(read(SOURCES | PROJECTS["demo.qpf"]))
    assert read({}, "de0.qsf").top == "a_top"


def test_settings_with_only_pins_name_no_top():
    assert read({"pins.qsf": "set_location_assignment PIN_A1 -to r", "a.v": board()}).top == "board"


def test_tiny_tapeout_states_its_clock():
    assert read(SOURCES | PROJECTS["info.yaml"]).clocks == {"clk": (25_175_000, "info.yaml:3")}


def test_several_projects_are_listed_with_commands_that_work():
    files = {"rtl/pixel.v": part("pixel"), "backup/x.qsf": "", "one/ip/inner.qsf": ""}
    for name in "one", "t w o":
        top = name.replace(" ", "")
        files[f"{name}/Makefile"] = f"all:\n\tyosys -p 'synth_ecp5 -top {top}' a.v ../rtl/pixel.v"
        files[f"{name}/a.v"] = board(top, "pixel p (r);")
    with pytest.raises(InputError, match="holds 2 projects") as error:
        read(files)
    assert [list(s.texts) for s in follow(error)] == [
        ["one/a.v", "rtl/pixel.v"],
        ["t w o/a.v", "rtl/pixel.v"],
    ]
    assert read({}, top="two").top == "two"


@pytest.mark.parametrize("name", CONSTRAINTS)
def test_constraints_state_a_clock(name):
    assert read({"a.v": board(), name: CONSTRAINTS[name]}).clocks == {"clk": (50e6, f"{name}:3")}


@pytest.mark.parametrize(
    ("period", "hz"), [("83.33", 12e6), ("37.037", 27e6), ("39.722", 25.175e6), ("0", 0), ("x", 0)]
)
def test_a_rounded_period_gives_the_crystal_s_frequency(period, hz):
    assert hertz(period, "ns") == pytest.approx(hz, rel=2e-6)


def test_clocks_that_disagree_or_cannot_be_read_get_a_note():
    files = {"a.v": board(), "a.sdc": "create_clock -period [half] clk"}
    assert read(files).clocks == {} and "a.sdc:1: the frequency of clk" in notes(read({}))
    sources = read({"b.sdc": "create_clock -period 10 clk", "c.pcf": "set_frequency clk 12"})
    assert "b.sdc:1 gives clk 100 MHz, but c.pcf:1 gives it 12 MHz" in notes(sources)
    assert "but" not in notes(read({"c.pcf": "set_frequency clk 100"}))


def test_the_constraints_of_another_board_do_not_count():
    files = {
        "a.v": board(),
        "a.pcf": "set_io clk 1\nset_io led 2\nset_frequency clk 12",
        "b.pcf": "set_io clk 1\nset_io hsync 2\nset_frequency clk 16",
    }
    assert read(files).clocks == {"clk": (16e6, "b.pcf:3")}
    assert read({}, ".", "a.pcf").clocks == read({}, "a.v", "a.pcf").clocks
    assert read({}, "a.v", "a.pcf").clocks == {"clk": (12e6, "a.pcf:3")}
    assert read({}, "a.v").clocks == {}


def test_icepll_s_comment_states_the_only_clock():
    pll = "/*\n * Given input frequency:        12.000 MHz\n */" + part("pll")
    assert read({"a.v": board(body="pll p (r);"), "pll.v": pll}).clocks == {
        "clk": (12e6, "pll.v:2")
    }


@pytest.mark.parametrize(
    "command",
    [
        "icepll -i 12 -o 25.175 -m",
        "icepll -qm -i100 -o 40 -S -p -n video",
        "icepll -i 48 -o 65 -m",
        "ecppll -i 25 -o 125 --clkout1 25 --phase1 90 --reset --standby",
        "ecppll --clkin=12 --clkout0=371.25 --clkout2=74 --clkout2_name=pixel -n video",
        "ecppll -i 25 -o 74.25 --highres",
    ],
)
def test_a_makefile_s_pll_is_the_one_that_the_tool_writes(command):
    tool, *flags = command.split()
    program = Path(sys.executable).with_name(f"yowasp-{tool}")
    subprocess.run([program, *flags, "-f", "pll.v"], check=True, capture_output=True, timeout=120)

    def facts(text):
        text = re.sub(r"4'b|7'b|3'b", "0b", re.sub(r"//.*", "", text))
        numbers = re.findall(r"\.(\w*(?:DIV[RFQ]?|RANGE|[CF]PHASE))\((\w+)\)", text)
        names = re.findall(r"(?:^module|input|output) +(?:wire )?(?!freq)(\w+)", text, re.M)
        return {key: int(value, 0) for key, value in numbers}, names

    assert facts(pll_module(command).verilog) == facts(Path("pll.v").read_text())


@pytest.mark.parametrize(
    "command", ["icepll -i 12 -o 25", "icepll -m -i $?", "icepll -m -n a.b", "ecppll -i 25 --xo2"]
)
def test_a_pll_line_that_is_not_understood_makes_nothing(command):
    assert pll_module(command) is None
