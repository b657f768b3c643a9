"""What the cocotb tests of the parts share."""

import ast
from pathlib import Path

import numpy as np
from cocotb.triggers import ClockCycles, Timer

from frontporch.models import Block
from frontporch.models.video import parse_mode
from frontporch.tb.parts import PinBus, Sink, start_clock

BOARD = Path(__file__).with_name("board.v")
TINY = parse_mode('"tiny" 25 16 19 23 28 6 8 10 13 -hsync -vsync')


def run_all(design, file, sim):
    """Run the cocotb tests in `file`, and check that none was left out."""
    from frontporch.tb.sim import run_cocotb

    tests = [n for n in ast.parse(file.read_text()).body if getattr(n, "decorator_list", None)]
    assert run_cocotb(design, file, sim=sim, timeout_s=300) >= len(tests) > 0


def board():
    from frontporch.tb.sim import Design

    return Design(top="board", files=[BOARD])


def noise(seed, bits=8, shape=(6, 16, 3)):
    kind = np.uint8 if bits <= 8 else np.uint16
    return np.random.default_rng(seed).integers(0, 1 << bits, shape, kind)


def rules(findings, severity="error"):
    return {finding.rule for finding in findings if finding.severity == severity}


class DataBus(PinBus):
    required = ("data",)
    optional = ("valid",)
    widths = {"data": range(1, 65)}  # noqa: RUF012


class RowSink(Sink):
    """Keeps every row, and receives each value of `data` but 0."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.blocks = []

    def _take(self, interval):
        self.blocks.append(rows := interval.rows())
        for value in rows["data"][rows["data"] != 0].tolist():
            self._recv(value)

    def rows(self):
        self.finish()
        return Block.join(self.blocks)


FAULTS = ["none", "setup", "hold", "pulse", "sync-in-picture", "starts-in-picture"]


def dac_driver():
    from frontporch.tb.sim import Design

    return Design(top="dac_driver", files=[BOARD.with_name("dac_driver.v")])


def dac_picture():
    """What dac_driver.v draws."""
    y, x = np.mgrid[:6, :16]
    return np.dstack([17 * x, 51 * y, 255 - x])


async def reset_driver(dut, fault="none", hz=25e6):
    """Start dac_driver.v. The reset is released at the edge at which this returns."""
    dut.fault.value, dut.rst.value = FAULTS.index(fault), 1
    await Timer(50, "ns")
    start_clock(dut.clk, hz)
    await ClockCycles(dut.clk, 3)
    dut.rst.value = 0
