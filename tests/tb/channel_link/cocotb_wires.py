"""Runs inside the simulator, on the bare wires of board.v."""

import cocotb
import numpy as np
import pytest
from cocotb.triggers import ClockCycles, Timer

from frontporch.models import Block
from frontporch.models.errors import InputError
from frontporch.tb.benches.channel_link.vectors import CLOCK, VECTORS
from frontporch.tb.channel_link import ChannelLinkBus, ChannelLinkSink, ChannelLinkSource
from frontporch.tb.parts import PartFailure, Source, start_clock
from frontporch.tb.parts.recorder import Recorder
from tests.tb.parts.support import TINY, noise, rules

ICARUS = "icarus" in cocotb.SIM_NAME.lower()
WIDTHS = {"a": 28, "b": 21, "c": 21}


def levels(width, clock=CLOCK):
    """The vectors as one row a slot."""
    lanes = {
        f"lane{n}": np.array([int(bit) for _, lanes in VECTORS[width] for bit in lanes[n]])
        for n in range(width // 7)
    }
    vector = sum(bits << n for n, bits in enumerate(lanes.values()))
    return Block(lanes | {"lanes": vector, "lane_clock": [int(bit) for bit in clock * 7]})


async def wires(dut, prefix="a"):
    """A link at rest, with a bit clock, and a source that knows nothing of words."""
    start_clock(dut.bit_clk, 175e6)
    bus = ChannelLinkBus.from_prefix(dut, prefix)
    for signal in (*bus.signals.values(), dut.rst):
        signal.value = 0
    await ClockCycles(dut.bit_clk, 2)
    return bus, Source(bus, dut.bit_clk)


async def judged(dut, slots):
    """The errors of a sink with the bit clock, and of one without."""
    bus, source = await wires(dut)
    sinks = [ChannelLinkSink(bus, clock, dut.rst) for clock in (dut.bit_clk, None)]
    await source.send(slots)
    await source.wait()
    return [rules(sink.finish()) for sink in sinks]


@cocotb.test()
@cocotb.parametrize(prefix=list(WIDTHS), own_time=[False, True])
async def the_source_alone_sends_the_vectors(dut, prefix, own_time):
    bus, width = ChannelLinkBus.from_prefix(dut, prefix), WIDTHS[prefix]
    start_clock(dut.bit_clk, 175e6)
    recorder = Recorder(bus.signals | {"clk": dut.bit_clk})
    clocking = {"clock_hz": 25e6} if own_time else {"bit_clock": dut.bit_clk}
    source = ChannelLinkSource(bus, **clocking)
    words = [word for word, _ in VECTORS[width]]
    await source.send(words[0])
    await source.send(np.array(words[1:]))
    await source.wait()
    rows = recorder.take().rows().cut(-49)
    assert rows.select(*bus.signals) == levels(width).select(*bus.signals)


@cocotb.test()
@cocotb.parametrize(prefix=list(WIDTHS))
async def the_sink_alone_reads_the_vectors(dut, prefix):
    (bus, source), width = await wires(dut, prefix), WIDTHS[prefix]
    clocked, free = ChannelLinkSink(bus, dut.bit_clk), ChannelLinkSink(bus)
    await source.send(Block.join([levels(width)] * 2))
    while not source.idle():  # The words do not depend on when the sinks are asked.
        await Timer(13, "ns")
        clocked.count(), free.count()
    await Timer(20, "ns")
    words = [word for word, _ in VECTORS[width]] * 2
    assert (await clocked.read(14)).tolist() == words
    assert [await free.recv() for _ in range(13)] == words[1:]
    assert clocked.check() == free.check() == []


@cocotb.test()
@cocotb.parametrize(
    (("prefix", "pixel_map"), [("a", "vesa-24"), ("a", "jeida-24"), ("b", "jeida-18")])
)
async def pictures_cross_the_link(dut, prefix, pixel_map):
    bus = ChannelLinkBus.from_prefix(dut, prefix)
    source = ChannelLinkSource(bus, pixel_map=pixel_map, mode=TINY)
    sink, words = ChannelLinkSink(bus, pixel_map=pixel_map, mode=TINY), ChannelLinkSink(bus)
    picture = noise(0)
    picture[0, 0] = 0x80, 0, 0
    await source.send(picture)
    assert np.array_equal(await sink.recv(), picture & (0xFC if prefix == "b" else 0xFF))
    assert sink.mode.timing() == TINY.timing() | {"pixel_clock_hz": pytest.approx(25e6, 1e-3)}
    assert sink.check() == words.check() == []
    # Red's top bit, with DE and both syncs high.
    first = {"vesa-24": 0x700_0020, "jeida-24": 0x700_0040, "jeida-18": 0x1C_0020}[pixel_map]
    assert first in await words.read(words.count())


@cocotb.test()
@cocotb.parametrize(fault=["short", "long", "dropped", "pause"])
async def a_broken_clock_lane_is_caught(dut, fault):
    good = levels(28)
    middle = {
        "short": good.cut(1),
        "long": Block.join([good.cut(0, 1), good]),
        "dropped": good | {"lane_clock": good["lane_clock"] * (np.arange(49) // 7 != 3)},
        "pause": good | {"lane_clock": 0},
    }[fault]
    assert await judged(dut, Block.join([good, middle, good])) == [{"channel-link-clock-lane"}] * 2


@cocotb.test()
async def a_link_that_stops_for_good_is_caught(dut):
    slots = Block.join([levels(28), levels(28, "0000000")])
    assert await judged(dut, slots) == [{"channel-link-clock-lane"}] * 2


@cocotb.test()
async def a_pause_in_reset_is_no_fault(dut):
    async def reset():
        await ClockCycles(dut.bit_clk, 45)
        dut.rst.value = 1
        await ClockCycles(dut.bit_clk, 49)
        dut.rst.value = 0

    cocotb.start_soon(reset())
    good = levels(28)
    assert await judged(dut, Block.join([good, good | {"lane_clock": 0}, good])) == [set()] * 2


@cocotb.test()
async def an_inverted_clock_lane_gives_no_word(dut):
    assert await judged(dut, levels(28, "0011100")) == [{"nothing-seen"}] * 2


@cocotb.test()
async def an_unknown_lane_is_caught_where_the_simulator_has_x(dut):
    slots = Block(levels(28).columns, {"lanes": (np.arange(49) == 30) * 4})
    assert await judged(dut, slots) == [{"unknown-pin"} if ICARUS else set()] * 2


@cocotb.test()
async def a_dead_link_ends_the_wait(dut):
    bus = ChannelLinkBus.from_prefix(dut, "a")
    with pytest.raises(PartFailure, match="a_lane_clock has not risen"):
        await ChannelLinkSink(bus).recv()
    start_clock(dut.bit_clk, 175e6)
    with pytest.raises(PartFailure, match="no word came"):
        await ChannelLinkSink(bus, dut.bit_clk).recv()


@cocotb.test()
async def bad_input_is_refused(dut):
    bus = ChannelLinkBus.from_prefix(dut, "b")
    for options, text in (
        ({}, "a bit_clock or a clock_hz"),
        ({"clock_hz": 25e6, "bit_clock": dut.bit_clk}, "not both"),
        ({"pixel_map": "vesa-24"}, "needs 4 lanes, and the bus has 3"),
        ({"pixel_map": "jeida-18"}, "needs a mode"),
        ({"mode": TINY}, "needs a pixel_map"),
    ):
        with pytest.raises(InputError, match=text):
            ChannelLinkSource(bus, **options)
    with pytest.raises(InputError, match="lane0 to lane2"):
        ChannelLinkSink(ChannelLinkBus.from_prefix(dut, "c", lane1=None))
    for item, text in ((1 << 21, "from 0 to 2097151"), (noise(0), "give the source a pixel_map")):
        with pytest.raises(InputError, match=text):
            ChannelLinkSource(bus, clock_hz=25e6).send_nowait(item)
