import pytest
from amaranth.sim import Simulator

from frontporch.rtl.channel_link import ChannelLinkPack, ChannelLinkUnpack

NAMES = ("r", "g", "b", "hsync", "vsync", "de")
WORDS = {
    "vesa-24": {
        (0x41, 0, 0, 1, 0, 0): 0x9000001,
        (0, 0x88, 0, 0, 1, 0): 0x2001800,
        (0, 0, 0x43, 0, 0, 1): 0x4058000,
    },
    "jeida-24": {
        (0x81, 0, 0, 1, 0, 0): 0x9000040,
        (0, 0x22, 0, 0, 1, 0): 0x2001800,
        (0, 0, 0x85, 0, 0, 1): 0x4418000,
    },
    "jeida-18": {
        (0x04, 0, 0, 1, 0, 0): 0x040001,
        (0, 0x84, 0, 0, 1, 0): 0x080840,
        (0, 0, 0x80, 0, 0, 1): 0x120000,
    },
}


@pytest.mark.parametrize("pixel_map", WORDS)
@pytest.mark.parametrize("kind", [ChannelLinkPack, ChannelLinkUnpack])
def test_literal_words(kind, pixel_map):
    core = kind(pixel_map=pixel_map)

    async def bench(ctx):
        for pixel, word in WORDS[pixel_map].items():
            values = dict(zip(NAMES, pixel, strict=True), word=word)
            for port in core.ports():
                if port.is_input:
                    ctx.set(getattr(core, port.name), values[port.name])
            assert {name: ctx.get(getattr(core, name)) for name in values} == values

    simulator = Simulator(core)
    simulator.add_testbench(bench)
    simulator.run()
