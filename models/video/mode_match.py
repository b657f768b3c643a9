"""Finds the standard mode that a measured raster was meant to be."""

from .mode import Mode
from .mode_table import standards

ACTIVE_SLACK = 2
"""Pixels or lines by which the picture's size may be off."""
TOTAL_SLACK = 4
"""Clocks or lines by which a total may be off: one for each of its four parts."""
ONE_PART_SLACK = 0.02
"""The share by which a total may be off if a single figure is wrong."""
CLOCK_SLACK = 0.05
"""The share by which a clock may be off and still say which rate was meant."""
SLOWED_CLOCK_SLACK = 0.0002
"""The same for a 1000/1001 rate: a clock that is merely a little slow does not mean 59.94 Hz."""


def nearest_mode(measured: Mode) -> Mode | None:
    """The standard mode that `measured` was meant to be, or None if it is a custom one.

    The picture's size and the totals must be nearly right; the syncs may be anywhere and of either
    polarity. The clock, if it is known, chooses among modes with one raster, such as 1080p30 and
    1080p60. Otherwise the most commonplace is taken.
    """
    ranked = []
    for standard in standards():
        mode = standard.mode
        clock_error = abs(measured.pixel_clock_hz / mode.pixel_clock_hz - 1)
        if standard.slowed and clock_error > SLOWED_CLOCK_SLACK:
            continue
        wrong_clock = measured.pixel_clock_hz != 0 and clock_error > CLOCK_SLACK
        errors = [abs(a - b) for a, b in zip(_figures(measured), _figures(mode), strict=True)]
        one_slip = sum(map(bool, errors)) == 1 and not wrong_clock
        if _resembles(measured, mode, ONE_PART_SLACK if one_slip else 0):
            distance = sum(errors) + (measured.half_line != mode.half_line)
            ranked.append(
                ((distance > 0, wrong_clock, distance, min(clock_error, CLOCK_SLACK)), mode)
            )
    return min(ranked, key=lambda pair: pair[0])[1] if ranked else None


def _figures(mode: Mode) -> tuple[int, ...]:
    horizontal = mode.h_active, mode.h_front, mode.h_sync, mode.h_back
    return *horizontal, mode.v_active, mode.v_front, mode.v_sync, mode.v_back


def _resembles(measured: Mode, mode: Mode, share: float) -> bool:
    return (
        measured.interlaced == mode.interlaced
        and abs(measured.h_active - mode.h_active) <= ACTIVE_SLACK
        and abs(measured.v_active - mode.v_active) <= ACTIVE_SLACK
        and abs(measured.h_total - mode.h_total) <= max(TOTAL_SLACK, share * mode.h_total)
        and abs(measured.v_total - mode.v_total) <= max(TOTAL_SLACK, share * mode.v_total)
    )
