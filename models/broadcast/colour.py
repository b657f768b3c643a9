"""RGB and YCbCr: the two fixed-point cores, and the way back as a monitor takes it."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..block import Block, Column
from ..errors import InputError, one_of
from .bus import Pipeline, blanked, reset_of, timing_of

LUMA_WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722)}
"""Kr and Kb of each matrix."""

_FRACTION_BITS = 10
_ONE = 1 << _FRACTION_BITS


def _levels(limited: bool) -> tuple[int, int, int]:
    """The code of black, and the number of steps that luma and chroma span."""
    return (16, 219, 224) if limited else (0, 255, 255)


def _weights(matrix: str) -> tuple[float, float]:
    return LUMA_WEIGHTS[one_of("colour matrix", matrix, LUMA_WEIGHTS)]


def _to_code(scaled: Column, offset: int) -> Column:
    """Rounds a fixed-point value, halves upward, adds `offset` and clamps to 8 bits."""
    return np.clip((scaled + (offset * _ONE + _ONE // 2)) >> _FRACTION_BITS, 0, 255)


class RgbToYcbcrModel:
    """The core `rgb_to_ycbcr`: from a bus with `in_r in_g in_b` to one with `y cb cr`.

    RGB spans 0 to 255. So does YCbCr, as a DAC wants it, unless it is `limited` to BT.656's 16 to
    235 and 16 to 240. Greys have chroma of exactly 128.
    """

    latency = 8

    def __init__(self, *, matrix: str = "bt709", limited: bool = False) -> None:
        kr, kb = _weights(matrix)
        black, luma_steps, chroma_steps = _levels(limited)
        luma, chroma = _ONE * luma_steps / 255, _ONE * chroma_steps / 255 / 2
        # Each row is the offset, the sum of the three coefficients, and those of red and blue.
        self._rows = {
            "y": (black, round(luma), round(luma * kr), round(luma * kb)),
            "cb": (128, 0, round(-chroma * kr / (1 - kb)), round(chroma)),
            "cr": (128, 0, round(chroma), round(-chroma * kb / (1 - kr))),
        }
        self._out = Pipeline(self.latency)

    def step(self, block: Block) -> Block:
        """The outputs during the cycles of `block`."""
        r, g, b = (block[f"in_{name}"].astype(np.int32) for name in "rgb")
        codes = {
            name: _to_code(red * r + (total - red - blue) * g + blue * b, offset)
            for name, (offset, total, red, blue) in self._rows.items()
        }
        return Block(self._out(blanked(timing_of(block), **codes), reset_of(block)))


class RangeExpanderModel:
    """The core `range_expander`: limited-range `in_y in_cb in_cr` to full-range `y cb cr`.

    It takes BT.656's black at 16 to the DAC's at 0, and clamps what lies outside the range.
    """

    latency = 6

    def __init__(self) -> None:
        black, luma_steps, chroma_steps = _levels(limited=True)
        codes = np.arange(256)
        luma = _to_code((codes - black) * round(_ONE * 255 / luma_steps), 0)
        chroma = _to_code((codes - 128) * round(_ONE * 255 / chroma_steps), 128)
        self._tables = {"y": luma, "cb": chroma, "cr": chroma}
        self._out = Pipeline(self.latency)

    def step(self, block: Block) -> Block:
        """The outputs during the cycles of `block`."""
        codes = {name: table.take(block[f"in_{name}"]) for name, table in self._tables.items()}
        return Block(self._out(blanked(timing_of(block), **codes), reset_of(block)))


def ycbcr_to_rgb(ycbcr: ArrayLike, *, matrix: str = "bt709", limited: bool = False) -> Column:
    """8-bit RGB from codes on the 8-bit scale, whole or not, whose last axis is Y, Cb, Cr."""
    kr, kb = _weights(matrix)
    black, luma_steps, chroma_steps = _levels(limited)
    codes = np.asarray(ycbcr, np.float32)
    if codes.shape[-1:] != (3,):
        raise InputError(f"the array's shape is {codes.shape}; its last axis must be Y, Cb, Cr")
    y = (codes[..., 0] - black) * (255 / luma_steps)
    b = y + (codes[..., 1] - 128) * (2 * (1 - kb) * 255 / chroma_steps)
    r = y + (codes[..., 2] - 128) * (2 * (1 - kr) * 255 / chroma_steps)
    g = (y - kr * r - kb * b) / (1 - kr - kb)
    return np.stack([r, g, b], axis=-1).round().clip(0, 255).astype(np.uint8)


def psnr_db(expected: ArrayLike, observed: ArrayLike) -> float:
    """The peak signal-to-noise ratio of two 8-bit pictures: infinite if they are equal."""
    ours, theirs = np.asarray(expected, np.float64), np.asarray(observed, np.float64)
    if ours.shape != theirs.shape or not ours.size:
        raise InputError(
            f"the shapes are {ours.shape} and {theirs.shape}; use pictures of one size"
        )
    error = float(np.mean((ours - theirs) ** 2))
    return 10 * math.log10(255**2 / error) if error else math.inf
