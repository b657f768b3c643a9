"""Clocks of any frequency, and simulated time."""

from dataclasses import dataclass

from cocotb.clock import Clock
from cocotb.simtime import convert

from frontporch.models.channel_link.layout import SLOTS
from frontporch.models.errors import InputError, positive

from .bus import Signal, checked_signal

_ROUNDING = 0.0025
"""The most by which rounding may move a frequency: half of what a video mode allows."""


def step_ns() -> float:
    """The simulator's time step."""
    return float(convert(1, "step", to="ns"))


def to_steps(time_ns: float) -> int:
    """The nearest whole number of time steps, and at least one."""
    return max(1, round(time_ns / step_ns()))


def period_steps(hz: float) -> int:
    """The period of `hz` in whole time steps. Refuses a simulator whose step is too coarse."""
    exact = 1e9 / positive("the frequency in Hz", hz) / step_ns()
    if exact < 2 or abs(round(exact) / exact - 1) > _ROUNDING:
        raise InputError(
            f"a time step of {step_ns():g} ns cannot make {hz / 1e6:g} MHz; "
            "give the design a finer one, such as `timescale 1ns/1ps"
        )
    return round(exact)


@dataclass(frozen=True)
class RunningClock:
    """A clock that has been started. `hz` is its frequency after rounding."""

    hz: float
    _clocks: tuple[Clock, ...]

    def stop(self) -> None:
        """Stop it, with its bit clock, at the present level."""
        for clock in self._clocks:
            clock.stop()


def start_clock(clock: Signal, hz: float, *, bit_clock: Signal | None = None) -> RunningClock:
    """Drive `clock` at `hz`, rounded to whole time steps. It starts low.

    `bit_clock` runs seven times as fast. Its period is the one that is rounded, so every rising
    edge of `clock` meets one of its own, for ever.
    """
    positive("the frequency in Hz", hz)
    signals = [(checked_signal("the clock", clock), 1 if bit_clock is None else SLOTS)]
    if bit_clock is not None:
        signals.append((checked_signal("the bit clock", bit_clock), 1))
    ratio = signals[0][1]
    steps = period_steps(hz * ratio)
    clocks = tuple(Clock(s, steps * n, period_high=steps * n // 2) for s, n in signals)
    for each in clocks:
        each.start(start_high=False)
    return RunningClock(1e9 / (steps * ratio * step_ns()), clocks)
