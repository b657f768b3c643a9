"""Holds a measured timing against the mode that was expected, or the nearest standard one."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..finding import Finding, Rule, Severity
from ..video import Mode
from ..video.mode_match import TOTAL_SLACK
from ..wording import counted
from . import rules
from .standard import CLOCK_LIMIT, NEAR, Syncs, clock_error, overflows

CLOCK_TOLERANCE = 0.005
"""VESA DMT and CTA-861 allow the pixel clock this much either way."""

_ANALYSER_CLOCK_TOLERANCE = 0.0002
"""How far the crystal of a logic analyser may be off (an assumption)."""

_PARTS = ("total", "active", "front", "sync", "back")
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


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What a measured timing is held against, and how well it is known."""

    mode: Mode
    strict: bool
    """Whether the mode was stated, so that every wrong count is an error."""
    assumed: Collection[str]
    """The figures that the pins do not show. None of them is compared."""
    has_de: bool
    is_resampled: bool = False
    """Whether the rows are a monitor's own pixels, so that only the lines' rate is known."""

    @property
    def name(self) -> str:
        """The mode, as a message calls it."""
        return "the expected mode" if self.mode.name == "custom" else self.mode.name


def departures(measured: Mode, against: Comparison) -> Iterator[Finding]:
    """How `measured` differs from a mode."""
    mode, name = against.mode, against.name
    if measured.interlaced != mode.interlaced:
        ours, theirs = ("interlaced" if m.interlaced else "progressive" for m in (measured, mode))
        yield rules.INTERLACE.broken(
            f"the raster is {ours}; {name} is {theirs}",
            measured=ours,
            expected=theirs,
            cause="interlace needs every other vsync to change in mid-line, and only interlace",
        )
    for axis in "hv":
        figures = {part: getattr(measured, f"{axis}_{part}") for part in (*_PARTS, "polarity")}
        yield from axis_departures(axis, figures, against)
    yield from rate_departure(measured.pixel_clock_hz, measured.h_total, measured, against)


def rate_departure(
    clock_hz: int, h_total: int, measured: Mode | None, against: Comparison
) -> Iterator[Finding]:
    """A finding if the pixel clock is not the mode's. `measured` is None if no frame was seen."""
    mode, error = against.mode, clock_error(clock_hz, against.mode)
    if error <= CLOCK_TOLERANCE + _ANALYSER_CLOCK_TOLERANCE * against.is_resampled:
        return
    ours, theirs, what, unit = clock_hz / 1e6, mode.pixel_clock_hz / 1e6, "pixel clock", "MHz"
    if against.is_resampled:
        ours, theirs = clock_hz / h_total / 1e3, mode.pixel_clock_hz / mode.h_total / 1e3
        what, unit = "line rate", "kHz"
    refresh = f", which gives a refresh rate of {measured.refresh_hz:.1f} Hz" if measured else ""
    # Lines of another length at another rate may be a mode of their own, and not this one.
    is_the_mode = "h_sync" not in against.assumed and abs(h_total - mode.h_total) <= TOTAL_SLACK
    yield rules.PIXEL_CLOCK.broken(
        f"the {what} is {ours:g} {unit}, {error:.1%} from the {theirs:g} {unit} of "
        f"{against.name}{refresh}",
        severity="error" if error > CLOCK_LIMIT and (against.strict or is_the_mode) else "warning",
        measured=clock_hz,
        expected=mode.pixel_clock_hz,
        cause="the clock is not divided or multiplied to the mode's rate"
        if error > CLOCK_LIMIT
        else "the nearest rate that the board's clock gives; most monitors lock to it",
    )


def axis_departures(axis: str, ours: Mapping[str, Any], against: Comparison) -> Iterator[Finding]:
    """How the figures of one axis, `total`, `sync` and so on, differ from a mode's."""
    mode, name = against.mode, against.name
    pin, unit = f"{axis}sync", "clock" if axis == "h" else "line"
    severity: Severity = "error" if against.strict else "warning"
    theirs = {part: getattr(mode, f"{axis}_{part}") for part in _PARTS}
    off = {p: ours[p] - theirs[p] for p in _PARTS if p in ours and ours[p] != theirs[p]}
    has_syncs = f"{axis}_sync" not in against.assumed
    # An assumed picture leaves its place only because light was seen beside that place.
    if not (has_syncs and off.keys() == {"front", "back"}):
        off = {part: by for part, by in off.items() if f"{axis}_{part}" not in against.assumed}
    if off.keys() == {"front", "back"}:
        way = (("left", "right"), ("up", "down"))[axis == "v"][off["back"] > 0]
        cause = f"the picture and {pin} pass through different numbers of registers"
        if ours["front"] == theirs["back"]:
            cause = "the front and back porches are exchanged"
        elif axis == "v" or abs(off["back"]) > 8:
            cause = f"{pin} is decoded at the wrong count"
        shift = counted(abs(off["back"]), unit)
        message = (
            f"the picture is shifted {way} by {shift} against {pin}: the front and back porches "
            f"are {ours['front']} and {ours['back']}; {name} has {theirs['front']} and "
            f"{theirs['back']}"
        )
        if f"{axis}_back" in against.assumed:
            message = (
                f"the picture is shifted {way} by at least {shift} against {pin}: "
                f"it reaches that far into a porch of {name}"
            )
            if ours["front"] != theirs["back"]:
                cause = f"{pin} is decoded at the wrong count, or the two are delayed unlike"
        yield rules.PICTURE_SHIFTED.broken(
            message,
            severity=severity,
            signal=pin,
            measured=ours["back"],
            expected=theirs["back"],
            cause=cause,
        )
        off = {}
    for part, by in off.items():
        rule, what = _COUNTS[f"{axis}_{part}"]
        overflow = part == "total" and overflows(ours[part], theirs[part])
        if overflow:
            fault = "is too narrow" if by < 0 else "never meets its end count"
            cause = f"the counter {fault}: {ours[part].bit_length() - 1} bits wrap at {ours[part]}"
        elif abs(by) > 1:
            cause = "a timing constant is wrong, or belongs to another mode"
        elif part == "total":
            cause = f"the counter wraps one count {'late' if by > 0 else 'early'}"
        else:
            cause = "a comparison is off by one, such as <= for <"
        far_off = part == "total" and abs(by) > NEAR * theirs[part] and "active" not in off
        breaks = has_syncs and far_off and (overflow or against.has_de)
        yield rule.broken(
            f"{what} is {counted(ours[part], unit)}; {name} has {theirs[part]}",
            severity="error" if breaks else severity,
            signal=pin if part == "sync" else None,
            measured=ours[part],
            expected=theirs[part],
            cause=cause,
        )
    seen, wanted = ours.get("polarity"), getattr(mode, f"{axis}_polarity")
    if seen not in (None, wanted) and f"{axis}_polarity" not in against.assumed:
        words = {"+": "active high", "-": "active low"}
        yield (rules.H_POLARITY if axis == "h" else rules.V_POLARITY).broken(
            f"{pin} is {words[seen]}; in {name} it is {words[wanted]}",
            severity=severity,
            signal=pin,
            measured=seen,
            expected=wanted,
            cause=f"{pin} is inverted",
        )


def assumptions(syncs: Syncs, assumed: Collection[str], guide: Mode | None) -> Iterator[Finding]:
    """A note of what the pins cannot show, if there is anything."""
    source = f"taken from {guide.name}" if guide and guide.name != "custom" else "as expected"
    notes = []
    if syncs.h_sync is None:
        how = f"they are {source}" if guide else "all blanking counts as sync"
        notes.append(f"de alone shows no porches or syncs, so {how}")
    elif syncs.h_polarity is None:
        notes.append("composite sync does not show the polarity of each axis")
    if "h_active" in assumed or "v_active" in assumed:
        how = source if guide else "those of the lit area"
        notes.append(f"with no de, the picture's size and the porches are {how}")
    if syncs.interlaced and syncs.v_total % 2 == 0:
        notes.append("the fields are alike, so the first one seen is taken to hold the top row")
    if notes:
        yield rules.ASSUMED_TIMING.broken("; ".join(notes))
