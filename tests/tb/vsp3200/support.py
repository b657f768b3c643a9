"""One design for all the pin-level tests of the scanner, so that it is built once."""

from pathlib import Path

import cocotb
from cocotb.triggers import ClockCycles

from frontporch.models.scanner import Sensor
from frontporch.tb.parts import start_clock

SENSOR = Sensor(pixels=6, dummy_pixels=1, black_pixels=1)


def board():
    from frontporch.rtl import make_core
    from frontporch.tb.sim.design import Design, cached_verilog

    cores = {
        "scanner": make_core("scanner", pixels=6, dummy_pixels=1, black_pixels=1, gap_pixels=10),
        "default_registers": make_core("vsp3200_registers"),
        "alternate_registers": make_core("vsp3200_registers", assumptions="alternate"),
        "channel_link_rx": make_core("channel_link_rx"),
    }
    texts = {f"{name}.v": cached_verilog(core, name) for name, core in cores.items()}
    return Design(top="board", files=[Path(__file__).with_name("board.v")], texts=texts)


def four_state():
    return "icarus" in cocotb.SIM_NAME.lower()


async def start(dut):
    dut.rst.value, dut.scan_start.value, dut.scan_run.value = 1, 0, 0
    start_clock(dut.clk, 36e6, bit_clock=dut.bit_clk)
    await ClockCycles(dut.clk, 3)
    dut.rst.value = 0
