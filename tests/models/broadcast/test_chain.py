import math

import numpy as np
import pytest
from skimage import data, transform

from frontporch.models import Block, InputError
from frontporch.models.broadcast import (
    BroadcastChain,
    Bt656Analyser,
    Bt656Encoder,
    CompositeChecker,
    SyncGenerator,
    as_inputs,
    find_format,
    psnr_db,
)
from frontporch.models.display import Display
from frontporch.models.ths8134 import INPUT_MODES, Ths8134Model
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
    """The chain, and the picture in the chip's currents, read by the datasheet's levels."""
    options = {"input_mode": input_mode, "sync_on_all": sync_on_all, "bt656": bt656}
    chain, chip = BroadcastChain(picture, mode=mode, **options), Ths8134Model(revision="B")
    video, clocks = chain.format, INPUT_MODES[input_mode].clocks_per_pixel
    pins = Block.join(map(chain.step, running(clocks * video.frame_cycles + 51).split()))
    late = INPUT_MODES[input_mode].latency_rows
    out, pins = chip.step(pins | {"rst": 0}).cut(late), pins.cut(0, -late)

    checker = CompositeChecker(mode=mode)
    tip, peak = out["agy"] == 0, (out["agy"] == 876) & (pins["blank_n"] == 0)
    checker.watch(Block({"sync_n": ~(tip | peak), "sync_t": peak, "blank_n": pins["blank_n"]}))
    assert checker.finish() == ()
    chroma_pedestal = 438 if sync_on_all and input_mode == "gbr" else 0
    blanking = chroma_pedestal if input_mode == "gbr" else 514
    assert (out["abpb"][tip][500:] == blanking - 438 * sync_on_all).all()

    currents = np.stack([out[pin] for pin in ("agy", "abpb", "arpr")], axis=-1)
    levels = currents[pins["blank_n"] == 1][::clocks] - (438, chroma_pedestal, chroma_pedestal)
    sent = np.concatenate(
        [np.arange(f, video.height, 1 + video.interlaced) for f in range(1 + video.interlaced)]
    )
    codes = np.zeros((video.height * video.width, 3), np.uint8)
    codes[: len(levels)] = (levels * 255 / 1023).round()
    assert len(levels) == chain.shown().sum()
    return chain, chain.to_rgb(codes.reshape(picture.shape)[np.argsort(sent)])


@pytest.mark.parametrize("sync_on_all", [False, True])
@pytest.mark.parametrize("input_mode", INPUT_MODES)
@pytest.mark.parametrize("mode", ["tiny-525i", "tiny-576p", "tiny-720p60", "tiny-1080i60"])
def test_every_input_mode_carries_a_picture(mode, input_mode, sync_on_all):
    x, y = np.meshgrid(np.arange(48), np.arange(8))
    picture = np.stack([40 + 2 * x, 30 * y, 200 - x], axis=-1).astype(np.uint8)
    _, shown = rebuild(picture, mode, input_mode, sync_on_all)
    assert abs(shown.astype(int) - picture).max() <= (0 if input_mode == "gbr" else 2)


@pytest.mark.parametrize(
    ("mode", "input_mode", "bt656", "least_db"),
    [
        ("1920x1080i@60", "gbr", False, math.inf),
        ("720p60", "ypbpr444", False, 52),
        ("720p60", "ypbpr422-2x8", False, 46),
        ("576i", "ypbpr422-1x8", True, 42),
        ("480i", "ypbpr422-1x8", True, 42),
    ],
)
def test_a_photograph_comes_out_of_the_chip(mode, input_mode, bt656, least_db):
    picture = photograph(find_format(mode))
    chain, shown = rebuild(picture, mode, input_mode, bt656=bt656)
    print(mode, input_mode, psnr_db(picture[chain.shown()], shown[chain.shown()]))
    assert psnr_db(picture[chain.shown()], shown[chain.shown()]) >= least_db


@pytest.mark.parametrize("mode", ["525i", "625i", "tiny-625i"])
def test_the_display_takes_the_analysers_output(mode):
    video = find_format(mode)
    grey = np.full((video.height, video.width), 16 + np.arange(video.height)[:, None] % 2 * 219)
    raster = SyncGenerator(mode=mode, clocks_per_pixel=2).step(
        running(2.1 * video.frame_cycles + 400)
    )
    bus = raster | {"y": grey[raster["y"], raster["x"]], "cb": 128, "cr": 128}
    analyser = Bt656Analyser(mode=mode)
    blocks = Bt656Encoder(mode=mode).step(as_inputs(bus)).split()
    pixels = watch(map(analyser.step, blocks), video.mode)
    assert (pixels[::2] == 0).all()
    assert (pixels[1:-1:2] == 255).all()


def test_what_cannot_be_chained_is_refused():
    with pytest.raises(InputError, match=r"needs uint8 of shape \(720, 1280, 3\)"):
        BroadcastChain(np.zeros((2, 2, 3), np.uint8), mode="720p60")
    with pytest.raises(InputError, match="use ypbpr422-1x8"):
        BroadcastChain(np.zeros((8, 48, 3), np.uint8), mode="tiny-625i", bt656=True)
