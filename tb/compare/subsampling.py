"""Judges pictures that have been through 4:2:2, and so cannot be exact.

Any design may drop, average or filter its chroma, so each pixel is held to `ChromaBounds`. Where
the filter is known to be (1, 2, 1) / 4, the whole frame is held to a PSNR: see `floor_db`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from frontporch.models.block import Column
from frontporch.models.broadcast.colour import LUMA_WEIGHTS, psnr_db
from frontporch.models.finding import Rule

from .causes.evidence import differs

LOW_PSNR = Rule("picture-psnr", "A frame is further from the picture than its path accounts for.")

_REACH = 2
"""The pixels each way from which chroma comes, through a filter of 3 taps and its interpolation."""


def luma_of(planes: Sequence[Column], matrix: str) -> Column:
    """The luma of a picture that is given as planes of red, green and blue."""
    kr, kb = LUMA_WEIGHTS[matrix]
    red, green, blue = (plane.astype(np.float32) for plane in planes)
    return np.asarray(kr * red + (1 - kr - kb) * green + kb * blue)


def _split(planes: Sequence[Column], matrix: str, margin: int) -> tuple[Column, Column]:
    """Luma, and each colour less luma. The latter repeats a line's end pixels `margin` times."""
    luma = luma_of(planes, matrix)
    chroma = np.array(planes, np.float32) - luma
    return luma, np.pad(chroma, ((0, 0), (0, 0), (margin, margin)), "edge")


@dataclass(frozen=True)
class ChromaBounds:
    """The `lowest` and `highest` red, green and blue of each pixel, which keeps its own luma."""

    lowest: Column
    highest: Column

    @staticmethod
    def of(planes: Sequence[Column], matrix: str) -> "ChromaBounds":
        """The bounds of a picture, given as three planes of 8 bits."""
        luma, chroma = _split(planes, matrix, _REACH)
        near = np.moveaxis(sliding_window_view(chroma, 2 * _REACH + 1, axis=2), -1, 0)
        ends = (np.minimum.reduce(list(near)), np.maximum.reduce(list(near)))
        return ChromaBounds(*((luma + end).round().clip(0, 255).astype(np.int16) for end in ends))

    @property
    def steady(self) -> Column:
        """The pixels whose neighbours have their chroma."""
        return np.asarray((self.highest - self.lowest <= 1).all(axis=0))

    def outside(self, planes: Sequence[Column], tolerance: int) -> Column:
        """The pixels of a frame that are out of bounds by more than `tolerance`."""
        seen = np.array(planes, np.int32)
        return np.asarray((np.maximum(self.lowest - seen, seen - self.highest) > tolerance).any(0))


@dataclass(frozen=True)
class Leeway:
    """How far a frame may be from its picture: `tolerance` steps, after 4:2:2 with `matrix`.

    With no `matrix` the wire carries every pixel's own colour.
    """

    tolerance: int = 0
    matrix: str | None = None

    def wrong(self, expected: Sequence[Column], observed: Sequence[Column]) -> Column:
        """The pixels that are further off than that. Each picture is three planes."""
        pairs = zip(expected, observed, strict=True)
        wrong: Column = np.logical_or.reduce([differs(e, o, self.tolerance) for e, o in pairs])
        if self.matrix and (rows := wrong.any(axis=1)).any():
            bounds = ChromaBounds.of([plane[rows] for plane in expected], self.matrix)
            wrong[rows] &= bounds.outside([plane[rows] for plane in observed], self.tolerance)
        return wrong


def subsampled_psnr_db(picture: Column, matrix: str) -> float:
    """What 4:2:2 itself leaves of `picture`, with no rounding. Sharp colours lose the most."""
    luma, chroma = _split([picture[..., colour] for colour in range(3)], matrix, 1)
    even = (chroma[..., :-2:2] + 2 * chroma[..., 1:-1:2] + chroma[..., 2::2]) / 4
    after = np.concatenate([even[..., 1:], even[..., -1:]], axis=-1)
    ideal = np.empty((3, *luma.shape), np.float32)
    ideal[..., ::2] = luma[:, ::2] + even
    ideal[..., 1::2] = luma[:, 1::2] + (even + after) / 2
    return psnr_db(picture, np.moveaxis(ideal, 0, -1).clip(0, 255))


def floor_db(best_db: float, allowance_lsb: float) -> float:
    """The PSNR that is left if errors of `allowance_lsb` rms add to those of `best_db`."""
    return -20 * math.log10(10 ** (-best_db / 20) + allowance_lsb / 255)
