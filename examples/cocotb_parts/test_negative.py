"""Checks negative.v at its pins. Run `pytest` or `make`; SIM=verilator selects that simulator."""

import os
from pathlib import Path

import cocotb
import numpy as np

from frontporch.models.pin_timing import BoardDelays
from frontporch.models.video import make_card
from frontporch.tb.cdk3404 import Cdk3404, Cdk3404Bus
from frontporch.tb.parts import start_clock
from frontporch.tb.sim import Design, run_cocotb
from frontporch.tb.video import VideoBus, VideoSource

MODE = "25.175 32 36 44 52 18 20 22 26 -hsync -vsync"  # A modeline. "640x480@60" works too.


@cocotb.test()
async def the_monitor_shows_the_negative(dut):
    start_clock(dut.clk, 25.175e6)
    source = VideoSource(VideoBus.from_prefix(dut, "in"), dut.clk, mode=MODE)
    delays = BoardDelays(data_ns=(1.0, 6.0))
    dac = Cdk3404(Cdk3404Bus.from_prefix(dut, "dac"), dut.clk, mode=MODE, delays=delays)

    picture = make_card(source.mode.h_active, source.mode.v_active)
    await source.send(picture)
    assert np.array_equal(await dac.recv(), 255 - picture)
    dac.check()  # The raster, pin timing, the use of SYNC, and the board's levels.


def test_negative():
    design = Design(top="negative", files=[Path(__file__).with_name("negative.v")])
    run_cocotb(design, __file__, sim=os.environ.get("SIM", "icarus"))
