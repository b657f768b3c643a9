"""The input pins of a CDK3404 or a THS8134."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.broadcast import ycbcr_to_rgb
from frontporch.models.cdk3404 import Cdk3404Checker
from frontporch.models.stream import Delay
from frontporch.models.ths8134 import Ths8134Checker, Ths8134Model
from frontporch.models.ths8134.checks import VIDEO_BEFORE_M2
from frontporch.models.ths8134.data import INPUT_MODES, InputMode
from frontporch.models.ths8134.model import SYNC, WHITE

from ..check.viewer import Viewer
from ..compare.frames import FrameKeeper
from .capture import Lookahead, changes, until_silent
from .composite import show_composite
from .pins import COLOURS
from .vga import depths, pin_cycles, show_raster, with_colours

YCBCR_TOLERANCE = 3
"""The steps by which rounding to 8-bit YCbCr and back can move a colour."""

_TIED = {"sync_t": 0, "blank_n": 1, "m1": 0, "m2": 0}
_CONTROLS = ("sync_n", "sync_t", "blank_n", "hsync", "vsync")


def check_cdk3404(viewer: Viewer) -> None:
    """Check the interface `cdk3404`. A pin that the design lacks is taken to be tied off."""
    checker = Cdk3404Checker()

    def checked() -> Iterator[Block]:
        for block in with_colours(viewer, pin_cycles(viewer)):
            checker.feed(
                block | {n: v for n, v in (("sync_n", 0), ("blank_n", 1)) if n not in block}
            )
            yield block

    _show(viewer, checked(), viewer.keeper(depths(viewer)))
    viewer.report(checker.finish())


def _show(viewer: Viewer, blocks: Iterable[Block], keeper: FrameKeeper) -> None:
    separate = ("hsync" in viewer.pins and "vsync" in viewer.pins) or "sync_n" not in viewer.pins
    (show_raster if separate else show_composite)(viewer, blocks, keeper)


def check_ths8134(viewer: Viewer) -> None:
    """Check the interface `ths8134`, and show what the chip's model makes of it."""
    ahead = Lookahead(_chip_pins(viewer, block) for block in pin_cycles(viewer))
    mode, sync_on_all, tri_level = _configuration(viewer, ahead)
    line_cycles = _line_cycles(ahead)
    is_gbr, matrix = mode.name == "gbr", "bt709" if tri_level else "bt601"
    colours = "" if is_gbr else f", as {matrix} of full range"
    viewer.run.notes.append(f"M1 and M2 select the input mode {mode.name}{colours}")
    checker, model = Ths8134Checker(), Ths8134Model()
    delays = {pin: Delay(mode.latency_rows, init=pin == "sync_n") for pin in _CONTROLS}

    def code(units: Column, pedestal: int) -> Column:
        steps = (units.astype(np.int32) - pedestal) * 255
        return ((steps + WHITE // 2) // WHITE).clip(0, 255).astype(np.uint8)

    def outputs() -> Iterator[Block]:
        for block in ahead:
            checker.feed(block)
            currents = model.step(block | {"rst": 0})
            late = {pin: delays[pin](block[pin]) for pin in _CONTROLS if pin in viewer.pins}
            pedestal = SYNC * (sync_on_all and is_gbr)
            g = code(currents["agy"], SYNC)
            b, r = (code(currents[pin], pedestal) for pin in ("abpb", "arpr"))
            if not is_gbr:
                r, g, b = ycbcr_to_rgb(np.stack([g, b, r], axis=1), matrix=matrix).T
            shown = late["sync_n"] & late.get("blank_n", 1)
            colours = {"r": r * shown, "g": g * shown, "b": b * shown}
            yield Block(block.columns | late | colours, block.unknown)

    keeper = viewer.keeper(
        8, 0 if is_gbr else YCBCR_TOLERANCE, subsampled=matrix if "422" in mode.name else None
    )
    _show(viewer, outputs(), keeper)
    # Counters that start in the picture send a part of a line before the first sync. No display
    # has locked by then.
    viewer.report(
        replace(found, severity="note")
        if found.rule == VIDEO_BEFORE_M2.name and keeper.count and found.count <= line_cycles
        else found
        for found in checker.finish()
    )


def _line_cycles(ahead: Lookahead) -> int:
    """The cycles between SYNC's first pulses; 0 if it makes none."""
    head = ahead.head(1 << 14)
    edges = changes(head["sync_n"]) if head else ()
    return int(np.diff(edges[::2]).max()) if len(edges) > 2 else 0


def _chip_pins(viewer: Viewer, block: Block) -> Block:
    """The columns under the chip's names. A narrow colour is on the top bits of its port."""
    ports = {}
    for colour, port in zip(COLOURS, ("rpr", "gy", "bpb"), strict=True):
        width = viewer.pins.width(colour)
        wide = block[colour].astype(np.uint32) << 8 >> width if width else np.zeros(len(block))
        ports[port] = wide.astype(np.uint8)
    return block | ports | {pin: level for pin, level in _TIED.items() if pin not in block}


def _configuration(viewer: Viewer, ahead: Lookahead) -> tuple[InputMode, bool, bool]:
    """The input mode, INS3_INT, and whether the sync is tri-level."""
    rows = edges = 0
    for block in until_silent(ahead.scan(), ["sync_n"], viewer.capture.timeout_rows):
        rows, edges = rows + len(block), edges + len(changes(block["sync_n"]))
        if edges > 8:
            break
    head = ahead.head(rows)
    if head is None or edges < 3:
        return INPUT_MODES["gbr"], False, False
    latches = changes(head["sync_n"][:-1])[-2:]
    # M2 is latched one clock after each edge of SYNC.
    latched = {int(head["sync_n"][row]): int(head["m2"][row + 1]) for row in latches}
    pins = int(head["m1"][-1]), latched.get(1, 0)
    mode = next(mode for mode in INPUT_MODES.values() if (mode.m1, mode.m2_int) == pins)
    return mode, bool(latched.get(0)), bool((head["sync_t"] > head["sync_n"]).any())
