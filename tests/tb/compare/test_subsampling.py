"""Frames that have been through 4:2:2, at a sharp edge between BT.601's red and green bars."""

import numpy as np
import pytest

from frontporch.models.broadcast import ycbcr_to_rgb
from frontporch.models.broadcast.chroma import upsample_chroma
from frontporch.tb.compare.frames import FrameKeeper
from frontporch.tb.results.output import recording
from frontporch.tb.results.result import Run

PICTURE = np.uint8([[(255, 0, 0)] * 8 + [(0, 255, 0)] * 8])
CODES = np.array([[(81, 90, 240)] * 8 + [(145, 54, 34)] * 8])


def findings(codes):
    with recording(None, None, inputs=[]) as (_, output):
        keeper = FrameKeeper(Run(name="bars"), output, PICTURE, tolerance=3, subsampled="bt601")
        keeper.add(ycbcr_to_rgb(upsample_chroma(codes), matrix="bt601", limited=True))
        return keeper.finish()


def test_chroma_may_blur_at_an_edge():
    assert findings(CODES) == []


@pytest.mark.parametrize("pixel", [2, 7, 8])
def test_luma_may_not(pixel):
    codes = CODES.copy()
    codes[0, pixel, 0] = 235
    [found] = findings(codes)
    assert found.pixel == pixel


def test_swapped_chroma_is_named_in_spite_of_the_edge():
    [found] = findings(CODES[..., [0, 2, 1]])
    assert "Cb and Cr are swapped" in found.cause
