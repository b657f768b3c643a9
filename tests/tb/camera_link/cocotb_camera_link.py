from unittest.mock import patch

import cocotb
import numpy as np
import pytest
from cocotb.triggers import ClockCycles, Timer

from frontporch.models import InputError
from frontporch.models.camera_link import PIXEL_FORMATS
from frontporch.tb.camera_link import CameraLinkSink, CameraLinkSource, ChannelLinkBus
from frontporch.tb.channel_link import ChannelLinkSource
from frontporch.tb.parts import PartFailure
from tests.tb.parts.support import noise
from tests.tb.vsp3200.support import start

FRAME, LINE, WORD = 0x2000000, 0x3000000, 0x7000000
RED_BIT_6, BLUE_BIT_0, GREEN_BIT_7 = 1 << 27, 1 << 15, 1 << 11


def link(dut):
    return ChannelLinkBus.from_prefix(dut, "link")


@cocotb.test()
async def every_format(dut):
    for name, words in [*((name, 1) for name in PIXEL_FORMATS), ("16x1", 3)]:
        layout = {"pixel_format": name, "words_per_pixel": words}
        camera = CameraLinkSource(link(dut), clock_hz=40e6, **layout)
        grabber = CameraLinkSink(link(dut), **layout)
        shape = (2, 6, 3) if name == "rgb24" or words == 3 else (2, 6)
        picture = noise(words, PIXEL_FORMATS[name].bits, shape)
        await camera.send(picture)
        assert np.array_equal(await grabber.recv(), picture)
        assert grabber.check() == []
        camera.kill()


@cocotb.test()
async def the_source_alone_into_the_receiver_core(dut):
    await start(dut)
    camera = CameraLinkSource(link(dut), dut.bit_clk, pixel_format="rgb24")
    await camera.send([[[0x40, 0, 0], [0, 0x80, 1]]])
    seen = set()
    for _ in range(40):
        await ClockCycles(dut.clk, 1)
        seen.add(int(dut.link_word.value))
    assert seen == {0, FRAME, WORD | RED_BIT_6, WORD | GREEN_BIT_7 | BLUE_BIT_0}


async def grab(dut, words, lead=0):
    source = ChannelLinkSource(link(dut), clock_hz=40e6)
    grabber = CameraLinkSink(link(dut), pixel_format="rgb24")
    await source.send([lead] * 4 + words)
    await source.wait()
    await Timer(200, "ns")
    findings = {(f.rule, f.severity) for f in grabber.finish()}
    source.kill()
    return [grabber.recv_nowait().tolist() for _ in range(grabber.count())], findings


@cocotb.test()
async def the_sink_alone(dut):
    words = [FRAME, WORD | RED_BIT_6, LINE, WORD | GREEN_BIT_7 | BLUE_BIT_0, 0]
    frame = [[[0x40, 0, 0], [0, 0x80, 1]]]
    assert await grab(dut, words) == ([frame], set())
    assert await grab(dut, [0, *words], lead=WORD) == ([frame], set())
    assert await grab(dut, [*words, WORD]) == ([frame], {("camera-link-unfinished-frame", "note")})
    for broken, rule in (
        ([WORD, FRAME, WORD, WORD, 0], "camera-link-line-length"),
        ([*words, LINE - FRAME, 0], "camera-link-line-outside-frame"),
        ([WORD], "camera-link-unfinished-frame"),
        ([0], "nothing-seen"),
    ):
        assert (rule, "error") in (await grab(dut, broken))[1]


@cocotb.test()
async def bad_input(dut):
    camera = CameraLinkSource(link(dut), clock_hz=40e6, pixel_format="8x1")
    with pytest.raises(InputError, match="0 to 255"):
        camera.send_nowait([[256]])
    grabber = CameraLinkSink(link(dut))
    with pytest.raises(PartFailure, match="timed-out"):
        await grabber.recv(timeout_ns=500)
    gives_up = pytest.raises(PartFailure, match="not been high together")
    with patch("frontporch.tb.camera_link.parts._TIMEOUT_WORDS", 50), gives_up:
        await grabber.recv()
    with pytest.raises(InputError, match="four data lanes"):
        CameraLinkSink(ChannelLinkBus.from_prefix(dut, "link", lanes="scan_address"))
