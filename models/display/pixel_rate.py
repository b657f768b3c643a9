"""Finds the pixels on pins that are sampled faster than the pixel clock, and keeps one row each."""

from dataclasses import dataclass

import numpy as np

from ..block import Block, Column
from ..errors import InputError, in_range
from ..video import Mode
from ..video.mode import MAX_TOTAL
from . import pins
from .field import Field, read_field
from .pin_history import COLOURS
from .standard import NEAR, Syncs, clock_error, standard_for
from .syncs import Separator

MAX_DIVISOR = 16

_MAX_EDGES = 16 * MAX_TOTAL
_STEADY = 0.99
"""The share of the colour changes that must fall on one phase for it to be the pixel's edge."""


@dataclass(frozen=True, kw_only=True)
class PixelRate:
    """The pixels are in the rows `phase`, `phase + divisor` and so on.

    `mode` is the mode whose geometry gave the divisor; None if only the colours did.
    """

    divisor: int
    phase: int
    mode: Mode | None = None


class PixelRateFinder:
    """Finds the divisor of a pixel clock that a design makes inside and never shows.

    It takes the columns that `Display` takes, sampled by a clock of `clock_hz` (0 if that is not
    known), and needs one field. The divisor, at most 16, is the one that turns the line into that
    of `expect` or of a standard mode. In a custom mode it is the width of the pixels of a
    detailed picture, and 1 for a plain one. Play the same cycles through a `Decimator` afterwards.
    """

    def __init__(self, *, clock_hz: float = 0, expect: Mode | None = None) -> None:
        self._clock_hz = pins.checked_hz("clock_hz", clock_hz)
        self._expect = pins.checked_mode(expect)
        self._separator: Separator | None = None
        self._field: Field | None = None
        self._colour: Column = np.zeros(1, np.uint64)
        self._changes = {d: np.zeros(d, np.int64) for d in range(1, MAX_DIVISOR + 1)}
        """For each divisor, how many colour changes fell on each of its phases."""
        self._first_lit: list[Column] = []
        """Where the colours first leave black after each edge of the line sync."""

    def enough(self) -> bool:
        """Whether more cycles would change nothing: a field is over, or the syncs are noise."""
        controls = self._separator.history.controls.values() if self._separator else ()
        return self._field is not None or any(t.toggles > _MAX_EDGES for t in controls)

    def watch(self, block: Block) -> None:
        """Take the next cycles."""
        if self._separator is None:
            self._separator = pins.separator_for(block)
        history = self._separator.history
        for piece in pins.checked(block, history).split():
            if self.enough():
                return
            start = history.now
            history.extend_controls(piece)
            self._read(self._separator, ended=False)
            seen = piece.cut(0, max(self._field.span.horizon - start, 0)) if self._field else piece
            self._count_changes(self._separator, seen, start)

    def _read(self, separator: Separator, ended: bool) -> None:
        while self._field is None and (span := separator.next_span(ended)):
            self._field = read_field(separator, span, first=True)

    def _count_changes(self, separator: Separator, block: Block, start: int) -> None:
        red, green, blue = (block[name].astype(np.uint64) for name in COLOURS)
        colour = np.concatenate([self._colour, red << 32 | green << 16 | blue])
        self._colour = colour[-1:].copy()
        rows = np.flatnonzero(colour[1:] != colour[:-1])
        for divisor, counts in self._changes.items():
            counts += np.bincount((rows + start) % divisor, minlength=divisor)
        lit = rows[colour[rows] == 0] + start
        if len(lit) and separator.lines.starts[-1] > start - MAX_TOTAL * MAX_DIVISOR:
            first = np.unique(separator.lines.edges_before(lit), return_index=True)[1]
            self._first_lit.append(lit[first])

    def finish(self) -> PixelRate | None:
        """The pixel rate, or None if there was no whole field to find it from."""
        if self._separator and not self.enough():
            self._read(self._separator, ended=True)
        field = self._field
        if field is None:
            return None
        divisors = [d for d in self._changes if field.h_total % d == 0]
        steady = [d for d in divisors if self._changes[d].max() >= _STEADY * self._changes[d].sum()]
        expect = self._expect
        modes = {d: mode for d in divisors if (mode := self._mode_at(field, d))}
        if modes:
            divisor = min(
                modes,
                key=lambda d: (
                    modes[d] is not expect,
                    abs(field.h_total / d / modes[d].h_total - 1),
                    d not in steady,
                    round(clock_error(self._clock_hz / d, modes[d]), 1),
                    -d if d in steady else d,
                ),
            )
        else:
            cycles, changes = field.span.stop - field.span.start, self._changes[1][0]
            whole = [d for d in steady if field.h_sync % d == field.width % d == 0]
            divisor = whole[-1] if 8 * changes * whole[-1] >= cycles else 1
        mode = modes.get(divisor)
        return PixelRate(divisor=divisor, phase=self._phase(field, divisor, mode), mode=mode)

    def _mode_at(self, field: Field, divisor: int) -> Mode | None:
        h_total, interlaced = field.h_total // divisor, bool(field.half_lines % 2)
        if self._expect and abs(h_total - self._expect.h_total) <= max(NEAR * h_total, 2):
            return self._expect
        syncs = Syncs(
            h_total=h_total,
            v_total=field.half_lines if interlaced else field.half_lines // 2,
            interlaced=interlaced,
            h_sync=field.h_sync // divisor,
            v_sync=field.v_sync,
            h_polarity=None,
            v_polarity=None,
        )
        return standard_for(syncs, self._clock_hz // divisor, None)

    def _phase(self, field: Field, divisor: int, mode: Mode | None) -> int:
        """The last row in which every pin still has the same pixel.

        A register on the fast clock puts a pin a fraction of a pixel before or after the sync.
        """
        line = int(field.starts[-1])
        due = (mode.h_sync + mode.h_back) * divisor if mode else None

        def skew(phase: int, seen: int | None, due: int | None) -> int:
            if seen is not None and due is not None and abs(seen - due) < divisor:
                return seen - due
            return phase - divisor * (2 * phase > divisor)

        skews = [0]
        if field.width:
            skews.append(skew(field.left % divisor, field.left, due))
            due = field.left - skews[-1]
        if self._changes[1][0]:
            lit = np.concatenate([np.zeros(0, np.int64), *self._first_lit])
            lit = lit[lit >= field.starts[0]]
            seen = int(((lit - line) % field.h_total).min()) if len(lit) else None
            skews.append(skew((int(self._changes[divisor].argmax()) - line) % divisor, seen, due))
        return (line + min(skews) - 1) % divisor


class Decimator:
    """Keeps one row a pixel: every `divisor`-th from row `phase`, or those with `enable` set.

    `enable` names a column. With a divisor, pixel `n` is row `phase + n * divisor` of the input.
    """

    def __init__(self, *, divisor: int = 1, phase: int = 0, enable: str | None = None) -> None:
        self._divisor = in_range("divisor", divisor, 1, 1 << 16)
        self._skip = in_range("phase", phase, 0, divisor - 1)
        if enable is not None and divisor > 1:
            raise InputError(f"both divisor={divisor} and enable={enable!r} are given; use one")
        self._enable = enable

    def step(self, block: Block, /) -> Block:
        """The rows of `block` that are pixels. There may be none."""
        rows: slice | Column = slice(self._skip, None, self._divisor)
        if self._enable is not None:
            rows = np.flatnonzero(block[self._enable])
        self._skip = (self._skip - len(block)) % self._divisor
        masks = {name: mask[rows] for name, mask in block.unknown.items()}
        return Block(
            {name: values[rows] for name, values in block.columns.items()},
            {name: mask for name, mask in masks.items() if mask.any()},
        )
