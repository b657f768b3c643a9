"""The chip's part, against pins that the test moves itself."""

import cocotb
import numpy as np
import pytest
from cocotb.triggers import Timer

from frontporch.models import InputError
from frontporch.models.scanner import LinearCcd, Sensor
from frontporch.models.vsp3200 import Vsp3200Board
from frontporch.tb.parts import PartFailure
from frontporch.tb.parts.source import play
from frontporch.tb.vsp3200 import Vsp3200, Vsp3200Bus, Vsp3210, Vsp3210Bus
from tests.models.vsp3200.pins import ROW_NS, parallel, pixels, read, rows, serial, session
from tests.models.vsp3200.test_rules import BROKEN, GOOD
from tests.tb.vsp3200.support import four_state

PINS = ("sclk", "sd", "wrt", "rd", "ps", "oe_n", "ck1", "ck2", "adcck", "clp", "sh")


async def drive(dut, block, row_ns=ROW_NS):
    signals = {pin: getattr(dut, pin) for pin in PINS} | {"b_in": dut.b_out, "host_oe": dut.b_oe}
    await play(signals, block, Timer(round(1000 * row_ns), "ps"))


async def attach(dut, part="vsp3200", shared=False, **options):
    await drive(dut, rows([{}]) | {"sh": 0, "host_oe": 1})
    await drive(dut, rows([{}]))
    if part == "vsp3210":
        return Vsp3210(Vsp3210Bus(dut, b_in="byte_in"), **options)
    return Vsp3200(Vsp3200Bus(dut, b_in=None) if shared else Vsp3200Bus(dut), **options)


async def broken_rules(dut, case, shared):
    block, options = case.values[0], dict(case.values[1])
    row_ns = options.pop("row_ns", ROW_NS)
    if "vref" in block:
        options["board"] = Vsp3200Board(vref_v=float(block["vref"][0]))
    chip = await attach(dut, shared=shared, **options)
    await drive(dut, block, row_ns)
    await drive(dut, rows([]) | {"sh": 0}, row_ns)
    await Timer(1, "ns")
    return [finding.rule for finding in chip.finish() if finding.rule != "nothing-seen"]


def wirings():
    return [False, True] if four_state() else [False]


@cocotb.test()
async def quiet_on_good_designs(dut):
    for shared in wirings():
        for case in GOOD:
            assert await broken_rules(dut, case, shared) == [], (case.id, shared)


@cocotb.test()
async def every_rule_is_caught(dut):
    for shared in wirings():
        for rule, cases in BROKEN.items():
            for case in cases:
                if four_state() or not case.values[0].unknown:
                    assert await broken_rules(dut, case, shared) == [rule], (rule, case.id, shared)


@cocotb.test()
async def x_and_z_count_only_after_the_reset(dut):
    if not four_state():
        with pytest.raises(InputError, match="Verilator has no Z"):
            Vsp3200(Vsp3200Bus(dut, b_in=None))
        return
    for pin in ("sclk", "wrt", "rd", "ps", "oe_n", "ck1", "ck2", "adcck", "clp"):
        for level, reset, found in (("X", 0, [pin]), ("Z", 0, [pin]), ("X", 1, [])):
            dut.rst.value = reset
            chip = await attach(dut, reset=dut.rst)
            getattr(dut, pin).value = level
            await Timer(10, "ns")
            assert [f.signal for f in chip.finish() if f.rule == "vsp3200-unknown-input"] == found


@cocotb.test()
async def contention_fails_the_test_and_shows_on_the_net(dut):
    chip = await attach(dut, shared=four_state())
    await drive(dut, rows([*serial(1, 0), {"b_in": 0x400, "host_oe": 0x400}]))
    if four_state():
        assert str(dut.b_seen.value) == "00000X0000000000"
    with pytest.raises(PartFailure, match=r"vsp3200-bus-contention.*0x0400"):
        chip.check()


@cocotb.test()
async def registers_are_written_and_read(dut):
    for shared in wirings():
        chip = await attach(dut, shared=shared)
        await drive(dut, rows(serial(2, 0x2A5) + parallel(6, 0x3FF) + read(2)[:2]))
        seen = str((dut.b_seen if shared else dut.b_in).value)
        assert seen[6:] == "1010100101"
        assert not four_state() or seen[:6] == ("ZZZ010" if shared else "ZZZZZZ")
        assert [await chip.recv(), await chip.recv()] == [(2, 0x2A5), (6, 0x3FF)]
        assert (chip.registers["offset_g"], chip.registers["gain_b"]) == (0x2A5, 63)
        assert chip.check() == []


@cocotb.test()
async def light_becomes_codes(dut):
    """On a board with no CCD clocks but `sh`. Half of a 1 V white is a quarter of the range."""
    sensor = Sensor.ideal(pixels=2, dummy_pixels=1, black_pixels=0, white_v=1)
    words = [0x4000, 0x2000, 0x0C00, 0x8000, 0x0123, 0x7FFE]
    clocks = pixels(np.zeros((10, 3)))
    clocks |= {"sh": np.arange(len(clocks)) < 6}
    for part, cfg, shift, latency in (
        ("vsp3200", 0, 0, 7),
        ("vsp3200", 128, 8, 1),
        ("vsp3210", 128, 0, 4),
    ):
        chip = await attach(
            dut,
            part,
            ccd=LinearCcd(sensor),
            board=Vsp3200Board(sampling_f=0),
            assumptions=f"adc_latency={latency}",
        )
        chip.show([np.reshape(words, (2, 3)) / 0x8000])
        await drive(dut, session({0: cfg, 1: 0x200, 2: 0x200, 3: 0x200}))
        halves = []
        for half in clocks.split(3):
            await drive(dut, half)
            halves.append(int((dut.b_in if part == "vsp3200" else dut.byte_in).value) >> shift)
        high, low = np.reshape(halves, (-1, 2))[6 + latency :][:6].T
        assert (high << 8 | low if cfg else low).tolist() == words
        assert chip.check() == []


@cocotb.test()
async def dead_pins_and_bad_wiring(dut):
    chip = await attach(dut)
    with pytest.raises(PartFailure, match="no register was written in 500 ns"):
        await chip.recv(timeout_ns=500)
    with pytest.raises(PartFailure, match="nothing-seen"):
        chip.check()
    for pins, message in (
        ({"b_oe": None}, "both b_out and b_oe"),
        ({"b_in": None, "b": None}, "no data pins"),
        ({"rs": "sh"}, "both rs and phi"),
        ({"adcck": 0}, "adcck is tied"),
    ):
        with pytest.raises(InputError, match=message):
            Vsp3200(Vsp3200Bus(dut, **pins))
