import math

import numpy as np
import pytest
from skimage import data, transform

from frontporch.models import InputError
from frontporch.models.analog import AnalogModel, SyncSeparator
from frontporch.models.broadcast import (
    BroadcastChain,
    Bt656Analyser,
    Bt656EncoderModel,
    CompositeChecker,
    SyncGeneratorModel,
    as_inputs,
    find_format,
    psnr_db,
)
from frontporch.models.display import Display
from frontporch.models.ths8134 import Ths8134Board, Ths8134Model
from frontporch.models.ths8134.data import INPUT_MODES
from tests.models.broadcast.helpers import running


def photograph(video):
    size = (video.height, video.width)
    return transform.resize(data.astronaut(), size, preserve_range=True).round().astype(np.uint8)


def watch(blocks, mode):
    frames = []
    display = Display(expect=mode, on_frame=frames.append)
    for block in blocks:
        display.watch(block)
    assert [f for f in display.finish().findings if f.severity != "note"] == []
    return frames[0].pixels


def rebuild(picture, mode, input_mode, sync_on_all=False, bt656=False):
    """The chain, and what a monitor on the chip's three outputs shows."""
    options = {"input_mode": input_mode, "sync_on_all": sync_on_all, "bt656": bt656}
    chain, chip = BroadcastChain(picture, mode=mode, **options), Ths8134Model(revision="B")
    video, clocks = chain.format, INPUT_MODES[input_mode].clocks_per_pixel
    checker, board = CompositeChecker(mode=mode), Ths8134Board()
    separator = SyncSeparator(
        pins=("arpr", "agy", "abpb"),
        mode=video,
        chroma_blanking=0 if input_mode == "gbr" else 128,
        span_v=1023 * board.unit_v,
        clocks_per_pixel=clocks,
    )
    pedestal = "all" if sync_on_all and input_mode == "gbr" else "green"
    analog = AnalogModel(board, clock_hz=clocks * video.pixel_clock_hz, pedestal=pedestal)
    blocks = []
    lines = video.lines + video.mode.v_front + video.mode.v_sync + 2  # Past the next vsync.
    for block in running(clocks * lines * video.line_clocks).split():
        pins = chain.step(block)
        checker.feed(pins)
        currents = chip.step(pins | block)
        blocks += separator.feed(analog.step(currents))
    blocks += separator.finish()
    assert [*checker.finish(), *separator.findings] == []
    tip = np.flatnonzero(currents["agy"] == 0)[-1]
    rest = 438 * sync_on_all if input_mode == "gbr" else 514
    assert currents["abpb"][tip] == rest - 438 * sync_on_all
    return chain, chain.to_rgb(watch(blocks, video.mode)[..., [1, 2, 0]])


@pytest.mark.parametrize("sync_on_all", [False, True])
@pytest.mark.parametrize("input_mode", INPUT_MODES)
@pytest.mark.parametrize("mode", ["tiny-525i", "tiny-576p", "tiny-720p60", "tiny-1080i60"])
def test_every_input_mode_carries_a_picture(mode, input_mode, sync_on_all):
    x, y = np.meshgrid(np.arange(48), np.arange(8))
    picture = np.stack([40 + 2 * x, 30 * y, 200 - x], axis=-1).astype(np.uint8)
    _, shown = rebuild(picture, mode, input_mode, sync_on_all)
    # In 4:2:2 the ends of a line have chroma from one side only.
    inner = slice(2, -2) if "422" in input_mode else slice(None)
    assert abs(shown.astype(int) - picture)[:, inner].max() <= (0 if input_mode == "gbr" else 2)


@pytest.mark.parametrize(
    ("mode", "input_mode", "bt656", "least_db"),
    [
        ("576i", "gbr", False, math.inf),
        ("720p60", "ypbpr444", False, 53),
        ("480i", "ypbpr422-1x8", True, 46),
    ],
)
def test_a_photograph_comes_out_of_the_chip(mode, input_mode, bt656, least_db):
    picture = photograph(find_format(mode))
    chain, shown = rebuild(picture, mode, input_mode, bt656=bt656)
    assert psnr_db(picture[chain.shown()], shown[chain.shown()]) >= least_db


@pytest.mark.parametrize("mode", ["525i", "625i", "tiny-625i"])
def test_the_display_takes_the_analysers_output(mode):
    video = find_format(mode)
    grey = np.full((video.height, video.width), 16 + np.arange(video.height)[:, None] % 2 * 219)
    raster = SyncGeneratorModel(mode=mode, clocks_per_pixel=2).step(
        running(2.1 * video.frame_cycles + 400)
    )
    bus = raster | {"y": grey[raster["y"], raster["x"]], "cb": 128, "cr": 128}
    analyser = Bt656Analyser(mode=mode)
    blocks = Bt656EncoderModel(mode=mode).step(as_inputs(bus)).split()
    pixels = watch(map(analyser.step, blocks), video.mode)
    assert (pixels[::2] == 0).all()
    assert (pixels[1:-1:2] == 255).all()


def test_what_cannot_be_chained_is_refused():
    with pytest.raises(InputError, match=r"needs uint8 of shape \(720, 1280, 3\)"):
        BroadcastChain(np.zeros((2, 2, 3), np.uint8), mode="720p60")
    with pytest.raises(InputError, match="use ypbpr422-1x8"):
        BroadcastChain(np.zeros((8, 48, 3), np.uint8), mode="tiny-625i", bt656=True)
