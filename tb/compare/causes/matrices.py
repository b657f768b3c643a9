"""What the wrong colour matrix or range does to a pixel. Colours are on the 8-bit scale."""

from collections.abc import Iterator
from itertools import permutations, product

import numpy as np

from frontporch.models.block import Column
from frontporch.models.broadcast.colour import LUMA_WEIGHTS

SLACK = 3
"""The steps by which two roundings to 8 bits, and fixed-point weights, may move a colour."""

Steps = tuple[Column, ...]
"""Affine maps, each 4 x 4. The codes are clamped to their range after each."""

_MATRICES = {"bt601": "BT.601", "bt709": "BT.709"}
_RANGES = {False: "full", True: "limited"}


def converted(steps: Steps, colours: Column) -> Column:
    """`colours`, 3 x n, after `steps`."""
    for step in steps:
        colours = (step[:3, :3] @ colours + step[:3, 3:]).astype(np.float32).clip(0, 255)
    return colours


def rgb_faults() -> Iterator[tuple[str, Steps]]:
    """Faults of a path from RGB to RGB, which may lead through YCbCr."""
    squeeze = np.diag([219 / 255] * 3 + [1])
    squeeze[:3, 3] = 16
    for limited, step in ((True, squeeze), (False, np.linalg.inv(squeeze))):
        yield f"the {_range_text(limited)}", (step,)
    swap = np.eye(4)[[0, 2, 1, 3]]
    for matrix, limited in product(_MATRICES, _RANGES):
        there = _encoder(matrix, limited)
        yield "Cb and Cr are swapped", (there, swap, np.linalg.inv(there))
    for text, made, read in _confusions():
        yield text, (made, np.linalg.inv(read))


def ycbcr_faults() -> Iterator[tuple[str, Steps]]:
    """Faults of a path from RGB to YCbCr."""
    for text, made, read in _confusions():
        yield text, (made @ np.linalg.inv(read),)


def _confusions() -> Iterator[tuple[str, Column, Column]]:
    """Each wrong pairing of the encoder that was used with the one that was meant."""
    for matrix, limited in product(_MATRICES, _RANGES):
        text = f"the {_range_text(limited)}"
        yield text, _encoder(matrix, limited), _encoder(matrix, not limited)
    for (made, read), limited in product(permutations(_MATRICES), _RANGES):
        yield _matrix_text(made, read), _encoder(made, limited), _encoder(read, limited)
    for (made, read), limited in product(permutations(_MATRICES), _RANGES):
        text = f"{_matrix_text(made, read)}, and {_range_text(limited)}"
        yield text, _encoder(made, limited), _encoder(read, not limited)


def _matrix_text(made: str, read: str) -> str:
    return f"the colours are made with the {_MATRICES[made]} matrix, and read as {_MATRICES[read]}"


def _range_text(limited: bool) -> str:
    return f"codes are of {_RANGES[limited]} range where {_RANGES[not limited]} range is expected"


def _encoder(matrix: str, limited: bool) -> Column:
    """From RGB to YCbCr."""
    kr, kb = LUMA_WEIGHTS[matrix]
    luma = np.array([kr, 1 - kr - kb, kb])
    rows = [luma, ([0, 0, 1] - luma) / (2 - 2 * kb), ([1, 0, 0] - luma) / (2 - 2 * kr)]
    step = np.eye(4)
    step[:3, :3] = np.array(rows) * (np.array([[219], [224], [224]]) / 255 if limited else 1)
    step[:3, 3] = 16 * limited, 128, 128
    return step
