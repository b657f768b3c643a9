"""Green waveforms drawn from the standards' own numbers, with no help from the code under test."""

from dataclasses import dataclass

import numpy as np


def _halves(text):
    """`"1-3 EE, 263 HE"` as a dict from line number to the pulses in its two halves."""
    table = {}
    for item in text.split(", "):
        lines, pulses = item.split()
        first, _, last = lines.partition("-")
        table |= dict.fromkeys(range(int(first), int(last or first) + 1), pulses)
    return table


@dataclass(frozen=True)
class Standard:
    """H is a line sync, E an equalizing pulse (or a mid-line tri-level one), B a broad pulse."""

    clocks: int
    lines: int
    sync: int
    equalizing: int | None  # None if the sync is tri-level.
    broad: tuple
    halves: str
    left: int
    width: int
    fields: tuple  # The first and last line of each field's picture.
    vsyncs: tuple  # Where each field's first broad pulse belongs, in lines.

    @property
    def height(self):
        return sum(last + 1 - first for first, last in self.fields)

    def sync_v(self):
        """A frame of sync about 0 V of blanking, from 0H of line 1."""
        volts = np.zeros(self.clocks * self.lines, np.float32)
        table = _halves(self.halves)
        for line in range(1, self.lines + 1):
            for half, pulse in enumerate(table.get(line, "H-")):
                zero = (line - 1) * self.clocks + half * self.clocks // 2
                if pulse != "-" and self.equalizing is None:
                    volts[np.arange(zero - self.sync, zero)] = -0.3
                    volts[zero : zero + self.sync] = 0.3
                elif pulse in "HE":
                    volts[zero : zero + (self.sync if pulse == "H" else self.equalizing)] = -0.3
                if pulse == "B":
                    volts[zero + self.broad[0] : zero + self.broad[1]] = -0.3
        return volts

    def place(self, picture):
        """A frame with `picture` where the standard puts it, and 0 elsewhere."""
        frame = np.zeros((self.lines, self.clocks), picture.dtype)
        for field, (first, last) in enumerate(self.fields):
            rows = picture[field :: len(self.fields)]
            frame[first - 1 : last, self.left : self.left + self.width] = rows
        return frame.ravel()


_525 = "1-3 EE, 4-6 BB, 7-9 EE, 263 HE, 264-265 EE, 266 EB, 267-268 BB, 269 BE, 270-271 EE, 272 E-"
_625 = (
    "623 HE, 624-625 EE, 1-2 BB, 3 BE, 4-5 EE, 311-312 EE, 313 EB, 314-315 BB, 316-317 EE, 318 E-"
)
_1125 = "1-5 BB, 6 HE, 563 HB, 564-567 BB, 568 BE"
_FIELDS = ((21, 560), (584, 1123))
STANDARDS = {
    "525i": Standard(
        858, 525, 63, 31, (0, 366), _525, 122, 720, ((22, 261), (285, 524)), (4, 266.5)
    ),
    "625i": Standard(
        864, 625, 63, 32, (0, 369), _625, 132, 720, ((23, 310), (336, 623)), (1, 313.5)
    ),
    "576p": Standard(864, 625, 64, 0, (0, 800), "1-5 B-", 132, 720, ((45, 620),), (1,)),
    "720p60": Standard(1650, 750, 40, None, (260, 1540), "1-5 B-", 260, 1280, ((26, 745),), (1,)),
    "1080i60": Standard(2200, 1125, 44, None, (132, 1012), _1125, 192, 1920, _FIELDS, (1, 563.5)),
    "1080p30": Standard(
        2200, 1125, 44, None, (132, 2112), "1-5 B-", 192, 1920, ((42, 1121),), (1,)
    ),
}


def xor_sync_v(h_total, h_sync, v_total, v_sync, frames=1, interlaced=False):
    """Frames of hsync XOR vsync, from the leading edge of vsync."""
    clocks = np.arange(h_total * v_total * frames)
    vsync = clocks % (h_total * v_total // (1 + interlaced)) < v_sync * h_total
    return -0.3 * ((clocks % h_total < h_sync) ^ vsync).astype(np.float32)
