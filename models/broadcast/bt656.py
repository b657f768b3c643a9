"""BT.656: its timing codes, an encoder and a decoder."""

from functools import lru_cache

import numpy as np

from ..block import Block, Column
from ..stream import Delay, Hold, Since
from ..video import Mode
from ..video.formats import Format, find_bt656_format
from .bus import TIMING_IDLE, Pipeline, blanked, reset_of
from .sync_generator import timing_at

_BLANK_CHROMA, _BLANK_LUMA = 0x80, 0x10


def xy_word(f: int, v: int, h: int) -> int:
    """The last byte of a timing code: 1 F V H P3 P2 P1 P0."""
    protection = (v ^ h) << 3 | (f ^ h) << 2 | (f ^ v) << 1 | f ^ v ^ h
    return 0x80 | f << 6 | v << 5 | h << 4 | protection


_WORDS = np.array([xy_word(f, v, h) for f in (0, 1) for v in (0, 1) for h in (0, 1)], np.uint8)
_DISTANCES = np.bitwise_count(np.arange(256, dtype=np.uint8)[:, None] ^ _WORDS)

NEAREST_XY: Column = _WORDS[_DISTANCES.argmin(axis=1)]
"""The valid XY that is closest to each byte."""

WRONG_BITS: Column = _DISTANCES.min(axis=1)
"""How many bits each byte differs by from that. Valid words differ by 4, so 1 can be corrected."""


def line_flags(video: Format, line: int) -> tuple[int, int]:
    """F and V on a line."""
    f = not video.field_lines[0] <= line < video.field_lines[1]
    v = not any(first <= line <= last for first, last in video.bt656_active)
    return int(f), int(v)


@lru_cache(maxsize=2)
def _empty_frame(video: Format) -> tuple[Column, Column]:
    """The bytes of a black frame from the EAV of `start_line`, and which of them carry video."""
    data = np.tile(
        np.array([_BLANK_CHROMA, _BLANK_LUMA], np.uint8), (video.lines, video.line_clocks)
    )
    active = np.zeros(data.shape, np.uint8)
    first = 2 * (video.line_clocks - video.width)
    for row in range(video.lines):
        f, v = line_flags(video, (video.start_line - 1 + row) % video.lines + 1)
        data[row, :4] = 0xFF, 0, 0, xy_word(f, v, 1)
        data[row, first - 4 : first] = 0xFF, 0, 0, xy_word(f, v, 0)
        active[row, first:] = not v
    return data.ravel(), active.ravel()


class Bt656EncoderModel:
    """The core `bt656_encoder`: from `in_y in_cb in_cr in_blank_n in_frame_start` to `data`.

    It takes limited-range 4:2:2 at two clocks a pixel, and clamps it to 01..FE. It sends 10 until
    the first `in_frame_start`, which becomes the FF of the EAV of the format's `start_line`.
    """

    latency = 4

    def __init__(self, *, mode: str | Mode | Format = "625i") -> None:
        self.format = find_bt656_format(mode)
        self._clocks = Since()
        self._running = Hold()
        self._out = Delay(self.latency, _BLANK_LUMA)

    def step(self, block: Block) -> Block:
        """The output during the cycles of `block`."""
        reset, start = reset_of(block), block["in_frame_start"] != 0
        empty, active = _empty_frame(self.format)
        place = self._clocks(start) % len(empty)
        phase = place.astype(np.uint8)
        chroma = np.where(phase & 2, block["in_cr"], block["in_cb"])
        video = np.where(phase & 1, block["in_y"], chroma).astype(np.uint8).clip(0x01, 0xFE)
        data = np.where(active.take(place) & block["in_blank_n"], video, empty.take(place))
        running = self._running(~reset, start | reset)
        return Block({"data": self._out(np.where(running, data, _BLANK_LUMA), reset)})


class Bt656DecoderModel:
    """The core `bt656_decoder`: from `data` to a bus with `y cb cr` at two clocks a pixel.

    A sync generator inside it starts at the first EAV and then runs on, whatever the input. Each
    EAV sets its place in the line, and each change of F sets its line and raises `locked`. More
    than four lines without an EAV lower `locked`, and the picture is blanked while that is low.
    `corrected` marks an XY with one wrong bit. `error` marks one with more, which is ignored.
    """

    latency = 10

    def __init__(self, *, mode: str | Mode | Format = "625i") -> None:
        self.format = find_bt656_format(mode)
        self._line_bytes = 2 * self.format.line_clocks
        self._timeout = 4 * self._line_bytes
        # A code is known by its last byte, so the logic works on the byte three cycles back.
        self._taps = [Delay() for _ in range(3)]
        self._cb, self._cr = Hold(), Hold()
        self._filled = Delay(3)
        self._was_filled = Delay(init=1)
        self._out = Pipeline(self.latency - 3)
        self._forget()

    def _forget(self) -> None:
        self._eav_at = 0
        self._eav_place = -1
        self._f: int | None = None
        self._locked = False

    def step(self, block: Block) -> Block:
        """The outputs during the cycles of `block`."""
        reset = reset_of(block)
        taps = [block["data"].astype(np.uint8)]
        for delay in self._taps:
            taps.append(delay(taps[-1]))
        xy, ahead2, ahead1, byte = taps
        filled = (self._filled(~reset, reset) != 0) & ~reset
        is_code = filled & (byte == 0xFF) & (ahead1 == 0) & (ahead2 == 0)
        wrong = WRONG_BITS.take(xy) * is_code
        word = NEAREST_XY.take(xy)
        eav = is_code & (wrong < 2) & (word & 0x10 != 0)
        emptied = ~filled & self._was_filled(filled)
        place, running, locked = self._follow(eav, emptied, word)

        timing = {
            name: np.where(running, values, np.uint8(TIMING_IDLE[name]))
            for name, values in timing_at(self.format, place, 2).items()
        }
        timing["blank_n"] &= locked
        phase = place.astype(np.uint8)
        first = phase & 3 == 0
        y = np.where(phase & 1, byte, ahead1)
        bus = blanked(timing, y=y, cb=self._cb(byte, first), cr=self._cr(ahead2, first))
        status = {"locked": locked, "corrected": wrong == 1, "error": wrong > 1}
        return Block(self._out(bus | status, reset))

    def _follow(self, eav: Column, emptied: Column, word: Column) -> tuple[Column, Column, Column]:
        """For each cycle: the bytes since the frame's start, whether that is known, and lock."""
        events = np.flatnonzero(eav | emptied)
        states = [(self._eav_at, self._eav_place, self._locked)]
        for cycle in events.tolist():
            if emptied[cycle]:
                self._forget()
            else:
                self._take_eav(cycle, int(word[cycle]) >> 6 & 1)
            states.append((self._eav_at, self._eav_place, self._locked))
        self._eav_at -= len(eav)
        runs = np.diff(events, prepend=0, append=len(eav))
        at, place, locked = (np.repeat(values, runs) for values in zip(*states, strict=True))
        age = np.arange(len(eav)) - at
        return place + age, place >= 0, locked & (age < self._timeout)

    def _take_eav(self, cycle: int, f: int) -> None:
        age, line = cycle - self._eav_at, 0
        if self._eav_place >= 0:
            line = (self._eav_place + age + self._line_bytes // 2) // self._line_bytes
        if age > self._timeout:
            self._f, self._locked = None, False
        if self._f not in (None, f):
            line, self._locked = self.format.field_lines[f] - self.format.start_line, True
        self._eav_at, self._eav_place = cycle, line % self.format.lines * self._line_bytes
        self._f = f
