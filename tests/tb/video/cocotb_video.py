"""Runs inside the simulator, on board.v."""

from dataclasses import replace

import cocotb
import numpy as np
import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, Timer

from frontporch.models import Block
from frontporch.models.errors import InputError
from frontporch.tb.parts import PartFailure, Source, start_clock
from frontporch.tb.parts.recorder import Recorder
from frontporch.tb.video import VideoBus, VideoSink, VideoSource
from tests.tb.parts.support import TINY, noise, rules


def by_hand(picture, frames=2):
    """TINY from the start of a vsync's line, written out from its modeline."""
    y, x = np.divmod(np.arange(frames * 13 * 28 + 84) % (13 * 28), 28)
    de = (x >= 9) & (x < 25) & (y >= 7)
    colours = picture[(y - 7) % 6, (x - 9) % 16] * de[:, None]
    syncs = {"hsync": x >= 4, "vsync": (y < 2) | (y >= 4), "de": de}
    return Block(syncs | dict(zip("rgb", colours.T, strict=True)))


def attach(dut, reset=None, mode=TINY, **expecting):
    start_clock(dut.clk, 25e6)
    source = VideoSource(VideoBus.from_prefix(dut, "in"), dut.clk, reset, mode=mode)
    return source, VideoSink(VideoBus.from_prefix(dut, "out"), dut.clk, reset, **expecting)


@cocotb.test()
async def the_source_alone_gives_the_modes_raster(dut):
    start_clock(dut.clk, 25e6)
    bus, picture = VideoBus.from_prefix(dut, "in"), noise(1, 10)
    recorder = Recorder(bus.signals | {"clk": dut.clk})
    source = VideoSource(bus, dut.clk, mode=TINY)
    await source.send(picture)
    await source.wait()
    rows = recorder.take().rows().select(*bus.signals)
    # One idle row, then the three clocks of the front porch before the first hsync.
    assert len(rows) == 1 + 13 * 28
    assert rows.cut(4) == by_hand(picture).cut(0, 13 * 28 - 3)


@cocotb.test()
async def the_sink_alone_measures_a_raster(dut):
    start_clock(dut.clk, 25e6)
    bus, picture = VideoBus.from_prefix(dut, "in"), noise(2, 10)
    source, sink = Source(bus, dut.clk), VideoSink(bus, dut.clk)
    assert sink.mode is None
    await source.send(by_hand(picture))
    assert np.array_equal(await sink.recv(), picture)
    assert sink.mode == TINY
    assert [finding.rule for finding in sink.check()] == ["custom-mode"]


@cocotb.test()
async def pictures_come_in_turn_at_any_depth_with_or_without_de(dut):
    source, sink = attach(dut, mode=TINY)
    vga = VideoSink(VideoBus.from_prefix(dut, "vga", hsync="hs", vsync="vs"), dut.clk, mode=TINY)
    only_de = VideoSink(VideoBus.from_prefix(dut, "out", hsync=None, vsync=None), dut.clk)
    pictures = [noise(seed, 10) for seed in range(3)]
    for picture in pictures:
        await source.send(picture)
        assert np.array_equal(await sink.recv(), picture)
    assert np.array_equal(await sink.recv(), pictures[-1]), "with nothing queued, it is repeated"
    for picture in pictures:
        assert np.array_equal(await vga.recv(), picture >> [9, 7, 8])
    assert np.array_equal(await only_de.recv(), pictures[0])
    for part in (sink, vga, only_de):
        part.check()


@cocotb.test()
async def interlaced_pictures_are_woven(dut):
    mode = replace(TINY, interlaced=True)
    source, sink = attach(dut, mode=mode)
    for seed in range(2):
        await source.send(noise(seed, 10))
    for seed in range(2):
        assert np.array_equal(await sink.recv(), noise(seed, 10))
    assert sink.mode == mode
    sink.check()


@cocotb.test()
async def another_timing_fails_the_check_and_says_when(dut):
    await Timer(10, "us")
    start_ns = get_sim_time("ns")
    source, guessing = attach(dut, mode=replace(TINY, h_sync=5, h_back=4))
    sink = VideoSink(VideoBus.from_prefix(dut, "out"), dut.clk, mode=TINY)
    await source.send(noise(0))
    await sink.wait()
    with pytest.raises(PartFailure, match="h-sync-width") as failure:
        sink.check()
    assert rules(failure.value.findings) == {"h-sync-width", "h-back-porch"}
    first = failure.value.findings[0]
    assert first.time_ns == pytest.approx(start_ns + 20 + 40 * first.cycle)
    sink.check(waive=["h-sync-width", "h-back-porch"])
    with pytest.raises(InputError, match="h-back-porsh"):
        sink.check(waive=["h-sync-width", "h-back-porsh"])
    guessing.check()


@cocotb.test()
async def a_reset_starts_the_display_afresh(dut):
    start_clock(dut.clk, 25e6)
    bus, raster = VideoBus.from_prefix(dut, "in"), by_hand(noise(3), 1)
    dut.rst.value = 0
    source = Source(bus, dut.clk)
    told, untold = VideoSink(bus, dut.clk, dut.rst, mode=TINY), VideoSink(bus, dut.clk, mode=TINY)
    await source.send(Block.join([raster, raster.cut(84, 230)]))
    await source.wait()
    dut.rst.value = 1
    await source.send(raster)
    await ClockCycles(dut.clk, 3)
    dut.rst.value = 0
    await source.wait()
    assert told.check() == []
    assert [np.array_equal(told.recv_nowait(), noise(3)) for _ in range(told.count())] == [True] * 2
    assert rules(untold.finish())


@cocotb.test()
async def dead_syncs_end_the_wait_and_are_named(dut):
    _, sink = attach(dut)
    expecting = VideoSink(VideoBus.from_prefix(dut, "out"), dut.clk, mode=TINY)
    for part, text in ((expecting, "no frame came in 1"), (sink, "no line has begun")):
        with pytest.raises(PartFailure, match=text) as failure:
            await part.recv()
        assert rules(failure.value.findings) == {"timed-out", "stuck-pin", "no-frame"}


@cocotb.test()
async def a_dead_vsync_ends_the_wait(dut):
    start_clock(dut.clk, 25e6)
    sink = VideoSink(VideoBus.from_prefix(dut, "out", hsync="half_clk", de=None), dut.clk)
    with pytest.raises(PartFailure, match="vsync has not moved for 2250 lines"):
        await sink.recv()


@cocotb.test()
async def bad_input_is_refused(dut):
    source = VideoSource(VideoBus.from_prefix(dut, "in"), dut.clk, mode=TINY)
    for picture, text in ((noise(0)[1:], r"shape \(6, 16, 3\)"), (noise(0, 11), "into 0 to 1023")):
        with pytest.raises(InputError, match=text):
            source.send_nowait(picture)
    for bus, options, text in (
        (VideoBus.from_prefix(dut, "vga"), {}, "no sync and no de"),
        (VideoBus.from_prefix(dut, "vga", hsync="hs"), {}, "needs hsync and vsync"),
        (VideoBus.from_prefix(dut, "out"), {"mode": 60}, "use a Mode"),
        (dut, {}, "use VideoBus.from_prefix"),
    ):
        with pytest.raises(InputError, match=text):
            VideoSink(bus, dut.clk, **options)
