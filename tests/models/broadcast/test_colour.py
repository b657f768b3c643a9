import math

import colour
import numpy as np
import pytest

from frontporch.models import InputError
from frontporch.models.broadcast import (
    RangeExpanderModel,
    RgbToYcbcrModel,
    psnr_db,
    upsample_chroma,
    ycbcr_to_rgb,
)
from tests.models.broadcast.helpers import through

STEPS = np.arange(0, 256, 5, dtype=np.uint8)
CUBE = np.stack(np.meshgrid(STEPS, STEPS, STEPS), axis=-1).reshape(-1, 3)
SYSTEMS = pytest.mark.parametrize(
    ("matrix", "limited"), [(m, limited) for m in ("bt601", "bt709") for limited in (False, True)]
)


def weights(matrix):
    return colour.WEIGHTS_YCBCR[f"ITU-R BT.{matrix[2:]}"]


def convert(rgb, **options):
    out = through(RgbToYcbcrModel(**options), r=rgb[:, 0], g=rgb[:, 1], b=rgb[:, 2])
    return np.stack([out["y"], out["cb"], out["cr"]], axis=-1).astype(int)


@SYSTEMS
def test_rgb_to_ycbcr_against_colour_science(matrix, limited):
    expected = colour.RGB_to_YCbCr(
        CUBE / 255, weights(matrix), out_legal=limited, out_bits=8, out_int=True
    )
    error = convert(CUBE, matrix=matrix, limited=limited) - expected
    assert abs(error).max() <= 1
    assert abs(error).mean() < 0.1


@SYSTEMS
def test_ycbcr_to_rgb_against_colour_science(matrix, limited):
    expected = colour.YCbCr_to_RGB(CUBE, weights(matrix), in_legal=limited, in_bits=8, in_int=True)
    error = ycbcr_to_rgb(CUBE, matrix=matrix, limited=limited) - (255 * expected).clip(0, 255)
    assert abs(error).max() < 0.51


@SYSTEMS
def test_greys_have_no_colour_and_span_the_range(matrix, limited):
    out = convert(
        np.arange(256, dtype=np.uint8).repeat(3).reshape(-1, 3), matrix=matrix, limited=limited
    )
    assert (out[:, 1:] == 128).all()
    assert out[[0, -1], 0].tolist() == ([16, 235] if limited else [0, 255])


def test_the_expander_moves_black_to_zero():
    codes = np.arange(256, dtype=np.uint8)
    out = through(RangeExpanderModel(), y=codes, cb=codes, cr=codes[::-1])
    assert out["y"][[1, 16, 235, 254]].tolist() == [0, 0, 255, 255]
    assert out["cb"][[1, 128, 240]].tolist() == [0, 128, 255]
    assert np.array_equal(out["cr"], out["cb"][::-1])
    assert abs(out["y"] - colour.legal_to_full(codes, 8, in_int=True).clip(0, 1) * 255).max() < 0.6
    assert abs(out["cb"] - (128 + (codes - 128.0) * 255 / 224).clip(0, 255)).max() < 0.6


def test_odd_pixels_take_the_mean_of_their_neighbours():
    held = [[1, 10, 200], [2, 10, 200], [3, 21, 100], [4, 21, 100]]
    assert upsample_chroma(held).tolist() == [held[0], [2, 15.5, 150], held[2], held[3]]


def test_psnr():
    picture = np.full((4, 4, 3), 7, np.uint8)
    assert psnr_db(picture, picture) == math.inf
    assert psnr_db(picture, picture + 1) == pytest.approx(48.1308, abs=1e-4)
    with pytest.raises(InputError, match="one size"):
        psnr_db(picture, picture[1:])
