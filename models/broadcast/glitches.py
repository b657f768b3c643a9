"""Reports the glitches in composite sync and takes them out, so that nothing else is blamed."""

from collections.abc import Iterator
from dataclasses import replace

from ..finding import FindingLog, Rule
from ..wording import counted
from .composite_rules import POSITION, WIDTH
from .pulses import Pulse

_RUNT = 1 / 3
"""A pulse or a gap of up to this share of the narrowest proper pulse is a glitch."""

_MAX_SUSPECTS = 64
"""The most pulses in a row that are held back as possible glitches."""


class GlitchFilter:
    """Passes on the pulses as they would be without glitches, a pulse or two late.

    A glitch is a runt pulse, a short gap within a pulse, or an extra pulse between two line syncs.
    All times are in cycles: the `period` of a line, the `step` from slot to slot, the `reach` of a
    slot, the width of a `line_sync` and its `slack`, and that of the `narrowest` proper pulse.
    """

    def __init__(
        self,
        log: FindingLog,
        *,
        period: float,
        step: float,
        reach: float,
        line_sync: int,
        slack: float,
        narrowest: float,
    ) -> None:
        self._log, self._period, self._step, self._reach = log, period, step, reach
        self._line_sync, self._slack, self._longest_runt = line_sync, slack, _RUNT * narrowest
        self._open: Pulse | None = None
        """The latest pulse, which may yet go on after a short gap."""
        self._last: Pulse | None = None
        """The last pulse that was passed on, tri-level broad pulses aside."""
        self._is_steady = False
        """Whether that was a line sync, a line after the pulse before it."""
        self._suspects: list[Pulse] = []

    def take(self, pulse: Pulse) -> Iterator[Pulse]:
        """The pulses that are known to be proper, now that `pulse` has come."""
        before, self._open = self._open, pulse
        if before is None:
            return
        if self._are_one(before, pulse):
            gap = counted(pulse.start - before.end, "cycle")
            self._report(WIDTH, f"a glitch of {gap} splits a pulse in two", before.end)
            low = before.low if before.high else pulse.start + pulse.low - before.start
            self._open = replace(before, low=low, high=pulse.end - before.start - low)
        else:
            yield from self._sort(before)

    def finish(self) -> Iterator[Pulse]:
        """The pulses that were still held back."""
        if self._open:
            yield from self._sort(self._open)
        yield from self._settle(None)
        self._open = None

    def _are_one(self, before: Pulse, pulse: Pulse) -> bool:
        gap = pulse.start - before.end
        if not 0 < gap <= self._longest_runt:
            return False
        if self._is_runt(pulse):
            return not self._is_line_sync(before)
        if self._is_runt(before) and self._last:
            return self._off_slot(self._last, before) < self._off_slot(self._last, pulse)
        # However short the gap after a broad pulse, the next slot's pulse is another one.
        return before.width < self._step / 2 or self._off_slot(before, pulse) > self._reach

    def _is_runt(self, pulse: Pulse) -> bool:
        return pulse.width <= self._longest_runt

    def _is_line_sync(self, pulse: Pulse) -> bool:
        return abs(pulse.width - self._line_sync) <= self._slack

    def _off_slot(self, origin: Pulse, pulse: Pulse) -> float:
        return abs((pulse.start - origin.start + self._step / 2) % self._step - self._step / 2)

    def _sort(self, pulse: Pulse) -> Iterator[Pulse]:
        last, is_broad = self._last, pulse.is_broad(self._period)
        is_early = last is not None and pulse.start - last.start < self._period - self._reach
        if self._is_runt(pulse) or (self._is_steady and is_early and not is_broad):
            self._suspects.append(pulse)
            if len(self._suspects) > _MAX_SUSPECTS:
                yield from self._settle(None)
        else:
            yield from self._settle(pulse)
            yield self._passed(pulse)

    def _settle(self, following: Pulse | None) -> Iterator[Pulse]:
        """Decide on the suspects, which lie between the last pulse and the `following` one."""
        suspects, self._suspects = self._suspects, []
        are_extra = False
        if self._last and following and self._is_line_sync(following):
            are_extra = abs(following.start - self._last.start - self._period) <= self._reach
        for pulse in suspects:
            width = counted(pulse.width, "cycle")
            if self._is_runt(pulse):
                self._report(WIDTH, f"there is a runt pulse of {width}", pulse.start)
                if last := self._stands_in_after(pulse, following):
                    yield self._passed(replace(pulse, low=last.low, high=last.high))
            elif are_extra:
                message = f"there is a glitch: an extra pulse of {width} between two line syncs"
                self._report(POSITION, message, pulse.start)
            else:
                yield self._passed(pulse)

    def _stands_in_after(self, runt: Pulse, following: Pulse | None) -> Pulse | None:
        """The last pulse, if the runt is all that there is of the one that should come next."""
        last = self._last
        if not (last and following):
            return None
        in_vsync = not (self._is_line_sync(last) or self._is_line_sync(following))
        due = self._step if in_vsync else self._period
        is_due = abs(runt.start - last.start - due) <= self._reach
        return last if is_due and following.start - runt.start > self._step / 2 else None

    def _passed(self, pulse: Pulse) -> Pulse:
        last = self._last
        if last and last.high and pulse.is_broad(self._period):
            self._is_steady = False
            return pulse
        a_line_later = last and abs(pulse.start - last.start - self._period) <= self._reach
        self._last, self._is_steady = pulse, bool(a_line_later) and self._is_line_sync(pulse)
        return pulse

    def _report(self, rule: Rule, message: str, cycle: int) -> None:
        self._log.add(rule.broken(message, signal="sync_n", cycle=cycle))
