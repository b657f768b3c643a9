"""Parallel colours with syncs, DE or both."""

from collections.abc import Iterable, Iterator

import numpy as np

from frontporch.models.block import Block
from frontporch.models.display.pixel_rate import Decimator, PixelRateFinder
from frontporch.models.display.rules import STUCK_PIN
from frontporch.models.errors import InputError

from ..check.sampling import SLOWER_CLOCK, at_rising, clocked
from ..check.viewer import Viewer
from ..compare.frames import FrameKeeper
from .capture import TICK, Lookahead, changes, until_silent
from .pins import COLOURS

_LONGEST_BLANKING = 400
"""More lines than any standard mode has between two pictures."""


def check_vga(viewer: Viewer) -> None:
    """Check the interface `vga`."""
    keeper = viewer.keeper(depths(viewer))
    show_raster(viewer, with_colours(viewer, pin_cycles(viewer)), keeper)


def pin_cycles(viewer: Viewer) -> Iterator[Block]:
    """The recorded cycles of a parallel interface. A clock or an enable that is dead is named."""
    cycles = 0
    for block in viewer.record(clocked(viewer.capture, viewer.pins, viewer.mode)):
        cycles += len(block)
        yield block
    if cycles < 4:
        for role in {"pixel_clock", "enable"} & set(viewer.pins.roles):
            cause = "the design is held in reset, or the divider that makes it does not run"
            message = f"{role} gives no pixels"
            viewer.report([STUCK_PIN.broken(message, signal=role, expected="pulses", cause=cause)])


def depths(viewer: Viewer) -> list[int]:
    """The bits of red, green and blue. `data` is grey."""
    pins = viewer.pins
    return [pins.width(colour) or pins.width("data") or 1 for colour in COLOURS]


def with_colours(viewer: Viewer, blocks: Iterable[Block]) -> Iterator[Block]:
    """`blocks` with all three colours, as the display and the keeper take them."""
    pins = viewer.pins
    sources = {c: c if c in pins else "data" for c in COLOURS if c in pins or "data" in pins}
    kind = np.uint8 if depths(viewer) == [8, 8, 8] else np.uint16
    if not sources and viewer.golden is not None:
        raise InputError("there are no colour pins to compare; pass --pin r=EXPR, g and b")
    if missing := [colour for colour in COLOURS if colour not in sources]:
        what = "shown as 0" if sources else "so only the timing is checked"
        viewer.run.notes.append(f"no pin for {', '.join(missing)}: {what}")
    for block in blocks:
        named = block | block.select(**sources) if sources else block
        colours = {
            c: named[c].astype(kind, copy=False) if c in sources else np.zeros(len(block), kind)
            for c in COLOURS
        }
        yield Block(named.columns | colours, named.unknown)


def show_raster(viewer: Viewer, blocks: Iterable[Block], keeper: FrameKeeper) -> None:
    """Show colours and syncs, whose pixels may each last several cycles."""
    pins = viewer.pins
    ahead = Lookahead(blocks)
    de_pin, inverted = _enable_pin(viewer, ahead)
    separate = "hsync" in pins and "vsync" in pins
    syncs = ["hsync", "vsync"] if separate else ["sync_n"] if "sync_n" in pins else []

    def for_display(block: Block) -> Block:
        shown = block.select(*COLOURS, *syncs, TICK, *[SLOWER_CLOCK] * (SLOWER_CLOCK in block))
        if de_pin == "hblank":
            return shown | {"de": (block["hblank"] | block["vblank"]) ^ 1}
        if de_pin:
            enable = block.select(de=de_pin)
            return shown | Block({"de": enable["de"] ^ inverted}, enable.unknown)
        return shown

    pixels = _one_row_a_pixel(viewer, Lookahead(map(for_display, ahead)), syncs or ["de"])
    viewer.show(pixels, keeper, expect=viewer.mode, de_pin=de_pin or "de")


def _enable_pin(viewer: Viewer, ahead: Lookahead) -> tuple[str | None, bool]:
    """The pin that marks the picture, and whether it is low there. BLANK may be tied high."""
    pins = viewer.pins
    if "de" in pins:
        return "de", False
    if "hblank" in pins and "vblank" in pins:
        return "hblank", False
    line_pin = next((pin for pin in ("hsync", "sync_n") if pin in pins), None)
    if "blank_n" not in pins or line_pin is None:
        return "blank_n" if "blank_n" in pins else None, False
    edges = high = lines = 0
    for block in until_silent(ahead.scan(), [line_pin], viewer.capture.timeout_rows):
        at_sync = block["blank_n"][changes(block[line_pin])]
        edges += len(changes(block["blank_n"]))
        high, lines = high + int(at_sync.sum()), lines + len(at_sync)
        if (edges > 8 and lines > 8) or lines > 2 * _LONGEST_BLANKING:
            break
    mostly_high = high > 0.9 * lines
    if edges <= 2 and mostly_high:
        viewer.run.notes.append("blank_n is tied high, so it masks nothing")
        return None, False
    # A pin that is called just `blank` may be active either way.
    if mostly_high and "blank_n" not in viewer.options.pins:
        if pins.roles["blank_n"].text.lower().endswith(("blank", "blnk", "blank_o")):
            viewer.run.notes.append(f"{pins.roles['blank_n'].text} is high in blanking")
            return "blank_n", True
    return "blank_n", False


def _one_row_a_pixel(viewer: Viewer, ahead: Lookahead, syncs: list[str]) -> Iterable[Block]:
    if "enable" in viewer.pins:
        return ahead
    finder = PixelRateFinder(clock_hz=viewer.rate_hz(ahead), expect=viewer.mode)
    rows = 0
    for block in until_silent(ahead.scan(), syncs, viewer.capture.timeout_rows):
        finder.watch(block)
        rows += len(block)
        if finder.enough():
            break
    rate, head = finder.finish(), ahead.head(1)
    if rate is None:
        return ahead if finder.enough() or viewer.capture.tick_ns else ahead.scan(rows)
    if not rate.mode and head and SLOWER_CLOCK in head:
        return at_rising(ahead, SLOWER_CLOCK)
    if rate.divisor == 1 or (not rate.mode and "pixel_clock" in viewer.pins):
        return ahead
    how = f"the lines of {rate.mode.name}" if rate.mode else "the picture's detail"
    viewer.run.notes.append(f"a pixel lasts {rate.divisor} clocks, going by {how}")
    return map(Decimator(divisor=rate.divisor, phase=rate.phase).step, ahead)
