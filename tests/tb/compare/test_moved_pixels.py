"""Likely causes of pictures whose pixels are right, but in the wrong places."""

import numpy as np
import pytest

from frontporch.tb import Run
from frontporch.tb.compare.frames import FrameKeeper
from frontporch.tb.results.output import Output

NOISE = np.random.default_rng(7).integers(60, 200, (30, 96, 3), np.uint8)
SPRITE = np.pad(NOISE[:6, :9], ((11, 13), (40, 47), (0, 0)))
BARS = np.tile(NOISE[:1, :8].repeat(12, axis=1), (30, 1, 1))
SUBSAMPLED = {"subsampled": "bt601", "tolerance": 2}


def cause(expected, frames, **options):
    keeper = FrameKeeper(Run(name="dut"), Output(None), expected, **options)
    for frame in frames:
        keeper.add(frame)
    [finding] = keeper.finish()
    return finding.cause or ""


def read_from(picture, address):
    return np.roll(picture, -3 * address)


def through_422(picture):
    """Each odd pixel takes the chroma of the one before it."""
    luma = (picture @ [0.299, 0.587, 0.114])[..., None]
    return (luma + (picture - luma)[:, ::2].repeat(2, axis=1)).round().clip(0, 255).astype(np.uint8)


@pytest.mark.parametrize("picture", [NOISE, SPRITE])
@pytest.mark.parametrize(
    ("addresses", "text"),
    [
        ((0, 5), "left by 5 pixels"),
        ((7, 14), "left by 7 pixels"),
        ((3, 2, 1, 0, -1), "right by 1 pixel"),
        ((0, 192, 384), "up by 2 lines"),
        ((-96, -192), "down by 1 line"),
    ],
)
def test_a_creeping_picture(picture, addresses, text):
    frames = [read_from(picture, address) for address in addresses]
    assert f"creeps {text} in each frame" in cause(picture, frames)


def test_creep_in_bars_past_the_end_of_the_memory_and_through_422():
    assert "left by 3 pixels in" in cause(BARS, [read_from(BARS, n) for n in (3, 6, 9)])
    black_below = [np.pad(NOISE[n:], ((0, n), (0, 0), (0, 0))) for n in (1, 2)]
    assert "up by 1 line in" in cause(NOISE, black_below)
    frames = [through_422(read_from(NOISE, n)) for n in (0, 10)]
    assert "left by 10 pixels in" in cause(NOISE, frames, **SUBSAMPLED)


@pytest.mark.parametrize("addresses", [(5,), (5, 5), (0, 0, 5), (0, 5, 5), (0, 5, 0), (2, 4, 7)])
def test_other_offsets_are_no_creep(addresses):
    assert "creeps" not in cause(NOISE, [read_from(NOISE, address) for address in addresses])


def test_a_picture_that_vanishes_does_not_creep():
    assert "creeps" not in cause(SPRITE, [SPRITE, SPRITE * 0])


@pytest.mark.parametrize("pixels", [2, 4, 8, 16, 32])
def test_pixels_reversed_within_a_word(pixels):
    glyphs = np.where(NOISE[..., :1] > 130, np.uint8([255, 255, 255]), np.uint8(0))
    frame = glyphs.reshape(30, -1, pixels, 3)[:, :, ::-1].reshape(glyphs.shape).copy()
    assert f"each group of {pixels} pixels is reversed" in cause(glyphs, [frame])
    frame[17, 50] = 99
    assert cause(glyphs, [frame]) == ""


@pytest.mark.parametrize(("first", "field"), [(0, "first"), (1, "second")])
def test_fields_that_repeat_each_other(first, field):
    frame, text = NOISE[first::2].repeat(2, axis=0), f"both fields repeat the {field}"
    assert text in cause(NOISE, [frame])
    assert text in cause(NOISE, [through_422(frame) ^ 1], **SUBSAMPLED)
    frame[13, 20] = 0
    assert cause(NOISE, [through_422(frame)], **SUBSAMPLED) == ""
