"""Tells picture in BT.656's blanking from the data that may be there. Words have 8 bits here."""

import numpy as np

from ..block import Column
from ..video.formats import Format
from .bt656 import line_flags

_LEVELS = np.array([0x80, 0x10])

_DATA_LOW_LEVEL = 0x40
"""Captions, teletext and test signals are assumed to reach this luma or less in each line."""


def is_optional(video: Format, line: int) -> bool:
    """Whether a line may have either V, and so may have picture."""
    return any(0 < first - line <= video.bt656_optional_lines for first, _ in video.bt656_active)


def is_lit(words: Column) -> bool:
    """Whether `words` are neither blanking nor ancillary data.

    00 and FF are left to the rule on reserved values, and the phase to those on lengths.
    """
    zeros, ones = words == 0x00, words == 0xFF
    if (zeros[:-2] & ones[1:-1] & ones[2:]).any():
        return False
    phase = np.arange(len(words)) & 1
    return all(((words != _LEVELS[p]) & ~zeros & ~ones).any() for p in (phase, 1 - phase))


def has_stray_picture(video: Format, line: int, active: Column) -> bool:
    """Whether the `active` words of a line with V = 1 are picture that should not be there."""
    if not line_flags(video, line)[1] or is_optional(video, line) or not is_lit(active):
        return False
    # Analog video has room for data wherever the middle of the line has no sync pulse.
    half_lines = (2 * (line - video.vsync_line) + 1 + video.pre_equalizing) % video.lines
    if half_lines < video.pre_equalizing + video.broad_pulses + video.post_equalizing:
        return True
    return bool((active[1::2] > _DATA_LOW_LEVEL).all())
