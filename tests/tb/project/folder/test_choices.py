"""The choice of the top and of the files."""

import json
from pathlib import Path

import pytest

from frontporch.models.errors import InputError
from frontporch.tb.check import check_design
from tests.tb.project.folder.support import board, entity, follow, notes, part, read
from tests.tb.project.support import faults, levels, top, write

SECRET = "`pragma protect begin_protected\nAAAA/*BBBB\n`pragma protect end_protected\n"
HEADER = "output [7:0] ja"


def run(files, *given, **options):
    write(Path(), files)
    return check_design(list(given) or ".", sim="icarus", out="out", **options).runs[0]


def test_only_what_the_top_needs_is_read():
    sources = read(
        {
            "rtl/board.v": board(body="pll #(2) p (r); // gone g ();\n`ifdef SIM\nfake f();`endif"),
            "rtl/fake.v": part("fake"),
            "rtl/broken.v": "module broken (output q; ((( /*",
            "ip/pll.v": part("pll"),
            "ip/pll_bb.v": "module pll #(parameter N = 1) (q); output q; endmodule",
            "ip/pll_inst.v": "pll pll_inst (.q(q_sig));",
            "ip/pll_sim_netlist.v": part("pll", "LUT6 l ();"),
            "ip/secret.v": SECRET,
            "ip/binary.v": b"\0\1\2",
            "old/board.v": board(body="// old"),
            "rtl/board - Copy.v": board(body="// copy"),
            "sim/wrapper.v": board("sim_top", "board b ();"),
            "bench.v": "module bench; board b (); endmodule",
            "demo.runs/synth_1/top.v": board("top"),
            "out/check/written/top.v": board("top"),
        }
    )
    assert (sources.top, list(sources.texts)) == ("board", ["ip/pll.v", "rtl/board.v"])
    assert "not needed: bench.v" in notes(sources) and not sources.findings


@pytest.mark.parametrize(
    ("files", "chosen"),
    [
        ({"a.v": board() + part("top")}, "board"),
        ({"a.v": board() + board("timing", ports="output hsync, vsync")}, "board"),
        ({"a.v": board("dvi", ports="output [3:0] gpdi_dp") + part("top")}, "dvi"),
        ({"a.v": board("pmod", "board b ();", HEADER) + board() + part("top")}, "pmod"),
        ({"a.v": board("pong") + board("pong_top")}, "pong_top"),
        ({"vga_test.v": board("vga_test", "board b ();"), "a.v": board()}, "vga_test"),
        ({"a.v": board() + "module made `PORTS; board b (); endmodule"}, "made"),
        ({"a.v": board("outer", "board (clk);") + board()}, "outer"),
        ({"a.vhd": entity("Vga", ports="HS, VS : out bit") + entity("top")}, "Vga"),
        (
            {
                "a.v": board("top") + board("other", ports="output hs, vs"),
                "a.cst": 'IO_LOC "clk" 1;\nIO_LOC "hs" 2;\nIO_LOC "vs" 3;',
            },
            "other",
        ),
    ],
)
def test_the_top_is_the_root_with_the_video_pins(files, chosen):
    assert read(files).top == chosen


def test_equal_roots_are_listed_with_commands_that_work():
    files = {"a/x.v": board(body="// a"), "b/x.v": board(body="// b"), "c.v": board("third")}
    with pytest.raises(InputError, match="several modules could be the top") as error:
        read(files)
    assert [list(sources.texts) for sources in follow(error)] == [["a/x.v"], ["b/x.v"], ["c.v"]]


def test_a_project_whose_top_is_gone_is_not_checked_by_another():
    files = {"a.qsf": "\nset_global_assignment -name TOP_LEVEL_ENTITY main", "a.v": board()}
    with pytest.raises(InputError, match=r"a\.qsf:2: no source has the top, 'main'") as error:
        read(files)
    assert [sources.top for sources in follow(error)] == ["board"]
    with pytest.raises(InputError, match=r"main\.bdf is a drawing"):
        read({"main.bdf": ""})


def test_a_stand_in_for_simulation_gets_a_warning():
    files = {
        "top.v": top("rom r0 (level);"),
        "sim/rom.v": "module rom (output [7:0] q); assign q = 3; endmodule",
    }
    [(rule, message)] = faults(run(files))
    assert rule == "uncertain-source" and "sim/rom.v:1" in message
    assert faults(run({}, ".", "sim/rom.v")) == []


def test_two_modules_with_an_equal_claim_get_a_warning():
    files = {"a.v": board(body="rom m (r);"), "x/rom.v": part("rom"), "y/rom.v": part("rom")}
    assert read(files).findings == []
    [finding] = read({"y/rom.v": part("rom", "// other")}).findings
    assert "x/rom.v:1, but y/rom.v:1" in finding.message
    assert read({"rom.v": part("rom")}).findings == []


def test_vhdl_comes_with_its_packages_architectures_and_libraries():
    uses = "library ieee, video; use ieee.numeric_std.all; use video.Modes.all;"
    body = """u : entity work.Timing port map (q); v : Pixel generic map (1) port map (q);
        -- w : entity work.spare;
        -- pragma translate_off
        x : spare port map (q);
        -- pragma translate_on"""
    sources = read(
        {
            "a.vhd": entity("Board", body, "hsync : out bit", uses),
            "modes.vhd": "use work.types.all; package MODES is end;",
            "modes_body.vhd": "package body modes is end;",
            "types.vhd": "package types is constant c : character := '\"'; end;",
            "timing.vhd": "entity timing is port (q : out bit); end;",
            "timing_rtl.vhd": "architecture a of timing is begin q <= '1'; end;",
            "numeric_std.vhd": "package numeric_std is end;",
            "spare.vhd": entity("spare"),
            "pixel.v": part("PIXEL"),
        }
    )
    assert {path.stem: library for path, library in sources.vhdl.items()} == {
        **dict.fromkeys(["a", "timing", "timing_rtl"], "work"),
        **dict.fromkeys(["modes", "modes_body", "types"], "video"),
    }
    assert (sources.top, list(sources.texts)) == ("Board", ["pixel.v"])


def test_macros_packages_includes_and_memories_are_found(tmp_path):
    body = """reg [7:0] m [0:0]; initial $readmemh("../../data/a.mem", m); wire [7:0] p, q;
        inner i (p); `MADE j (q); assign level = m[0] + `ONE + pk::TWO + p + q + FAR;"""
    files = {
        "rtl/top.sv": '`include "inner.v"\n`include "far.vh"\n' + top(body),
        "rtl/inner.v": "module inner (output [7:0] q); assign q = 4; endmodule",
        "rtl/by_macro.v": "module by_macro (output [7:0] q); assign q = 8; endmodule",
        "rtl/z_defines.v": "`define ONE 1\n`define MADE by_macro",
        "rtl/z_package.sv": "package pk; localparam TWO = 2; endpackage",
        "headers/far.vh": "localparam FAR = 32;",
        "assets/data/a.mem": "10",
        "assets/other/a.mem": "ff",
    }
    assert levels(tmp_path, run(files), 1) == [63]


def test_a_project_is_read_as_synthesis_reads_it(tmp_path):
    body = """`ifdef __ICARUS__ assign level = 1; `elsif SYNTHESIS assign level = LEVEL; `endif
        `ifndef SYNTHESIS
        // synopsys translate_off
        `endif
        parameter LEVEL = 2;
        /* synthesis translate_off */ this is no Verilog
        // synthesis translate_on
        initial $warning("here");"""
    bench = "module bench; initial nothing = 1; endmodule"
    found = run({"top.v": top(body) + bench, "a.pcf": "set_frequency clk 12"})
    assert levels(tmp_path, found, 1) == [2] and "top.v:16" in faults(found)[0][1]
    assert found.timing["pixel_clock_hz"] == 12e6
    found = run({}, parameters={"LEVEL": 5}, clocks={"clk": "10MHz"})
    assert levels(tmp_path, found, 1) == [5] and found.timing["pixel_clock_hz"] == 10e6


def test_named_files_are_no_project():
    sources = read({"a.v": board(body="rom m (r);"), "rom.v": part("rom")}, "a.v")
    assert list(sources.texts) == ["a.v"] and not sources.defines and not sources.is_project


def test_a_stub_gives_way_to_a_module_or_a_model_and_is_else_kept():
    stubs = {
        "rom": "module rom (output q); endmodule : rom",
        "ila": "module ila (output q); endmodule",
        "SB_HFOSC": "module SB_HFOSC (output CLKHF); endmodule",
        "PLL": "module PLL (input inclk0, output c0); endmodule",
    }
    body = " ".join(f"{name} u_{name} ();" for name in stubs)
    files = {"a.v": "\n".join([*stubs.values(), board(body=body)]), "rom.v": part("rom")}
    lines = read(files, *files).texts["a.v"].split("\n")
    assert [line.strip() for line in lines[:4]] == ["", stubs["ila"], "", stubs["PLL"]]


def test_a_module_of_the_user_s_comes_before_a_cell_of_that_name():
    files = {"a.v": board(body="PLL p (); SB_HFOSC o ();"), "sim/SB_HFOSC.v": part("SB_HFOSC")}
    assert list(read(files | {"clocks/PLL.v": part("PLL")}).texts) == ["a.v", "clocks/PLL.v"]


@pytest.mark.parametrize(
    "text",
    [
        SECRET,
        f"module rom (output q);\n{SECRET}",
        f"{SECRET}module rom (output q); \\~r.x i (); endmodule",
    ],
)
def test_an_encrypted_module_is_an_obstacle_only_if_the_picture_needs_it(text):
    assert run({"top.v": top("wire q; rom m (q);"), "rom.v": text}).passed
    with pytest.raises(InputError, match=r"no module rom \(it is encrypted, in rom\.v\)"):
        run({"top.v": top("rom m (level);")})


def test_a_missing_file_is_named_with_the_line_that_asks_for_it():
    listed = [f"set_global_assignment -name VERILOG_FILE {n}" for n in ("top.v", "ip/rom.v")]
    found = run({"top.qsf": "\n".join(listed), "top.v": top("")})
    assert found.passed and "top.qsf:2: there is no file 'ip/rom.v'" in found.notes
    for body in "rom m (level);", "other m (level);", "assign level = rom::RED;":
        with pytest.raises(InputError, match=r"top\.qsf:2: there is no file 'ip/rom\.v'"):
            run({"top.v": top(body)})


def test_a_makefile_s_pll_gives_its_clock():
    raster = top("").replace("module top", "module raster")
    text = """module top (input clk, output hsync, vsync, de, output [7:0] r, g, b);
        wire pixel; pll p (.clock_in(clk), .clock_out(pixel));
        raster i (pixel, 1'b0, hsync, vsync, de, r, g, b); endmodule"""
    makefile = "all: pll.v\n\tyosys top.v pll.v\npll.v:\n\ticepll -i 12 -o 25.175 -m -f $@"
    found = run({"top.v": text, "raster.v": raster, "Makefile": makefile})
    assert found.timing["pixel_clock_hz"] == pytest.approx(25.125e6)
    assert not Path("pll.v").exists()


def xci(name, kind, **settings):
    chosen = {key: [{"value": value}] for key, value in settings.items()}
    core = {"xci_name": name, "component_reference": f"xilinx.com:ip:{kind}:8.4"}
    return json.dumps({"ip_inst": core | {"parameters": {"component_parameters": chosen}}})


def test_a_memory_comes_from_its_xci_and_never_from_the_vendor_s_library(tmp_path):
    rom = {"Memory_Type": "Single_Port_ROM", "Write_Width_A": 8, "Write_Depth_A": 2}
    rom |= {
        "Load_Init_File": "true",
        "Coe_File": "../../../far/a.coe",
        "Enable_A": "Always_Enabled",
    }
    files = {
        "top.v": top("rom m (.clka(clk), .addra(1'b1), .douta(level));"),
        "ip/rom/rom.xci": xci("rom", "blk_mem_gen", **rom),
        "ip/rom/rom_stub.v": "module rom (output [7:0] douta); endmodule",
        "ip/rom/sim/rom.v": part("rom", "blk_mem_gen_v8_4_4 #(1) inst ();"),
        "ip/rom/synth/rom.vhd": entity("rom", "U0 : blk_mem_gen_v8_4_4 port map (q);"),
        "ip/rom/simulation/blk_mem_gen_v8_4.v": part("blk_mem_gen_v8_4_4"),
        "pictures/a.coe": "memory_initialization_radix=10; memory_initialization_vector=5, 7;",
    }
    found = run(files)
    assert (
        levels(tmp_path, found, 1) == [7] and "rom is modelled from ip/rom/rom.xci" in found.notes
    )


def test_a_clock_wizard_comes_from_its_hdl_if_all_of_that_is_there():
    dividers = {"MMCM_CLKIN1_PERIOD": 10, "MMCM_DIVCLK_DIVIDE": 1, "MMCM_CLKFBOUT_MULT_F": 10}
    files = {
        "a.v": board(body="wiz w ();"),
        "ip/wiz.xci": xci("wiz", "clk_wiz", MMCM_CLKOUT0_DIVIDE_F=40, **dividers),
        "ip/wiz.v": part("wiz", "wiz_clk_wiz inst ();"),
    }
    assert list(read(files).texts) == ["a.v", "ip/wiz.xci, as wiz.sv"]
    whole = read({"ip/wiz_clk_wiz.v": part("wiz_clk_wiz")})
    assert list(whole.texts) == ["a.v", "ip/wiz.v", "ip/wiz_clk_wiz.v"]


def test_an_ip_that_has_no_model_is_a_missing_module():
    with pytest.raises(
        InputError, match=r"no module fft \(fft\.xci: the IP core xfft has no model"
    ):
        run({"top.v": top("fft f (level);"), "fft.xci": xci("fft", "xfft")})


@pytest.mark.parametrize(("right", "wrong"), [("module", "modul"), ("clk,", "clk;"), ("(", "")])
def test_a_broken_top_is_not_passed_over_for_a_module_in_it(right, wrong):
    broken = board(body="top t (.clk(clk));").replace(right, wrong, 1)
    with pytest.raises(InputError, match=r"do not compile:\nboard\.v:1"):
        run({"board.v": broken, "top.v": top("")})


def test_a_named_file_that_binds_a_checker_is_kept():
    checker = "module watch (input a); endmodule\nbind board watch w (clk);"
    assert list(read({"a.v": board(), "b.sv": checker}, "a.v", "b.sv").texts) == ["a.v", "b.sv"]


def test_the_stub_of_an_altpll_is_made_from_its_settings():
    stub = """module clocks (inclk0, c0); input inclk0; output c0; endmodule
        // Retrieval info: CONSTANT: CLK0_DIVIDE_BY NUMERIC "2"
        // Retrieval info: CONSTANT: LPM_TYPE STRING "altpll"
    """
    sources = read({"a.v": board(body="clocks p (clk, r);"), "clocks_bb.v": stub})
    assert any("altpll #(.clk0_divide_by(2)" in text for text in sources.texts.values())


def test_architectures_in_two_files_get_a_warning():
    body = "architecture {0} of Board is begin hsync <= '{1}'; end;"
    files = {"a.vhd": "entity Board is port (hsync : out bit); end;", "x.vhd": body.format("x", 0)}
    assert read(files).findings == []
    [finding] = read({"y.vhd": body.format("y", 1)}).findings
    assert "x.vhd" in finding.message and "y.vhd" in finding.message


def test_a_script_for_yosys_is_read_with_its_makefile():
    files = {
        "Makefile": "a.json:\n\tyosys a.ys\n",
        "a.v": board(),
        "a.ys": "read_verilog -DFAST a.v",
    }
    assert "FAST" in read(files).defines


def test_a_makefile_for_gowin_s_shell_has_its_macros():
    files = {"Makefile": "a.fs:\n\tgw_sh build.tcl\n", "a.v": board()}
    assert read(files).defines == {"GW_IDE": "1"}
