"""Pictures that explain a frame: the whole raster around it, and where it differs from another."""

from collections.abc import Callable

import numpy as np

from frontporch.models.block import Column
from frontporch.models.display import Frame, Raster

RASTER_KEY = {
    "porch": (58, 64, 82),
    "hsync": (232, 163, 61),
    "vsync": (74, 144, 226),
    "both syncs": (176, 112, 222),
}
"""The colours of the blanking in `raster_picture`."""

_MAX_WIDTH = 1400
_WRONG = (255, 40, 130)


def raster_picture(frame: Frame, visible: Callable[[Column], Column]) -> Column:
    """The frame with its syncs and porches, from the start of both syncs, at most 1400 wide.

    It is drawn from the pins if the frame has a `raster`, so that runt pulses and colour in the
    blanking show. Otherwise it is drawn from the frame's timing and pixels. `visible` turns
    the frame's colours into 8 bits.
    """
    step = -(-frame.mode.h_total // _MAX_WIDTH)
    raster = _thinned(frame.raster, step) if frame.raster else _from_timing(frame, step)
    colours = visible(raster.colours)
    kind = raster.hsync.view(np.uint8) + 2 * raster.vsync.view(np.uint8)
    picture = np.array(list(RASTER_KEY.values()), np.uint8).take(kind, axis=0)
    lit = (colours[..., 0] | colours[..., 1] | colours[..., 2]) != 0
    stray = lit & ~raster.active
    picture[stray] = picture[stray] // 2 + colours[stray] // 2
    np.copyto(picture, colours, where=(raster.active & (kind == 0))[..., None])
    return picture


def difference_picture(expected: Column, wrong: Column) -> Column:
    """A dim grey copy of the 8-bit `expected`, with the pixels of the mask `wrong` in pink."""
    palette = np.repeat(np.arange(65, dtype=np.uint8)[:, None], 3, axis=1)
    palette[64] = _WRONG
    return palette.take(np.where(wrong, np.uint8(64), expected[..., 1] >> 2), axis=0)


def _thinned(raster: Raster, step: int) -> Raster:
    """Every `step`th line and clock. A sync pulse that falls between them still shows."""

    def anywhere(mask: Column) -> Column:
        for axis in (0, 1) if step > 1 else ():
            mask = np.logical_or.reduceat(mask, np.arange(0, mask.shape[axis], step), axis)
        return mask

    return Raster(
        colours=raster.colours[::step, ::step],
        hsync=anywhere(raster.hsync),
        vsync=anywhere(raster.vsync),
        active=raster.active[::step, ::step],
    )


def _from_timing(frame: Frame, step: int) -> Raster:
    mode, pixels, fields = frame.mode, frame.pixels, 1 + frame.mode.interlaced
    clocks, lines = np.arange(0, mode.h_total, step), np.arange(0, mode.v_total, step)
    second = mode.v_total // 2 + 1 if mode.interlaced else mode.v_total
    field, line = np.divmod(lines, second - (mode.interlaced and not mode.half_line))
    x, y = clocks - mode.h_sync - mode.h_back, fields * (line - mode.v_sync - mode.v_back) + field
    height, width = pixels.shape[:2]
    active = ((y >= 0) & (y < height))[:, None] & (x >= 0) & (x < width)
    colours = pixels.take(y, axis=0, mode="clip").take(x, axis=1, mode="clip")
    colours[~active] = 0
    return Raster(
        colours=colours,
        hsync=np.broadcast_to(clocks < mode.h_sync, active.shape),
        vsync=np.broadcast_to((line < mode.v_sync)[:, None], active.shape),
        active=active,
    )
