"""The parts against our cores: the register driver, and a calibration in a closed loop."""

import cocotb
import numpy as np
import pytest
from cocotb.triggers import ClockCycles, RisingEdge

from frontporch.models import InputError
from frontporch.models.scanner import LinearCcd, Scanner, calibrate, calibrate_async
from frontporch.tb.camera_link import CameraLinkSink, ChannelLinkBus
from frontporch.tb.parts import PartFailure
from frontporch.tb.vsp3200 import RegisterBus, RegisterDriver, Vsp3200, Vsp3200Bus
from tests.tb.vsp3200.support import SENSOR, four_state, start

VALUES = [0x4A, 0x2B1, 0x134, 0x3FF, 7, 40, 63]


@cocotb.test()
async def the_driver_reaches_the_registers(dut):
    for prefix, assumptions in (("one", "default"), ("two", "alternate")):
        host = RegisterDriver(RegisterBus.from_prefix(dut, prefix), assumptions=assumptions)
        assert [await host.read(address) for address in range(8)] == [0] * 8
        for address, value in enumerate(VALUES):
            host.send_nowait((address, value))
        await host.wait()
        assert [await host.read(address) for address in range(7)] == VALUES
        await host.write(5, 0x3C1, parallel=True)
        await host.write(7, 0x155)
        assert [await host.read(5), await host.read(7)] == [1, 0]
        assert getattr(dut, prefix).offset_r.value == 0x2B1
        with pytest.raises(InputError, match="the address is 8"):
            await host.write(8, 0)
    serial = RegisterDriver(RegisterBus.from_prefix(dut, "one", rd=None))
    with pytest.raises(InputError, match="a read needs rd"):
        await serial.read(0)
    if four_state():
        floating = RegisterDriver(RegisterBus.from_prefix(dut, "one", b_out="scan_value"))
        with pytest.raises(PartFailure, match="address 1 reads as ZZZZZZZZZZ"):
            await floating.read(1)


@cocotb.test()
async def calibration_in_a_closed_loop(dut):
    bus = Vsp3200Bus.from_prefix(dut, "scan", ps=0, oe_n=0, rd=0)
    chip = Vsp3200(bus, dut.rst, ccd=LinearCcd(SENSOR, seed=3))
    grabber = CameraLinkSink(
        ChannelLinkBus.from_prefix(dut, "scan"), None, dut.rst, words_per_pixel=3
    )
    await start(dut)

    async def write(address, value):
        await RisingEdge(dut.clk)
        dut.scan_address.value, dut.scan_value.value, dut.scan_start.value = address, value, 1
        await RisingEdge(dut.clk)
        dut.scan_start.value = 0
        await RisingEdge(dut.scan_done)

    async def scan_lines(lines):
        chip.show(lines)
        dut.scan_run.value = 1
        await ClockCycles(dut.scan_sh, len(lines))
        dut.scan_run.value = 0
        return await grabber.recv()

    result = await calibrate_async(write, lambda light, n: scan_lines([light] * n), lines=1)
    assert result.ok, result.findings
    assert np.allclose(result.black, 4096, rtol=0.01)
    assert np.allclose(result.white, 61440, rtol=1 / 50)
    assert tuple(chip.registers.values()) == (0, *result.offsets, *result.gains)

    model = Scanner(SENSOR, seed=3)
    alone = calibrate(model.write, model.scan, lines=1)
    assert (result.offsets, result.gains) == (alone.offsets, alone.gains)

    page = np.random.default_rng(0).random((2, SENSOR.pixels, 3))
    codes = await scan_lines(page)
    assert abs(codes.astype(int) - model.scan_picture(page)).max() <= 1
    assert abs(result.flatten(codes) / 65535 - page).max() < 0.02
    assert chip.check() == grabber.check() == []
