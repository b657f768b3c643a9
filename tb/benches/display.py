"""A picture through timing, pixel map, 7:1 link, CDK3404, its analog outputs and a display."""

from collections.abc import Iterator

from frontporch.models.block import Block
from frontporch.models.cdk3404 import Cdk3404Board, cdk3404_timing
from frontporch.models.channel_link.layout import PIXEL_MAPS
from frontporch.models.display.system import DisplaySystemModel
from frontporch.rtl.display import DisplaySystem

from ..bench.bench import Bench
from ..bench.raster import TINY, Screen, picture_blocks, raster_cycles, report_rate
from ..bench.rig import Rig
from ..bench.stimulus import pulses, random_bits

_DISTURBED_CYCLES = 600
"""Before the picture: noise, with resets of the link and of the raster in mid-run."""

_LOCK_CYCLES = 24


def run(rig: Rig) -> None:
    mode = rig.mode(TINY if rig.short else "640x480@60")
    frames, pixel_map = rig.frames(), rig.parameters["pixel_map"]
    report_rate(rig, cdk3404_timing(), mode, severity="warning")
    picture = rig.picture(mode.h_active, mode.v_active)
    core = DisplaySystem(mode=mode, pixel_map=pixel_map)
    carried = 0xFF00 >> len(PIXEL_MAPS[pixel_map].r) & 0xFF
    start, cycles = _DISTURBED_CYCLES + _LOCK_CYCLES, raster_cycles(mode, frames)
    screen, board = Screen(rig, mode, picture & carried, frames=frames, start=start), Cdk3404Board()

    def stimulus() -> Iterator[Block]:
        rng = rig.random("pixels")
        reset, running = pulses(rng, start, every=100), 1 - pulses(rng, start, every=200)
        reset[_DISTURBED_CYCLES:] = running[_DISTURBED_CYCLES:] = 0
        reset[:2] = reset[_DISTURBED_CYCLES] = 1
        noise = {colour: random_bits(rng, 8, start) for colour in "rgb"}
        yield Block({"rst": reset, "bit_rst": reset, "run": running, **noise})
        for block in picture_blocks(mode, picture, cycles, rng):
            yield block.select(*"rgb") | {"rst": 0, "bit_rst": 0, "run": 1}

    def watch(_: Block, pins: Block) -> None:
        screen.watch(board.codes(board.volts(pins)) | pins.select("hsync", "vsync", "de"))

    rig.compare(
        core,
        DisplaySystemModel(mode, pixel_map),
        stimulus(),
        cycles=start + cycles,
        clock_hz=mode.pixel_clock_hz,
        locate=screen.locate,
        watch=watch,
    )
    screen.finish()


BENCH = Bench(summary=__doc__, run=run, parameters={"pixel_map": "vesa-24"})
