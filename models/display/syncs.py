"""Sync separators: each finds the fields and the line syncs in one kind of interface.

What a separator decides depends only on the edges before a cycle that the edges themselves fix,
so it is the same wherever the blocks were cut.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..block import Column
from ..video.formats import broad_above
from .pin_history import OPEN, ControlPin, PinHistory, commonest

_MORE_LINES_THAN_A_VSYNC = 32
_MORE_LINES_THAN_A_BLANKING = 100


@dataclass(frozen=True)
class Span:
    """One field: from a vertical sync's leading edge up to the next one's."""

    start: int
    sync_end: int
    stop: int
    horizon: int
    """Edges from this cycle on play no part in reading the field."""


class Separator:
    """What the three kinds share. `start` is the leading edge of the field that is under way."""

    line_pin: str
    frame_pin: str

    def __init__(self, history: PinHistory) -> None:
        self.history = history
        self.lines = history.controls[self.line_pin]
        self.start: int | None = None
        self.level: int | None = None
        """The level of `frame_pin` when it is asserted, once that is known."""

    def next_span(self, ended: bool) -> Span | None:
        """The next field, if it is over. `ended` says that no more cycles will come."""
        raise NotImplementedError

    def sync_end(self) -> int:
        """The end of the vertical sync of the field that is under way."""
        raise NotImplementedError

    def line_level(self, span: Span) -> int:
        """The level of `line_pin` when it is asserted."""
        assert self.level is not None
        return self.level


class SeparateSyncs(Separator):
    """Hsync and vsync on pins of their own."""

    line_pin, frame_pin = "hsync", "vsync"

    def __init__(self, history: PinHistory) -> None:
        super().__init__(history)
        self._vsync = history.controls["vsync"]
        self._de = history.controls.get("de")

    def _find_level(self, ended: bool) -> int | None:
        """Vsync is idle in the run that holds the picture or, failing DE, in the longest."""
        starts = self._vsync.starts
        lines = np.diff(self.lines.edges_before(starts)) // 2
        lit = np.diff(self._de.edges_before(starts)) // 2 if self._de else np.zeros_like(lines)
        for run in np.flatnonzero(lines[1:])[:4] + 1:
            # The first run may be only a part of one, so it proves less.
            least = _MORE_LINES_THAN_A_VSYNC if run > 1 else _MORE_LINES_THAN_A_BLANKING
            if lines[run] > lines[run - 1] and (lit[run] or lines[run] > least):
                return 1 - int(self._vsync.at(starts[run]))
        runs = np.flatnonzero(lines[1:])[:4] + 1
        if len(runs) < (1 if ended else 4):
            return None
        score = lit[runs] if lit[runs].any() else np.diff(starts)[runs]
        return 1 - int(self._vsync.at(starts[runs[score.argmax()]]))

    def _pulses(self) -> tuple[Column, Column, int]:
        """The vsync pulses from this field's on, and how many of them are pieces of its own."""
        assert self.level is not None
        leads, trails = self._vsync.runs(self.level, self.start or 0)
        apart = self.lines.edges_before(leads[1:]) - self.lines.edges_before(trails[:-1]) >= 2
        return leads, trails, int(apart.argmax()) + 1 if apart.any() else len(leads)

    def sync_end(self) -> int:
        _, trails, pieces = self._pulses()
        return int(trails[pieces - 1])

    def next_span(self, ended: bool) -> Span | None:
        if self.level is None:
            self.level = self._find_level(ended)
        while self.level is not None:
            leads, trails, pieces = self._pulses()
            if pieces == len(leads):
                return None
            start, end = int(leads[0]), int(trails[pieces - 1])
            low, high = self.lines.edges_before(np.array([start, leads[pieces]]))
            edges = self.lines.starts[1:][low:high]
            line = commonest(edges[2:] - edges[:-2]) if len(edges) > 2 else 2
            wide = np.minimum(trails, self.history.now) - leads >= min(end - start, line) / 2
            if not wide[pieces:].any():
                return None
            following = pieces + int(wide[pieces:].argmax())
            stop, next_end = int(leads[following]), int(trails[following])
            if self.history.now < stop + line and not ended:
                return None
            if self.start is None:
                # A reset may have stretched, clipped or faked the first pulse.
                running = end - int(edges[0])
                whole = start > 0 and (end - start) % line == 0 and running > end - start - line
                if not whole and next_end == OPEN and not ended:
                    return None
                if not whole and next_end - stop != end - start:
                    if running <= line // 4:
                        self._vsync.forget(end + 1)
                        continue
                    start = end - (
                        next_end - stop if next_end < OPEN else -(-running // line) * line
                    )
            self.start = stop
            return Span(start, end, stop, min(stop + line, self.history.now))
        return None

    def line_level(self, span: Span) -> int:
        """The shorter level, unless that is where the picture is."""
        rises, falls = self.lines.runs(1, span.start, span.stop)
        if len(rises) < 2:
            return 0
        level = int(2 * commonest(falls[:-1] - rises[:-1]) < commonest(np.diff(rises)))
        if self._de:
            first, end = self._de.runs(1, span.start, span.stop)
            ends = np.concatenate([first, (first + end)[end < OPEN] // 2, end[end < OPEN] - 1])
            if len(ends) and (self.lines.at(ends) == level).mean() > 0.9:
                return 1 - level
        return level


def _first_steady(
    control: ControlPin, level: int, pulses: int, short: bool
) -> tuple[int, int, int] | None:
    """The cycle by which so many like pulses in a row were seen, their period and their width."""
    leads, trails = control.runs(level, 1)
    if len(leads) <= pulses:
        return None
    periods, widths = np.diff(leads), (trails - leads)[:-1]
    steady = (2 * widths < periods)[: len(periods) - pulses + 1] | (not short)
    for figure in (periods, widths):
        steady &= np.ptp(sliding_window_view(figure, pulses), axis=1) == 0
    first = int(steady.argmax())
    if not steady[first]:
        return None
    return int(leads[first + pulses]), int(periods[first]), int(widths[first])


class CompositeSync(Separator):
    """Both syncs on one pin. Vertical sync is a group of broad pulses."""

    line_pin = frame_pin = "sync_n"
    _period = _broad = 0

    def _groups(self) -> tuple[Column, Column]:
        assert self.level is not None
        leads, trails = self.lines.runs(self.level, self.start or 0)
        broad = np.minimum(trails, self.history.now) - leads >= self._broad
        leads, trails = leads[broad], trails[broad]
        apart = np.flatnonzero(leads[1:] - trails[:-1] > self._period)
        return np.append(leads[:1], leads[apart + 1]), np.append(trails[apart], trails[-1:])

    def sync_end(self) -> int:
        return int(self._groups()[1][0])

    def next_span(self, ended: bool) -> Span | None:
        if self.level is None:
            low = _first_steady(self.lines, 0, 2, short=True)
            high = _first_steady(self.lines, 1, _MORE_LINES_THAN_A_VSYNC, short=True)
            found = [(*steady, level) for level, steady in enumerate((low, high)) if steady]
            if not found:
                return None
            _, self._period, width, self.level = min(found)
            self._broad = int(broad_above(self._period, width)) + 1
        leads, trails = self._groups()
        if len(leads) and leads[0] == 0:  # Held by a reset, or joined in mid-pulse.
            leads, trails = leads[1:], trails[1:]
        if len(leads) < 2 or (self.history.now < leads[1] + self._period and not ended):
            return None
        start, stop = int(leads[0]), int(leads[1])
        is_first_pulse = self.start is None and self.lines.edges_before(start) <= 1
        if start <= self._period or is_first_pulse:
            # The run may have begun in mid-vsync: the next one will tell.
            over = self.history.now > trails[1] + self._period + self._broad
            if not over and not ended:
                return None
            if over and trails[0] - start < trails[1] - stop:
                self.start = stop
                return self.next_span(ended)
        self.start = stop
        return Span(start, int(trails[0]), stop, min(stop + self._period, self.history.now))


class EnableOnly(Separator):
    """DE alone. A field starts with the first line after a gap of more than a line."""

    line_pin = frame_pin = "de"
    _period = 0

    def sync_end(self) -> int:
        assert self.start is not None
        return self.start + self._period

    def next_span(self, ended: bool) -> Span | None:
        if self.level is None:
            steady = _first_steady(self.lines, 1, 1 if ended else 2, short=False)
            if steady is None:
                return None
            self.level, self._period = 1, steady[1]
        falls, rises = self.lines.runs(0)
        tops = rises[(rises - falls > self._period) & (rises < OPEN)]
        tops = tops[tops >= (self.start or 0)]
        if len(tops) < 2:
            return None
        self.start = stop = int(tops[1])
        return Span(int(tops[0]), int(tops[0]) + self._period, stop, stop)
