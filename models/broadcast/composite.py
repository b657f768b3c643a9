"""Checks the composite sync of any design against its broadcast format."""

import math

from ..block import Block
from ..errors import InputError
from ..finding import Finding
from ..video import Mode
from ..video.formats import Format, find_format
from .composite_judge import Judge
from .composite_rules import FIELD_LENGTH, NO_FORMAT
from .pulses import Pulse, PulseFinder, VerticalSyncs, mean_line_period, recognise, usual_width

_PULSES_TO_RECOGNISE = 2400
"""Enough for two vertical syncs of any format."""


class CompositeChecker:
    """Reads `sync_n`, and `sync_t`, `blank_n` and `field` where the blocks have them.

    The pins may be sampled at any steady rate, from any point. Without `mode` the format is
    recognised, and small departures in width are warnings. With it, they are errors. Sync alone
    defines which field is which, so it takes `field` or `blank_n` to show that they are swapped.

    `uncertainty` is the cycles by which any edge may be misplaced, as in a logic analyser's
    capture. What that can account for is not reported, and the cycles are taken to be unrelated to
    the pixel clock.
    """

    def __init__(self, *, mode: str | Mode | Format | None = None, uncertainty: float = 0) -> None:
        if not 0 <= uncertainty < math.inf:
            raise InputError(f"uncertainty is {uncertainty}; use 0 or more cycles")
        self._uncertainty = uncertainty
        self._wanted = None if mode is None else find_format(mode)
        self._finder = PulseFinder()
        self._waiting: list[Pulse] = []
        self._judge: Judge | None = None

    @property
    def format(self) -> Format | None:
        """The format that is checked against. It may not be known until `finish`."""
        return self._judge.video if self._judge else self._wanted

    def feed(self, block: Block) -> None:
        """Check the cycles of `block`."""
        for pulse in self._finder(block):
            if self._judge:
                self._judge.take(pulse)
                continue
            self._waiting.append(pulse)
            if len(self._waiting) % _PULSES_TO_RECOGNISE == 0:
                self._begin()
                del self._waiting[:-_PULSES_TO_RECOGNISE]

    def finish(self) -> tuple[Finding, ...]:
        """Everything found, once the signal has ended."""
        if not self._judge and len(self._waiting) > 2:
            self._begin()
        if self._judge:
            return self._judge.finish(self._finder.cycles)
        if len(self._waiting) > 2:
            vsyncs = VerticalSyncs.of(self._waiting, mean_line_period(self._waiting))
            if vsyncs.has_half_lines and vsyncs.field_halves and not vsyncs.alternate:
                lines = vsyncs.field_halves[-1] / 2
                message = (
                    f"a field has {lines:g} lines, with no half line, so the fields do not "
                    "alternate as those of an interlaced format do"
                )
                return (FIELD_LENGTH.broken(message, signal="sync_n", measured=lines),)
        message = "the pulses have no vertical sync, or not that of a broadcast format"
        return (NO_FORMAT.broken(message if self._waiting else "sync_n has no pulses"),)

    def _begin(self) -> None:
        period = mean_line_period(self._waiting)
        if video := self._wanted or recognise(self._waiting, period):
            self._judge = Judge(
                video,
                period,
                usual_width(self._waiting),
                strict=self._wanted is not None,
                uncertainty=self._uncertainty,
            )
            for pulse in self._waiting:
                self._judge.take(pulse)
