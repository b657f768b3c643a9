"""Composite sync, blanking and the picture's position, for any broadcast format."""

from functools import lru_cache

import numpy as np

from ..block import Block, Column
from ..errors import in_range
from ..stream import Delay, Since
from ..video import Mode
from ..video.formats import Format, find_format
from .bus import TIMING_IDLE, Pipeline, reset_of


@lru_cache(maxsize=4)
def frame_timing(video: Format) -> Block:
    """The generator's outputs at each pixel of a frame, from the front porch of `start_line`."""
    shape = (video.lines, video.line_clocks)
    pins = {name: np.full(shape, idle, np.uint8) for name, idle in TIMING_IDLE.items()}
    pins |= {name: np.zeros(shape, np.uint16) for name in "xy"}
    half = video.line_clocks // 2
    slots = _slots(video)

    def drive(name: str, level: int, slot: int, start: int, stop: int) -> None:
        pins[name].put(slot * half + np.arange(start, stop), level, mode="wrap")

    for slot, kind in slots.items():
        if video.tri_level:
            drive("sync_n", 0, slot, -video.sync_clocks, video.sync_clocks)
            drive("sync_t", 1, slot, 0, video.sync_clocks)
        elif kind != "B":
            drive(
                "sync_n", 0, slot, 0, video.sync_clocks if kind == "H" else video.equalizing_clocks
            )
        if kind == "B":
            drive("sync_n", 0, slot, video.broad_start, video.broad_end)

    fields = len(video.picture_lines)
    for field, first in enumerate(video.picture_lines):
        lines = slice(first - 1, first - 1 + video.field_height)
        area = (lines, slice(video.picture_start, video.picture_start + video.width))
        pins["blank_n"][area] = 1
        pins["x"][area] = np.arange(video.width)
        pins["y"][area] = np.arange(field, video.height, fields)[:, None]
    for slot in slots:
        if slot % 2:  # A mid-line pulse ends the picture: 625i's line 623 is a half line.
            for name in ("blank_n", "x", "y"):
                drive(name, 0, slot, -video.front_clocks, half)
    if video.interlaced:
        pins["field"][:] = 1
        pins["field"][video.field_lines[0] - 1 : video.field_lines[1] - 1] = 0

    start = (video.start_line - 1) * video.line_clocks - video.front_clocks
    pins["frame_start"].flat[start] = 1
    return Block({name: np.roll(values.ravel(), -start) for name, values in pins.items()})


def _slots(video: Format) -> dict[int, str]:
    """H, E or B for each half line of a frame that has a line sync, equalizing or broad pulse."""
    slots = dict.fromkeys(range(0, 2 * video.lines, 2), "H")
    interval = "E" * video.pre_equalizing + "B" * video.broad_pulses + "E" * video.post_equalizing
    for field in range(len(video.picture_lines)):
        first_broad = 2 * (video.vsync_line - 1) + field * video.lines
        for index, kind in enumerate(interval, -video.pre_equalizing):
            slots[(first_broad + index * (1 if video.interlaced else 2)) % (2 * video.lines)] = kind
    return slots


def timing_at(video: Format, clocks: Column, per_pixel: int, *names: str) -> dict[str, Column]:
    """The outputs `names` and the bus's timing, `clocks` after the start of a frame."""
    frame = frame_timing(video)
    pixels = clocks // per_pixel
    pixels -= pixels // len(frame) * len(frame)
    pins = {name: frame[name].take(pixels) for name in (*TIMING_IDLE, *names)}
    if per_pixel == 2:
        pins["frame_start"] &= ~clocks.astype(np.uint8)
    return pins


class SyncGeneratorModel:
    """The core `sync_generator`: from `rst` to `sync_n sync_t blank_n field frame_start x y`.

    It starts just after a frame's last pixel, where `frame_start` is high for one clock, so a
    vertical sync comes before the first picture. `x` and `y` are the pixel's column and its row in
    the whole frame, and 0 in blanking. Each pixel lasts `clocks_per_pixel` clocks: 2 serves BT.656
    and the THS8134's 1x8 mode.
    """

    latency = 4

    def __init__(self, *, mode: str | Mode | Format = "720p60", clocks_per_pixel: int = 1) -> None:
        self.format = find_format(mode)
        self._per_pixel = in_range("clocks_per_pixel", clocks_per_pixel, 1, 2)
        self._was_reset = Delay()
        self._clocks = Since()
        self._out = Pipeline(self.latency)

    def step(self, block: Block) -> Block:
        """The outputs during the cycles of `block`."""
        reset = reset_of(block)
        clocks = self._clocks(self._was_reset(reset))
        return Block(self._out(timing_at(self.format, clocks, self._per_pixel, "x", "y"), reset))
