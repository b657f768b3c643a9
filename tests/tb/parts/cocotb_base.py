"""Runs inside the simulator, on board.v."""

import cocotb
import numpy as np
import pytest
from cocotb.clock import Clock
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, Timer
from cocotb_bus.bus import Bus

from frontporch.models import Block
from frontporch.models.errors import InputError
from frontporch.tb.parts import PartFailure, Source, start_clock
from frontporch.tb.parts.recorder import Recorder
from tests.tb.parts.support import DataBus, RowSink, rules

ICARUS = "icarus" in cocotb.SIM_NAME.lower()


@cocotb.test()
async def a_register_is_one_row(dut):
    start_clock(dut.clk, 100e6)
    source = Source(DataBus.from_prefix(dut, "in"), dut.clk)
    before, after = (RowSink(DataBus.from_prefix(dut, p), dut.clk) for p in ("in", "out"))
    with pytest.raises(TypeError):
        dut.in_data.value = np.uint8(1)
    dut.in_data.value = 0
    await source.send(Block({"data": np.array([1, 2, 3], np.uint8)}))
    source.send_nowait(Block({"data": np.array([4, 0, 0])}))
    assert (source.count(), source.empty(), source.idle()) == (2, False, False)
    await source.wait()
    assert (source.count(), source.empty(), source.idle()) == (0, True, True)
    assert (after.count(), after.empty()) == (4, False)
    assert [await after.recv(), after.recv_nowait()] == [1, 2]
    after.clear()
    with pytest.raises(PartFailure, match="nothing is waiting"):
        after.recv_nowait()
    assert before.rows()["data"].tolist() == [0, 1, 2, 3, 4, 0, 0]
    assert after.rows()["data"].tolist() == [0, 0, 1, 2, 3, 4, 0]
    assert after.rows()["time"].tolist() == list(range(5000, 70000, 10000))


@cocotb.test()
async def a_clock_made_in_the_design_follows_the_same_rule(dut):
    start_clock(dut.clk, 100e6)
    await dut.half_clk.falling_edge
    count = int(dut.half_data.value)
    counter = RowSink(DataBus.from_prefix(dut, "half"), dut.half_clk)
    seen = RowSink(DataBus(dut, data="half_seen"), dut.half_clk)
    source = Source(DataBus.from_prefix(dut, "slow"), dut.half_clk)
    await source.send(Block({"data": [7, 8, 9, 9]}))
    await source.wait()
    assert counter.rows()["data"].tolist() == list(range(count, count + 5))
    assert seen.rows()["data"].tolist()[2:] == [7, 8, 9]


@cocotb.test()
async def wide_and_unknown_values_are_played_and_recorded(dut):
    start_clock(dut.clk, 100e6)
    bus = DataBus.from_prefix(dut, "wide")
    source, sink = Source(bus, dut.clk), RowSink(bus, dut.clk)
    values = np.array([0xFF_1234_5678, 0x10, 3], np.uint64)
    await source.send(Block({"data": values}, {"data": np.array([0, 0x0F, 0], np.uint64)}))
    await source.wait()
    rows = sink.rows().cut(1)
    assert rows["data"][[0, 2]].tolist() == [0xFF_1234_5678, 3]
    if ICARUS:
        assert (rows["data"][1], rows.unknown["data"].tolist()) == (0x10, [0, 0x0F, 0])
    else:
        assert not rows.unknown


@cocotb.test()
async def a_long_run_loses_no_row(dut):
    start_clock(dut.clk, 100e6)
    bus = DataBus.from_prefix(dut, "in")
    source, sink = Source(bus, dut.clk), RowSink(bus, dut.clk)
    values = np.arange(4500) // 7 % 256
    await source.send(Block({"data": values}))
    await source.wait()
    assert sink.blocks, "memory stays flat only if the rows are handed over unasked"
    assert np.array_equal(sink.rows()["data"][1:], values)


@cocotb.test()
async def clocks_take_any_frequency_and_never_drift(dut):
    with pytest.raises(ValueError, match="period"):
        Clock(dut.clk, 1000 / 148.5, "ns")
    for hz, period in ((148.5e6, 6734), (25.175e6, 39725), (65e6, 15386)):
        clock = start_clock(dut.clk, hz, bit_clock=dut.bit_clk)
        recorder = Recorder({"clk": dut.clk, "bit": dut.bit_clk})
        await ClockCycles(dut.clk, 21)
        await Timer(1)
        interval = recorder.take()
        assert set(np.diff(interval.edges())) == {period}
        assert np.array_equal(interval.edges("bit")[3::7], interval.edges())
        assert clock.hz == pytest.approx(1e12 / period)
        clock.stop()
    assert start_clock(dut.clk, 25.175e6).hz == pytest.approx(1e12 / 39722)
    for hz, text in ((0, "above 0"), ("25MHz", "above 0"), (3e11, "timescale")):
        with pytest.raises(InputError, match=text):
            start_clock(dut.dead, hz)


@cocotb.test()
async def a_dead_clock_ends_every_wait(dut):
    bus = DataBus.from_prefix(dut, "in")
    source, sink = Source(bus, dut.dead), RowSink(bus, dut.dead)
    await source.send(Block({"data": [1]}))
    with pytest.raises(PartFailure, match="clock has not risen for 100 us"):
        await source.wait()
    start = get_sim_time("ns")
    for part in (source, sink):
        with pytest.raises(PartFailure, match="in 50 ns"):
            await part.wait(timeout_ns=50)
    assert get_sim_time("ns") - start == pytest.approx(100)
    with pytest.raises(PartFailure, match=r"board\.dead has not risen") as failure:
        await sink.recv()
    assert rules(failure.value.findings) == {"timed-out", "nothing-seen"}
    with pytest.raises(PartFailure, match="nothing-seen"):
        sink.check()
    assert sink.check(waive=["nothing-seen"]) == []


@cocotb.test()
async def a_reset_holds_a_source_and_blinds_a_sink(dut):
    start_clock(dut.clk, 1e6)
    dut.rst.value, dut.in_data.value = 0, 0
    bus = DataBus.from_prefix(dut, "in")
    source, blind = Source(bus, dut.clk, dut.rst, False), RowSink(bus, dut.clk, dut.rst, False)
    await source.send(Block({"data": [5]}))
    with pytest.raises(PartFailure, match="reset is still set"):
        await source.wait()
    with pytest.raises(PartFailure, match="reset was set in all"):
        blind.check()
    sink = RowSink(bus, dut.clk, dut.rst, False)
    dut.rst.value = 1
    assert await sink.recv() == 5
    assert source.idle()
    assert sink.check() == []


@cocotb.test()
async def killed_parts_stop_and_are_no_pass(dut):
    start_clock(dut.clk, 100e6)
    bus = DataBus.from_prefix(dut, "in")
    source, sink = Source(bus, dut.clk), RowSink(bus, dut.clk)
    await source.send(Block({"data": np.arange(1, 100)}))
    await ClockCycles(dut.clk, 3)
    await Timer(1, "ns")
    source.kill()
    sink.kill()
    await ClockCycles(dut.clk, 3)
    assert (int(dut.in_data.value), source.idle()) == (3, True)
    with pytest.raises(PartFailure, match="killed before it was checked"):
        sink.check()


@cocotb.test()
async def signals_are_bound_by_name_handle_or_level(dut):
    assert DataBus.from_prefix(dut, "up").data is dut.UP_DATA
    assert DataBus.from_prefix(dut, "in", valid="de").valid is dut.in_de
    assert DataBus.from_prefix(dut, "in", valid="rst").valid is dut.rst
    assert DataBus.from_entity(dut, data=dut.out_data).data is dut.out_data
    assert DataBus.from_prefix(dut, "in", valid=1).tied == {"valid": 1}
    assert "valid" not in DataBus.from_prefix(dut, "in")
    source = Source(DataBus.from_prefix(dut, "in"), dut.clk)
    for item, text in (([1], "use a Block"), (Block({"data": [256]}), "take 0 to 255")):
        with pytest.raises(InputError, match=text):
            source.send_nowait(item)


@cocotb.test()
async def a_misspelt_signal_is_refused(dut):
    assert Bus(dut, "inn", ["data"]).data is None
    for prefix, pins, text in (
        ("inn", {}, r"no signal inn_data for pin data \(did you mean in_data\?\)"),
        ("in", {"valid": "dee"}, "no signal in_dee or dee"),
        ("in", {"vald": "de"}, "did you mean valid"),
        ("in", {"valid": "data"}, "of 8 bits; it must have 1"),
        ("in", {"valid": 2}, "from 0 to 1"),
        ("in", {"data": None}, "use a wire or a register"),
    ):
        with pytest.raises(InputError, match=text):
            DataBus.from_prefix(dut, prefix, **pins)
