"""Runs inside the simulator, on dac_driver.v."""

import cocotb
import numpy as np
import pytest
from cocotb.triggers import ClockCycles

from frontporch.models import Block
from frontporch.models.cdk3404 import Cdk3404Board
from frontporch.models.errors import InputError
from frontporch.models.pin_timing import BoardDelays
from frontporch.models.ths8134 import Ths8134Board
from frontporch.tb.cdk3404 import Cdk3404, Cdk3404Bus
from frontporch.tb.parts import PartFailure, Source, start_clock
from tests.tb.parts.support import TINY, dac_picture, reset_driver, rules

ICARUS = "icarus" in cocotb.SIM_NAME.lower()


def chip(dut, pins=None, **options):
    bus = Cdk3404Bus.from_prefix(dut, "dac", **pins or {})
    return Cdk3404(bus, dut.dac_clk, dut.rst, **options)


async def findings(dut, fault, *option_sets, hz=25e6):
    """The findings of a chip for each set of options, over one picture."""
    await reset_driver(dut, fault, hz)
    chips = [chip(dut, picture=False, **options) for options in option_sets]
    await ClockCycles(dut.clk, 300)
    return [each.finish() for each in chips]


async def played(dut, pins, **options):
    start_clock(dut.clk, 25e6)
    bus = Cdk3404Bus.from_prefix(dut, "in", r="rpr", g="gy", b="bpb")
    source = Source(bus, dut.clk)
    await source.send(pins)
    await dut.clk.rising_edge
    dac = Cdk3404(bus, dut.clk, picture=False, **options)
    await source.wait()
    return dac


@cocotb.test()
async def a_good_design_gives_its_picture_however_it_is_wired(dut):
    syncs = {"hsync": "hs", "vsync": "vs"}
    wirings = [{}, syncs, syncs | {"sync_n": 0}, syncs | {"blank_n": 1}, {"blank_n": 1}]
    chips = [chip(dut, pins, mode=TINY) for pins in wirings]
    dim = chip(dut, board=Cdk3404Board(rref_ohm=696))
    await reset_driver(dut)
    for dac in chips:
        assert np.array_equal(await dac.recv(), dac_picture())
        assert dac.mode == TINY
        found = dac.check()
        assert rules(found, "warning") == set()
        assert "timing-not-checked" in rules(found, "note"), "the design has no delays"
    assert np.abs(await dim.recv() - dac_picture() / 2).max() <= 0.51


@cocotb.test()
async def levels_are_those_of_table_1(dut):
    pins = {"r": 255, "g": [255, 0, 0, 255, 0], "b": 0, "sync_n": [1, 1, 0, 1, 1]}
    dac = await played(dut, Block(pins | {"blank_n": [1, 1, 0, 0, 0]}))
    assert dac.outputs()["iog"][1:].tolist() == [367, 112, 0, 112]
    assert dac.volts()["iog"][1:] == pytest.approx([1.007, 0.307, 0, 0.307], abs=0.001)
    assert dac.volts()["ior"][1:] == pytest.approx([0.7, 0.7, 0, 0], abs=0.001)
    assert dac.milliamps()["ior"][1] == pytest.approx(700 / 37.5, abs=0.03)
    dac.check()


@cocotb.test()
async def set_up_depends_on_the_grade(dut):
    a, c, room = await findings(dut, "setup", {}, {"grade": "C"}, {"grade": "25C"})
    assert (rules(a), rules(c), rules(room)) == ({"setup-time"}, {"setup-time"}, set())
    assert (a[0].signal, a[0].measured, a[0].expected) == ("r", 1.75, 2.0)


@cocotb.test()
@cocotb.parametrize(
    (
        ("fault", "hz", "rule", "measured"),
        [
            ("hold", 25e6, "hold-time", 0.3),
            ("pulse", 25e6, "clock-pulse-width", 1.5),
            ("none", 200e6, "clock-period", 5.0),
            ("sync-in-picture", 25e6, "cdk3404-sync-in-picture", None),
        ],
    )
)
async def a_broken_design_is_caught(dut, fault, hz, rule, measured):
    [found] = await findings(dut, fault, {}, hz=hz)
    assert rules(found) == {rule}
    assert found[0].measured == measured
    assert found[0].time_ns > 0
    if fault == "sync-in-picture":
        assert (found[0].cycle, found[0].count) == (9 * 28 + 3, 1)


@cocotb.test()
async def the_boards_delays_and_parts_decide(dut):
    delays = [BoardDelays(data_ns=span) for span in ((1, 3), (0.5, 3), (1, 4))]
    options = [{"delays": each} for each in delays] + [{"board": Cdk3404Board(rref_ohm=200)}]
    good, *bad = await findings(dut, "none", *options, hz=180e6)
    assert good == []
    assert list(map(rules, bad)) == [{"hold-time"}, {"setup-time"}, {"dac-current-limit"}]


@cocotb.test()
async def x_is_an_error_in_the_picture_only(dut):
    pins = {"r": 1, "g": 1, "b": 1, "sync_n": 1, "blank_n": [1, 1, 0, 1, 1]}
    unknown = {"r": np.array([1, 0, 1, 0, 0]), "g": np.array([0, 0, 0, 1, 0])}
    dac = await played(dut, Block(pins, unknown))
    errors = [(f.rule, f.signal, f.cycle) for f in dac.finish() if f.severity == "error"]
    assert errors == [("unknown-pin", "g", 3)] * ICARUS


@cocotb.test()
async def a_pin_that_is_never_driven_is_no_pass(dut):
    pins = {"r": [1] * 4, "g": 1, "b": 1, "sync_n": 1, "blank_n": 1}
    dac = await played(dut, Block(pins, {"sync_n": np.ones(4, int)}))
    assert rules(dac.finish()) == ({"nothing-seen"} if ICARUS else set())


@cocotb.test()
async def a_design_held_in_reset_ends_the_wait(dut):
    await reset_driver(dut)
    dut.rst.value = 1
    with pytest.raises(PartFailure, match="reset was set in all"):
        await chip(dut, mode=TINY).recv()


@cocotb.test()
async def bad_input_is_refused(dut):
    for pins, options, text in (
        ({}, {"grade": "B"}, "unknown CDK3404 grade"),
        ({}, {"board": Ths8134Board()}, "use a Cdk3404Board"),
        ({}, {"delays": (1, 2)}, "use BoardDelays"),
        ({}, {"mode": TINY, "picture": False}, "leave out"),
        ({"sync_n": 0, "blank_n": 1}, {}, "picture=False"),
        ({"hsync": "hs"}, {}, "both hsync and vsync"),
        ({"r": "fault"}, {}, "of 3 bits; it must have 8"),
    ):
        with pytest.raises(InputError, match=text):
            chip(dut, pins, **options)
