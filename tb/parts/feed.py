"""Pictures as the rows of a raster that does not stop."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from frontporch.models.block import Block, Column, column_type
from frontporch.models.errors import InputError
from frontporch.models.video import Mode, VideoTimingModel, parse_mode


def as_mode(mode: Mode | str) -> Mode:
    """A mode, from itself or from its name."""
    if not isinstance(mode, Mode | str):
        raise InputError(f"mode is {mode!r}; use a Mode or a name such as '640x480@60'")
    return parse_mode(mode) if isinstance(mode, str) else mode


class FrameFeed:
    """A frame is its vertical blanking, then its picture. Red, green and blue have `bits`."""

    def __init__(self, mode: Mode | str, bits: Sequence[int]) -> None:
        self.mode = mode = as_mode(mode)
        self._bits = bits
        self._timing = VideoTimingModel(mode)
        self.idle = self._timing.step(Block({"rst": [0]})) | dict.fromkeys("rgb", 0)
        """One row of the levels before the first frame."""
        lines = mode.v_front + mode.v_sync + mode.v_back + 2
        ahead = VideoTimingModel(mode).step(Block({"rst": np.zeros(lines * mode.h_total, bool)}))
        self._blanking = int(ahead["de"].argmax()) - 1
        self._blanked = False
        self._last: Column | None = None

    def checked(self, picture: ArrayLike) -> Column:
        """A copy of `picture`, if it can be sent."""
        pixels = np.asarray(getattr(picture, "pixels", picture))
        shape = self.mode.v_active, self.mode.h_active, 3
        if pixels.shape != shape or pixels.dtype.kind not in "iu":
            raise InputError(
                f"the picture is {pixels.dtype} of shape {pixels.shape}; "
                f"mode {self.mode.name} needs whole numbers of shape {shape}"
            )
        for colour, values, bits in zip("rgb", pixels.T, self._bits, strict=True):
            if not 0 <= int(values.min()) <= int(values.max()) < 1 << bits:
                raise InputError(
                    f"the picture's {colour} runs from {values.min()} to {values.max()}, and has "
                    f"{bits} bits on the pins; shift it into 0 to {(1 << bits) - 1}"
                )
        return pixels.astype(column_type(max(self._bits)))

    def frame(self, pixels: Column) -> Iterator[Block]:
        """The rows up to the last pixel of `pixels`."""
        if not self._blanked:
            yield from self._rows(self._blanking, pixels)
        self._blanked, self._last = False, pixels
        yield from self._rows(self.mode.frame_cycles - self._blanking, pixels)

    def filler(self) -> Iterator[Block]:
        """The blanking after the last frame; or if that has gone too, its picture again."""
        if self._last is None:
            return
        if self._blanked:
            yield from self.frame(self._last)
        else:
            self._blanked = True
            yield from self._rows(self._blanking, self._last)

    def _rows(self, cycles: int, pixels: Column) -> Iterator[Block]:
        for running in Block({"rst": np.zeros(cycles, np.uint8)}).split():
            raster = self._timing.step(running)
            yield raster | self._timing.paint(raster, pixels)
