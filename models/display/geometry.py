"""Turns the fields of one frame into a mode and a picture."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..block import Column
from ..finding import Finding
from ..video import Mode
from ..video.mode import Polarity
from ..wording import counted
from . import rules
from .field import Field
from .frame import Raster
from .standard import NEAR, SLIP, Syncs, standard_for
from .syncs import Separator

_RESAMPLED_RIM = 0.05
"""The share by which a picture may be too wide and only lose its rim, if its clock is not known."""


def _narrowed(lit: Column, by: int) -> Column:
    """`lit`, less so many places at each end of each lit part."""
    return np.logical_and.reduce([np.roll(lit, shift) for shift in range(-by, by + 1)])


def _place(lit: Column, start: int, size: int) -> int:
    """The window nearest to `start` that holds all that is lit, or all but a rim of it."""
    total = len(lit)
    starts = start + np.array(sorted(range(-(total // 2), total - total // 2), key=abs))
    sums = np.concatenate([[0], np.cumsum(np.tile(lit, 2))])
    missed = lit.sum() - (sums[starts % total + size] - sums[starts % total])
    return int(starts[missed.argmin()]) if missed.min() <= SLIP else start


def _extent(lit: Column, sync: int) -> tuple[int, int]:
    """The start and the size of the lit area; all but the sync if nothing is lit."""
    where = np.flatnonzero(lit[sync:])
    if not len(where):
        return sync, len(lit) - sync
    return sync + int(where[0]), int(where[-1] - where[0]) + 1


@dataclass(frozen=True, kw_only=True, eq=False)
class Reading:
    """One frame as it was read. `guide` is the mode that gave what the pins do not show."""

    mode: Mode
    syncs: Syncs
    guide: Mode | None
    assumed: frozenset[str]
    """The figures of `mode` that the pins do not show."""
    start_cycle: int
    pixels: Column
    faults: list[Finding]


class PictureReader:
    """Finds the active area of each frame. Without DE it remembers where it has seen light."""

    def __init__(
        self, separator: Separator, pixel_clock_hz: int, expect: Mode | None, uncertainty: int
    ) -> None:
        self._uncertainty = uncertainty
        self._separator = separator
        self._history = separator.history
        self._has_de = "de" in self._history.controls
        self._clock_hz = pixel_clock_hz
        self._expect = expect
        self._lit: tuple[Syncs, Column, Column] | None = None

    def _syncs(self, fields: Sequence[Field]) -> Syncs:
        first, pin = fields[0], self._separator.line_pin
        signs: tuple[Polarity, Polarity] = ("-", "+")
        return Syncs(
            h_total=first.h_total,
            v_total=sum(field.half_lines for field in fields) // 2,
            interlaced=len(fields) == 2,
            h_sync=first.h_sync if pin != "de" else None,
            v_sync=first.v_sync if pin != "de" else None,
            h_polarity=signs[first.h_level] if pin == "hsync" else None,
            v_polarity=signs[self._separator.level or 0] if pin == "hsync" else None,
        )

    def _guide(
        self, syncs: Syncs, size: tuple[int, int] | None, lit: tuple[int, int] = (0, 0)
    ) -> Mode | None:
        expect = self._expect
        if expect and (size or syncs.distance(expect) <= NEAR):
            return expect
        return standard_for(syncs, self._clock_hz, size, lit) or expect

    def read(self, fields: Sequence[Field]) -> Reading | None:
        """The frame that `fields` make up. None if they leave no room for a picture."""
        first, syncs, count = fields[0], self._syncs(fields), len(fields)
        totals = first.h_total, syncs.v_total // count
        widths = first.h_sync, first.v_sync
        heights = [len(field.rows) for field in fields if field.rows is not None]
        faults: list[Finding] = []
        assumed = set() if syncs.h_polarity else {"h_polarity", "v_polarity"}
        if heights:
            starts, sizes = (first.left, first.top), (first.width, min(heights))
            guide = self._guide(syncs, (sizes[0], sizes[1] * count))
            if syncs.h_sync is None:
                widths, starts = _assumed_syncs(guide, totals, sizes)
                assumed |= {f"{axis}_{part}" for axis in "hv" for part in ("front", "sync", "back")}
        elif widths[0] < totals[0] and widths[1] < totals[1]:
            guide, starts, sizes = self._lit_area(fields, syncs, totals, faults, assumed)
        else:
            return None
        if not all(0 < sizes[axis] < totals[axis] for axis in (0, 1)):
            return None
        sizes_on_show = [min(sizes[axis], totals[axis] - widths[axis]) for axis in (0, 1)]
        if min(sizes_on_show) < 1:
            return None
        (width, height), (left, top) = (
            sizes_on_show,
            (
                self._clear_of_sync(
                    axis, starts[axis], sizes[axis], widths[axis], totals[axis], faults
                )
                for axis in (0, 1)
            ),
        )
        for axis, name in enumerate("hv"):
            if (left, top)[axis] != starts[axis]:  # A porch is negative, which no mode can say.
                assumed |= {f"{name}_front", f"{name}_back"}
        half_line = count == 1 or bool(syncs.v_total % 2)
        mode = Mode(
            pixel_clock_hz=self._clock_hz,
            h_active=width,
            h_front=totals[0] - left - width,
            h_sync=widths[0],
            h_back=left - widths[0],
            h_polarity=syncs.h_polarity or (guide.h_polarity if guide else "-"),
            v_active=height * count,
            v_front=totals[1] - top - height,
            v_sync=widths[1],
            v_back=top - widths[1],
            v_polarity=syncs.v_polarity or (guide.v_polarity if guide else "-"),
            interlaced=count == 2,
            half_line=half_line,
        )
        rows = np.empty(height * count, np.int64)
        for index, field in enumerate(fields):
            lines = field.starts[top + field.second :] + left if field.rows is None else field.rows
            if len(lines) < height:
                return None
            # With half lines, the 486 rows of SMPTE 170M begin in the second field.
            rows[index ^ (count == 2 and fields[1].begins_with_half_line) :: count] = lines[:height]
        horizon = fields[-1].span.horizon
        pixels = self._history.rows(rows, width, horizon)
        if heights and not pixels[:, 0].any():
            faults += self._late_colours(rows, width, first.h_total, horizon)
        if count == 2:
            faults += _field_faults(fields, pixels)
        start = int(rows[:count].min())
        return Reading(
            mode=mode,
            syncs=syncs,
            guide=guide,
            assumed=frozenset(assumed),
            start_cycle=start,
            pixels=pixels,
            faults=[f if f.cycle is not None else replace(f, cycle=start) for f in faults],
        )

    def _clear_of_sync(
        self, axis: int, start: int, size: int, sync: int, total: int, faults: list[Finding]
    ) -> int:
        """The nearest start for the picture at which it does not overlap the sync."""
        overlap = max(sync - start, start + size - total)
        if overlap > 0:
            pin, unit = (("hsync", "clock"), ("vsync", "line"))[axis]
            is_inverted = overlap >= sync and 2 * size < total
            # A display that has DE finds its rows by that, wherever vsync lies.
            is_harmful = overlap > SLIP and (pin == "hsync" or is_inverted or not self._has_de)
            faults.append(
                rules.PICTURE_SHIFTED.broken(
                    f"the picture overlaps {pin} by {counted(overlap, unit)}",
                    severity="error" if self._expect or is_harmful else "warning",
                    signal=pin,
                    measured=overlap,
                    expected=0,
                    cause="de is inverted, so that it marks the blanking"
                    if is_inverted
                    else f"{pin} and the picture are decoded from different counts",
                )
            )
        return max(min(start, total - size), sync)

    def _lit_area(
        self,
        fields: Sequence[Field],
        syncs: Syncs,
        totals: tuple[int, int],
        faults: list[Finding],
        assumed: set[str],
    ) -> tuple[Mode | None, tuple[int, int], tuple[int, int]]:
        """A guide, and the start and size of the picture on each axis, where there is no DE.

        On an axis, the porches stay `assumed` unless light fills the guide's picture to both ends.
        """
        lines = np.concatenate([field.starts[field.second :][: totals[1]] for field in fields])
        colours = self._history.rows(lines, totals[0], fields[-1].span.horizon)
        lit = (colours[..., 0] | colours[..., 1] | colours[..., 2]) != 0
        row_numbers = np.arange(len(lines)) % totals[1]
        if self._lit is None:  # Until the first line is over, the colours may be a reset's.
            lit[0] = False
        if self._lit is None or self._lit[0] != syncs:
            self._lit = syncs, np.zeros(totals[0], bool), np.zeros(totals[1], bool)
        _, across, down = self._lit
        across |= lit.any(axis=0)
        down[row_numbers[lit.any(axis=1)]] = True

        first = fields[0]
        guide = self._guide(syncs, None, (int(across.sum()), int(down.sum()) * len(fields)))
        width, height = (guide.h_active, guide.v_active // len(fields)) if guide else totals
        if guide and width < totals[0] and height < totals[1]:
            left = min(guide.h_sync + guide.h_back, totals[0] - width)
            left = _place(_narrowed(across, self._uncertainty), left, width)
            top = _place(down, min(guide.v_sync + guide.v_back, totals[1] - height), height)
        else:
            left, width = _extent(across, first.h_sync)
            top, height = _extent(down, first.v_sync)
        for axis, is_lit, start, size in (("h", across, left, width), ("v", down, top, height)):
            ends = np.array([start - 1, start, start + size - 1, start + size]) % len(is_lit)
            if not guide or is_lit[ends].tolist() != [False, True, True, False]:
                assumed |= {f"{axis}_{part}" for part in ("active", "front", "back")}
        slack = self._uncertainty
        beside = (np.arange(totals[0]) - left + slack) % totals[0] >= width + 2 * slack
        beyond = (np.arange(totals[1]) - top) % totals[1] >= height
        stray = lit & (beside | beyond[row_numbers, None])
        if stray.any():
            line, clock = divmod(int(stray.argmax()), totals[0])
            most = _RESAMPLED_RIM * width if slack else SLIP
            rim = across[beside].sum() <= most and down[beyond].sum() <= SLIP
            cycles = int(np.count_nonzero(stray))
            faults.append(
                rules.COLOUR_IN_BLANKING.broken(
                    f"the colours are not black in {counted(cycles, 'clock')} of blanking",
                    severity="warning" if rim and not self._expect else "error",
                    cycle=int(lines[line]) + clock,
                    measured=str(tuple(colours[line, clock].tolist())),
                    expected="(0, 0, 0)",
                    cause="the test for the active area is off by one"
                    if rim
                    else "the colours are not gated by the active area; a monitor takes its "
                    "black level from the back porch",
                )
            )
        return guide, (left, top), (width, height)

    def _late_colours(self, rows: Column, width: int, h_total: int, horizon: int) -> list[Finding]:
        """Colours that start black and run on past DE by as many clocks, and no further."""
        where = np.flatnonzero(self._history.rows(rows, h_total, horizon).max(axis=0).max(axis=1))
        if not len(where) or where[-1] - where[0] + 1 != width or where[0] >= width:
            return []
        return [
            rules.PICTURE_SHIFTED.broken(
                f"the colours come {counted(int(where[0]), 'clock')} after de, "
                "which cuts off their end",
                severity="warning",
                signal="de",
                measured=int(where[0]),
                expected=0,
                cause="the colours pass through more registers than de; delay de to match",
            )
        ]

    def raster(self, fields: Sequence[Field], picture: Reading) -> Raster:
        """The whole of the frame that was just read."""
        mode, controls, horizon = picture.mode, self._history.controls, fields[-1].span.horizon
        lines = np.concatenate([field.starts for field in fields])
        cycles = lines[:, None] + np.arange(mode.h_total)

        def asserted(pin: str, level: int | None) -> Column:
            if pin not in controls:
                return np.zeros(cycles.shape, bool)
            return (controls[pin].at(cycles) == level) & (cycles < horizon)

        active = asserted("de", 1)
        if "de" not in controls:
            left, top = mode.h_sync + mode.h_back, mode.v_sync + mode.v_back
            for row in (top, top + len(fields[0].starts) + mode.half_line)[: len(fields)]:
                active[row : row + mode.v_active // len(fields), left : left + mode.h_active] = True
        return Raster(
            colours=self._history.rows(lines, mode.h_total, horizon),
            hsync=asserted("sync_n" if "sync_n" in controls else "hsync", fields[0].h_level),
            vsync=asserted("vsync", self._separator.level),
            active=active,
        )


def _assumed_syncs(
    guide: Mode | None, totals: tuple[int, int], sizes: tuple[int, int]
) -> tuple[tuple[int, int], tuple[int, int]]:
    """Sync widths and picture starts for DE alone: the guide's, or blanking that is all sync."""
    widths = starts = totals[0] - sizes[0], totals[1] - sizes[1]
    if guide:
        starts = (
            min(guide.h_sync + guide.h_back, starts[0]),
            min(guide.v_sync + guide.v_back, starts[1]),
        )
        widths = min(guide.h_sync, starts[0]), min(guide.v_sync, starts[1])
    return widths, starts


def _field_faults(fields: Sequence[Field], pixels: Column) -> list[Finding]:
    first, second = fields
    if first.rows is not None and second.rows is not None:
        second_top = second.top + second.begins_with_half_line
        if second.second and second_top == first.top:
            return [
                rules.SWAPPED_FIELDS.broken(
                    "the picture of the second field starts half a line above the first's",
                    measured=second.top,
                    expected=first.top + 1,
                    cause="the half-line delay is on the vsync of the wrong field",
                )
            ]
        ours = second.width, len(second.rows), second.left, second_top - second.second
        theirs = first.width, len(first.rows), first.left, first.top
        if ours != theirs:
            shape = "{}x{} at clock {} of line {}"
            return [
                rules.UNSTABLE_FRAME.broken(
                    f"the second field's picture is {shape.format(*ours)}, "
                    f"and the first's is {shape.format(*theirs)}",
                    signal="de",
                    measured=shape.format(*ours),
                    expected=shape.format(*theirs),
                    cause="the two fields are decoded with different line numbers",
                )
            ]
    # Rows that are woven the wrong way round have neighbours from three rows away.
    sample = pixels[:, :: max(pixels.shape[1] // 64, 1)].astype(np.int32)
    if not second.second or len(sample) < 64:
        return []
    upper, lower = sample[::2], sample[1::2]
    woven = np.abs(lower[:-1] - upper[1:]).sum()
    swapped = np.abs(upper[:-1] - lower[1:]).sum()
    if 1.25 * swapped >= woven:
        return []
    return [
        rules.SWAPPED_FIELDS.broken(
            "the picture is smoother with its two fields exchanged",
            severity="warning",
            measured="odd rows first",
            expected="even rows first",
            cause="the field flag is inverted where it picks the row",
        )
    ]
