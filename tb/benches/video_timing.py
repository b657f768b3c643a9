"""The timing generator and the test patterns: a whole mode, then odd rasters with resets."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block
from frontporch.models.video import Mode, PatternGeneratorModel, VideoTimingModel, parse_mode
from frontporch.rtl.video import PatternGenerator, VideoTiming

from ..bench.bench import Bench, Cover
from ..bench.raster import TINY, Screen, raster_cycles
from ..bench.rig import Rig
from ..bench.stimulus import resets_at, runs

RASTERS = Cover(
    "video_timing.raster",
    ("progressive", "interlaced", "hsync +", "hsync -", "vsync +", "vsync -", "no front porch"),
    "CTA-861",
)

_ODD_RASTERS = (
    '"interlaced" 25 24 26 29 33 8 10 14 19 interlace +hsync -vsync',
    '"no porches" 25 70 70 72 72 35 35 36 36 -hsync +vsync',
)


def run(rig: Rig) -> None:
    mode, frames = rig.mode(TINY if rig.short else "640x480@60"), rig.frames()
    cycles = raster_cycles(mode, frames)
    screen = Screen(rig, mode, None, frames=frames)

    def watch(_: Block, pins: Block) -> None:
        x, y = (pins[name].astype(np.uint8) * pins["de"] for name in "xy")
        screen.watch(pins.select("hsync", "vsync", "de") | {"r": x, "g": y, "b": x ^ y})

    rig.compare(
        VideoTiming(mode=mode),
        VideoTimingModel(mode),
        resets_at(cycles, [0]),
        cycles=cycles,
        clock_hz=mode.pixel_clock_hz,
        locate=screen.locate,
        watch=watch,
    )
    screen.finish()
    _cover(rig, mode)
    for text in _ODD_RASTERS[: 1 if rig.short else None]:
        _with_resets(rig, replace(parse_mode(text), name=text.split('"')[1]))


def _with_resets(rig: Rig, mode: Mode) -> None:
    """Two undisturbed frames, then resets at random places for as long again."""
    rng, calm = rig.random(mode.name), 2 * mode.frame_cycles + 50
    resets = (calm + rng.integers(0, calm, 12)).tolist()
    resets += [cycle + 1 for cycle in resets[::2]]

    def with_patterns() -> Iterator[Block]:
        for block in resets_at(2 * calm, resets):
            yield block | {"pattern": runs(rng, 2, len(block), mean=2)}

    for core, model, stimulus in (
        (VideoTiming(mode=mode), VideoTimingModel(mode), resets_at(2 * calm, resets)),
        (PatternGenerator(mode=mode), PatternGeneratorModel(mode), with_patterns()),
    ):
        rig.compare(core, model, stimulus, cycles=2 * calm, label=f"{core.name}, {mode.name}")
    _cover(rig, mode)


def _cover(rig: Rig, mode: Mode) -> None:
    rig.cover(RASTERS, "interlaced" if mode.interlaced else "progressive")
    rig.cover(RASTERS, f"hsync {mode.h_polarity}")
    rig.cover(RASTERS, f"vsync {mode.v_polarity}")
    if not mode.h_front:
        rig.cover(RASTERS, "no front porch")


BENCH = Bench(summary=__doc__, run=run, covers=(RASTERS,))
