"""Finds the standard mode behind a raster of which only a part is known, or right."""

from dataclasses import dataclass
from functools import lru_cache

from ..video import Mode, standard_modes
from ..video.mode import Polarity
from ..video.mode_match import TOTAL_SLACK

NEAR = 0.02
"""How far a total may be from a mode's, for a monitor to take it for that mode (an assumption)."""

SLIP = 2
"""Clocks or lines by which a picture may overrun its place and only lose its rim."""


@dataclass(frozen=True, kw_only=True)
class Syncs:
    """What the syncs alone say about a frame. None stands for what the pins do not show."""

    h_total: int
    v_total: int
    interlaced: bool
    h_sync: int | None
    v_sync: int | None
    h_polarity: Polarity | None
    v_polarity: Polarity | None

    def distance(self, mode: Mode) -> float:
        """How far the totals are from those of `mode`, as a share of them."""
        if mode.interlaced != self.interlaced:
            return 1.0
        return max(abs(self.h_total / mode.h_total - 1), abs(self.v_total / mode.v_total - 1))

    def resembles(self, mode: Mode) -> bool:
        """Whether the totals are a few counts from those of `mode`, or just one is a little off."""
        off = abs(self.h_total - mode.h_total), abs(self.v_total - mode.v_total)
        return self.distance(mode) <= NEAR and (min(off) == 0 or max(off) <= TOTAL_SLACK)


def clock_error(pixel_clock_hz: float, mode: Mode) -> float:
    """How far a clock is from that of `mode`, as a share of it; 0 if either is not known."""
    known = pixel_clock_hz and mode.pixel_clock_hz
    return abs(pixel_clock_hz / mode.pixel_clock_hz - 1) if known else 0.0


@lru_cache(maxsize=64)
def standard_for(
    syncs: Syncs, clock_hz: int, size: tuple[int, int] | None, lit: tuple[int, int] = (0, 0)
) -> Mode | None:
    """The standard mode that has about these totals, and a picture of `size` if that is known.

    Of modes with the same syncs, it is one with room for `lit` columns and rows.
    """

    def misfit(mode: Mode) -> tuple[float, ...]:
        widths = abs((syncs.h_sync or mode.h_sync) - mode.h_sync) + abs(
            (syncs.v_sync or mode.v_sync) - mode.v_sync
        )
        polarities = (syncs.h_polarity != mode.h_polarity) + (syncs.v_polarity != mode.v_polarity)
        cramped = lit[0] > mode.h_active + SLIP or lit[1] > mode.v_active + SLIP
        return syncs.distance(mode), widths, polarities, cramped, clock_error(clock_hz, mode)

    near = [
        mode
        for mode in standard_modes()
        if syncs.resembles(mode) and size in (None, (mode.h_active, mode.v_active))
    ]
    return min(near, key=misfit, default=None)


@lru_cache(maxsize=64)
def standard_like_fields(h_total: int, lines: int) -> bool:
    """Whether such fields are those of a standard mode that is interlaced with no half line."""
    return any(
        mode.interlaced and (mode.h_total, mode.v_total) == (h_total, 2 * lines)
        for mode in standard_modes()
    )


def one_count_from(measured: Mode) -> Mode | None:
    """The standard mode that differs in a single count, however much: a counter that overruns."""
    counts = [f"{axis}_{part}" for axis in "hv" for part in ("active", "front", "sync", "back")]
    near = [
        mode
        for mode in standard_modes()
        if mode.interlaced == measured.interlaced
        and sum(getattr(mode, count) != getattr(measured, count) for count in counts) == 1
    ]
    return min(near, key=lambda mode: clock_error(measured.pixel_clock_hz, mode), default=None)
