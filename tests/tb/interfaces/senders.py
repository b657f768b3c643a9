"""The pins of every interface, worked out here from the standards, with a fault if one is asked."""

from dataclasses import dataclass, replace

import numpy as np

from frontporch.models.block import Block
from frontporch.models.video import parse_mode
from frontporch.tb.interfaces.catalog import INTERFACES
from frontporch.tb.interfaces.receiver import Setup
from frontporch.tb.interfaces.watchdog import Timeouts

PICTURES = ("black", "white", "bars", "ramp across", "ramp down", "stripes", "sprite", "noise")


def painted(kind, width, height, seed=0):
    """One of PICTURES. The seed gives the period of the stripes and the place of the sprite."""
    rng = np.random.default_rng(seed)
    y, x = np.mgrid[:height, :width]
    period, left, top = rng.integers(1, [width // 2, width - 5, height - 3])
    along = (x, y, x + y)[seed % 3]
    if kind == "noise":
        return rng.integers(0, 256, (height, width, 3), np.uint8)
    if kind == "bars":
        return ((7 - x * 8 // width)[..., None] >> np.array([1, 2, 0]) & 1).astype(np.uint8) * 255
    grey = {
        "black": 0 * x,
        "white": 0 * x + 255,
        "ramp across": x * 256 // width,
        "ramp down": y * 256 // height,
        "stripes": along // period % 2 * 255,
        "sprite": ((x >= left) & (x < left + 4) & (y >= top) & (y < top + 3)) * 200,
    }[kind]
    return np.dstack([grey] * 3).astype(np.uint8)


@dataclass(frozen=True)
class Raster:
    """Picture, front porch, sync and back porch, across and down."""

    across: tuple
    down: tuple
    hz: float = 25.175e6
    polarity: str = "-"

    @property
    def modeline(self):
        figures = " ".join(str(n) for axis in (self.across, self.down) for n in np.cumsum(axis))
        return f"{self.hz / 1e6} {figures} {self.polarity}hsync {self.polarity}vsync"

    def longer(self, axis, part, by):
        parts = list(getattr(self, axis))
        parts[("active", "front", "sync", "back").index(part)] += by
        return replace(self, **{axis: tuple(parts)})

    def frame(self, pixels):
        """One frame's pins, from the start of both syncs."""
        (width, hf, hs, hb), (height, vf, vs, vb) = self.across, self.down
        y, x = np.mgrid[: vs + vb + height + vf, : hs + hb + width + hf]
        shown = slice(vs + vb, vs + vb + height), slice(hs + hb, hs + hb + width)
        de, rgb = np.zeros(x.shape, bool), np.zeros((*x.shape, 3), np.uint8)
        de[shown], rgb[shown] = True, pixels
        # In a line of vertical sync, the pulse lasts until a sync's width before the next line.
        sync_n = x >= np.where(y < vs, x.shape[1] - hs, hs)
        pins = {
            "hsync": (x < hs) ^ (self.polarity == "-"),
            "vsync": (y < vs) ^ (self.polarity == "-"),
        }
        pins |= {"de": de, "blank_n": de, "sync_n": sync_n}
        pins |= dict(zip("rgb", rgb.transpose(2, 0, 1), strict=True))
        return {name: levels.astype(np.uint8).ravel() for name, levels in pins.items()}


SMALL = Raster((96, 6, 10, 12), (40, 3, 2, 5))
VGA = Raster((640, 16, 96, 48), (480, 10, 2, 33))
SVGA = Raster((800, 40, 128, 88), (600, 1, 4, 23), 40e6, "+")

TIMING_FAULTS = {
    None: lambda raster: raster,
    "long line": lambda raster: raster.longer("across", "front", 1),
    "narrow hsync": lambda raster: raster.longer("across", "sync", -4).longer("across", "back", 4),
    "tall frame": lambda raster: raster.longer("down", "front", 1),
    "long vsync": lambda raster: raster.longer("down", "sync", 2).longer("down", "back", -2),
}
PIN_FAULTS = {
    "inverted hsync": lambda pins: {"hsync": pins["hsync"] ^ 1},
    "exchanged syncs": lambda pins: {"hsync": pins["vsync"], "vsync": pins["hsync"]},
    "stuck vsync": lambda pins: {"vsync": pins["vsync"] | 1},
    "inverted de": lambda pins: {"de": pins["de"] ^ 1},
}


def raster_pins(raster, fault, kind, seed=0):
    raster = TIMING_FAULTS.get(fault, TIMING_FAULTS[None])(raster)
    pins = raster.frame(painted(kind, raster.across[0], raster.down[0], seed))
    return pins | (PIN_FAULTS[fault](pins) if fault in PIN_FAULTS else {})


def lane_words(pins, fault=None):
    """The VESA map: seven bits a lane, lane 0 lowest, and the first slot on top."""
    r, g, b, de, vs, hs = (pins[n].astype(np.uint32) for n in (*"rgb", "de", "vsync", "hsync"))
    lanes = [
        (g & 1) << 6 | r & 63,
        (b & 3) << 5 | g >> 1 & 31,
        de << 6 | vs << 5 | hs << 4 | b >> 2 & 15,
        b >> 6 << 4 | g >> 6 << 2 | r >> 6,
    ]
    if fault == "reversed lanes":
        lanes.reverse()
    return sum(lane << 7 * n for n, lane in enumerate(lanes))


def serial(words, fault=None):
    slots = np.arange(7) if fault == "reversed slots" else np.arange(7)[::-1]
    lanes = sum((words[:, None] >> 7 * n + slots & 1) << n for n in range(4))
    clock = [1, 1, 0, 0, 0, 0, 1] if fault == "short clock" else [1, 1, 0, 0, 0, 1, 1]
    return {
        "lanes": lanes.astype(np.uint8).ravel(),
        "lane_clock": np.tile(np.uint8(clock), len(words)),
    }


def camera_link(pins, fault=None):
    """Ports A to C, with their flags."""
    lval, shown = pins["de"].copy(), np.flatnonzero(pins["de"])
    fval = np.zeros_like(lval)
    fval[shown[0] - 2 : shown[-1] + 3] = fault != "stuck fval"
    if fault == "short line":
        lval[shown[len(shown) // 2]] = 0
    data = sum(pins[colour].astype(np.uint32) << 8 * n for n, colour in enumerate("rgb"))
    return {"data": data, "fval": fval, "lval": lval, "dval": lval * (fault != "stuck dval")}


def bt656(kind, fault=None, seed=0):
    """A frame of 625 lines, by BT.656 tables 1 and 2. The picture is grey."""
    line = np.arange(1, 626)
    f, v = line >= 313, (line < 23) | ((line > 310) & (line < 336)) | (line > 623)
    f, v = f & (fault != "stuck f"), v & (fault != "stuck v")
    words = np.tile(np.uint8([0x80, 0x10]), (625, 864 + 2 * (fault == "long line")))
    luma = painted(kind, 720, 576, seed)[..., 0].astype(int) * 219 // 255 + 16
    words[22:310, -1439::2], words[335:623, -1439::2] = luma[::2], luma[1::2]
    for at, h in ((0, True), (words.shape[1] - 1444, False)):
        xy = np.packbits([f | True, f, v, v & False | h, v ^ h, f ^ h, f ^ v, f ^ v ^ h], axis=0)[0]
        words[:, at : at + 3] = [0xFF, 8 * (fault == "bad preamble"), 0]
        words[:, at + 3] = xy ^ 3 * (fault == "bad protection") * (line == 100)
    return {"data": words.ravel()}


def composite_625(kind, fault=None, seed=0):
    """A frame of 625i at 13.5 MHz, by BT.1700. The picture is grey."""
    half, clock = np.mgrid[:1250, :432]
    slot = half % 625
    equalizing = (slot < 10) | (slot >= 620 + 2 * (fault == "few equalizing pulses"))
    width = np.where(equalizing, 32, np.where(half % 2, 0, 63 + 30 * (fault == "wide sync")))
    width = np.where(slot < 5 + (fault == "many broad pulses"), 369, width)
    grey, pixels = np.zeros((625, 864), np.uint8), painted(kind, 720, 576, seed)[..., 0]
    grey[22:310, 132:852], grey[335:623, 132:852] = pixels[::2], pixels[1::2]
    grey[22, :432] = grey[622, 412:] = 0  # The two half lines.
    return {"sync_n": (clock >= width).astype(np.uint8).ravel(), "data": grey.ravel()}


def played(frame, *, frames=4, start=0.0, idle=0, clocks=1):
    """The pins for some frames from a share of the way in, after resting at their first levels."""
    length = len(next(iter(frame.values())))
    rows = np.arange(frames * length) + int(start * length)
    rows = np.repeat(np.append(np.full(idle, rows[0]), rows) % length, clocks)
    return {name: levels[rows] for name, levels in frame.items()}


def receive(interface, pins, *, hz=0, mode=None, widths=None, step=20_011, **more):
    """What the receiver makes of two frames, and the pictures."""
    pictures = []
    widths = {name: 8 if name in (*"rgb", "data") else 1 for name in pins} | (widths or {})
    setup = Setup(
        on_picture=pictures.append,
        widths=widths,
        mode=mode and parse_mode(mode),
        ticks_per_s=hz,
        named=frozenset(pins),
        **more,
    )
    receiver = INTERFACES[interface].receiver(setup)
    rows = Block(pins | {"tick": np.arange(len(next(iter(pins.values()))))})
    for first in range(0, len(rows), step):
        receiver.feed(rows.cut(first, first + step))
        if receiver.frames >= 2 or receiver.stalled(Timeouts(quiet_rows=1 << 23, lines=4600)):
            break
    return receiver.finish(), [picture.pixels for picture in pictures]


def faults(seen):
    """The errors and warnings by rule, less the one that says that the picture is black."""
    found = (f for f in seen.findings if f.severity != "note" and f.rule != "black-picture")
    return {finding.rule: finding for finding in found}
