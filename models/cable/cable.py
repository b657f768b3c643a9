"""What a cable is like, and whether its levels suit an LVDS receiver."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from ..errors import InputError, in_range, not_negative, one_of
from ..finding import Finding, Rule
from .edges import Lane, lane_names

SWING = Rule(
    "lvds-swing",
    "The differential swing reaches the receiver's thresholds.",
    "DS90CR281/282, LVDS Receiver DC Specifications",
)
COMMON_MODE = Rule(
    "lvds-common-mode",
    "Both wires of a pair stay within the receiver's input range.",
    "DS90CR281/282, Recommended Operating Conditions",
)

THRESHOLD_MV = 100.0
"""VTH, and minus VTL."""
INPUT_RANGE_V = (0.0, 2.4)

SIGMAS = 6.0
"""Where random jitter is cut off, so that an edge cannot arrive before it was sent."""


@dataclass(frozen=True, kw_only=True)
class Cable:
    """A cable of `lanes` data pairs and a clock pair. The default one is perfect.

    A lane is a number or "clock", and is named as at the receiver's end.

    seed             Decides the skews that `length_ft` gives, the jitter and the bit errors.
    skew_ps          How much later each lane arrives. It adds to what `length_ft` gives.
    length_ft        Spreads the pairs at random, the first and last `skew_ps_per_ft` a foot apart
                     (the datasheet gives 10 to 40), and delays all by `delay_ns_per_ft` (assumed).
    jitter_ps        Peak to peak: each edge of each pair moves by up to half of it, uniformly. So
                     a data edge moves by up to `jitter_ps` against the clock.
    jitter_rms_ps    Gaussian jitter of each edge, as well.
    swapped_pairs    The lanes whose P and N are exchanged.
    swapped_lanes    Twos of lanes that are exchanged.
    stuck            The lanes that stay at 0 or 1.
    bit_error_rate   The chance that a bit is inverted: for every data lane, or by lane.
    swing_mv, common_mode_v   At the receiver. The defaults are the DS90CR281's typical ones.
    """

    seed: int = 1
    lanes: int = 4
    skew_ps: Mapping[Lane, float] = field(default_factory=dict)
    length_ft: float = 0.0
    skew_ps_per_ft: float = 40.0
    delay_ns_per_ft: float = 1.5
    jitter_ps: float = 0.0
    jitter_rms_ps: float = 0.0
    swapped_pairs: Collection[Lane] = ()
    swapped_lanes: Collection[tuple[Lane, Lane]] = ()
    stuck: Mapping[Lane, int] = field(default_factory=dict)
    bit_error_rate: float | Mapping[Lane, float] = 0.0
    swing_mv: float = 290.0
    common_mode_v: float = 1.25

    def __post_init__(self) -> None:
        in_range("seed", self.seed, 0, 2**63 - 1)
        in_range("lanes", self.lanes, 1, 8)
        for name in ("length_ft", "skew_ps_per_ft", "delay_ns_per_ft", "swing_mv"):
            not_negative(name, getattr(self, name))
        not_negative("jitter_ps", self.jitter_ps)
        not_negative("jitter_rms_ps", self.jitter_rms_ps)
        for name, kind, example in (
            ("skew_ps", Mapping, "{0: 150, 'clock': -50}"),
            ("stuck", Mapping, "{2: 0}"),
            ("swapped_pairs", Collection, "[1, 'clock']"),
            ("swapped_lanes", Collection, "[(0, 1)]"),
        ):
            if not isinstance(value := getattr(self, name), kind) or isinstance(value, str):
                raise InputError(f"{name} is {value!r}; give it by lane, such as {example}")
        if not all(isinstance(two, tuple | list) and len(two) == 2 for two in self.swapped_lanes):
            raise InputError(f"swapped_lanes is {self.swapped_lanes!r}; use twos, such as [(0, 1)]")
        swapped, rates = [lane for two in self.swapped_lanes for lane in two], self.error_rates()
        for lane in (*self.skew_ps, *self.swapped_pairs, *swapped, *self.stuck, *rates):
            one_of("lane", lane, lane_names(self.lanes))
        for name, value in (
            ("common_mode_v", self.common_mode_v),
            *((f"the skew of lane {lane}", skew) for lane, skew in self.skew_ps.items()),
        ):
            if not isinstance(value, Real) or not math.isfinite(value):
                raise InputError(f"{name} is {value!r}; use a finite number")
        for lane, level in self.stuck.items():
            in_range(f"the level at which lane {lane} is stuck", level, 0, 1)
        for rate in rates.values():
            if not_negative("bit_error_rate", rate) > 1:
                raise InputError(f"bit_error_rate is {rate!r}; use a chance from 0 to 1")

    def error_rates(self) -> Mapping[Lane, float]:
        """`bit_error_rate` by lane."""
        rate = self.bit_error_rate
        return rate if isinstance(rate, Mapping) else dict.fromkeys(range(self.lanes), rate)

    def delays_ns(self) -> dict[Lane, float]:
        """The mean delay of each pair.

        All are made longer alike, if need be, until the earliest edge takes at least 10 ps.
        """
        names = lane_names(self.lanes)
        draw = np.random.default_rng([self.seed, 0]).random(len(names))
        spread = (draw - draw.min()) / np.ptp(draw) * self.length_ft * self.skew_ps_per_ft
        skews = (spread + [self.skew_ps.get(lane, 0.0) for lane in names]) / 1000
        common = max(self.length_ft * self.delay_ns_per_ft, 0.01 + self.reach_ns - skews.min())
        return dict(zip(names, (common + skews).tolist(), strict=True))

    @property
    def reach_ns(self) -> float:
        """The furthest that jitter moves an edge."""
        return (self.jitter_ps / 2 + SIGMAS * self.jitter_rms_ps) / 1000

    def check(self) -> list[Finding]:
        """What is wrong with the levels. If anything is, every lane arrives `FLOATING`."""
        findings = []
        if self.swing_mv < THRESHOLD_MV:
            message = f"the swing is {self.swing_mv:g} mV; the receiver needs {THRESHOLD_MV:g} mV"
            findings.append(SWING.broken(message, measured=self.swing_mv, expected=THRESHOLD_MV))
        for sign, bound in zip((-1, 1), INPUT_RANGE_V, strict=True):
            volts = round(self.common_mode_v + sign * self.swing_mv / 2000, 6)
            if sign * (volts - bound) > 0:
                message = (
                    f"a common mode of {self.common_mode_v:g} V takes a wire to {volts:g} V; "
                    f"the receiver's range ends at {bound:g} V"
                )
                findings.append(COMMON_MODE.broken(message, measured=volts, expected=bound))
        return findings
