"""The broadcast sync generator: a whole format, then each kind of raster with resets."""

import numpy as np

from frontporch.models import broadcast as models
from frontporch.models.block import Block
from frontporch.models.broadcast import CompositeChecker, Format, find_format
from frontporch.models.errors import in_range
from frontporch.models.ths8134 import THS8134_TIMING, Ths8134Model
from frontporch.rtl.broadcast import SyncGenerator

from ..bench.bench import Bench, Cover
from ..bench.raster import report_rate
from ..bench.rig import Rig
from ..bench.stimulus import resets_at
from ..compare.frames import FrameKeeper
from .broadcast.formats import chosen_format, frames_cycles
from .broadcast.monitor import AnalogScreen, Outputs

_TINY = {"1080i60": 1, "625i": 2, "525i": 1, "480p": 1, "720p60": 2}
"""One format for each kind of vertical interval, with its clocks a pixel."""

INTERVALS = Cover("sync.vertical_interval", tuple(_TINY), "SMPTE 170M, 274M, 296M; ITU-R BT.1700")


def run(rig: Rig) -> None:
    video, chosen = chosen_format(rig, "525i")
    per_pixel = in_range("clocks_per_pixel", rig.parameters["clocks_per_pixel"], 1, 2)
    report_rate(rig, THS8134_TIMING, video.mode, severity="warning", clocks_per_pixel=per_pixel)
    _on_a_monitor(rig, video, per_pixel)
    for name in [] if chosen else list(_TINY)[: 2 if rig.short else None]:
        _with_resets(rig, find_format(f"tiny-{name}"), _TINY[name])
        rig.cover(INTERVALS, name)


def _on_a_monitor(rig: Rig, video: Format, per_pixel: int) -> None:
    """Whole frames. The generator addresses a picture, which a model of the chip puts on show."""
    frames, picture = rig.frames(), rig.picture(video.width, video.height)
    cycles = frames_cycles(video, frames, per_pixel)
    sent = models.BroadcastChain(picture, mode=video).shown()
    keeper = FrameKeeper(rig.run, rig.output, picture * sent[..., None])
    monitor = AnalogScreen(rig, Outputs(video=video, clocks_per_pixel=per_pixel), keeper.show)
    checker, chip = CompositeChecker(mode=video), Ths8134Model()

    def watch(inputs: Block, pins: Block) -> None:
        checker.feed(pins)
        place = pins["y"].astype(np.intp) * video.width + pins["x"]
        red, green, blue = picture.reshape(-1, 3).take(place, axis=0, mode="clip").T
        data = {"gy": green, "bpb": blue, "rpr": red, "m1": 0, "m2": 0}
        monitor.watch(chip.step(inputs | pins | data))

    rig.compare(
        SyncGenerator(mode=video, clocks_per_pixel=per_pixel),
        models.SyncGeneratorModel(mode=video, clocks_per_pixel=per_pixel),
        resets_at(cycles, [0]),
        cycles=cycles,
        clock_hz=per_pixel * video.pixel_clock_hz,
        watch=watch,
    )
    rig.report(checker.finish())
    monitor.finish()
    rig.report(keeper.finish(at_least=frames))


def _with_resets(rig: Rig, video: Format, per_pixel: int) -> None:
    """Over a frame undisturbed, then resets: in each part of the picture and of a line's pulses."""
    rng, line = rig.random(video.name), video.line_clocks * per_pixel
    frame = video.lines * line
    broad = (video.vsync_line - video.start_line) % video.lines * line
    gaps = [frame + 3 * line, frame - 9, *rng.integers(1, frame, 2), 1, 2, 3, 4, 5, line - 1, line]
    gaps += [*rng.integers(1, line, 24), *(broad + rng.integers(0, line, 4)), line]
    *resets, cycles = np.cumsum(gaps).tolist()
    rig.compare(
        SyncGenerator(mode=video, clocks_per_pixel=per_pixel),
        models.SyncGeneratorModel(mode=video, clocks_per_pixel=per_pixel),
        resets_at(cycles, resets),
        cycles=cycles,
        label=f"sync_generator, {video.name}",
    )


BENCH = Bench(
    summary=__doc__,
    run=run,
    parameters={"clocks_per_pixel": 1, "tiny": False},
    covers=(INTERVALS,),
)
