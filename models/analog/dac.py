"""A DAC's analog figures as data, and the errors of one sample of the chip."""

from dataclasses import dataclass

import numpy as np

from ..block import Column
from ..errors import InputError, in_range

CODES = np.arange(256)


@dataclass(frozen=True, kw_only=True)
class Dac:
    """What the analog model needs from a triple DAC's datasheet."""

    name: str
    pins: tuple[str, str, str]
    """The outputs for red or Pr, green or Y, and blue or Pb."""
    white_units: int
    """Code 255 above code 0, in the units of the digital model's columns."""
    sync_units: int
    """The pedestal under code 0 on an output that carries sync."""
    delay_ns: float
    """From the clock edge to the middle of a step."""
    rise_ns: float
    fall_ns: float
    """From 90 % to 10 %."""
    settling_ns: float
    """From the middle of a step until it is within 2 %."""
    skew_ns: float = 0.0
    echo: float = 0.0
    """The share of a step that arrives `echo_ns` late, which is how excess droop is modelled."""
    echo_ns: float = 0.0
    inl_lsb: float
    dnl_lsb: float
    gain_mismatch: float
    """The most by which the gains of two outputs differ, as a fraction."""
    max_current_ma: float
    compliance_v: tuple[tuple[float, float], ...]
    """Pairs of a load in ohms and the highest voltage across it."""
    vref_range_v: tuple[float, float] | None = None
    limits_source: str


def best_fit(transfer: Column) -> tuple[Column, float]:
    """How far each code's level lies from the least-squares line, and that line's slope."""
    slope, offset = np.polyfit(CODES, transfer, 1)
    return transfer - (offset + slope * CODES), float(slope)


@dataclass(frozen=True, kw_only=True, eq=False)
class OutputErrors:
    """How one output differs from an ideal one. `inl_lsb` has an entry for each code."""

    inl_lsb: Column
    gain: float = 1.0
    skew_ns: float = 0.0

    def __post_init__(self) -> None:
        if np.shape(self.inl_lsb) != CODES.shape:
            raise InputError(f"inl_lsb has shape {np.shape(self.inl_lsb)}; give 256 values")

    @property
    def dnl_lsb(self) -> Column:
        """The error of each of the 255 steps."""
        return np.diff(self.inl_lsb)


def draw_errors(dac: Dac, seed: int) -> dict[str, OutputErrors]:
    """The errors of one chip, by output pin: random, and within the limits in `dac`."""
    rng = np.random.default_rng(in_range("the seed", seed, 0, 2**64 - 1))
    bits = (CODES[:, None] >> np.arange(8)) & 1
    errors = {}
    for pin in dac.pins:
        # Mismatched current sources make the steps uneven, and output resistance bows the line.
        rough = best_fit(bits @ (rng.normal(size=8) * 2 ** (np.arange(8) / 2)))[0]
        bow = best_fit((CODES - 127.5) ** 2)[0] * rng.choice([-1, 1])
        inl = rough * dac.dnl_lsb / np.abs(np.diff(rough)).max()
        inl += bow * dac.inl_lsb / np.abs(bow).max() / 2
        peaks = np.array([np.abs(inl).max(), np.abs(np.diff(inl)).max()])
        inl *= np.min([dac.inl_lsb, dac.dnl_lsb] / np.maximum(peaks, 1e-12))
        errors[pin] = OutputErrors(
            inl_lsb=inl * rng.uniform(0.5, 1),
            gain=(1 + dac.gain_mismatch) ** rng.uniform(-0.5, 0.5),
            skew_ns=dac.skew_ns * rng.uniform(-0.5, 0.5),
        )
    return errors
