"""Finds the clock that some edges lie on, and how far a sampling clock makes them jitter."""

from dataclasses import dataclass

import numpy as np

from frontporch.models.block import Column

from .sync_times import Edges, SyncTimes

FEWEST_SLIPS = 4
"""The lines that must be a step off before that is put down to the sampling, and not to a fault."""

_FINEST_GRID = 8
"""The fewest ticks in a step that can still be found once the times have been rounded to ticks."""
_LONGEST_STEPS = 2000
_COARSEST_SAMPLE = 1 / 256
"""The longest step, as a share of the line, that is taken for a sample if no line shows it."""
_ROUNDING = 1 / 16384
"""A step under this share of the line is a simulator's time step, and not an analyser's."""


@dataclass(frozen=True, kw_only=True)
class Unclocked:
    """Says that each row is an instant at which a pin changed, and not the edge of a clock."""

    is_sampled: bool = False
    """Whether a logic analyser is known to have taken them."""
    sample_ticks: float = 0
    """The period of its clock, if that is known."""
    pixel_hz: float = 0
    """The pixel clock, if it was stated."""


def resolution(lengths: Column) -> int:
    """The longest time that all `lengths` are exact multiples of."""
    return max(int(np.gcd.reduce(lengths.astype(np.int64))), 1)


def find_grid(lengths: Column) -> float:
    """The longest step that all `lengths` are multiples of, though rounded to their resolution."""
    tick = resolution(lengths)
    distinct = np.unique(lengths)[:256] / tick
    apart = np.diff(distinct, prepend=0)
    is_rounded = np.count_nonzero(apart[1:] == 1) > 1
    rough = apart[apart > 2].min(initial=np.inf)
    if not is_rounded or distinct[0] <= 2 or not _FINEST_GRID <= rough < np.inf:
        return tick
    distinct = distinct[distinct <= max(_LONGEST_STEPS * rough, distinct[0])]
    longest = distinct[-1]
    steps = longest / np.arange(max(longest // (rough + 2), 1), longest // (rough - 2) + 2)[:4096]
    errors = abs(distinct[:, None] - steps * np.rint(distinct[:, None] / steps)).max(axis=0)
    return float(tick * steps[errors.argmin()]) if errors.min() <= 2 else tick


def slips(edges: Edges, times: SyncTimes, reach: float) -> Column:
    """By how much each line differs from the usual one, where it does by no more than `reach`."""
    off = np.diff(edges.to_level(times.line_pin, times.level)) - times.line
    return np.asarray(off[(off != 0) & (abs(off) <= reach)])


def sampling(
    edges: Edges, times: SyncTimes, rows: Unclocked, *, grid: float, tick: int
) -> tuple[float, float]:
    """The period of the analyser's clock, or 0 if there was none; and how far an edge may jitter.

    Lines that are no whole number of samples differ by one now and then, as do their syncs.
    """
    if rows.sample_ticks:
        return rows.sample_ticks, rows.sample_ticks + tick * bool(rows.sample_ticks % tick)
    is_too_coarse = grid > _COARSEST_SAMPLE * times.line
    if rows.is_sampled and is_too_coarse and (abs(slips(edges, times, 2 * grid)) < grid / 2).all():
        grid = tick  # It is that of a plain picture, and not the analyser's.
    step = grid
    if grid == tick and rows.is_sampled and len(off := slips(edges, times, times.line / 50)):
        step = float(np.percentile(abs(off), 90)) if len(off) >= FEWEST_SLIPS else tick
    reach = step + tick * (step > tick)
    off = abs(slips(edges, times, reach))
    slipped = np.count_nonzero(off > step / 2)
    if rows.is_sampled and (slipped or step < _COARSEST_SAMPLE * times.line):
        return step, reach
    widths = edges.pulses(times.line_pin, times.level)[1]
    width_slips = np.count_nonzero(abs(abs(widths - np.median(widths)) - step) <= step / 2)
    if min(slipped, width_slips) >= FEWEST_SLIPS and step > _ROUNDING * times.line:
        return step, reach
    is_rounded = tick < grid or tick <= _ROUNDING * times.line
    return 0, tick * (is_rounded and len(off) >= FEWEST_SLIPS)
