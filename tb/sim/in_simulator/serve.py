"""The cocotb test inside the harness. It wakes once a block, and imports nothing heavy."""

import os
import struct
from typing import Any

import cocotb
from cocotb.triggers import Timer


@cocotb.test()
async def serve(dut: Any) -> None:
    """Play each block that is asked for, and answer when its outputs are written."""
    requests, answers = map(int, os.environ["FRONTPORCH_PIPES"].split())
    await Timer(1, "ns")
    start = 0
    while request := os.read(requests, 8):
        dut.buffer.value, dut.cycles.value = struct.unpack("II", request)
        dut.start.value = start = 1 - start
        await dut.done.value_change
        os.write(answers, b".")
