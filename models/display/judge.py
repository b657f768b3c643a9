"""Holds a measured timing against the mode that was expected, or the nearest standard one."""

from collections.abc import Iterator
from dataclasses import replace

from ..finding import Finding, Rule, Severity
from ..video import Mode
from ..wording import counted
from . import rules
from .standard import NEAR, Syncs, clock_error

CLOCK_TOLERANCE = 0.005
"""VESA DMT and CTA-861 allow the pixel clock this much either way."""

CLOCK_LIMIT = 0.05
"""Past this a monitor is taken not to lock (an assumption: no standard says)."""

_COUNTS: dict[str, tuple[Rule, str]] = {
    "h_total": (rules.H_TOTAL, "a line"),
    "h_active": (rules.H_ACTIVE, "the picture's width"),
    "h_front": (rules.H_FRONT_PORCH, "the horizontal front porch"),
    "h_sync": (rules.H_SYNC_WIDTH, "the hsync pulse"),
    "h_back": (rules.H_BACK_PORCH, "the horizontal back porch"),
    "v_total": (rules.V_TOTAL, "a frame"),
    "v_active": (rules.V_ACTIVE, "the picture's height"),
    "v_front": (rules.V_FRONT_PORCH, "the vertical front porch"),
    "v_sync": (rules.V_SYNC_WIDTH, "the vsync pulse"),
    "v_back": (rules.V_BACK_PORCH, "the vertical back porch"),
}


def named(measured: Mode, *candidates: Mode | None) -> Mode:
    """`measured`, under the name of the first candidate that it is."""
    for mode in candidates:
        if (
            mode
            and replace(measured, pixel_clock_hz=mode.pixel_clock_hz) == mode
            and clock_error(measured.pixel_clock_hz, mode) <= CLOCK_LIMIT
        ):
            return replace(measured, name=mode.name)
    return measured


def describe(mode: Mode) -> str:
    """Every count of a mode, in a few words."""
    return (
        f"{mode.h_active}x{mode.v_active}{'i' * mode.interlaced} in {mode.h_total}x{mode.v_total} "
        f"(h {mode.h_front}/{mode.h_sync}{mode.h_polarity}/{mode.h_back}, "
        f"v {mode.v_front}/{mode.v_sync}{mode.v_polarity}/{mode.v_back})"
    )


def departures(measured: Mode, syncs: Syncs, mode: Mode, strict: bool) -> Iterator[Finding]:
    """How `measured` differs from `mode`. If `strict`, every wrong count is an error."""
    name = "the expected mode" if mode.name == "custom" else mode.name
    if measured.interlaced != mode.interlaced:
        ours, theirs = ("interlaced" if m.interlaced else "progressive" for m in (measured, mode))
        yield rules.INTERLACE.broken(
            f"the raster is {ours}; {name} is {theirs}",
            measured=ours,
            expected=theirs,
            cause="interlace needs every other vsync to change in mid-line, and only interlace",
        )
    for axis in "hv":
        yield from _axis(axis, measured, syncs, mode, name, strict)
    error = clock_error(measured.pixel_clock_hz, mode)
    if error > CLOCK_TOLERANCE:
        breaks = error > CLOCK_LIMIT and (strict or syncs.h_sync is not None)
        yield rules.PIXEL_CLOCK.broken(
            f"the pixel clock is {measured.pixel_clock_hz / 1e6:g} MHz, {error:.1%} from the "
            f"{mode.pixel_clock_hz / 1e6:g} MHz of {name}",
            severity="error" if breaks else "warning",
            measured=measured.pixel_clock_hz,
            expected=mode.pixel_clock_hz,
            cause="the clock is not divided or multiplied to the mode's rate"
            if error > CLOCK_LIMIT
            else "the nearest rate that the board's clock gives; most monitors lock to it",
        )


def _axis(
    axis: str, measured: Mode, syncs: Syncs, mode: Mode, name: str, strict: bool
) -> Iterator[Finding]:
    pin, unit = f"{axis}sync", "clock" if axis == "h" else "line"
    severity: Severity = "error" if strict else "warning"
    parts = ("total", "active", "front", "sync", "back")[: 2 if syncs.h_sync is None else 5]
    ours, theirs = ({p: getattr(m, f"{axis}_{p}") for p in parts} for m in (measured, mode))
    off = {part: ours[part] - theirs[part] for part in parts if ours[part] != theirs[part]}
    if off.keys() == {"front", "back"}:
        way = (("left", "right"), ("up", "down"))[axis == "v"][off["back"] > 0]
        cause = f"the picture and {pin} pass through different numbers of registers"
        if ours["front"] == theirs["back"]:
            cause = "the front and back porches are exchanged"
        elif axis == "v" or abs(off["back"]) > 8:
            cause = f"{pin} is decoded at the wrong count"
        yield rules.PICTURE_SHIFTED.broken(
            f"the picture is shifted {way} by {counted(abs(off['back']), unit)} against {pin}: "
            f"the front and back porches are {ours['front']} and {ours['back']}; "
            f"{name} has {theirs['front']} and {theirs['back']}",
            severity=severity,
            signal=pin,
            measured=ours["back"],
            expected=theirs["back"],
            cause=cause,
        )
        off = {}
    for part, by in off.items():
        rule, what = _COUNTS[f"{axis}_{part}"]
        if abs(by) > 1:
            cause = "a timing constant is wrong, or belongs to another mode"
        elif part == "total":
            cause = f"the counter wraps one count {'late' if by > 0 else 'early'}"
        else:
            cause = "a comparison is off by one, such as <= for <"
        breaks = part == "total" and abs(by) > NEAR * theirs[part] and "active" not in off
        yield rule.broken(
            f"{what} is {counted(ours[part], unit)}; {name} has {theirs[part]}",
            severity="error" if breaks and syncs.h_sync is not None else severity,
            signal=pin if part == "sync" else None,
            measured=ours[part],
            expected=theirs[part],
            cause=cause,
        )
    seen, wanted = getattr(syncs, f"{axis}_polarity"), getattr(mode, f"{axis}_polarity")
    if seen not in (None, wanted):
        words = {"+": "active high", "-": "active low"}
        yield (rules.H_POLARITY if axis == "h" else rules.V_POLARITY).broken(
            f"{pin} is {words[seen]}; in {name} it is {words[wanted]}",
            severity=severity,
            signal=pin,
            measured=seen,
            expected=wanted,
            cause=f"{pin} is inverted",
        )


def assumptions(syncs: Syncs, has_de: bool, guide: Mode | None) -> Iterator[Finding]:
    """A note of what the pins cannot show, if there is anything."""
    source = f"taken from {guide.name}" if guide and guide.name != "custom" else "as expected"
    notes = []
    if syncs.h_sync is None:
        how = f"they are {source}" if guide else "all blanking counts as sync"
        notes.append(f"de alone shows no porches or syncs, so {how}")
    elif syncs.h_polarity is None:
        notes.append("composite sync does not show the polarity of each axis")
    if not has_de:
        notes.append(f"with no de, the picture's size is {source if guide else 'the lit area'}")
    if syncs.interlaced and syncs.v_total % 2 == 0:
        notes.append("the fields are alike, so the first one seen is taken to hold the top row")
    if notes:
        yield rules.ASSUMED_TIMING.broken("; ".join(notes))
