"""`check` finds the pins of a TMDS link, starts the design, and shows its picture."""

from pathlib import Path

import pytest

from frontporch.tb.interfaces.choice import UnknownPins, choose_pins
from frontporch.tb.interfaces.expression import Signal
from tests.tb.check.support import DESIGNS, TINY_COUNTS, check, counts, faults, picture, saved, says

FILES = [DESIGNS / "dvi.v", Path(__file__).parents[3] / "examples/hdmi/good.v"]


def chosen(ports, interface=None, **given):
    pairs = (port.partition(":")[::2] for port in ports.split())
    signals = {name: Signal(name, width=int(width or 1)) for name, width in pairs}
    pins = choose_pins(list(signals.values()), signals.__getitem__, interface, given)
    return f"{pins.interface}: {pins}"


@pytest.mark.parametrize(
    ("ports", "roles"),
    [
        ("gpdi_dp:4 gpdi_dn:4 led:8 gpdi_sda", "lanes=gpdi_dp, lanes_n=gpdi_dn"),
        ("HDMI_TX:4", "lanes=HDMI_TX"),
        ("TMDSp:3 TMDSp_clock", "lanes=TMDSp, lane_clock=TMDSp_clock"),
        ("tmds:3 tmds_clock cx:10 cy:10", "lanes=tmds, lane_clock=tmds_clock"),
        ("hdmi_tx_p:3 hdmi_tx_clk_p hdmi_tx_hpd", "lanes=hdmi_tx_p, lane_clock=hdmi_tx_clk_p"),
        ("O_tmds_data_p:3 O_tmds_clk_p", "lanes=O_tmds_data_p, lane_clock=O_tmds_clk_p"),
        ("tmds_d0_p tmds_d1_p tmds_d2_p", "lanes={tmds_d2_p, tmds_d1_p, tmds_d0_p}"),
        ("dvi_red_o dvi_green_o dvi_blue_o", "lanes={dvi_red_o, dvi_green_o, dvi_blue_o}"),
        ("tmds_r:10 tmds_g:10 tmds_b:10 tmds_clk", "lanes={tmds_r, tmds_g, tmds_b}"),
        ("hdmi1_p:4", "lanes=hdmi1_p"),
    ],
)
def test_the_usual_names(ports, roles):
    assert chosen(ports) == f"tmds: {roles}"


def test_the_pins_of_a_transmitter_chip_are_no_lanes():
    assert chosen("hdmi_r:8 hdmi_g:8 hdmi_b:8 hdmi_de hdmi_clk").startswith("vga")
    assert chosen("dvi_r:4 dvi_g:4 dvi_b:4 dvi_de").startswith("vga")
    assert chosen("dvi_r dvi_g dvi_b dvi_hs dvi_vs").startswith("vga")


def test_beside_another_interface_it_is_taken_when_it_is_stated():
    ports = "vga_hs vga_vs gpdi_dp:4 gpdi_dn:4"
    assert chosen(ports).startswith("vga")
    assert chosen(ports, "tmds") == "tmds: lanes=gpdi_dp, lanes_n=gpdi_dn"
    assert chosen(ports, lanes="~gpdi_dp") == "tmds: lanes=~gpdi_dp"
    assert chosen("lvds_data:4 lvds_clk gpdi_dp:4").startswith("lvds")
    assert chosen("a:4 b gpdi_dp:4", lanes="a", lane_clock="b").startswith("lvds")
    pairs = {"lanes": "{hdmi_d2[1], hdmi_d1[1], hdmi_d0[1]}", "lane_clock": "hdmi_clk[1]"}
    assert chosen("hdmi_d0:2 hdmi_d1:2 hdmi_d2:2 hdmi_clk:2", **pairs).startswith("tmds")
    with pytest.raises(UnknownPins, match="--pin lanes=EXPR"):
        chosen("a:3 b", "tmds")


@pytest.mark.parametrize(
    ("top", "note", "warnings"),
    [
        ("ulx3s", "DVI on 3 lanes and a clock lane, serial", ["tmds-pair"]),
        ("held", "the design runs only that way", []),
        ("two_clocks", "two bits a clock", []),
        ("header", "carry the control tokens of TMDS", []),
        ("plain_words", "q0, q1, q2 carry the control tokens", []),
        ("divided", "a word lasts 2 clocks", []),
    ],
)
def test_designs(tmp_path, top, note, warnings):
    run = check(FILES, top=top, sim="icarus", frames=1, expect=saved(tmp_path, picture()))
    assert run.passed and list(faults(run)) == warnings
    assert counts(run) == TINY_COUNTS and says(run, note)
