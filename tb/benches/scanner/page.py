"""Chooses the size at which a picture is scanned, and whether in one channel or three."""

import math

import numpy as np

from frontporch.models.block import Column
from frontporch.models.errors import in_range
from frontporch.models.video.mode import MAX_TOTAL

from ...bench.rig import Rig

CONVERSIONS = 80_000
"""What one scan is fitted to. Under Icarus, two of these and a calibration take about a minute."""

_OVERHEAD_PIXELS = 20
_STRIP_LINES = 4
"""A picture with so few lines is there for their length, and is not fitted."""


def choose_page(rig: Rig, one_channel: bool | None) -> tuple[Column, bool]:
    """The page, lines x pixels x 3, and `one_channel`; for None, whether the page is grey."""
    pixels, lines = (in_range(n, rig.parameters[n], 0, MAX_TOTAL) for n in ("pixels", "lines"))
    if (original := rig.original_picture()) is None:
        pixels = pixels or (24 if rig.short else 96)
        most = max(2, CONVERSIONS // 3 // (pixels + _OVERHEAD_PIXELS))
        return rig.picture(pixels, lines or min(most, 8 if rig.short else 72)), bool(one_channel)

    if one_channel is None:
        one_channel = all(np.array_equal(original[..., 0], original[..., c]) for c in (1, 2))
        if one_channel:
            rig.run.notes.append("a grey picture is scanned in one channel; -p config=0 uses three")
    height, width = original.shape[:2]
    scale = pixels / width or lines / height or 1
    if not pixels and not lines and rig.parameters["fit"] and height > _STRIP_LINES:
        budget = CONVERSIONS // (1 if one_channel else 3) // (16 if rig.short else 1)
        if (scale := _largest_scale(width, height, budget)) < 1:
            rig.run.notes.append(
                f"a scan is kept to {budget} pixels, with each line's idle ones; "
                "-p fit=0 scans the picture at its own size, and -p pixels=N at that width"
            )
    scale = min(scale, MAX_TOTAL / max(width, height))
    size = pixels or max(1, round(width * scale)), lines or max(1, round(height * scale))
    return rig.picture(*size), one_channel


def _largest_scale(width: int, height: int, budget: int) -> float:
    """Solves (width * scale + overhead) * height * scale = budget, but never enlarges."""
    root = math.sqrt(_OVERHEAD_PIXELS**2 + 4 * width * budget / height)
    return min(1.0, (root - _OVERHEAD_PIXELS) / (2 * width))
