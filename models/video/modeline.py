"""Reads X11 modelines. `Mode.modeline` writes them."""

import re
from dataclasses import replace
from fractions import Fraction

from ..errors import InputError, one_of
from .mode import Mode
from .mode_table import standards

_MODELINE = re.compile(
    r"""(?:modeline\ ?)? (?:"[^"]*"\ ? | '[^']*'\ ? | \d+x\S+\ )?
        (?P<mhz>\d{1,6}(?:\.\d{0,12})?) (?P<figures>(?:\ \d{1,9}){8}) (?P<flags>(?:\ [^\s\d#]+)*)
        (?:\ ?\#.*)?""",
    re.ASCII | re.VERBOSE,
)
_FLAGS = ("+hsync", "-hsync", "+vsync", "-vsync", "interlace")


def read_modeline(text: str) -> Mode:
    """The mode of a modeline that is in lower case, with single spaces."""
    match = _MODELINE.fullmatch(text)
    if not match:
        raise InputError(
            "a modeline is a clock in MHz, eight whole numbers and flags, "
            "as in '25.175 640 656 752 800 480 490 492 525 -hsync -vsync'"
        )
    flags = {one_of("flag", flag, _FLAGS) for flag in match["flags"].split()}
    figures = [int(figure) for figure in match["figures"].split()]
    for axis, (active, start, end, total) in (("h", figures[:4]), ("v", figures[4:])):
        if not 0 < active <= start < end <= total:
            raise InputError(
                f"the {axis} figures are {active} {start} {end} {total}; "
                "they need 0 < active <= sync start < sync end <= total"
            )
        if {f"+{axis}sync", f"-{axis}sync"} <= flags:
            raise InputError(f"it has both +{axis}sync and -{axis}sync; keep one")
    clock_hz = round(Fraction(match["mhz"]) * 10**6)
    if not clock_hz:
        raise InputError("the clock is 0; give it in MHz")

    width, h_start, h_end, h_total, height, v_start, v_end, v_total = figures
    mode = Mode(
        pixel_clock_hz=clock_hz,
        h_active=width,
        h_front=h_start - width,
        h_sync=h_end - h_start,
        h_back=h_total - h_end,
        h_polarity="+" if "+hsync" in flags else "-",
        v_active=height,
        v_front=v_start - height,
        v_sync=v_end - v_start,
        v_back=v_total - v_end,
        v_polarity="+" if "+vsync" in flags else "-",
    )
    return _interlace(mode) if "interlace" in flags else mode


def _interlace(written: Mode) -> Mode:
    """X11 counts the blanking of both fields together; edid-decode writes that of one."""
    for mode in (standard.mode for standard in standards() if standard.mode.interlaced):
        if replace(mode, interlaced=False, v_back=mode.v_back + mode.half_line) == written:
            return mode
    blanking, half_line = divmod(written.v_total - written.v_active, 2)
    v_front, v_sync = written.v_front // 2, max(written.v_sync // 2, 1)
    return replace(
        written,
        interlaced=True,
        half_line=bool(half_line),
        v_front=v_front,
        v_sync=v_sync,
        v_back=blanking - v_front - v_sync,
    )
