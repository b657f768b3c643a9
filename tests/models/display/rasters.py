"""Rasters for the display's tests, decoded from two counters as a design would do it."""

import numpy as np

from frontporch.models import Block
from frontporch.models.display import Display
from frontporch.models.video import Mode


def mode(h, v, polarity="--", **more):
    """A mode from (active, front, sync, back) on each axis."""
    parts = ("active", "front", "sync", "back")
    counts = {f"h_{p}": n for p, n in zip(parts, h, strict=True)}
    counts |= {f"v_{p}": n for p, n in zip(parts, v, strict=True)}
    return Mode(h_polarity=polarity[0], v_polarity=polarity[1], **counts, **more)


# The figures are those of VESA DMT and CTA-861.
VGA = mode((640, 16, 96, 48), (480, 10, 2, 33))
SMALL = mode((24, 3, 4, 5), (12, 2, 2, 3))
WOVEN = mode((24, 3, 4, 5), (12, 2, 2, 3), interlaced=True)
SEPARATE, NO_DE, DE_ONLY = ("hsync", "vsync", "de"), ("hsync", "vsync"), ("de",)
ALL_PINS = [SEPARATE, NO_DE, DE_ONLY, ("sync_n",), ("sync_n", "de")]


def noise(m, seed=0):
    """A picture with no black in it."""
    return np.random.default_rng(seed).integers(1, 256, (m.v_active, m.h_active, 3), np.uint8)


def frame(m, picture=None, *, vsync_delay=0, composite="xor"):
    """The pins of one frame, from the leading edge of hsync on the first line of vsync."""
    picture = noise(m) if picture is None else picture
    y, x = np.divmod(np.arange(m.frame_cycles, dtype=np.int32), m.h_total)
    colours = np.zeros((m.v_total, m.h_total, 3), picture.dtype)
    de = np.zeros((m.v_total, m.h_total), bool)
    vsync = y < m.v_sync
    left, top, fields = m.h_sync + m.h_back, m.v_sync + m.v_back, 1 + m.interlaced
    for field in range(fields):
        first = top + field * ((m.v_total + 1) // 2)
        area = np.s_[first : first + m.v_active // fields, left : left + m.h_active]
        colours[area], de[area] = picture[field::fields], True
    if m.interlaced:
        vsync |= np.roll(vsync, m.frame_cycles // 2)
    hsync, vsync = x < m.h_sync, np.roll(vsync, vsync_delay)
    r, g, b = colours.reshape(-1, 3).T.copy()
    return {
        "r": r,
        "g": g,
        "b": b,
        "de": de.ravel(),
        "hsync": hsync == (m.h_polarity == "+"),
        "vsync": vsync == (m.v_polarity == "+"),
        "sync_n": ~(hsync ^ vsync if composite == "xor" else hsync | vsync),
    }


def join(frames, pins=SEPARATE):
    """The frames one after another, with only some of their pins."""
    return Block({pin: np.concatenate([f[pin] for f in frames]) for pin in ("r", "g", "b", *pins)})


def idle(m, cycles):
    """Cycles in which nothing is asserted."""
    levels = {"hsync": m.h_polarity == "-", "vsync": m.v_polarity == "-", "de": False}
    black = {name: np.zeros(cycles, np.uint8) for name in "rgb"}
    return black | {n: np.full(cycles, v) for n, v in (levels | {"sync_n": True}).items()}


def run(m, frames, pins=SEPARATE):
    """Idle cycles, then `frames`, then the first line of one more."""
    last = {name: values[: m.h_total] for name, values in frames[-1].items()}
    return join([idle(m, 7), *frames, last], pins)


def from_reset(m, frames, pins=SEPARATE):
    """What the usual design gives: it starts at the first pixel, and vsync changes at x = 0."""
    left, top = m.h_sync + m.h_back, m.v_sync + m.v_back
    start = top * m.h_total + left
    block = join([frame(m, vsync_delay=left)] * (int(frames) + 2), pins)
    return block.cut(start, start + int(frames * m.frame_cycles))


def show(blocks, **options):
    """The result and the frames that a display makes of a block, or of several."""
    frames = []
    display = Display(on_frame=frames.append, **options)
    for block in [blocks] if isinstance(blocks, Block) else blocks:
        display.watch(block)
    return display.finish(), frames


def faults(result):
    """The rules that were broken, each with its severity. Notes are left out."""
    return {f.rule: f.severity for f in reversed(result.findings) if f.severity != "note"}


def finding(result, rule):
    """The first finding of a rule."""
    return next(f for f in result.findings if f.rule == rule)
