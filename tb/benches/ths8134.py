"""The THS8134 and its driver, each alone: a picture, every configuration, then random pins."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from frontporch.models import broadcast as models
from frontporch.models.analog.board import to_codes
from frontporch.models.block import Block
from frontporch.models.ths8134 import THS8134_TIMING, Ths8134Board, Ths8134Model
from frontporch.models.ths8134.data import INPUT_MODES, M2_WIRINGS, REVISIONS
from frontporch.models.video import Mode, parse_mode
from frontporch.rtl.broadcast import Ths8134Driver
from frontporch.rtl.ths8134 import Ths8134

from ..bench.bench import Bench, Cover
from ..bench.raster import TINY, Screen, SyncBypass, picture_blocks, raster_cycles, report_rate
from ..bench.rig import Rig
from ..bench.stimulus import random_bits, random_inputs, runs
from .broadcast.stimulus import compare_on_a_random_bus, mostly_high

_INSERTIONS = ("one", "all")
_SYNCS = ("bi-level", "tri-level")

REVISION = Cover("ths8134.revision", REVISIONS, "THS8134, note 1")
WIRING = Cover("ths8134.m2_wiring", tuple(M2_WIRINGS), "THS8134, Tables 2 and 3")
CONFIGURATION = Cover(
    "ths8134.configuration",
    tuple(f"{m}, {s} sync on {i}" for m, s, i in product(INPUT_MODES, _SYNCS, _INSERTIONS)),
    "THS8134, Tables 1 and 4",
)
_DRIVERS = {"ypbpr422-1x8": False, "gbr": True, "ypbpr422-2x8": False, "ypbpr444": True}
"""Whether each mode's driver has sync on all outputs. Between them they make all four wirings."""
DRIVER = Cover("ths8134.driver", tuple(_DRIVERS), "THS8134, Tables 1 and 3")

_LINE_CLOCKS, _LINES = 48, 4
_CONFIGURED_CYCLES = len(CONFIGURATION.bins) * _LINES * _LINE_CLOCKS
_RANDOM_CYCLES = 10_000


def run(rig: Rig) -> None:
    usual = parse_mode(TINY if rig.short else "640x480@60")
    mode, revision = rig.mode(usual), rig.parameters["revision"]
    report_rate(rig, THS8134_TIMING, mode, severity="warning")
    _with_a_picture(rig, mode, revision)
    if mode is not usual:
        return

    others = [other for other in REVISIONS if other != revision]
    for other in others[-1:] if rig.short else others:
        core, model = Ths8134(revision=other), Ths8134Model(revision=other)
        cycles = _CONFIGURED_CYCLES + _RANDOM_CYCLES
        rig.compare(
            core, model, _pins(rig, core), cycles=cycles, label=f"ths8134, revision {other}"
        )
    for name, on_all in list(_DRIVERS.items())[: 1 if rig.short else None]:
        driver = Ths8134Driver(input_mode=name, sync_on_all=on_all)
        expected = models.Ths8134DriverModel(input_mode=name, sync_on_all=on_all)
        compare_on_a_random_bus(rig, driver, expected)
        rig.cover(DRIVER, name)


def _with_a_picture(rig: Rig, mode: Mode, revision: str) -> None:
    """Frames in GBR with sync on green, and then the other pins, in one simulation."""
    core, board, frames = Ths8134(revision=revision), Ths8134Board(), rig.frames()
    picture, cycles = rig.picture(mode.h_active, mode.v_active), raster_cycles(mode, frames)
    screen = Screen(rig, mode, picture, frames=frames)
    syncs = SyncBypass(mode, INPUT_MODES["gbr"].latency_rows)
    black_v = {"r": 0.0, "g": board.dac.sync_units * board.unit_v, "b": 0.0}

    def stimulus() -> Iterator[Block]:
        for block in picture_blocks(mode, picture, cycles, rig.random("blanking")):
            pins = block.select(
                "hsync", "vsync", "de", "sync_n", "blank_n", gy="g", bpb="b", rpr="r"
            )
            yield pins | dict.fromkeys(("rst", "sync_t", "m1", "m2"), np.zeros(len(pins), np.uint8))
        yield from _pins(rig, core)

    def watch(pins: Block, currents: Block) -> None:
        if "hsync" in pins:
            volts = board.volts(currents)
            outputs = zip(black_v, board.dac.pins, strict=True)
            codes = Block({c: to_codes(volts[pin], black_v[c]) for c, pin in outputs})
            screen.watch(codes | syncs.step(pins))

    rig.compare(
        core,
        Ths8134Model(revision=revision),
        stimulus(),
        cycles=cycles + _CONFIGURED_CYCLES + _RANDOM_CYCLES,
        clock_hz=mode.pixel_clock_hz,
        locate=lambda cycle: screen.locate(cycle) if cycle < cycles else None,
        watch=watch,
    )
    screen.finish()


def _pins(rig: Rig, core: Ths8134) -> Iterator[Block]:
    """A few lines in each configuration that a board can wire, then anything on any pin."""
    revision = core.parameters["revision"]
    rng = rig.random(f"pins {revision}")
    line, clock = np.divmod(np.arange(_LINES * _LINE_CLOCKS), _LINE_CLOCKS)
    sync_n = (clock < 2) | (clock >= 8)
    late = np.roll(sync_n, 2)
    wires = {
        "low": np.zeros_like(late),
        "high": np.ones_like(late),
        "sync": late,
        "inverted-sync": ~late,
    }
    # Each line is a clock longer than the last, so that BLANK cuts the sequence at every place.
    controls = Block({"rst": 0, "sync_n": sync_n, "blank_n": (clock >= 12) & (clock < 40 + line)})
    for m1, wiring, tri_level in product((0, 1), M2_WIRINGS, (0, 1)):
        data = {name: random_bits(rng, 8, len(clock)) for name in ("gy", "bpb", "rpr")}
        sync_t = (clock >= 5) & (clock < 8) & bool(tri_level)
        yield controls | data | {"sync_t": sync_t, "m1": m1, "m2": wires[wiring]}
        m2_int, ins3_int = M2_WIRINGS[wiring]
        (name,) = (m.name for m in INPUT_MODES.values() if (m.m1, m.m2_int) == (m1, m2_int))
        rig.cover(CONFIGURATION, f"{name}, {_SYNCS[tri_level]} sync on {_INSERTIONS[ins3_int]}")
        rig.cover(WIRING, wiring)
    for block in random_inputs(rng, core, _RANDOM_CYCLES, reset_every=150):
        steady = {name: mostly_high(rng, len(block), mean=4) for name in ("sync_n", "blank_n")}
        yield block | steady | {"m1": runs(rng, 1, len(block), mean=12)}
    rig.cover(REVISION, revision)


BENCH = Bench(
    summary=__doc__,
    run=run,
    parameters={"revision": "none"},
    covers=(REVISION, WIRING, CONFIGURATION, DRIVER),
)
