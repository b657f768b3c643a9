"""The PLL and the power-down pin, which are alike in both chips."""

from dataclasses import dataclass

import numpy as np

from ..block import Column
from ..cable.edges import EdgeHistory, Edges
from ..errors import not_negative
from ..finding import Finding, FindingLog, Rule
from .data import ChipData

_SOURCE = "DS90CR281/282, Power Sequencing and Powerdown Mode"
NEVER_LOCKED = Rule(
    "ds90cr28x-pll-never-locked", "The chip's PLL locks at some time in the run.", _SOURCE
)
LOCK_LOST = Rule(
    "ds90cr28x-pll-lock-lost",
    "The clock does not pause or jump while the chip is up.",
    _SOURCE,
    "warning",
)
UNKNOWN_INPUT = Rule(
    "ds90cr28x-undriven-input", "An input that the chip samples is not floating or X."
)


def flag(log: FindingLog, rule: Rule, times_ns: Column, message: str, signal: str) -> None:
    """Record that `rule` was broken at `times_ns`, if there are any."""
    if len(times_ns):
        log.add(
            rule.broken(message, signal=signal, time_ns=float(times_ns[0]), count=len(times_ns))
        )


@dataclass(frozen=True)
class Cycles:
    """What the PLL makes of some rising edges, with one entry for each."""

    periods_ns: Column
    """From the edge before. NaN if there was none, or the chip has been down since."""
    regular: Column
    """Whether that period is like the one before it, in the chip's range or not."""
    locked: Column
    ends_ns: Column
    """When the chip next goes down, as far as is known."""


class Pll:
    """Locks at the first rising edge at which the clock has been steady for the lock time.

    A pause, a jump in the period or a power-down ends the lock. The chip works on for its whole
    power-down delay after `pwrdn_n` falls, unless it has not yet seen a clock.
    """

    def __init__(self, chip: ChipData, lock_time_ns: float | None, log: FindingLog) -> None:
        self._chip, self._log = chip, log
        chosen = chip.lock_time_ns if lock_time_ns is None else lock_time_ns
        self.lock_time_ns = not_negative("lock_time_ns", chosen)
        self._pin = EdgeHistory("pwrdn_n", 1)
        self.downs_ns: Column = np.empty(0)
        """The times at which the chip goes down, from the last step's edges on."""
        self._down_from = self._first_rise = np.inf
        self._rise = self._period = np.nan
        self._latest = self._since = -np.inf
        self._longest_ns = -np.inf
        self.locked = False

    def power(self, pwrdn_n: Edges, until_ns: float) -> tuple[Column, Column]:
        """The pin's new changes, for `step`: their times and levels. Floating is low."""
        if len(pwrdn_n):
            self._pin.add(Edges(pwrdn_n.times_ns, pwrdn_n.levels == 1))
        times, levels, _ = self._pin.take(until_ns)
        self._pin.forget(until_ns)
        return times, levels

    def step(self, rises: Column, changes: Column, up: Column) -> Cycles:
        """Follow the clock's next rising edges, and what `power` gave for the same time."""
        chip, slack = self._chip, self._chip.pll_slack
        self._first_rise = rises.min(initial=self._first_rise)
        downs = changes + chip.power_down_ns * (changes > self._first_rise)
        down_from = np.concatenate([[self._down_from], np.where(up, np.inf, downs)])
        self._down_from = down_from[-1]
        pending = self.downs_ns[self.downs_ns > self._latest]
        self.downs_ns = np.concatenate([pending, downs[up == 0]])
        if not len(rises):
            return Cycles(rises, np.empty(0, bool), np.empty(0, bool), rises)

        passed = np.concatenate([[0], self.downs_ns.searchsorted(rises, "right")])
        live = np.where(rises < down_from[changes.searchsorted(rises, "right")], rises, np.nan)
        periods = live - np.concatenate([[self._rise], live[:-1]])
        periods[passed[1:] > passed[:-1]] = np.nan
        regular = abs(periods - np.concatenate([[self._period], periods[:-1]])) <= slack * periods
        steady = (
            regular
            & (periods >= (chip.period.min_ns or 0) * (1 - slack))
            & (periods <= (chip.period.max_ns or np.inf) * (1 + slack))
        )
        since = np.maximum.accumulate(np.where(steady, self._since, rises))
        locked = steady & (rises - since >= self.lock_time_ns)

        lost = np.concatenate([[self.locked], locked[:-1]]) & ~locked & ~np.isnan(periods)
        message = f"the {chip.name} lost its lock: its clock paused or jumped"
        flag(self._log, LOCK_LOST, rises[lost], message, "clk")
        self._longest_ns = (rises - since)[steady].max(initial=self._longest_ns)
        self._latest, self._rise, self._period = rises[-1], live[-1], periods[-1]
        self._since, self.locked = since[-1], bool(locked[-1])
        return Cycles(periods, regular, locked, np.append(self.downs_ns, np.inf)[passed[1:]])

    def finish(self) -> list[Finding]:
        """A finding if there has never been a lock, since the chip then carried nothing."""
        if self._longest_ns >= self.lock_time_ns:
            return []
        cause = "it had no steady clock within its range while pwrdn_n was high"
        if self._longest_ns > 0:
            cause = (
                f"its clock was steady for {self._longest_ns:.0f} ns of the "
                f"{self.lock_time_ns:.0f} ns that it needs; run longer, or shorten lock_time_ns"
            )
        return [NEVER_LOCKED.broken(f"the {self._chip.name} never locked", cause=cause)]
