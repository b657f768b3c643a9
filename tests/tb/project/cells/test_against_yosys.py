"""The models have the ports and parameters that Yosys lists, and act as its own models do."""

import re

import pytest

from frontporch.tb.project.cells.library import cell_files
from tests.tb.project.cells.bench import differences, parse, renamed, yosys

LISTS = {
    "amd": ("xilinx/cells_sim.v", "xilinx/cells_xtra.v"),
    "gowin": ("gowin/cells_sim.v", "gowin/cells_xtra_gw1n.v"),
    "lattice": ("ice40/cells_sim.v", "lattice/cells_bb_ecp5.v", "lattice/cells_bb_xo2.v"),
}
CLOCKS = r"C|CLK|WCLK|INPUT_CLK|OUTPUT_CLK"


@pytest.mark.parametrize("vendor", LISTS)
def test_every_listed_port_and_parameter_is_declared(vendor):
    listed = re.sub(r"\(\*.*?\*\)|//.*", "", "\n".join(map(yosys, LISTS[vendor])))
    modules = dict(re.findall(r"(?s)\bmodule\s+(\w+)(.*?)endmodule", listed))
    names = [n for n, file in cell_files().items() if n in modules and file.stem != "plls"]
    top = parse(f"module dut (output o); {''.join(f'{n} u{n} ();' for n in names)} endmodule").top
    assert len(names) > 30
    missing = {}
    for name in names:
        body = top.body.find(f"u{name}").body
        header = re.sub(r"\[.*?\]|`\w+(\(.*?\))?", "", modules[name])
        ports = re.findall(r"\w+", re.search(r"(?s)\((.*?)\);", header)[1])
        wanted = {*ports, *re.findall(r"parameter\s+(?:integer |real )?\s*(\w+)", header)}
        known = {one.name for one in (*body.portList, *body.parameters)}
        if lacks := wanted - known - {"input", "output", "inout", "reg", "wire"}:
            missing[name] = lacks
    # The IODELAY that is modelled is Gowin's, and not the Virtex-5's.
    assert list(missing) == ["IODELAY"] * (vendor == "amd"), missing


def case(name, values="", **ties):
    """One whose clocks are all `a`."""
    return name, values, dict.fromkeys(CLOCKS.split("|"), "a") | ties


def named(pattern):
    return [name for name in cell_files() if re.fullmatch(pattern, name)]


CASES = {
    "xilinx/cells_sim.v": [
        *map(case, named("FD[RSCP]E|MUXF[78]")),
        case("FDRE", ".INIT(1), .IS_C_INVERTED(1), .IS_D_INVERTED(1), .IS_R_INVERTED(1)"),
        *(
            case(f"LUT{n}", f".INIT({2**n}'h{0x9E37_79B9_7F4A_7C15 % 2**2**n:x})", F="")
            for n in (2, 6)
        ),
        *(case(name, ".INIT(16'hb5e1)") for name in named(r"SRL.*|RAM\d+X1[SD]")),
    ],
    "gowin/cells_sim.v": [*map(case, named("DFFN?[SRPC]?E?|MUX2|[TE]LVDS_OBUF"))],
    "ice40/cells_sim.v": [
        *map(case, named("SB_DFF.*|SB_CARRY")),
        case("SB_SPRAM256KA", CLOCK="a", POWEROFF="1'b1"),
        *(
            case(
                "SB_RAM40_4K",
                f".WRITE_MODE({write}), .READ_MODE({read}), .INIT_0({{4{{64'h9e3779b97f4a7c15}}}})",
                RCLK="a",
                WCLK="b",
            )
            for write, read in ((0, 0), (1, 2), (2, 3), (3, 1))
        ),
        case("SB_LUT4", ".LUT_INIT(16'hb5e1)"),
        *(
            case("SB_IO", f".PIN_TYPE(6'b{pin_type}), .NEG_TRIGGER({falling})")
            for pin_type in ("010000", "010101", "011001", "011110", "101000", "110111")
            for falling in (0, 1)
        ),
    ],
}


@pytest.mark.parametrize("library", CASES)
def test_cells_act_as_yosys_models(tmp_path, library):
    theirs = renamed(yosys(library), list(dict.fromkeys(name for name, _, _ in CASES[library])))
    odds = {"R|S|CLR|PRE|SET|RESET|PRESET|CLEAR|SLEEP|STANDBY": 8, "ADDRESS": 2}
    assert differences(tmp_path, CASES[library], theirs, steps=600, odds=odds)[:5] == []


def test_the_comparison_sees_a_cell_that_differs(tmp_path):
    theirs = renamed(yosys("ice40/cells_sim.v"), ["SB_DFFN"]).replace("DFFN", "DFF")
    assert differences(tmp_path, [case("SB_DFF")], theirs, steps=50)
