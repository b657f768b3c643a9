"""Colours with both syncs on one pin: a broadcast format, or any other raster."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from frontporch.models.analog import SyncSeparator
from frontporch.models.block import Block
from frontporch.models.broadcast import FORMATS, CompositeChecker, Format, find_format
from frontporch.models.broadcast.pulses import Pulse, PulseFinder, line_period, recognise
from frontporch.models.display.rules import PIXEL_CLOCK
from frontporch.models.errors import InputError

from ..check.viewer import PIN_RULES, Viewer
from ..compare.frames import FrameKeeper
from .capture import TICK, Lookahead, take_rows, until_silent
from .pins import COLOURS
from .placement import Placement
from .vga import depths, pin_cycles, show_raster, with_colours

_MAX_PULSES = 4000
"""More than there are in three fields of any format."""
_SYNC_V = 0.3


def check_composite(viewer: Viewer) -> None:
    """Check the interface `composite`."""
    keeper = viewer.keeper(depths(viewer))
    show_composite(viewer, with_colours(viewer, pin_cycles(viewer)), keeper)


def stated_format(viewer: Viewer) -> Format | None:
    """The broadcast format of the mode that was stated, if it has one."""
    try:
        mode = viewer.options.broadcast_format() or viewer.mode
        return find_format(mode) if mode else None
    except InputError:
        return None


def show_composite(viewer: Viewer, blocks: Iterable[Block], keeper: FrameKeeper) -> None:
    """Judge `sync_n` against its broadcast format and show the picture; or, with none, as VGA."""
    ahead, stated = Lookahead(blocks), stated_format(viewer)
    video, period = (None, 0) if viewer.mode and not stated else _recognise(viewer, ahead, stated)
    if video is None:
        viewer.run.notes.append("the sync is no broadcast format's, so its pulses are not counted")
        show_raster(viewer, ahead, keeper)
        return
    checker = CompositeChecker(mode=stated)
    # The picture may start just after a vertical sync, and ends some lines after another.
    cycles = ((viewer.frames + 1) * video.lines + 16) * period

    def checked() -> Iterator[Block]:
        left = cycles
        for block in until_silent(ahead, ["sync_n"], viewer.capture.timeout_rows):
            block, left = block.cut(0, min(left, len(block))), left - len(block)
            checker.feed(block)
            yield block
            if left <= 0:
                return

    ratio = period / video.line_clocks
    if abs(ratio - round(ratio)) < 0.005 * ratio:
        ratio = round(ratio)
    if ratio != 1:
        viewer.run.notes.append(f"a pixel of {video.name} lasts {ratio:.4g} clocks")
    placement = Placement(video)
    pixels = placement.watch(_separated(_resampled(checked(), ratio), video))
    viewer.show(pixels, keeper, expect=video.mode, only=PIN_RULES | {PIXEL_CLOCK.name})
    viewer.run.mode, viewer.run.standard_timing = video.name, video.mode.timing()
    viewer.report(checker.finish())
    # Where a pixel is no whole number of clocks, its edges are known only to the nearest clock.
    slack = math.ceil(1 / ratio) + 1 if ratio % 1 else 0
    viewer.report(placement.findings(strict=bool(stated), slack=slack))


def _recognise(
    viewer: Viewer, ahead: Lookahead, stated: Format | None
) -> tuple[Format | None, int]:
    """The format, and the cycles in a line."""
    finder, period = PulseFinder(), 0
    pulses: list[Pulse] = []
    for block in until_silent(ahead.scan(), ["sync_n"], viewer.capture.timeout_rows):
        pulses += finder(block)
        if len(pulses) > 96:
            period = line_period(pulses)
            broad = [pulse.start for pulse in pulses if pulse.is_broad(period)]
            if stated or (np.diff(broad) > 3 * period).sum() > 1 or len(pulses) > _MAX_PULSES:
                break
    if len(pulses) < 8:
        return None, 0
    period = line_period(pulses)
    video = stated or recognise(pulses, period)
    if video and not (stated or video.interlaced or video.tri_level):
        ratio = period / video.line_clocks
        if abs(ratio - round(ratio)) > 0.005 * ratio:  # 640x480 has the lines of 480p.
            return None, 0
    if video and not stated and (hz := viewer.rate_hz(ahead)):
        alike = [
            known
            for known in FORMATS
            if replace(known, name="", pixel_clock_hz=0)
            == replace(video, name="", pixel_clock_hz=0)
        ]
        hz *= video.line_clocks / period
        video = min(alike, key=lambda known: abs(known.pixel_clock_hz - hz), default=video)
    return video, period


def _resampled(blocks: Iterable[Block], ratio: float) -> Iterator[Block]:
    """One row in every `ratio`, in step with the first fall of the sync."""
    due = None
    for block in blocks:
        if due is None:
            falls = np.flatnonzero(block["sync_n"][1:] < block["sync_n"][:-1]) + 1
            due = (int(falls[0]) + ratio / 2) % ratio if len(falls) else 0.0
        places = np.arange(due, len(block), ratio)
        places = places[places < len(block)]
        due += ratio * len(places) - len(block)
        yield block if ratio == 1 else take_rows(block, places.astype(np.intp))


def _separated(blocks: Iterable[Block], video: Format) -> Iterator[Block]:
    """The colours as they came, with the syncs and the DE that a monitor makes of the pulses."""
    separator = SyncSeparator(mode=video)
    waiting: list[Block] = []

    def joined(separated: list[Block]) -> Iterator[Block]:
        if separated:
            held = Block.join(waiting)
            for syncs in separated:
                yield held.cut(0, len(syncs)) | syncs.select("hsync", "vsync", "de")
                held = held.cut(len(syncs))
            waiting[:] = [held]

    for block in filter(len, blocks):
        level = (block["sync_n"] == 0) * np.float32(-_SYNC_V)
        if "sync_t" in block:
            level = np.where(block["sync_t"] != 0, -level, level)
        colours = block.select(*COLOURS, TICK)
        if gate := next((pin for pin in ("blank_n", "de") if pin in block), None):
            masks = {name: mask * block[gate] for name, mask in colours.unknown.items()}
            colours = Block(colours.columns | {c: colours[c] * block[gate] for c in COLOURS}, masks)
        waiting.append(colours)
        yield from joined(separator.feed(Block(dict.fromkeys(COLOURS, level))))
    yield from joined(separator.finish())
