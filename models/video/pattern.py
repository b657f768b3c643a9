"""The model of the test pattern core."""

import numpy as np

from ..block import Block, Column
from ..stream import Delay
from .card import BARS
from .mode import Mode
from .timing import VideoTimingModel, idle_levels

_SYNCS = ("hsync", "vsync", "de", "sync_n", "blank_n")
_GRID_PITCH = 32


class PatternGeneratorModel:
    """Gives `r`, `g`, `b`, `hsync`, `vsync`, `de`, `sync_n` and `blank_n` from `rst` and `pattern`.

    The outputs are one register behind those of `VideoTimingModel`, and black in the blanking.
    Pattern 0 is eight colour bars; 1 is x, y and their exclusive or on red, green and blue; 2 is a
    grid of 32 pixels with a closed border; 3 is a checkerboard of single pixels.
    """

    def __init__(self, mode: Mode) -> None:
        self.mode = mode
        self._timing = VideoTimingModel(mode)
        idle = idle_levels(mode)
        self._registers = {name: Delay(init=idle.get(name, 0)) for name in (*"rgb", *_SYNCS)}
        bar = np.arange(mode.h_total) * len(BARS) // mode.h_active
        self._bars = np.array(BARS, np.uint8).T.take(bar, axis=1, mode="clip")

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        timing = self._timing.step(block)
        rgb = np.zeros((3, len(block)), np.uint8)
        for pattern in range(4):
            chosen = block["pattern"] == pattern
            if chosen.any():
                rgb |= self._draw(pattern, timing["x"], timing["y"]) * (chosen & timing["de"])
        inputs = timing | dict(zip("rgb", rgb, strict=True))
        return Block({n: delay(inputs[n], block["rst"]) for n, delay in self._registers.items()})

    def _draw(self, pattern: int, x: Column, y: Column) -> Column:
        """A row for each channel, or one row for all three."""
        if pattern == 0:
            return self._bars.take(x, axis=1)
        if pattern == 1:
            return np.stack([x, y, x ^ y]).astype(np.uint8)
        if pattern == 2:
            white = ((x & _GRID_PITCH - 1) == 0) | ((y & _GRID_PITCH - 1) == 0)
            white |= (x == self.mode.h_active - 1) | (y == self.mode.v_active - 1)
        else:
            white = ((x ^ y) & 1) == 1
        return white * np.uint8(255)
