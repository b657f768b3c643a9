"""What 4:2:2 may make of a picture, whichever way its chroma is dropped, averaged or filtered."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from frontporch.models.block import Column
from frontporch.models.broadcast.colour import LUMA_WEIGHTS

_REACH = 2
"""The pixels each way from which chroma comes, through a filter of 3 taps and its interpolation."""


@dataclass(frozen=True)
class ChromaBounds:
    """The `lowest` and `highest` red, green and blue of each pixel, which keeps its own luma."""

    lowest: Column
    highest: Column

    @staticmethod
    def of(planes: Sequence[Column], matrix: str) -> "ChromaBounds":
        """The bounds of a picture, given as three planes of 8 bits."""
        kr, kb = LUMA_WEIGHTS[matrix]
        colours = np.array(planes, np.float32)
        luma = kr * colours[0] + (1 - kr - kb) * colours[1] + kb * colours[2]
        chroma = np.pad(colours - luma, ((0, 0), (0, 0), (_REACH, _REACH)), "edge")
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
