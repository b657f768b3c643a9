"""Judges the lines of a run that is too short to hold a frame."""

from dataclasses import dataclass
from typing import Any

from ..finding import Finding
from ..video import Mode
from ..video.mode_match import ACTIVE_SLACK
from .field import line_syncs, picture_rows
from .standard import CLOCK_LIMIT, NEAR, all_modes, clock_error
from .syncs import Separator, Span


@dataclass(frozen=True)
class Lines:
    """The run had `count` lines. `figures` has the `total`, `sync` and so on that they show."""

    count: int
    figures: dict[str, Any]
    faults: list[Finding]

    def nearest(self, clock_hz: int) -> Mode | None:
        """The standard mode that has about these lines, and the same sync or the same width."""
        ours = self.figures

        def misfit(mode: Mode) -> tuple[bool, int, float]:
            counts = sum(
                value != getattr(mode, f"h_{part}") for part, value in self.figures.items()
            )
            error = clock_error(clock_hz, mode)
            return error > CLOCK_LIMIT, counts, error

        near = [
            mode
            for mode in all_modes()
            if abs(ours["total"] / mode.h_total - 1) <= NEAR
            and (
                abs(ours["active"] - mode.h_active) <= ACTIVE_SLACK
                if "active" in ours
                else ours.get("sync") == mode.h_sync or ours["total"] == mode.h_total
            )
        ]
        return min(near, key=misfit, default=None)


def read_lines(separator: Separator) -> Lines | None:
    """The lines in all that is left of the pins; None if there are no steady ones."""
    history, faults = separator.history, list[Finding]()
    if separator.line_pin != "hsync" and separator.level is None:
        return None
    span = Span(history.start + 1, history.start, history.now, history.now)
    found = line_syncs(separator, span, True, faults)
    if found is None:
        return None
    leads, period, width, level = found
    count = separator.lines.toggles // 2
    figures: dict[str, Any] = {"total": period}
    if separator.line_pin == "de":
        # The gaps of a vertical blanking would be taken for long lines.
        return Lines(count, figures | {"active": width}, [])
    figures["sync"] = width
    if separator.line_pin == "sync_n":
        return Lines(count, figures, [])
    figures["polarity"] = "-+"[level]
    whole = Span(int(leads[0]), 0, int(leads[-1]), history.now)
    _, left, active, _ = picture_rows(separator, whole, leads, period, [])
    if active:
        figures |= {"active": active, "back": left - width, "front": period - left - active}
    return Lines(count, figures, faults)
