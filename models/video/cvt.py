"""VESA Coordinated Video Timings.

The constants and the floating-point rounding are those of edid-decode, so the two agree to the kHz.
"""

from math import floor

from ..errors import InputError
from .mode import Mode

CELL = 8
MIN_SYNC_AND_BACK_US = 550
MIN_REDUCED_BLANK_US = 460
V_FRONT = 3
MIN_V_BACK = 7


def cvt_mode(width: int, height: int, rate_hz: float, *, interlaced: bool, reduced: int) -> Mode:
    """The timing for `rate_hz` fields a second. `reduced` is the blanking's version, or 0.

    Before version 2, CVT works in cells of 8 pixels. Any other width is kept, with the blanking
    and the clock of the next multiple of 8 below it.
    """
    if not 1 <= rate_hz <= 1000:
        raise InputError(f"the rate is {rate_hz:g} Hz; use 1 to 1000")
    cells = width if reduced == 2 else width // CELL * CELL
    lines = height // (1 + interlaced)
    if not cells or not lines:
        raise InputError(f"{width}x{height} is too small for CVT; use a modeline")
    half = interlaced / 2
    field_us = 10**6 / rate_hz
    v_sync = _v_sync(width, height)
    v_front = V_FRONT

    if reduced:
        line_us = (field_us - MIN_REDUCED_BLANK_US) / lines
        v_blank = floor(MIN_REDUCED_BLANK_US / line_us) + 1
        if reduced == 1:
            h_front, h_sync, h_back = 48, 32, 80
            v_back = max(v_blank - v_front - v_sync, MIN_V_BACK)
        else:
            h_front, h_sync, h_back = 8, 32, 40
            v_sync, v_back = 8, 6
            v_front = max(v_blank - v_sync - v_back, 1)
        field_lines = lines + v_front + v_sync + v_back + half
        clock_mhz = rate_hz * field_lines * (cells + h_front + h_sync + h_back) / 10**6
    else:
        line_us = (field_us - MIN_SYNC_AND_BACK_US) / (lines + v_front + half)
        v_back = max(floor(MIN_SYNC_AND_BACK_US / line_us) + 1 - v_sync, MIN_V_BACK)
        blank_percent = max(30 - 300 * line_us / 1000, 20)
        h_back = floor(cells * blank_percent / (100 - blank_percent) / (2 * CELL)) * CELL
        h_sync = (cells + 2 * h_back) * 8 // 100 // CELL * CELL
        h_front = h_back - h_sync
        clock_mhz = (cells + 2 * h_back) / line_us

    step_hz = 1000 if reduced == 2 else 250_000
    steps = floor(clock_mhz / (step_hz / 10**6))
    if not h_sync or not steps:
        raise InputError(f"{width}x{height} is too small for CVT at this rate; use a modeline")
    return Mode(
        pixel_clock_hz=steps * step_hz,
        h_active=width,
        h_front=h_front,
        h_sync=h_sync,
        h_back=h_back,
        h_polarity="+" if reduced else "-",
        v_active=height,
        v_front=v_front,
        v_sync=v_sync,
        v_back=v_back,
        v_polarity="-" if reduced else "+",
        interlaced=interlaced,
    )


def _v_sync(width: int, height: int) -> int:
    """The length of vsync tells a display the aspect ratio."""
    for across, down, lines in ((4, 3, 4), (16, 9, 5), (16, 10, 6), (15, 9, 7)):
        if height * across // down == width:
            return lines
    return 7 if 4 * width == 5 * height else 10
