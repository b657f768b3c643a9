"""4:4:4 to 4:2:2 and back. Chroma is co-sited with the even pixels, as in BT.601."""

import numpy as np
from numpy.typing import ArrayLike

from ..block import Block, Column
from ..errors import InputError, in_range
from ..stream import Delay, Hold, Since
from .bus import Pipeline, blanked, reset_of, timing_of


class RunCounter:
    """Counts from 0 the cycles of each run in which `blank_n` is high and `rst` is low."""

    def __init__(self) -> None:
        self._was_shown = Delay()
        self._count = Since()

    def __call__(self, blank_n: Column, reset: Column) -> Column:
        return self._count(self._was_shown(blank_n, reset) == 0)


class ChromaSubsamplerModel:
    """The core `chroma_subsampler`: from `in_y in_cb in_cr` to `y cb cr` in 4:2:2.

    It filters chroma by (1, 2, 1) / 4 about each even pixel, and holds the result for that pixel
    and the next. A neighbour in blanking counts as the pixel itself.
    """

    latency = 6

    def __init__(self, *, clocks_per_pixel: int = 1) -> None:
        self._per_pixel = in_range("clocks_per_pixel", clocks_per_pixel, 1, 2)
        self._centre = Pipeline(clocks_per_pixel)
        self._run = RunCounter()
        self._chroma = {name: (Delay(clocks_per_pixel), Hold()) for name in ("cb", "cr")}
        self._out = Pipeline(self.latency - clocks_per_pixel)

    def step(self, block: Block) -> Block:
        """The outputs during the cycles of `block`."""
        reset = reset_of(block)
        ahead = timing_of(block) | {name: block[f"in_{name}"] for name in ("y", "cb", "cr")}
        bus = self._centre(ahead, reset)
        clocks = self._run(bus["blank_n"], reset)
        even = clocks & (2 * self._per_pixel - 1) == 0
        components = {"y": bus["y"]}
        for name, (behind, hold) in self._chroma.items():
            centre = bus[name].astype(np.uint16)
            left = np.where(clocks > 0, behind(centre), centre)
            right = np.where(ahead["blank_n"], ahead[name], centre)
            components[name] = hold((left + 2 * centre + right + 2) >> 2, even)
        return Block(self._out(blanked(bus, **components), reset))


def upsample_chroma(ycbcr: ArrayLike) -> Column:
    """4:4:4 from 4:2:2 pixels, shaped (..., width, 3), as floating point.

    An odd pixel's chroma becomes the mean of its even neighbours', or at the end of a line its
    left neighbour's.
    """
    full = np.array(ycbcr, np.float32)
    if full.ndim < 2 or full.shape[-1] != 3:
        raise InputError(f"the array's shape is {full.shape}; use lines of Y, Cb, Cr pixels")
    left = full[..., ::2, 1:]
    right = np.concatenate([left[..., 1:, :], left[..., -1:, :]], axis=-2)
    full[..., 1::2, 1:] = ((left + right) / 2)[..., : full.shape[-2] // 2, :]
    return full
