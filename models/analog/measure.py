"""Measurements on a waveform, as a bench instrument would make them."""

from dataclasses import dataclass

import numpy as np

from ..block import Column
from ..errors import InputError, positive
from .dac import CODES, best_fit
from .raster import find_raster, settled

_KAISER_BETA, _LOBE_BINS = 16.0, 7
"""A window whose leakage is under -120 dB, beyond so many bins from a tone."""

_HARMONICS = range(2, 7)


@dataclass(frozen=True, kw_only=True)
class Levels:
    """The levels of a video signal. `positive_v` is the top of a tri-level sync."""

    tip_v: float
    blanking_v: float
    positive_v: float | None
    peak_v: float

    @property
    def video_to_sync(self) -> float:
        """The picture's height over the sync's: 7 / 3 in a standard signal that reaches white."""
        return (self.peak_v - self.blanking_v) / (self.blanking_v - self.tip_v)


def measure_levels(volts: Column) -> Levels:
    """The levels of a few lines or more of an output that carries sync below its picture."""
    raster, volts = find_raster(volts), settled(volts)
    falls = raster.regular

    def level(offset: int) -> float:
        return float(np.median(volts.take(falls + offset, mode="clip")))

    return Levels(
        tip_v=level(raster.h_sync - 1),
        blanking_v=level(-1),
        positive_v=level(2 * raster.h_sync - 1) if raster.tri_level else None,
        peak_v=float(volts.max()),
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Linearity:
    """A static transfer curve against its best-fit line: INL by code, and DNL by step."""

    lsb_v: float
    inl_lsb: Column
    dnl_lsb: Column


def measure_linearity(codes: Column, volts: Column) -> Linearity:
    """The linearity of an output that gave `volts` for `codes`, row by row, in any order."""
    codes, volts = np.asarray(codes), settled(volts)
    if len(codes) != len(volts) or not np.array_equal(np.unique(codes), CODES):
        raise InputError("linearity needs a voltage for each row, and every code from 0 to 255")
    residue, lsb_v = best_fit(np.bincount(codes, volts) / np.bincount(codes))
    if lsb_v < 1e-9:
        raise InputError("the voltage does not rise with the code; line the two columns up")
    return Linearity(lsb_v=lsb_v, inl_lsb=residue / lsb_v, dnl_lsb=np.diff(residue) / lsb_v)


@dataclass(frozen=True, kw_only=True)
class Tone:
    """A sine and what comes with it. SNR leaves out harmonics 2 to 6, and SINAD counts them."""

    frequency_hz: float
    amplitude_v: float
    snr_db: float
    sinad_db: float
    sfdr_db: float


def measure_tone(volts: Column, *, clock_hz: float, band_hz: float | None = None) -> Tone:
    """The strongest tone up to `band_hz`, which is half the clock unless it is given.

    The record need not hold a whole number of periods. With several samples a clock, the amplitude
    includes the droop of holding each level.
    """
    bin_hz = positive("clock_hz", clock_hz) / max(len(volts), 1)
    top = int(positive("band_hz", clock_hz / 2 if band_hz is None else band_hz) / bin_hz + 1e-6)
    samples = volts.astype(np.float64).ravel()
    top = min(top, len(samples) // 2)
    if top < 16 * _LOBE_BINS or np.ptp(samples) == 0:
        raise InputError("there is too little to measure; pass a longer record of a sine")
    window = np.kaiser(len(samples), _KAISER_BETA)
    power = np.abs(np.fft.rfft((samples - samples.mean()) * window)[: top + 1]) ** 2
    bins = np.arange(top + 1)
    dc = bins <= _LOBE_BINS
    peak = int((power * ~dc).argmax())
    if peak <= 2 * _LOBE_BINS:
        raise InputError("the tone is too slow for the record; pass at least 15 periods")
    carrier = abs(bins - peak) <= _LOBE_BINS
    signal = power[carrier].sum()
    centre = (bins * power)[carrier].sum() / signal
    rest = ~(dc | carrier)
    noise = rest.copy()
    for order in _HARMONICS:
        folded = abs(order * centre - len(volts) * round(order * centre / len(volts)))
        noise &= abs(bins - folded) > _LOBE_BINS
    # The bins that were set aside have their share of the noise too.
    floor = power[noise].mean()
    # Five bins hold nearly all of a spur, wherever between two bins it falls.
    spur, tone = (np.convolve(power * part, np.ones(5)).max() for part in (rest, carrier))
    return Tone(
        frequency_hz=float(centre * bin_hz),
        amplitude_v=float(2 * np.sqrt(signal / (len(samples) * (window**2).sum()))),
        snr_db=_db(signal / (floor * len(bins))),
        sinad_db=_db(signal / (power[rest].sum() + floor * (~rest).sum())),
        sfdr_db=_db(tone / spur),
    )


def _db(power_ratio: float) -> float:
    return float(10 * np.log10(power_ratio))


@dataclass(frozen=True, kw_only=True)
class Step:
    """A step's 50 % instant, its time from 10 to 90 %, and from 50 % until it stays within 2 %."""

    middle_ns: float
    edge_ns: float
    settling_ns: float


def measure_step(time_ns: Column, volts: Column) -> Step:
    """The one step, up or down, between the first and the last sample."""
    times, volts = time_ns.ravel(), volts.ravel().astype(np.float64)
    if len(times) != len(volts) or len(volts) < 2 or volts[0] == volts[-1]:
        raise InputError("there is no step; pass a time for each sample, from before it to after")
    left = np.abs((volts - volts[-1]) / (volts[0] - volts[-1]))

    def stays_within(share: float) -> float:
        n = np.flatnonzero(left > share)[-1]
        return float(np.interp(share, left[[n + 1, n]], times[[n + 1, n]]))

    middle = stays_within(0.5)
    return Step(
        middle_ns=middle,
        edge_ns=stays_within(0.1) - stays_within(0.9),
        settling_ns=stays_within(0.02) - middle,
    )
