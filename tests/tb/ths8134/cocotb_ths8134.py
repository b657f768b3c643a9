"""Runs inside the simulator, on dac_driver.v."""

import cocotb
import numpy as np
import pytest
from cocotb.triggers import ClockCycles

from frontporch.models import Block
from frontporch.models.broadcast import BroadcastChain, find_format
from frontporch.models.errors import InputError
from frontporch.models.pin_timing import BoardDelays
from frontporch.models.ths8134 import Ths8134Board
from frontporch.models.ths8134.data import INPUT_MODES
from frontporch.tb.parts import Source, start_clock
from frontporch.tb.ths8134 import Ths8134, Ths8134Bus
from tests.tb.parts.support import TINY, dac_picture, noise, reset_driver, rules


def chip(dut, **options):
    bus = Ths8134Bus.from_prefix(dut, "dac", gy="g", bpb="b", rpr="r", sync_t=0, m1=0, m2=0)
    return Ths8134(bus, dut.dac_clk, dut.rst, **options)


async def played(dut, pins, hz, *option_sets):
    start_clock(dut.clk, hz)
    bus = Ths8134Bus.from_prefix(dut, "in")
    source = Source(bus, dut.clk)
    await source.send(pins)
    await dut.clk.rising_edge
    chips = [Ths8134(bus, dut.clk, **options) for options in option_sets]
    await source.wait()
    return chips


@cocotb.test()
async def a_good_design_gives_its_picture(dut):
    dac = chip(dut, mode=TINY)
    checked = chip(dut, picture=False, delays=BoardDelays(data_ns=(0, 37)))
    await reset_driver(dut)
    await ClockCycles(dut.clk, 900)
    assert {finding.rule for finding in dac.check()} == {"timing-not-checked"}
    assert np.array_equal(await dac.recv(), dac_picture())
    assert dac.mode == TINY
    assert checked.check() == []


@cocotb.test()
@cocotb.parametrize(
    (
        ("fault", "hz", "delays", "rule"),
        [
            ("setup", 25e6, None, "setup-time"),
            ("hold", 25e6, BoardDelays(data_ns=(1, 1), clock_ns=2), "hold-time"),
            ("pulse", 25e6, None, "clock-pulse-width"),
            ("none", 90e6, None, "clock-period"),
            ("starts-in-picture", 25e6, None, "ths8134-video-before-m2"),
        ],
    )
)
async def a_broken_design_is_caught(dut, fault, hz, delays, rule):
    await reset_driver(dut, fault, hz)
    dac = chip(dut, picture=False, delays=delays)
    await ClockCycles(dut.clk, 250)
    assert rules(dac.finish()) == {rule}


@cocotb.test()
async def blanking_levels_follow_the_revision_and_the_board(dut):
    # M2 is the inverse of SYNC, two clocks later: YPbPr with sync on Y alone.
    sync_n = np.array([1] * 4 + [0] * 4 + [1] * 24)
    pins = {"gy": 255, "bpb": 255, "rpr": 255, "sync_t": 0, "m1": 0, "sync_n": sync_n}
    pins |= {"m2": 1 - np.roll(sync_n, 2), "blank_n": np.arange(32) == 20}
    options = [{"revision": revision} for revision in ("none", "A", "B")]
    options.append({"board": Ths8134Board(load_ohm=75)})
    chips = await played(dut, Block(pins), 27e6, *({"picture": False} | o for o in options))
    blanked = [dac.volts()["abpb"][27] for dac in chips]
    assert blanked == pytest.approx([0, 0, 0.35, 0], abs=0.003)
    assert [dac.volts()["agy"][28] for dac in chips] == pytest.approx([1, 1, 1, 2], abs=0.001)
    assert chips[0].milliamps()["agy"][28] == pytest.approx(26.67, abs=0.01)
    for dac in chips:
        dac.check()


@cocotb.test()
@cocotb.parametrize(
    (
        ("name", "input_mode", "sync_on_all", "revision"),
        [
            ("tiny-720p60", "gbr", True, "none"),
            ("tiny-1080i60", "ypbpr444", False, "B"),
            ("tiny-720p60", "ypbpr422-2x8", False, "A"),
            ("tiny-525i", "ypbpr422-1x8", True, "none"),
        ],
    )
)
async def every_input_mode_gives_the_picture(dut, name, input_mode, sync_on_all, revision):
    video, stride = find_format(name), INPUT_MODES[input_mode].clocks_per_pixel
    # One colour a line survives 4:2:2, so only rounding is left.
    picture = np.repeat(noise(1, shape=(video.height, 1, 3)), video.width, axis=1)
    setting = {"mode": video, "input_mode": input_mode, "sync_on_all": sync_on_all}
    chain = BroadcastChain(picture, **setting)
    rows = (video.frame_cycles + (video.mode.v_front + 8) * video.line_clocks) * stride
    pins = chain.step(Block({"rst": np.zeros(rows, np.uint8)}))
    setting |= {"revision": revision, "matrix": chain.matrix}
    [dac] = await played(dut, pins, video.pixel_clock_hz * stride, setting)
    assert rules(dac.check(), "warning") == set()
    error = np.abs(dac.recv_nowait().astype(int) - picture).max()
    assert error <= (0 if input_mode == "gbr" else 2)


@cocotb.test()
async def bad_input_is_refused(dut):
    for options, text in (
        ({"revision": "C"}, "unknown THS8134 revision"),
        ({"input_mode": "rgb"}, "unknown input mode"),
        ({"matrix": "bt2020"}, "unknown colour matrix"),
        ({"mode": "fast"}, "fast"),
    ):
        with pytest.raises(InputError, match=text):
            chip(dut, **options)
    with pytest.raises(InputError, match="no signal dac_gy"):
        Ths8134Bus.from_prefix(dut, "dac")
