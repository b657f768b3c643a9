"""Checks recorded edge times against a timing table."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..block import Column
from ..errors import InputError
from ..finding import Finding, FindingLog, Rule
from .limits import NOT_CHECKED, BoardDelays, Limit, PinTiming

SETUP = Rule("setup-time", "An input is steady for long enough before the clock edge.")
HOLD = Rule("hold-time", "An input is steady for long enough after the clock edge.")
PULSE_WIDTH = Rule("clock-pulse-width", "The clock is high, and low, for long enough.")
DUTY_CYCLE = Rule("clock-duty-cycle", "The clock is high, and low, for a fair part of its period.")
PERIOD = Rule("clock-period", "The clock's period is within the chip's range.")

TOLERANCE_NS = 0.0021
"""A clock is two half periods, each rounded to the simulator's step of 1 ps."""

_SAME_NS = 1e-4
"""Times closer than this are one instant."""


class TimingChecker:
    """Checks set-up, hold, pulse width, duty cycle and period, on edge times that come in chunks.

    A change belongs to the cycle in which the simulation made it, and a change at the very time of
    a clock edge was launched by that edge. `delays` then moves it: one that arrives too late for
    its edge has a negative set-up time. Without `delays`, changes at the time of the edge are not
    checked for hold, and a note says so.
    """

    def __init__(self, timing: PinTiming, *, delays: BoardDelays | None = None) -> None:
        self._timing, self._delays = timing, delays
        self._log = FindingLog()
        self._edge = np.nan  # The latest sampling edge, which began the cycle still open.
        self._cycle = -1
        self._returns = np.empty(0)  # The opposite clock edge in the open cycle.
        self._changes: dict[str, Column] = {}  # The changes in the open cycle.
        self._latest: dict[str, float] = {}
        self._zero_delay = self._pulse_seen = False

    def feed(
        self,
        *,
        rising_ns: ArrayLike = (),
        falling_ns: ArrayLike = (),
        changes_ns: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        """Take the clock's edges and each pin's changes in the next interval.

        A bus counts as one pin. Times are in order, and none is before any of an earlier call.
        """
        rising, falling = self._times("rising_ns", rising_ns), self._times("falling_ns", falling_ns)
        edges, returns = (rising, falling) if self._timing.edge == "rising" else (falling, rising)
        for pin, times in (changes_ns or {}).items():
            before = self._changes.get(pin, np.empty(0))
            self._changes[pin] = np.concatenate([before, self._times(pin, times)])
        self._returns = np.concatenate([self._returns, returns])
        self._close_cycles(edges)

    def finish(self) -> list[Finding]:
        """End the run. Returns the findings in order of time, then the notes."""
        cycles = self._cycle
        self._close_cycles(np.array([np.inf]))
        timing, gaps = self._timing, []
        if cycles < 1:
            gaps.append("timing was not checked: the clock made no whole cycle")
        elif (timing.high or timing.low) and not self._pulse_seen:
            gaps.append("pulse widths were not checked: only one edge of the clock was recorded")
        if cycles >= 1 and (timing.setup or timing.hold):
            if not self._latest.keys() & self._changes.keys():
                gaps.append("set-up and hold were not checked: no input changed")
            elif self._zero_delay:
                gaps.append(
                    "set-up and hold on the board were not checked: inputs change with no delay "
                    "after a clock edge; give the board's delays to check them"
                )
        if unused := sorted((self._delays.pins_ns if self._delays else {}).keys() - self._changes):
            gaps.append(f"pins with a delay were not checked: {', '.join(unused)} never recorded")
        findings = sorted(self._log, key=lambda f: (f.time_ns, f.rule, f.signal))
        return findings + [NOT_CHECKED.broken(f"{timing.chip} {gap}") for gap in gaps]

    def _times(self, what: str, values: ArrayLike) -> Column:
        times = np.asarray(values, np.float64).reshape(-1)
        if len(times):
            steps = np.diff(times, prepend=self._latest.get(what, times[0]))
            if (
                not np.isfinite(times).all()
                or (steps < 0).any()
                or times[0] < self._edge - _SAME_NS
            ):
                raise InputError(f"the times of {what} are out of order; feed them as they happen")
            self._latest[what] = times[-1]
        return times

    def _close_cycles(self, edges: Column) -> None:
        """Check the cycles that `edges` end. An unknown time is NaN, which breaks no limit."""
        starts = np.concatenate([[self._edge], edges])
        ends = np.where(np.isfinite(edges), edges, np.nan)
        self._check_clock(edges, starts, ends)
        for pin in self._changes:
            self._check_pin(pin, edges, starts, ends)
        self._returns = self._returns[self._returns > np.nan_to_num(starts[-1], nan=-np.inf)][-1:]
        self._edge = starts[-1]
        self._cycle += len(edges)

    def _check_clock(self, edges: Column, starts: Column, ends: Column) -> None:
        timing, periods = self._timing, ends - starts[:-1]
        cycles = np.arange(len(edges))
        self._judge(PERIOD, timing.period, "clk", periods, periods, ends, cycles + 1)
        cycles = np.searchsorted(edges, self._returns)
        returns, cycles = self._returns[cycles < len(edges)], cycles[cycles < len(edges)]
        first, second = returns - starts[cycles], ends[cycles] - returns
        second[np.isnan(first)] = np.nan  # The level at time 0 is no pulse.
        self._pulse_seen |= bool(np.isfinite(first).any())
        high, low = (first, second) if timing.edge == "rising" else (second, first)
        for name, limit, widths in (("clk high", timing.high, high), ("clk low", timing.low, low)):
            times = returns if widths is first else ends[cycles]
            self._judge(PULSE_WIDTH, limit, name, widths, periods[cycles], times, cycles)

    def _check_pin(self, pin: str, edges: Column, starts: Column, ends: Column) -> None:
        times = self._changes[pin]
        cycles = np.searchsorted(edges, times + _SAME_NS)
        closed = cycles < len(edges)
        # Only the first and last changes of a cycle matter, so a stopped clock costs no memory.
        waiting = np.unique(times[~closed])
        self._changes[pin] = np.concatenate([waiting[:2], waiting[2:][-2:]])
        times, cycles = times[closed], cycles[closed]
        periods = ends - starts[:-1]
        earliest, latest = self._delays.after_clock_ns(pin) if self._delays else (0.0, 0.0)

        last = np.diff(cycles, append=len(edges)) > 0
        at = cycles[last]
        setup = ends[at] - times[last] - latest
        self._judge(SETUP, self._timing.setup, pin, setup, periods[at], times[last], at + 1)

        if self._delays is None:
            launched = times - starts[cycles] < _SAME_NS
            self._zero_delay |= bool(launched.any() or np.isin(times, self._returns).any())
            times, cycles = times[~launched], cycles[~launched]
        first = np.diff(cycles, prepend=-1) > 0
        at = cycles[first]
        hold = times[first] + earliest - starts[at]
        self._judge(HOLD, self._timing.hold, pin, hold, periods[at], times[first], at)

    def _judge(
        self,
        rule: Rule,
        limit: Limit | None,
        signal: str,
        measured: Column,
        periods: Column,
        times: Column,
        cycles: Column,
    ) -> None:
        if limit is None:
            return
        relative = DUTY_CYCLE if rule is PULSE_WIDTH else rule
        for broken, side, size, scale in (
            (rule, "minimum", limit.min_ns, np.ones_like(measured)),
            (rule, "maximum", limit.max_ns, np.ones_like(measured)),
            (relative, "minimum", limit.min_periods, periods),
            (relative, "maximum", limit.max_periods, periods),
        ):
            bounds = scale * (np.nan if size is None else size)
            excess = bounds - measured if side == "minimum" else measured - bounds
            wrong = np.flatnonzero(excess > TOLERANCE_NS)
            if not len(wrong):
                continue
            n = wrong[0]
            bound = bounds[n]
            rate = f" ({1000 / bound:.4g} MHz)" if rule is PERIOD else ""
            finding = broken.broken(
                f"{signal}: {limit.description} is {measured[n]:.3f} ns; "
                f"the {self._timing.chip}'s {limit.symbol} {side} is {bound:.3f} ns{rate}",
                signal=signal,
                time_ns=float(times[n]),
                cycle=self._cycle + int(cycles[n]),
                measured=round(float(measured[n]), 3),
                expected=round(float(bound), 3),
                source=limit.source,
                count=len(wrong),
            )
            self._log.add(finding)
