"""The CDK3404 alone: a picture, then random pins with resets in mid-run."""

from collections.abc import Iterator

from frontporch.models.block import Block
from frontporch.models.cdk3404 import Cdk3404Board, Cdk3404Model, cdk3404_timing
from frontporch.rtl.cdk3404 import Cdk3404

from ..bench.bench import Bench, Cover
from ..bench.raster import TINY, Screen, SyncBypass, picture_blocks, raster_cycles, report_rate
from ..bench.rig import Rig
from ..bench.stimulus import random_inputs

LEVELS = Cover(
    "cdk3404.sync_and_blank",
    ("sync tip", "blanking", "video without sync", "video with sync"),
    "CDK3404, Table 1",
)
CODES = Cover("cdk3404.code", tuple(map(str, (0, 1, 2, 127, 128, 253, 254, 255))), LEVELS.source)

_RANDOM_CYCLES = 6000


def run(rig: Rig) -> None:
    mode, frames = rig.mode(TINY if rig.short else "640x480@60"), rig.frames()
    report_rate(rig, cdk3404_timing(), mode, severity="warning")
    picture = rig.picture(mode.h_active, mode.v_active)
    core, board = Cdk3404(), Cdk3404Board()
    cycles = raster_cycles(mode, frames)
    screen = Screen(rig, mode, picture, frames=frames)
    syncs = SyncBypass(mode, core.latency)

    def stimulus() -> Iterator[Block]:
        for block in picture_blocks(mode, picture, cycles, rig.random("blanking")):
            yield block | {"rst": 0}
        for block in random_inputs(rig.random("pins"), core, _RANDOM_CYCLES):
            rig.cover(LEVELS, block["sync_n"] + 2 * block["blank_n"])
            for code in CODES.bins:
                if ((block["g"] == int(code)) & (block["blank_n"] > block["rst"])).any():
                    rig.cover(CODES, code)
            yield block

    def watch(pins: Block, currents: Block) -> None:
        if "hsync" in pins:
            screen.watch(board.codes(board.volts(currents)) | syncs.step(pins))

    rig.compare(
        core,
        Cdk3404Model(),
        stimulus(),
        cycles=cycles + _RANDOM_CYCLES,
        clock_hz=mode.pixel_clock_hz,
        locate=lambda cycle: screen.locate(cycle) if cycle < cycles else None,
        watch=watch,
    )
    screen.finish()


BENCH = Bench(summary=__doc__, run=run, covers=(LEVELS, CODES))
