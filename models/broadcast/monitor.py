"""What a monitor makes of the three codes that it reads from a DAC."""

import numpy as np
from numpy.typing import ArrayLike

from ..block import Column
from ..ths8134.data import InputMode
from .chroma import upsample_chroma
from .colour import ycbcr_to_rgb

_HIGH_DEFINITION_LINES = 720


def usual_matrix(*, tri_level: bool, height: int) -> str:
    """BT.709 for high definition, which has tri-level sync or at least 720 lines; else BT.601."""
    return "bt709" if tri_level or height >= _HIGH_DEFINITION_LINES else "bt601"


def monitor_rgb(codes: ArrayLike, mode: InputMode, matrix: str) -> Column:
    """The picture in a THS8134's codes, whose last axis is AGY, ABPb, ARPr."""
    if mode.name == "gbr":
        return np.asarray(codes)[..., [2, 0, 1]]
    return ycbcr_to_rgb(upsample_chroma(codes) if mode.m1 else codes, matrix=matrix)
