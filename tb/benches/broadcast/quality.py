"""Judges a rebuilt picture that need not be exact."""

import math

import numpy as np

from frontporch.models.block import Column
from frontporch.models.broadcast import psnr_db
from frontporch.models.finding import Rule

LOW_PSNR = Rule("picture-psnr", "A frame is further from the picture than its path accounts for.")

_LUMA = {"bt601": (0.299, 0.587, 0.114), "bt709": (0.2126, 0.7152, 0.0722)}


def subsampled_psnr_db(picture: Column, matrix: str) -> float:
    """What 4:2:2 itself leaves of `picture`, with no rounding. Sharp colours lose the most."""
    luma = picture @ np.array(_LUMA[matrix], np.float32)
    ideal = np.empty(picture.shape, np.float32)
    for colour in range(3):
        difference = np.pad(picture[..., colour] - luma, ((0, 0), (1, 1)), mode="edge")
        even = (difference[:, :-2:2] + 2 * difference[:, 1:-1:2] + difference[:, 2::2]) / 4
        after = np.concatenate([even[:, 1:], even[:, -1:]], axis=1)
        ideal[:, ::2, colour] = luma[:, ::2] + even
        ideal[:, 1::2, colour] = luma[:, 1::2] + (even + after) / 2
    return psnr_db(picture, ideal.clip(0, 255))


def floor_db(best_db: float, allowance_lsb: float) -> float:
    """The PSNR that is left if errors of `allowance_lsb` rms add to those of `best_db`."""
    return -20 * math.log10(10 ** (-best_db / 20) + allowance_lsb / 255)
