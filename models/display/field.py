"""Measures one field from its edges, and finds the lines that are out of step."""

from dataclasses import dataclass, field

import numpy as np

from ..block import Column
from ..finding import Finding
from ..wording import counted
from . import rules
from .pin_history import OPEN, commonest
from .syncs import Separator, Span

_GLITCH = "the pin is decoded by combinational logic, or two conditions drive it; register it"


@dataclass(kw_only=True)
class Field:
    """What the edges say about one field. Cycles count from the start of the run."""

    span: Span
    starts: Column
    """The first cycle of each line, from the one that vsync belongs to."""
    h_total: int
    h_sync: int
    h_level: int
    v_sync: int
    half_lines: int
    """The length of the field."""
    second: bool
    """Whether its vsync changes in mid-line, as that of the second field of a frame does."""
    vsync_delay: int
    """Clocks from where vsync should change to where it does."""
    phases: tuple[int, int]
    """Clocks from the start of a line to this field's vertical sync, and to the next one's."""
    rows: Column | None = None
    """With DE: the first cycle of each row of the picture."""
    left: int = 0
    top: int = 0
    width: int = 0
    begins_with_half_line: bool = False
    faults: list[Finding] = field(default_factory=list)


def _odd_ones(
    faults: list[Finding], pin: str, what: str, values: Column, cycles: Column, cause: str
) -> int:
    """Report those of `values` that differ from the usual one, and return that."""
    usual = commonest(values)
    odd = np.flatnonzero(values != usual)
    if len(odd):
        value = int(values[odd[0]])
        faults.append(
            rules.UNSTABLE_LINE.broken(
                f"{what} is {counted(value, 'clock')}, where it is usually {usual}",
                signal=pin,
                cycle=int(cycles[odd[0]]),
                measured=value,
                expected=usual,
                cause=cause,
                count=len(odd),
            )
        )
    return usual


def _runts(faults: list[Finding], pin: str, cycles: Column, widths: Column, usual: int) -> None:
    if len(cycles):
        faults.append(
            rules.RUNT_PULSE.broken(
                f"{pin} has a glitch of {counted(int(widths[0]), 'clock')}; "
                f"its pulses last {usual}",
                signal=pin,
                cycle=int(cycles[0]),
                measured=int(widths[0]),
                expected=usual,
                cause=_GLITCH,
                count=len(cycles),
            )
        )


def _without_runts(
    faults: list[Finding], pin: str, leads: Column, trails: Column
) -> tuple[Column, Column]:
    """Bridge the short gaps in the pulses of a pin, and drop the short pulses between them."""
    if len(leads) < 3:
        return leads, trails
    usual = commonest(trails - leads)
    gaps = leads[1:] - trails[:-1]
    split = (2 * gaps < commonest(gaps)) & (trails[1:] - leads[:-1] <= usual)
    _runts(faults, pin, trails[:-1][split], gaps[split], usual)
    leads, trails = leads[np.append(True, ~split)], trails[np.append(~split, True)]
    short = 2 * (trails - leads) <= usual
    _runts(faults, pin, leads[short], (trails - leads)[short], usual)
    return leads[~short], trails[~short]


def line_syncs(
    separator: Separator, span: Span, first: bool, faults: list[Finding]
) -> tuple[Column, int, int, int] | None:
    """The leading edges of the line syncs, and their period, width and level."""
    pin, level = separator.line_pin, separator.line_level(span)
    leads, trails = separator.lines.runs(level, span.start, span.horizon)
    if pin == "sync_n":
        keep = (leads > span.sync_end) & (trails < span.stop)
    else:
        keep = (leads <= span.stop) & (trails < OPEN)
    leads, trails = leads[keep], trails[keep]
    if len(leads) < 2:
        return None
    if pin == "sync_n":  # Equalizing pulses, and what is left of a vsync, are not line syncs.
        wide = trails - leads == commonest(trails - leads)
        paired = wide[:-1] & wide[1:] & (np.diff(leads) == commonest(np.diff(leads)))
        plain = np.flatnonzero(np.append(paired, False) | np.append(False, paired))
        if not len(plain):
            return None
        leads, trails = leads[plain[0] : plain[-1] + 1], trails[plain[0] : plain[-1] + 1]
    elif first and len(leads) > 2 and pin == "hsync":  # A reset may have distorted one line.
        leads, trails = leads[1:], trails[1:]
    leads, trails = _without_runts(faults, pin, leads, trails)
    if len(leads) < 2:
        return None
    cause = "the line counter is reset or held by something other than its own end count"
    period = _odd_ones(faults, pin, "a line", np.diff(leads), leads, cause)
    cause = f"{pin} depends on more than the position in the line"
    return (
        leads,
        period,
        _odd_ones(faults, pin, f"a pulse of {pin}", trails - leads, leads, cause),
        level,
    )


def read_field(separator: Separator, span: Span, first: bool) -> Field | None:
    """Measure a field. None if it has no lines to speak of."""
    faults: list[Finding] = []
    found = line_syncs(separator, span, first, faults)
    if found is None:
        return None
    leads, period, h_sync, level = found
    # As in a monitor, the line oscillator runs on where there are no pulses to lock to.
    before = np.arange(leads[0] - period, span.start - 2 * period, -period)[::-1]
    after = np.arange(leads[-1] + period, span.stop + 2 * period, period)
    grid = np.concatenate([before, leads, after])

    edges = np.array([span.start, span.stop])
    lines = np.searchsorted(grid, edges, "right") - 1
    phases = edges - grid[lines]
    length = span.sync_end - span.start
    if separator.line_pin == "sync_n":  # An XOR hides the edge that falls on hsync's own.
        v_sync = -(-(length - h_sync) // period)
        faults += _moved_edges(separator, span, grid, h_sync)
        phases[phases == h_sync] = 0
    else:
        v_sync = (2 * length + period) // (2 * period)
    half_lines = round(2 * (lines[1] - lines[0] + (phases[1] - phases[0]) / period))
    picture = picture_rows(separator, span, grid, period, faults, interlaced=bool(half_lines % 2))
    rows, left, width, begins_with_half_line = picture
    distances = np.minimum(phases, period - phases)
    second = bool(half_lines % 2 and distances[0] > distances[1])
    # Vsync belongs to the line whose picture comes next, wherever in the blanking it changes.
    middle = left + width / 2 if width else (h_sync + period) / 2
    delay = int(phases[0]) - second * (period // 2)
    late = separator.line_pin != "de" and delay >= (period / 2 if half_lines % 2 else middle)
    line = int(lines[0]) + late
    count = max((half_lines + second) // 2, 1)
    if separator.frame_pin == "vsync":
        _vsync_runts(separator, span, span.start + first * period, period, faults)
    return Field(
        span=span,
        starts=grid[line : line + count],
        h_total=period,
        h_sync=h_sync,
        h_level=level,
        v_sync=max(v_sync, 1),
        half_lines=half_lines,
        second=second,
        vsync_delay=delay - late * period,
        phases=(int(phases[0]), int(phases[1])),
        rows=rows,
        left=left,
        top=int(np.searchsorted(grid, rows[0] + width // 2, "right")) - 1 - line
        if rows is not None and len(rows)
        else 0,
        width=width,
        begins_with_half_line=begins_with_half_line,
        faults=faults,
    )


def _moved_edges(separator: Separator, span: Span, grid: Column, h_sync: int) -> list[Finding]:
    """An XOR of the two syncs inverts the line syncs within vsync, so they lead a pulse late."""
    assert separator.level is not None
    leads, _ = separator.lines.runs(separator.level, span.start, span.sync_end)
    late = leads[leads - grid[np.searchsorted(grid, leads, "right") - 1] == h_sync]
    if not len(late):
        return []
    return [
        rules.LINE_EDGES.broken(
            f"the leading edges of the lines come {counted(h_sync, 'clock')} late in the vertical "
            "sync, which bends the top of a television's picture",
            signal="sync_n",
            cycle=int(late[0]),
            measured=h_sync,
            expected=0,
            cause="the sync is hsync XOR vsync; end each broad pulse before the next line begins",
            count=len(late),
        )
    ]


def _vsync_runts(
    separator: Separator, span: Span, settled: int, period: int, faults: list[Finding]
) -> None:
    assert separator.level is not None
    vsync, usual = separator.history.controls["vsync"], span.sync_end - span.start
    for level, start, stop in (
        (1 - separator.level, settled, span.sync_end),
        (separator.level, span.sync_end, span.stop),
    ):
        leads, trails = vsync.runs(level, start, stop)
        short = trails - leads < period
        _runts(faults, "vsync", leads[short], (trails - leads)[short], usual)


def picture_rows(
    separator: Separator,
    span: Span,
    grid: Column,
    period: int,
    faults: list[Finding],
    *,
    interlaced: bool = False,
) -> tuple[Column | None, int, int, bool]:
    """Where DE starts each row, how far that is into the line, and for how long.

    Last comes whether the first row is a half line.
    """
    de = separator.history.controls.get("de")
    if de is None:
        return None, 0, 0, False
    rises, falls = de.runs(1, span.start - period, span.horizon)
    if len(rises) and falls[-1] == OPEN:  # A row that is cut off is not a short one.
        widths = falls[:-1] - rises[:-1]
        if not len(widths) or span.horizon - rises[-1] < commonest(widths):
            rises, falls = rises[:-1], falls[:-1]
    falls = np.where(falls == OPEN, np.maximum(span.horizon, rises + 1), falls)
    middles = (rises + falls) // 2
    keep = (middles >= span.start) & (middles < span.stop)
    own = faults if separator.line_pin != "de" else []
    rises, falls, begins_with_half_line = rises[keep], falls[keep], False
    if interlaced and len(rises) > 2:
        begins_with_half_line = _complete_half_lines(rises, falls, period)
    rises, falls = _without_runts(own, "de", rises, falls)
    if not len(rises) or commonest(falls - rises) >= period:
        return rises[:0], 0, 0, False
    cause = "de depends on more than the position in the raster"
    width = _odd_ones(own, "de", "a de pulse", falls - rises, rises, cause)
    lines = np.clip(np.searchsorted(grid, rises + width // 2, "right") - 1, 0, None)
    left = _odd_ones(own, "de", "the time from hsync to de", rises - grid[lines], rises, cause)
    if len(rises) > 1 and not own:
        _odd_ones(own, "de", "the time from row to row", np.diff(rises), rises, cause)
    return rises, left, width, begins_with_half_line


def _complete_half_lines(rises: Column, falls: Column, period: int) -> bool:
    """Lengthen a first row that starts in mid-line, and a last one that ends there.

    The 525- and 625-line standards have such rows. Returns whether the first row was one.
    """
    width = commonest(falls - rises)
    is_half = abs(2 * (falls - rises) - width) < width / 3
    if is_half[-1] and rises[-1] - rises[-2] == period:
        falls[-1] = rises[-1] + width
    if is_half[0] and falls[1] - falls[0] == period:
        rises[0] = falls[0] - width
        return True
    return False
