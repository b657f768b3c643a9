"""A test that never asks its sink for a verdict."""

import cocotb
from cocotb.triggers import Timer

from tests.tb.parts.support import DataBus, RowSink


@cocotb.test()
async def forgets_to_check(dut):
    RowSink(DataBus.from_prefix(dut, "in"), dut.dead)
    await Timer(1, "ns")
