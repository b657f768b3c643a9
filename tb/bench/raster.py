"""Rasters for benches: a picture as stimulus, and a display that reports to the run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display import Frame
from frontporch.models.finding import Severity
from frontporch.models.pin_timing import PinTiming, check_rate
from frontporch.models.stream import Delay
from frontporch.models.video import Mode, VideoTimingModel

from ..compare.frames import FrameKeeper
from ..interfaces.receiver import Receiver, Setup
from ..interfaces.rows import COLOURS
from ..interfaces.vga import RasterReceiver
from .rig import Rig
from .stimulus import block_lengths, random_bits

TINY = '"tiny" 25 40 43 48 52 12 14 16 19 -hsync -vsync'
"""The raster of a short pass, as a modeline."""

_MAX_RASTER_CYCLES = 700_000
"""Past 800x600, recording the blanking slows a run, so it is drawn from the measured timing."""


def raster_cycles(mode: Mode, frames: int) -> int:
    """The cycles from a reset until a display has seen `frames` frames and the vsync after them."""
    return frames * mode.frame_cycles + (mode.v_front + 2) * mode.h_total + 16


def report_rate(
    rig: Rig, chip: PinTiming, mode: Mode, *, severity: Severity, clocks_per_pixel: int = 1
) -> bool:
    """Report a mode that is past a DAC's top rate, and return whether it is."""
    findings = check_rate(chip, mode, clocks_per_pixel=clocks_per_pixel)
    too_fast = [replace(f, severity=severity) for f in findings if f.severity == "error"]
    rig.report(finding for finding in too_fast if finding not in rig.run.findings)
    return bool(too_fast)


def picture_blocks(
    mode: Mode, pixels: Column, cycles: int, rng: np.random.Generator
) -> Iterator[Block]:
    """The outputs of `video_timing` after a reset, with `r g b`: noise where they are blanked."""
    timing = VideoTimingModel(mode)
    for length in block_lengths(cycles):
        raster = timing.step(Block({"rst": np.zeros(length, np.uint8)}))
        painted, blank = timing.paint(raster, pixels), raster["de"] - np.uint8(1)
        yield raster | {c: painted[c] | random_bits(rng, 8, length) & blank for c in "rgb"}


class SyncBypass:
    """Takes `hsync vsync de` round a DAC, through as many registers as the DAC has."""

    def __init__(self, mode: Mode, latency: int) -> None:
        idle = {"hsync": mode.h_polarity == "-", "vsync": mode.v_polarity == "-", "de": False}
        self._registers = {name: Delay(latency, level) for name, level in idle.items()}

    def step(self, pins: Block) -> Block:
        """The three pins as they reach the monitor."""
        return Block({name: late(pins[name]) for name, late in self._registers.items()})


class Screen:
    """A receiver that must show `frames` frames of `mode`, each one equal to `expected` if given.

    It is plugged in at cycle `start` of the run. `on_frame` takes the frames, if they are to be
    judged in some other way. `setup` is what else the receiver is told.
    """

    def __init__(
        self,
        rig: Rig,
        mode: Mode,
        expected: Column | None = None,
        *,
        frames: int = 0,
        start: int = 0,
        make: Callable[[Setup], Receiver] = RasterReceiver,
        on_frame: Callable[[Frame], object] | None = None,
        **setup: Any,
    ) -> None:
        self._rig, self._frames, self._start, self._cycle = rig, frames, start, 0
        self._keeper = None if on_frame else FrameKeeper(rig.run, rig.output, expected)
        show = self._keeper.show if self._keeper else on_frame
        records_blanking = (
            self._keeper and rig.output.folder and mode.frame_cycles <= _MAX_RASTER_CYCLES
        )
        usual = Setup(
            on_picture=lambda picture: show and picture.frame and show(picture.frame),
            widths=dict.fromkeys(COLOURS, 8),
            mode=mode,
            ticks_per_s=mode.pixel_clock_hz,
            row_ticks=1,
            clocks_per_pixel=1,
            rasters=1 if records_blanking else 0,
        )
        self._receiver = make(replace(usual, **setup))

    def watch(self, pins: Block) -> None:
        """Take the run's next cycles."""
        skipped, self._cycle = self._start - self._cycle, self._cycle + len(pins)
        self._receiver.feed(pins.cut(skipped) if skipped > 0 else pins)

    def locate(self, cycle: int) -> tuple[int, int, int] | None:
        """The frame, line and pixel of one of the run's cycles, if they are known yet."""
        return self._receiver.locate(cycle - self._start)

    def finish(self) -> None:
        """Put the errors in the run, and the timing if it has none yet.

        The receiver's lesser findings are hints about an unknown design, such as "the picture is
        black". Here the mode and the picture are known, and any departure from them is an error.
        """
        seen, run, setup = self._receiver.finish(), self._rig.run, self._receiver.setup
        if seen.timing and not run.timing:
            run.timing, run.assumed, run.rates = (
                seen.timing.timing(),
                sorted(seen.assumed),
                seen.rates,
            )
        for finding in (finding for finding in seen.findings if finding.severity == "error"):
            if finding.cycle is not None:
                ticks, rate = finding.cycle * setup.row_ticks, setup.ticks_per_s
                time_ns = 1e9 * ticks / rate if rate else None
                finding = replace(finding, cycle=finding.cycle + self._start, time_ns=time_ns)
            self._rig.report([finding])
        if self._keeper:
            self._rig.report(self._keeper.finish(self._frames if self._receiver.frames else 0))
