"""Names the mode from the syncs' times and proportions, and only then counts the pixels in a line.

One rule serves a clock that a design divides inside, a design on a clock that is no multiple of
the mode's, a logic analyser and a dump with no clock. The picture has no say in it, except in a
custom mode, where nothing is judged by the number of pixels.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from frontporch.models.display.lines import Lines
from frontporch.models.display.standard import (
    CLOCK_LIMIT,
    NEAR,
    SYNC_NEAR,
    Syncs,
    all_modes,
    clock_error,
    standard_for,
)
from frontporch.models.video import Mode
from frontporch.models.video.mode import MAX_TOTAL
from frontporch.models.video.mode_match import ACTIVE_SLACK

from .sync_times import SyncTimes

MAX_DIVISOR = 16
"""The most clocks that a pixel is found to last."""

ON_CLOCK = 0.005
"""A broadcast line within this share of a multiple of the format's is taken to be on its clock."""

_LINES_NEAR = 0.01
_ACTIVE_NEAR = 0.03
_CLOSE = 0.04
"""The share within which the sync's width must fit, where there is no rate to go by."""
_STATED_RATE = 0.01
"""The share within which the line rate must be a stated mode's, for its clock to be let off."""
_WIDEST = 2.4
"""The aspect ratio past which a picture is taken to repeat its pixels: cinema's is 2.39."""
_FEWEST_MONITOR_LINES = 400
_TELEVISION_HZ = 20e3
"""Line rates below this are those of standard definition."""
_MOST_SAMPLES = 4096
"""The most pixels that a line is cut into where nothing says how many it has."""


class Basis(Enum):
    """What the number of pixels in a line rests on."""

    COUNTED = auto()
    """Whole clocks make the lines of a mode, or a pixel is simply a clock."""
    PROPORTIONS = auto()
    """The lines are cut into the pixels of the mode that they resemble, as a monitor does."""
    GUESS = auto()


@dataclass(frozen=True)
class Lock:
    """A line has `pixels`. `why` says so in words, where that is not plain."""

    pixels: int
    basis: Basis = Basis.COUNTED
    mode: Mode | None = None
    why: str = ""


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """All that a lock goes by. Times are in the unit of `times`."""

    times: SyncTimes
    line_hz: float
    """0 if it is not known."""
    clock: float | None
    """The period of the design's clock, if the rows show it. It may be a tick, at a guess."""
    has_clock: bool
    """Whether it is more than a guess."""
    jitter: float
    """The time by which an edge may be misplaced."""
    is_sampled: bool
    """Whether the edges lie on the clock of an analyser, and not on the design's."""
    grid: float
    """The longest step that every edge so far lies on, those of the colours included."""
    is_detailed: bool
    """Whether the colours change so often that `grid` is likely to be a pixel."""
    stated: Mode | None = None
    stated_pixel: float = 0
    """The length of a pixel, if its clock was stated."""
    likely_divisor: int | None = None
    picture: tuple[int, int] | None = None
    """The width and height of the picture that is expected."""
    has_pixel_clock: bool = False
    is_broadcast: bool = False
    """Whether `stated` is a broadcast format, which may be made from any clock."""


def lock(seen: Evidence) -> Lock:
    """The pixels in a line: by what was stated, then by a standard mode, and by a guess last."""
    if seen.stated_pixel:
        return Lock(round(seen.times.line / seen.stated_pixel), mode=seen.stated)
    totals = _whole_totals(seen)
    if stated := seen.stated:
        slack = ON_CLOCK * stated.h_total if seen.is_broadcast else max(NEAR * stated.h_total, 2)
        if near := [total for total in totals if abs(total - stated.h_total) <= slack]:
            return _counted(min(near, key=lambda total: abs(total - stated.h_total)), stated)
        has_rate = _may_resample(seen) and _rate_error(seen, stated) <= _STATED_RATE
        if seen.is_sampled or seen.is_broadcast or has_rate:
            return _proportional(stated)
    if fits := {total: mode for total in totals if (mode := _standard_at(seen, total))}:
        total = min(fits, key=lambda total: _counted_misfit(seen, total, fits[total]))
        return _counted(total, fits[total])
    if stated and totals:
        total = min(totals, key=lambda total: abs(math.log(total / stated.h_total)))
        return _counted(total, stated)
    if mode := stated or _by_proportions(seen):
        return _proportional(mode)
    return _custom(seen, totals)


def _counted(total: int, mode: Mode) -> Lock:
    return Lock(total, Basis.COUNTED, mode, f"the lines of {mode.name}")


def _proportional(mode: Mode) -> Lock:
    return Lock(mode.h_total, Basis.PROPORTIONS, mode)


def _whole_totals(seen: Evidence) -> list[int]:
    """The numbers of pixels that a line can have, if the edges lie on the pixels' own clock."""
    times = seen.times
    if seen.is_sampled:
        return []
    if seen.has_clock:
        clocks = round(times.line)
        return [clocks // n for n in range(1, MAX_DIVISOR + 1) if clocks % n == 0]
    # With no clock, the total is a mode's, or one at which a pulse is as wide as a mode's.
    widths = {part: width for part in ("sync", "active") if (width := getattr(times, part))}
    totals = {round(times.line / seen.grid), round(times.line / (seen.clock or seen.grid))}
    for mode in (seen.stated,) if seen.stated else all_modes():
        totals.add(mode.h_total)
        totals |= {round(times.line / w * getattr(mode, f"h_{p}")) for p, w in widths.items()}

    def is_whole(total: int) -> bool:
        pixel = times.line / total
        slack = max(seen.jitter, 1e-6 * pixel)
        return all(abs(width - pixel * round(width / pixel)) <= slack for width in widths.values())

    return [total for total in sorted(totals) if 1 < total <= MAX_TOTAL and is_whole(total)]


def _pixels(seen: Evidence, time: float | None, total: int) -> int | None:
    return None if time is None else round(time / seen.times.line * total)


def _lines(times: SyncTimes) -> tuple[int, bool]:
    """The lines in a frame, and whether it is interlaced."""
    assert times.half_lines is not None
    interlaced = bool(times.half_lines % 2)
    return times.half_lines if interlaced else times.half_lines // 2, interlaced


def _standard_at(seen: Evidence, total: int) -> Mode | None:
    """The standard mode that the raster is, if its lines have so many pixels."""
    times, clock_hz = seen.times, round(seen.line_hz * total)
    sync, active = _pixels(seen, times.sync, total), _pixels(seen, times.active, total)
    if times.half_lines is None:
        figures = {"total": total, "sync": sync, "active": active}
        return Lines(0, {part: n for part, n in figures.items() if n}, []).nearest(clock_hz)
    lines, interlaced = _lines(times)
    syncs = Syncs(
        h_total=total,
        v_total=lines,
        interlaced=interlaced,
        h_sync=sync,
        v_sync=times.v_sync,
        h_polarity=None,
        v_polarity=None,
    )
    mode = standard_for(syncs, clock_hz, None)
    if mode and active and abs(active - mode.h_active) > ACTIVE_SLACK and sync != mode.h_sync:
        return None
    return mode


def _counted_misfit(seen: Evidence, total: int, mode: Mode) -> tuple[float, ...]:
    sync = _pixels(seen, seen.times.sync, total) or mode.h_sync
    # Some modes are others with each pixel repeated. The smaller will do if it loses no detail.
    loses_detail = seen.times.line / total > seen.grid + seen.jitter
    return (
        round(abs(total / mode.h_total - 1) + abs(sync / mode.h_sync - 1), 3),
        clock_error(seen.line_hz * total, mode) > CLOCK_LIMIT,
        loses_detail,
        -total if loses_detail else total,
    )


def _rate_error(seen: Evidence, mode: Mode) -> float:
    """How far the line rate is from that of `mode`; infinite if either is not known."""
    if not (seen.line_hz and mode.pixel_clock_hz):
        return math.inf
    return clock_error(seen.line_hz * mode.h_total, mode)


def _may_resample(seen: Evidence) -> bool:
    """Whether the pins are a monitor's, which makes its own clock. A panel takes the design's."""
    is_analog = seen.times.sync is not None and not (seen.times.active or seen.has_pixel_clock)
    return is_analog or not seen.has_clock


def _by_proportions(seen: Evidence) -> Mode | None:
    """The standard mode with this line rate, this number of lines and this share of sync."""
    if not _may_resample(seen):
        return None
    ranked = [(misfit, mode) for mode in all_modes() if (misfit := _misfit(seen, mode))]
    mode = min(ranked, key=lambda pair: pair[0])[1] if ranked else None
    if mode and seen.clock and seen.picture not in (None, (mode.h_active, mode.v_active)):
        return None
    return mode


def _misfit(seen: Evidence, mode: Mode) -> tuple[float, ...] | None:
    """How badly the proportions fit a mode, the gravest first; None if they do not at all."""
    times, blur = seen.times, max(seen.jitter, seen.clock or 0)

    def share_error(width: float | None, pixels: int) -> float:
        due = times.line * pixels / mode.h_total
        return max(abs(width - due) - blur, 0) / due if width else 0

    lines, interlaced = _lines(times) if times.half_lines else (mode.v_total, mode.interlaced)
    if interlaced != mode.interlaced or share_error(times.active, mode.h_active) > _ACTIVE_NEAR:
        return None
    lines_error, rate_error = abs(lines / mode.v_total - 1), _rate_error(seen, mode)
    sync_error = share_error(times.sync, mode.h_sync)
    other_vsync = times.v_sync not in (None, mode.v_sync)
    wrong = (lines_error > _LINES_NEAR) + (rate_error > CLOCK_LIMIT) + (sync_error > SYNC_NEAR)
    if seen.is_sampled:  # There is no other way to the pixels, so one of the three may be a fault.
        fits = wrong <= (1 if times.half_lines else 0) and lines_error < SYNC_NEAR
    elif seen.clock and mode.pixel_clock_hz < _TELEVISION_HZ * mode.h_total:
        fits = False  # A television's line has no set number of pixels.
    elif seen.line_hz:
        fits = not wrong and times.half_lines is not None
    else:
        # A line that is a little longer than the mode's may as well be a wider panel's.
        is_wider = seen.clock is not None and 1 < times.line / seen.clock / mode.h_total < 1.5
        is_close = wrong == 1 and sync_error <= _CLOSE and not other_vsync
        fits = is_close and not is_wider and times.half_lines is not None
    if not fits:
        return None
    rounded = round(sync_error / _CLOSE), round(lines_error, 3), round(min(rate_error, 1), 2)
    return wrong, other_vsync, *rounded


def _custom(seen: Evidence, totals: Iterable[int]) -> Lock:
    """No mode fits. A pixel is one clock, unless that would be plainly wrong."""
    times = seen.times
    if seen.picture and times.active:
        total = round(times.line / times.active * seen.picture[0])
        if seen.is_sampled or total in totals:
            return Lock(total, why="the width of the expected picture")
    finest = round(times.line / seen.grid)
    if seen.is_sampled:
        return Lock(min(finest, _MOST_SAMPLES), Basis.GUESS, why="the analyser's samples")
    if seen.clock is None:
        return Lock(min(finest, MAX_TOTAL), Basis.GUESS, why="the picture's detail")
    clocks = round(times.line / seen.clock)
    if seen.likely_divisor and clocks % seen.likely_divisor == 0:
        return Lock(clocks // seen.likely_divisor, why="the slower clock")
    lines = _lines(times)[0] if times.half_lines else clocks
    is_too_wide = clocks > _WIDEST * lines and not seen.has_pixel_clock
    if finest < clocks and ((is_too_wide and seen.is_detailed) or clocks > MAX_TOTAL):
        return Lock(finest, Basis.GUESS, why="the picture's detail")
    if is_too_wide and times.sync and not times.active and lines >= _FEWEST_MONITOR_LINES:
        # No monitor is so wide. The least divider that mends it loses no detail.
        totals = [total for total in totals if total % finest == 0 and total <= _WIDEST * lines]
        if totals:
            return Lock(max(totals), Basis.GUESS, why="a monitor's proportions")
    return Lock(clocks)
