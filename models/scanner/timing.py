"""The generator of the chip's clocks, the CCD's clocks and the line timing."""

from collections.abc import Iterator

import numpy as np

from ..block import BLOCK_CYCLES, Block
from ..camera_link.frames import TAIL_CYCLES
from ..errors import InputError, in_range
from ..vsp3200.assumptions import Assumptions
from .sequential import Jobs, Latched


class ScannerTimingModel:
    """The model of `scanner_timing`.

    In: `run`, `one_channel`, `line_clamp`, all read in the row before a line. Out: `adcck`, `ck1`,
    `ck2`, `clp` for the chip; `sh`, `rs`, `phi` for the CCD; and `black`, `active`, `busy`. A line
    is dummy, black, effective and gap pixels. The gap drains the ADC's pipeline.
    """

    def __init__(
        self,
        *,
        assumptions: Assumptions | str = "default",
        adcck_cycles: int = 6,
        pixels: int = 64,
        dummy_pixels: int = 4,
        black_pixels: int = 4,
        gap_pixels: int = 12,
    ) -> None:
        if in_range("adcck_cycles", adcck_cycles, 6, 1024) % 2:
            raise InputError(f"adcck_cycles is {adcck_cycles}; use an even number")
        shortest_gap = Assumptions.of(assumptions).adc_latency + 3
        self._period = adcck_cycles
        self._black = in_range("dummy_pixels", dummy_pixels, 1, 4095)
        self._active = self._black + in_range("black_pixels", black_pixels, 0, 4095)
        self._gap = self._active + in_range("pixels", pixels, 1, 65535)
        self._end = self._gap + in_range("gap_pixels", gap_pixels, shortest_gap, 65535)
        self._lines = Jobs(back_to_back=True)
        self._one_channel, self._line_clamp = Latched(), Latched()

    def line_cycles(self, one_channel: bool = False) -> int:
        """The length of a line."""
        return self._end * self._period * (1 if one_channel else 3)

    def request(
        self, lines: int, *, one_channel: bool = False, line_clamp: bool = False
    ) -> Iterator[Block]:
        """The inputs for a frame: its lines, back to back, and then a few idle cycles."""
        in_range("lines", lines, 1, 1 << 31)
        held = {"one_channel": one_channel, "line_clamp": line_clamp, "rst": 0}
        line = self.line_cycles(one_channel)
        running, cycles = (lines - 1) * line + 1, lines * line + TAIL_CYCLES
        return (
            Block({"run": np.arange(start, min(start + BLOCK_CYCLES, cycles)) < running, **held})
            for start in range(0, cycles, BLOCK_CYCLES)
        )

    def step(self, block: Block, /) -> Block:
        """The outputs during the cycles of `block`."""
        rst, mode = block["rst"] != 0, block["one_channel"] != 0
        now = self._lines(block["run"], rst, lambda row: self.line_cycles(mode[row]))
        one_channel = self._one_channel(mode, now.accepted, rst)
        line_clamp = self._line_clamp(block["line_clamp"] != 0, now.accepted, rst)
        half = self._period // 2
        length = np.where(one_channel, np.int32(self._period), np.int32(3 * self._period))
        pixel, phase = np.divmod(now.position, length)
        busy = now.position >= 0
        pins = {
            "adcck": phase // half & 1 == 0,
            "ck1": (phase >= 1) & (phase <= half - 2),
            "ck2": (phase >= length - half) & (phase <= length - 3),
            "clp": ~line_clamp | (pixel < self._black),
            "sh": pixel == 0,
            "rs": phase == 0,
            "phi": 2 * phase >= length,
            "black": (pixel >= self._black) & (pixel < self._active),
            "active": (pixel >= self._active) & (pixel < self._gap),
            "busy": busy,
        }
        return Block({name: level & busy for name, level in pins.items()})
