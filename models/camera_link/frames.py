"""Pictures to Camera Link words, and the frame grabber that turns them back."""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ..block import Block, Column, column_type
from ..errors import InputError, in_range, one_of
from ..finding import Finding, FindingLog, Rule
from .formats import PixelFormat
from .packing import find_pixel_format

LINE_LENGTH = Rule("camera-link-line-length", "The lines of a frame have one length, above 0.")
PARTIAL_PIXEL = Rule("camera-link-partial-pixel", "A line holds a whole number of pixels.")
LINE_OUTSIDE_FRAME = Rule("camera-link-line-outside-frame", "LVAL is high only while FVAL is.")
UNFINISHED_FRAME = Rule("camera-link-unfinished-frame", "FVAL has fallen when the run ends.")

TAIL_CYCLES = 16
"""Idle rows after a frame, in which the fall of FVAL passes through the cores that follow."""

_OUTSIDE, _FRAME, _LINE = 1, 2, 3
"""The values of FVAL and LVAL together."""


def _components(pixels: PixelFormat, words_per_pixel: int) -> int:
    if one_of("words_per_pixel", words_per_pixel, (1, 3)) == 3 and pixels.taps > 1:
        raise InputError(f"{pixels.name} has several taps; use one tap for three words a pixel")
    return 3 if pixels.name == "rgb24" else words_per_pixel


def frame_words(
    picture: ArrayLike, pixel_format: str, *, words_per_pixel: int = 1, blank_cycles: int = 2
) -> Iterator[Block]:
    """One frame as inputs for `CameraLinkPackModel`: a block for each line, then one with FVAL low.

    `picture` is (lines, pixels), or (lines, pixels, 3) for `rgb24` and for three words a pixel.
    """
    pixels, values = find_pixel_format(pixel_format), np.asarray(picture)
    in_range("blank_cycles", blank_cycles, 1, 1 << 24)
    colour = (3,) if _components(pixels, words_per_pixel) == 3 else ()
    if values.ndim < 2 or values.shape[2:] != colour or not values.size:
        wanted = "(lines, pixels, 3)" if colour else "(lines, pixels)"
        raise InputError(f"the picture has the shape {values.shape}; use {wanted}")
    if values[0].size % pixels.taps:
        raise InputError(f"a line has {values.shape[1]} pixels; use a multiple of {pixels.taps}")
    if values.dtype.kind not in "iu" or values.min() < 0 or int(values.max()) >> pixels.bits:
        top = (1 << pixels.bits) - 1
        raise InputError(f"the picture does not fit {pixels.name}; use whole numbers 0 to {top}")

    def block(line: Column, blank: int, fval: int) -> Block:
        words = line.reshape(-1, pixels.taps).astype(column_type(pixels.bits))
        valid = np.arange(-blank, len(words)) >= 0
        taps = zip(pixels.tap_names, np.pad(words, ((blank, 0), (0, 0))).T, strict=True)
        return Block(
            {**dict(taps), "fval": fval, "lval": valid, "dval": valid, "spare": 0, "rst": 0}
        )

    def blocks() -> Iterator[Block]:
        yield from (block(line, blank_cycles, 1) for line in values)
        yield block(values[:0], TAIL_CYCLES, 0)

    return blocks()


class FrameGrabber:
    """Rebuilds frames from what `CameraLinkUnpackModel` gives.

    A word counts if FVAL, LVAL and DVAL are all high.

    Taps are neighbouring pixels, leftmost first, except in `rgb24`. With `words_per_pixel=3`, three
    words in turn are red, green and blue. A line of the wrong length is cut or padded with 0.
    """

    def __init__(self, pixel_format: str = "16x1", *, words_per_pixel: int = 1) -> None:
        self._format = find_pixel_format(pixel_format)
        self._components = _components(self._format, words_per_pixel)
        self.frames: deque[Column] = deque()
        """The finished frames: (lines, pixels), or (lines, pixels, 3). Take them out as you go."""
        self._words: list[Column] = []
        self._lines: list[Column] = []
        self._state = self._cycles = self._frame = 0
        self._log = FindingLog()

    def feed(self, block: Block, /) -> None:
        """Take in the next cycles."""
        state = (block["fval"] != 0) * np.int8(_FRAME) + (block["lval"] != 0)
        rows = np.flatnonzero((state == _LINE) & (block["dval"] != 0))
        words = np.stack([block[name][rows] for name in self._format.tap_names], 1)
        words = words.astype(column_type(self._format.bits))
        changes = np.flatnonzero(np.diff(state, prepend=np.int8(self._state))).tolist()
        for start, stop in pairwise(sorted({0, *changes, len(block)})):
            self._log.extend(self._enter(int(state[start]), self._cycles + start))
            if self._state == _LINE:
                self._words.append(words[slice(*np.searchsorted(rows, [start, stop]))].ravel())
        self._cycles += len(block)

    def finish(self) -> list[Finding]:
        """The findings so far. A frame that is still open is one, and is not in `frames`."""
        if not self._state & _FRAME:
            return list(self._log)
        message = f"the run ends with FVAL high, after {len(self._lines)} lines of a frame"
        return [*self._log, UNFINISHED_FRAME.broken(message, signal="fval", frame=self._frame)]

    def _enter(self, state: int, cycle: int) -> Iterator[Finding]:
        before, self._state = self._state, state
        if before == _LINE != state:
            yield from self._end_line(cycle)
        if self._lines and not state & _FRAME:
            frame = np.stack(self._lines)
            self.frames.append(frame if self._components > 1 else frame[..., 0])
            self._lines, self._frame = [], self._frame + 1
        if state == _OUTSIDE != before:
            message = "LVAL is high while FVAL is low"
            yield LINE_OUTSIDE_FRAME.broken(message, signal="lval", cycle=cycle)

    def _end_line(self, cycle: int) -> Iterator[Finding]:
        values, self._words = np.concatenate(self._words), []
        place = {"signal": "lval", "cycle": cycle, "frame": self._frame, "line": len(self._lines)}
        length, left_over = divmod(len(values), self._components)
        if left_over:
            message = f"a line has {len(values)} words, which is not a multiple of 3"
            yield PARTIAL_PIXEL.broken(message, measured=len(values), **place)
        line = values[: len(values) - left_over].reshape(length, self._components)
        wanted = len(self._lines[0]) if self._lines else length
        if not length:
            yield LINE_LENGTH.broken("a line has no pixels; is DVAL low?", measured=0, **place)
        elif length != wanted:
            message = f"a line has {length} pixels, but the frame's first has {wanted}"
            yield LINE_LENGTH.broken(message, measured=length, expected=wanted, **place)
        if wanted:
            self._lines.append(np.pad(line[:wanted], ((0, max(wanted - length, 0)), (0, 0))))
