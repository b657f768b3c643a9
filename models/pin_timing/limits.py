"""A datasheet's timing table as data, and the delays of the board in front of the chip."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Literal

from ..errors import InputError, in_range, one_of
from ..finding import Finding, Rule
from ..video import Mode

CONVERSION_RATE = Rule("conversion-rate", "A mode's clock is within the chip's rate.")
NOT_CHECKED = Rule("timing-not-checked", "Says which timing a run could not check.", None, "note")


def _check_span(what: str, low: float | None, high: float | None) -> None:
    for value in (low, high):
        if value is not None and not (isinstance(value, Real) and math.isfinite(value)):
            raise InputError(f"{what} has {value!r}; use a finite number")
    if low is not None and high is not None and low > high:
        raise InputError(f"{what} runs from {low} to {high}; give the smaller figure first")


@dataclass(frozen=True)
class Limit:
    """A row of a timing table. Bounds are in ns, in clock periods (0.35T is 0.35), or both."""

    symbol: str
    description: str
    _: KW_ONLY
    min_ns: float | None = None
    max_ns: float | None = None
    min_periods: float | None = None
    max_periods: float | None = None
    source: str

    def __post_init__(self) -> None:
        _check_span(self.symbol, self.min_ns, self.max_ns)
        _check_span(self.symbol, self.min_periods, self.max_periods)
        if {self.min_ns, self.max_ns, self.min_periods, self.max_periods} == {None}:
            raise InputError(f"{self.symbol} has no bound; give it a minimum or a maximum")


@dataclass(frozen=True, kw_only=True)
class PinTiming:
    """The limits of a clocked parallel port, which is sampled at `edge`. None means no limit."""

    chip: str
    edge: Literal["rising", "falling"] = "rising"
    setup: Limit | None = None
    hold: Limit | None = None
    high: Limit | None = None
    low: Limit | None = None
    period: Limit | None = None

    def __post_init__(self) -> None:
        one_of("clock edge", self.edge, ("rising", "falling"))


@dataclass(frozen=True, kw_only=True)
class BoardDelays:
    """What a simulation leaves out between a change in it and the chip's pin.

    `data_ns` is the earliest and the latest arrival of a data or control pin: the FPGA's
    clock-to-output time and the trace. `pins_ns` replaces it for the pins that it names.
    `clock_ns` is the same delay for the clock.
    """

    data_ns: tuple[float, float]
    clock_ns: float = 0.0
    pins_ns: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _check_span("clock_ns", self.clock_ns, None)
        for what, span in (("data_ns", self.data_ns), *self.pins_ns.items()):
            if not isinstance(span, tuple | list) or len(span) != 2 or None in span:
                raise InputError(f"the delay {what} is {span!r}; use (earliest, latest) in ns")
            _check_span(f"the delay {what}", *span)

    def after_clock_ns(self, pin: str) -> tuple[float, float]:
        """How much more than the clock `pin` is delayed, at least and at most."""
        earliest, latest = self.pins_ns.get(pin, self.data_ns)
        return earliest - self.clock_ns, latest - self.clock_ns


def check_rate(timing: PinTiming, mode: Mode, *, clocks_per_pixel: int = 1) -> list[Finding]:
    """Reports a mode whose clock is outside the chip's range.

    `clocks_per_pixel` is 2 where a pixel takes two clocks, as in the THS8134's 1x8 mode.
    """
    clock_hz = mode.pixel_clock_hz * in_range("clocks_per_pixel", clocks_per_pixel, 1, 16)
    limit = timing.period
    if limit is None or not clock_hz:
        why = f"mode {mode.name} has no pixel clock" if limit else "it has no limit on its clock"
        return [NOT_CHECKED.broken(f"the {timing.chip}'s rate was not checked: {why}")]
    for bound_ns, sign, side in ((limit.min_ns, 1, "past"), (limit.max_ns, -1, "below")):
        if bound_ns and sign * (clock_hz - round(1e9 / bound_ns)) > 0:
            doubled = f" ({clocks_per_pixel} clocks a pixel)" if clocks_per_pixel > 1 else ""
            message = (
                f"mode {mode.name} needs a clock of {clock_hz / 1e6:g} MHz{doubled}, "
                f"{side} the {timing.chip}'s {1000 / bound_ns:g} MSPS"
            )
            details = {"measured": clock_hz, "expected": round(1e9 / bound_ns)}
            return [CONVERSION_RATE.broken(message, source=limit.source, **details)]
    return []
