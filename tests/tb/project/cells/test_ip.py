"""An .xci file alone stands for its core, in XML and in JSON."""

import contextlib
import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from frontporch.models import InputError
from frontporch.tb.project.cells.ip import module_name, verilog_for
from tests.tb.project.cells.test_memories import COE, WORDS
from tests.tb.project.support import check, faults, levels, write


def as_xml(kind, values):
    elements = "".join(
        f'<s:configurableElementValue s:referenceId="PARAM_VALUE.{key}">{value}'
        "</s:configurableElementValue>"
        for key, value in values.items()
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
        <s:design xmlns:s="http://www.spiritconsortium.org/XMLSchema/SPIRIT/1685-2009">
        <s:instanceName>core</s:instanceName><s:componentRef s:name="{kind}" s:version="6.0"/>
        <s:configurableElementValues>{elements}</s:configurableElementValues></s:design>"""


def as_json(kind, values):
    chosen = {key: [{"value": str(value)}] for key, value in values.items()}
    core = {"xci_name": "core", "component_reference": f"xilinx.com:ip:{kind}:6.0"}
    return json.dumps({"ip_inst": core | {"parameters": {"component_parameters": chosen}}})


CLOCKS = {
    "PRIMARY_PORT": "board",
    "CLK_OUT1_PORT": "pixel",
    "CLKOUT2_USED": "true",
    "RESET_TYPE": "ACTIVE_LOW",
    "RESET_PORT": "resetn",
    "MMCM_CLKIN1_PERIOD": "10.000",
    "MMCM_DIVCLK_DIVIDE": 4,
    "MMCM_CLKFBOUT_MULT_F": "37.000",
    "MMCM_CLKOUT0_DIVIDE_F": "25.000",
    "MMCM_CLKOUT1_DIVIDE": 5,
    "MMCM_CLKOUT1_PHASE": "-45.000",
}
ROM = {
    "Memory_Type": "Single_Port_ROM",
    "Write_Width_A": 8,
    "Write_Depth_A": 48,
    "Enable_A": "Always_Enabled",
    "Register_PortA_Output_of_Memory_Primitives": "true",
    "Load_Init_File": "true",
    "Coe_File": "../data/a.coe",
    "Fill_Remaining_Memory_Locations": "true",
    "Remaining_Memory_Locations": "2a",
}


@pytest.mark.parametrize("form", [as_xml, as_json])
@pytest.mark.parametrize(
    ("primitive", "dividers"),
    [
        ("MMCM", [".CLKFBOUT_MULT_F(37.000)", ".CLKOUT0_DIVIDE_F(25.000)"]),
        ("PLL", [".CLKFBOUT_MULT(37)", ".CLKOUT0_DIVIDE(25)"]),
    ],
)
def test_clk_wiz_has_the_cores_ports_and_dividers(tmp_path, form, primitive, dividers):
    [path] = write(tmp_path, {"a.xci": form("clk_wiz", CLOCKS | {"PRIMITIVE": primitive})})
    text = verilog_for(path)
    ports = "output pixel, output clk_out2, input resetn, output locked, input board"
    assert module_name(path) == "core"
    assert text.startswith(f"module core ({ports});")
    wanted = [f"{primitive}E2_ADV", ".DIVCLK_DIVIDE(4)", ".CLKIN1_PERIOD(10.000)", *dividers]
    wanted += [".CLKOUT1_DIVIDE(5)", ".CLKOUT1_PHASE(-45.000)", ".CLKOUT0(pixel)", ".RST(~resetn)"]
    assert [part for part in wanted if part not in text] == []


@pytest.mark.parametrize(
    ("xci", "body", "latency"),
    [
        (as_xml("blk_mem_gen", ROM), "core rom (clk, x, level);", 2),
        (
            as_json("blk_mem_gen", ROM | {"Register_PortA_Output_of_Memory_Primitives": "false"}),
            "core rom (.clka(clk), .addra(x), .douta(level));",
            1,
        ),
        (
            as_xml(
                "dist_mem_gen",
                {
                    "depth": 48,
                    "data_width": 8,
                    "coefficient_file": "../data/a.coe",
                    "default_data": "2a",
                },
            ),
            "core rom (.a(x), .spo(level));",
            0,
        ),
    ],
    ids=["block, XML", "block, JSON", "distributed"],
)
def test_a_rom_loads_its_coe_and_fills_the_rest(tmp_path, xci, body, latency):
    files = {"ip/core.xci": xci, "data/a.coe": COE}
    run = check(tmp_path, body, files, sources=("top.v", "ip/core.xci"))
    assert faults(run) == []
    assert levels(tmp_path, run, 9 + latency)[latency:] == [*WORDS, 0x2A]


def test_a_missing_coe_is_named_with_the_xci(tmp_path):
    files = {"core.xci": as_xml("blk_mem_gen", ROM)}
    with pytest.raises(InputError, match=r"core\.xci.*: there is no file '\.\./data/a\.coe'"):
        check(tmp_path, "core rom (clk, x, level);", files, sources=("top.v", "core.xci"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (as_xml("fifo_generator", {}), "the IP core fifo_generator has no model"),
        (as_json("clk_wiz", CLOCKS | {"USE_DYN_RECONFIG": "true"}), "USE_DYN_RECONFIG = true is"),
        (as_json("clk_wiz", CLOCKS | {"PRIMARY_PORT": "a); initial"}), "PRIMARY_PORT cannot be"),
        (as_json("clk_wiz", {}), "there is no setting MMCM_CLKIN1_PERIOD"),
        (as_xml("blk_mem_gen", ROM | {"Interface_Type": "AXI4"}), "Interface_Type = AXI4 is not"),
        (as_json("blk_mem_gen", ROM | {"Coe_File": 'a".coe'}), "a plainer name"),
        ('{"ip_inst": []}', "not an .xci file"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a/>', "not an .xci file"),
    ],
    ids=range(8),
)
def test_what_has_no_model_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        verilog_for(*write(tmp_path, {"a.xci": text}))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    text=st.sampled_from([as_xml("clk_wiz", CLOCKS), as_json("blk_mem_gen", ROM)]),
    start=st.integers(0, 1500),
    length=st.integers(0, 9),
    junk=st.text(max_size=6),
)
def test_a_damaged_file_is_read_or_refused(tmp_path, text, start, length, junk):
    [path] = write(tmp_path, {"a.xci": text[:start] + junk + text[start + length :]})
    with contextlib.suppress(InputError):
        assert verilog_for(path).count("\n") == 1
