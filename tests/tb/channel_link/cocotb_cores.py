"""Runs inside the simulator, on the exported transmitter and receiver side by side."""

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles

from frontporch.models import Block
from frontporch.tb.channel_link import ChannelLinkBus, ChannelLinkSink, ChannelLinkSource
from frontporch.tb.parts import Source, start_clock
from tests.tb.parts.support import DataBus, RowSink

WORDS = np.random.default_rng(1).integers(1, 1 << 28, 40).tolist()


async def start(dut):
    start_clock(dut.clk, 148.5e6, bit_clock=dut.bit_clk)
    dut.rst.value, dut.txin.value = 1, 0
    await ClockCycles(dut.clk, 3)
    dut.rst.value = 0


@cocotb.test()
async def the_sink_reads_the_transmitter(dut):
    bus = ChannelLinkBus.from_entity(dut, lanes="txout", lane_clock="txclk_out")
    sinks = [ChannelLinkSink(bus, clock, dut.rst) for clock in (dut.bit_clk, None)]
    source = Source(DataBus(dut, data="txin"), dut.clk, dut.rst)
    await start(dut)
    for _ in range(2):
        await source.send(Block({"data": [0, 0, *WORDS, 0, 0, 0]}))
        await source.wait()
        dut.rst.value = 1
        await ClockCycles(dut.clk, 5)
        dut.rst.value = 0
    for sink in sinks:
        assert sink.check() == []
        assert [word for word in await sink.read(sink.count()) if word] == WORDS * 2


@cocotb.test()
async def the_receiver_reads_the_source(dut):
    bus = ChannelLinkBus.from_entity(dut, lanes="rxin", lane_clock="rxclk_in")
    source = ChannelLinkSource(bus, dut.bit_clk)
    await start(dut)
    await dut.locked.rising_edge
    sink = RowSink(DataBus(dut, data="rxout"), dut.rxclk_out)
    await source.send([*WORDS, 0])
    assert [await sink.recv() for _ in WORDS] == WORDS
