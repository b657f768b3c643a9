"""The RTL's pulses in every format, against the same literals as the model's."""

import numpy as np
import pytest
from amaranth import Cat, Module
from amaranth.lib.wiring import Out

from frontporch.models import Block, InputError
from frontporch.models.broadcast import FORMATS
from frontporch.rtl import Core, make_core
from frontporch.tb.bench.stimulus import resets_at
from frontporch.tb.sim import Design, Simulation
from tests.models.broadcast.pulse_positions import *  # noqa: F403

BITS = {"x": 12, "y": 12, "sync_n": 1, "sync_t": 1, "blank_n": 1, "field": 1}


class EveryFormat(Core):
    """A generator for each format, so that one build serves them all."""

    name = "every_format"
    latency = 4

    def __init__(self):
        super().__init__({f"pins_{video.name}": Out(sum(BITS.values())) for video in FORMATS})

    def elaborate(self, platform):
        m = Module()
        for video in FORMATS:
            m.submodules[f"generator_{video.name}"] = core = make_core(
                "sync_generator", mode=video.name
            )
            pins = Cat(getattr(core, pin) for pin in BITS)
            m.d.comb += getattr(self, f"pins_{video.name}").eq(pins)
        return m


@pytest.fixture(scope="module")
def raster():
    longest = max(video.frame_cycles for video in FORMATS)
    with Simulation(Design.from_core(EveryFormat()), sim="verilator") as simulation:
        run = Block.join(map(simulation.step, resets_at(4 + longest + 3000, [])))

    def frame(name):
        (video,) = (video for video in FORMATS if video.name == name)
        words = run[f"pins_{name}"][4:]
        assert np.array_equal(words[video.frame_cycles :][:3000], words[:3000])
        words, pins = words[: video.frame_cycles], {}
        for pin, bits in BITS.items():
            pins[pin], words = (words & (1 << bits) - 1).astype(np.uint16), words >> bits
        return Block(pins)

    return frame


@pytest.mark.parametrize(
    ("core", "parameters", "message"),
    [
        ("sync_generator", {"mode": "640x480@60"}, "no broadcast sync format"),
        ("sync_generator", {"clocks_per_pixel": "3"}, "from 1 to 2"),
        ("bt656_encoder", {"mode": "720p60"}, "use 525i or 625i"),
        ("bt656_decoder", {"mode": "576p"}, "use 525i or 625i"),
        ("rgb_to_ycbcr", {"matrix": "bt2020"}, "bt601, bt709"),
        ("chroma_subsampler", {"clocks_per_pixel": "0"}, "from 1 to 2"),
        ("ths8134_driver", {"input_mode": "rgb"}, "gbr, ypbpr444"),
        ("ths8134", {"revision": "C"}, "none, A, B"),
    ],
)
def test_bad_parameters_are_refused(core, parameters, message):
    with pytest.raises(InputError, match=message):
        make_core(core, **parameters)
