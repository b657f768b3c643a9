"""Finds the standard mode behind a raster of which only a part is known, or right."""

from dataclasses import dataclass
from functools import cache, lru_cache

from ..video import Mode, standard_modes
from ..video.mode import Polarity
from ..video.mode_match import TOTAL_SLACK

NEAR = 0.02
"""How far a total may be from a mode's, for a monitor to take it for that mode (an assumption)."""

SYNC_NEAR = 0.15
"""The same for the width of hsync (an assumption)."""

_ONE_TOTAL_NEAR = 0.1
"""The same for one total, if every other figure is the mode's."""

CLOCK_LIMIT = 0.05
"""Past this error of its rate a monitor is taken not to lock (an assumption: no standard says)."""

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

    def resembles(self, mode: Mode, *, has_de: bool) -> bool:
        """Whether a display would take these syncs for those of `mode`.

        A panel counts clocks. A monitor with no DE has only the proportions of the syncs to go by.
        """
        off = abs(self.h_total - mode.h_total), abs(self.v_total - mode.v_total)
        if self.distance(mode) > NEAR:
            return not has_de and self._has_one_wrong_total(mode)
        if min(off) == 0 or max(off) <= TOTAL_SLACK:
            return True
        return not has_de and abs((self.h_sync or 0) / mode.h_sync - 1) <= SYNC_NEAR

    def _has_one_wrong_total(self, mode: Mode) -> bool:
        """Whether all else is the mode's, as when one counter wraps at the wrong count."""
        if (self.interlaced, self.v_sync) != (mode.interlaced, mode.v_sync):
            return False
        # Where the line is exactly the mode's, its sync need only be near.
        slack = SYNC_NEAR * mode.h_sync if self.h_total == mode.h_total else 0
        if abs((self.h_sync or 0) - mode.h_sync) > slack:
            return False
        totals = (self.h_total, mode.h_total), (self.v_total, mode.v_total)
        wrong = [(ours, theirs) for ours, theirs in totals if ours != theirs]
        if len(wrong) != 1:
            return False
        [(ours, theirs)] = wrong
        return overflows(ours, theirs) or abs(ours / theirs - 1) <= _ONE_TOTAL_NEAR


def overflows(total: int, wanted: int) -> bool:
    """Whether `total` is where a binary counter wraps by itself, next to the count it should."""
    return total.bit_count() == 1 and wanted / 2 < total < 2 * wanted and abs(total - wanted) > 1


def clock_error(pixel_clock_hz: float, mode: Mode) -> float:
    """How far a clock is from that of `mode`, as a share of it; 0 if either is not known."""
    known = pixel_clock_hz and mode.pixel_clock_hz
    return abs(pixel_clock_hz / mode.pixel_clock_hz - 1) if known else 0.0


@cache
def all_modes() -> tuple[Mode, ...]:
    """The standard modes, the smallest first."""
    return tuple(standard_modes())


@lru_cache(maxsize=256)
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
        error = clock_error(clock_hz, mode)
        return syncs.distance(mode), widths, polarities, error > CLOCK_LIMIT, cramped, error

    near = [
        mode
        for mode in all_modes()
        if syncs.resembles(mode, has_de=size is not None)
        and size in (None, (mode.h_active, mode.v_active))
    ]
    return min(near, key=misfit, default=None)


@lru_cache(maxsize=64)
def standard_like_fields(h_total: int, lines: int) -> bool:
    """Whether such fields are those of a standard mode that is interlaced with no half line."""
    return any(
        mode.interlaced and (mode.h_total, mode.v_total) == (h_total, 2 * lines)
        for mode in all_modes()
    )


def one_count_from(measured: Mode) -> Mode | None:
    """The standard mode that differs in a single count, however much: a counter that overruns."""
    counts = [f"{axis}_{part}" for axis in "hv" for part in ("active", "front", "sync", "back")]
    near = [
        mode
        for mode in all_modes()
        if mode.interlaced == measured.interlaced
        and sum(getattr(mode, count) != getattr(measured, count) for count in counts) == 1
    ]
    return min(near, key=lambda mode: clock_error(measured.pixel_clock_hz, mode), default=None)
