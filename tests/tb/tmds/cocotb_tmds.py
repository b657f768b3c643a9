"""Runs inside the simulator, on bare wires."""

import cocotb
import numpy as np
import pytest
from cocotb.triggers import ClockCycles

from frontporch.models import Block
from frontporch.models.errors import InputError
from frontporch.models.tmds import Packet, avi_infoframe
from frontporch.tb.parts import PartFailure, Source, start_clock
from frontporch.tb.parts.recorder import Recorder
from frontporch.tb.tmds import TmdsBus, TmdsSink, TmdsSource
from tests.tb.interfaces import tmds_senders
from tests.tb.interfaces.senders import Raster, played
from tests.tb.parts.support import noise, rules

RASTER = Raster((16, 4, 8, 12), (6, 1, 2, 2), 25e6)
MODE = RASTER.modeline
PACKETS = [avi_infoframe(), Packet(b"\x03\0\0", b"\x10")]


@cocotb.test()
@cocotb.parametrize(
    (
        ("prefix", "packets"),
        [("serial", None), ("ddr", PACKETS), ("words", PACKETS), ("words", None)],
    )
)
async def pictures_and_packets_arrive(dut, prefix, packets):
    bus, clock = TmdsBus.from_prefix(dut, prefix), None if prefix == "serial" else dut.clk
    start_clock(dut.clk, 125e6 if prefix == "ddr" else 25e6)
    source = TmdsSource(bus, clock, mode=MODE, packets=packets)
    sink = TmdsSink(bus, clock, mode=MODE)
    seeds = range(2 if prefix == "words" else 1)
    for seed in seeds:
        await source.send(noise(seed))
    for seed in seeds:
        assert np.array_equal(await sink.recv(), noise(seed))
    assert sink.packets == (packets or []) and sink.mode.pixel_clock_hz == 25e6
    assert sink.check() == []


@cocotb.test()
async def the_source_alone_sends_the_words_of_the_standard(dut):
    bus = TmdsBus.from_prefix(dut, "words")
    start_clock(dut.clk, 25e6)
    recorder = Recorder(bus.signals | {"clk": dut.clk})
    source = TmdsSource(bus, dut.clk, mode=MODE)
    await source.send(noise(0))
    await source.wait()
    rows = recorder.take().rows()
    expected = tmds_senders.dvi(RASTER.frame(noise(0)))[:, :-44]  # Up to the last pixel.
    assert np.array_equal([rows[f"lane{n}"][-expected.shape[1] :] for n in range(3)], expected)


@cocotb.test()
@cocotb.parametrize((("fault", "errors"), [(None, set()), ("inverted lane 1", {"tmds-wiring"})]))
async def the_sink_alone_judges_serial_lanes(dut, fault, errors):
    bus = TmdsBus.from_prefix(dut, "serial", lanes_n=None, lane_clock_n=None)
    start_clock(dut.clk, 250e6)
    frame, _ = tmds_senders.ports(tmds_senders.dvi(RASTER.frame(noise(0))), 1, fault, offset=7)
    source, sink = Source(bus, dut.clk), TmdsSink(bus, mode=MODE)
    await source.send(Block(played(frame, frames=2, start=0.95)))
    await source.wait()
    assert rules(sink.finish()) == errors and np.array_equal(sink.recv_nowait(), noise(0))


@cocotb.test()
async def a_wait_for_dead_lanes_ends(dut):
    bus = TmdsBus.from_prefix(dut, "words")
    for signal in bus.signals.values():
        signal.value = 0
    start_clock(dut.clk, 25e6)
    await ClockCycles(dut.clk, 2)
    with pytest.raises(PartFailure, match="the lanes stand still"):
        await TmdsSink(bus, dut.clk, mode=MODE).recv()


@cocotb.test()
async def a_bus_that_is_no_link_is_refused(dut):
    with pytest.raises(InputError, match="lanes has 5 bits; it must have 3 or 4"):
        TmdsSink(TmdsBus.from_prefix(dut, "odd"), dut.clk)
    with pytest.raises(InputError, match="lane0 to lane2 of one width"):
        TmdsSink(TmdsBus.from_prefix(dut, "words", lane2=None), dut.clk)
    with pytest.raises(InputError, match="needs a clock"):
        TmdsSink(TmdsBus.from_prefix(dut, "ddr"))
