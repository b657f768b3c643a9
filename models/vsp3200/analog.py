"""From the input pins to ADC codes: coupling, clamp, CDS, offset, gain and reference."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..block import Block, Column
from ..errors import InputError, not_negative, positive
from ..stream import Delay, EdgeDetector, Hold
from .digital import CODES
from .layout import GAINS, OFFSETS, field
from .signals import Timebase, at_rows

INPUTS = ("rinp", "ginp", "binp")
FULL_SCALE = 0xFFFF
ZERO_OFFSET = 0x200
OFFSET_STEP_V = 0.5 / ZERO_OFFSET
EXTERNAL_VREF_V = (0.25, 1.75)
SUPPLY_V = 5.0
SWITCH_OHM = 4e3
LEAKAGE_A = 10e-9


@dataclass(frozen=True, kw_only=True)
class Vsp3200Board:
    """What surrounds the chip's analog pins (datasheet Figure 2)."""

    coupling_f: float | None = 0.1e-6
    """CIN. None stands for DC coupling, which needs no clamp."""
    sampling_f: float = 4e-12
    """C1. An assumption: the text gives no value."""
    switch_ohm: float = SWITCH_OHM
    """RSW: the chip's 4 kilohm, plus the impedance of what drives the pin."""
    leakage_a: float = LEAKAGE_A
    """The input's leakage current, assumed to pull the pin down."""
    initial_error_v: float = 0.0
    """How far the pin is from the clamp level at the first reset sample. 0 is a settled CIN."""
    droop_limit_v: float = 1e-3
    """VERROR: a sample after more droop than this counts as taken without a clamp."""
    vref_v: float | None = None
    """What drives VREF in external mode. A column `vref` overrides it."""

    def __post_init__(self) -> None:
        if self.coupling_f is not None:
            positive("coupling_f", self.coupling_f)
        if self.vref_v is not None:
            not_negative("vref_v", self.vref_v)
        for name in ("switch_ohm", "droop_limit_v"):
            positive(name, getattr(self, name))
        for name in ("sampling_f", "leakage_a"):
            not_negative(name, getattr(self, name))
        not_negative("the size of initial_error_v", abs(self.initial_error_v))

    @property
    def divider(self) -> float:
        """The share of the signal that passes the capacitors: CIN / (CIN + C1)."""
        return 1 / (1 + self.sampling_f / self.coupling_f) if self.coupling_f else 1.0

    @property
    def droop_v_per_ns(self) -> float:
        """How fast an unclamped pin sinks."""
        return self.leakage_a / self.coupling_f * 1e-9 if self.coupling_f else 0.0


def c_max_f(
    *, clamp_s: float, pixels: int, droop_v: float, error_v: float, switch_ohm: float = SWITCH_OHM
) -> float:
    """CMAX: the largest CIN that `pixels` pulses of `clamp_s` bring from `droop_v` to `error_v`."""
    if positive("droop_v", droop_v) <= positive("error_v", error_v):
        raise InputError(f"droop_v is {droop_v!r}; use more than error_v, which is {error_v!r}")
    charging_s = positive("clamp_s", clamp_s) * positive("pixels", pixels)
    return charging_s / (positive("switch_ohm", switch_ohm) * math.log(droop_v / error_v))


def c_min_f(*, period_s: float, error_v: float, leakage_a: float = LEAKAGE_A) -> float:
    """CMIN: the smallest CIN that droops by no more than `error_v` between clamp pulses."""
    charge = not_negative("leakage_a", leakage_a) * positive("period_s", period_s)
    return charge / positive("error_v", error_v)


def pga_gain(code: ArrayLike) -> Column:
    """The gain for a gain register's value: 80 / (80 - GC)."""
    return 80 / (80 - np.asarray(code, float))


def adc_code(
    signal_v: ArrayLike, offset: ArrayLike = ZERO_OFFSET, gain: ArrayLike = 0, vref_v: ArrayLike = 1
) -> Column:
    """The code for a CDS output of `signal_v`, given the offset and gain registers' values."""
    offset_v = (np.asarray(offset, float) - ZERO_OFFSET) * OFFSET_STEP_V
    share = (signal_v + offset_v) * pga_gain(gain) / (2 * np.asarray(vref_v, float))
    return np.clip(np.rint(share * (FULL_SCALE + 1)), 0, FULL_SCALE).astype(np.uint16)


def reference_v(cfg: ArrayLike, external_v: ArrayLike) -> Column:
    """VREF under a configuration. An external one out of range acts as the nearest limit."""
    cfg = np.asarray(cfg)
    internal = np.where(field(cfg, "high_reference"), 1.5, 1.0)
    external = np.clip(np.asarray(external_v, float), *EXTERNAL_VREF_V)
    return np.where(field(cfg, "external_reference"), external, internal)


def external_v(block: Block, board: Vsp3200Board) -> Column:
    """What drives the VREF pin in each row, with 0 V for nothing."""
    if "vref" in block:
        return block["vref"].astype(float)
    return np.full(len(block), board.vref_v or 0.0, float)


def _recur(keep: Column, add: Column, start: Column) -> Column:
    """x[k] = keep[k] * x[k - 1] + add[k] for every k, as a prefix scan in log2(k) passes."""
    keep, add = keep[:, 0].copy(), add.T.copy()  # Channels first: the passes then run along rows.
    reach = 1
    while reach < len(keep):
        add[:, reach:] += keep[reach:] * add[:, :-reach]
        keep[reach:] = keep[reach:] * keep[:-reach]
        reach *= 2
    return keep[:, None] * start + add.T


class AnalogSide:
    """`step` takes `ck1`, `ck2`, `clp`, the inputs in volts and the registers, and gives codes.

    The voltage across CIN is worked out only where something happens: at both ends of a clamp
    pulse, and at the two samples. A pulse sees the input as it was in its last row.
    """

    def __init__(self, board: Vsp3200Board, row_ns: float | None) -> None:
        self._board = board
        self._time = Timebase(row_ns)
        self._ck1, self._ck2, self._clamp = EdgeDetector(), EdgeDetector(), EdgeDetector()
        self._last_input_v = [0.0] * len(INPUTS)
        self._clamped, self._cfg, self._event_ns = Delay(), Delay(), Delay()
        self._across_v: Column | None = None
        self._reset_v, self._signal_v = Hold(), Hold()
        self._settings = [Delay() for _ in range(1 + len(OFFSETS) + len(GAINS) + 1)]
        self._codes = Hold()
        self.reset_level_v: Column = np.zeros(len(INPUTS))

    def step(self, block: Block, /) -> Block:
        """What the ADC would give for each channel during the rows of `block`."""
        reset, video = self._ck1(block["ck1"])[1], self._ck2(block["ck2"])[1]
        clamped = (block["clp"] != 0) & (block["ck1"] != 0)
        events = reset | video | np.logical_or(*self._clamp(clamped))
        rows = np.flatnonzero(events)
        input_v = np.stack([block[name].take(rows - 1) for name in INPUTS], 1).astype(float)
        input_v[: np.searchsorted(rows, 1)] = self._last_input_v
        if len(block):
            self._last_input_v = [float(block[name][-1]) for name in INPUTS]
        pin_v = input_v - self._capacitor_v(block, rows, input_v, clamped, reset[rows])
        pin_v = np.clip(pin_v, 0, SUPPLY_V)

        reset_v = self._reset_v(pin_v, reset[rows])
        if len(rows):
            self.reset_level_v = reset_v[-1].copy()
        # Whole nanovolts, so that the scan's rounding cannot make a code depend on the cuts.
        signal_v = np.round((reset_v - pin_v)[video[rows]] * self._board.divider, 9)
        return self._convert(block, video, signal_v)

    def _capacitor_v(
        self, block: Block, rows: Column, input_v: Column, clamped: Column, reset: Column
    ) -> Column:
        """The voltage across CIN at each of `rows`."""
        board, across_v = self._board, np.zeros_like(input_v)
        now_ns = self._time(block)[rows]
        if board.coupling_f is None:
            return across_v
        elapsed_ns = (now_ns - self._event_ns(now_ns))[:, None]
        was_clamped = self._clamped(clamped)[rows, None]
        clamp_v = np.where(field(self._cfg(block["cfg"])[rows, None], "high_reference"), 3.0, 2.5)
        settled_v = input_v - clamp_v
        tau_ns = board.switch_ohm * board.coupling_f * 1e9
        keep = np.where(was_clamped, np.exp(-elapsed_ns / tau_ns), 1.0)
        add = np.where(was_clamped, (1 - keep) * settled_v, board.droop_v_per_ns * elapsed_ns)
        first = 0
        if self._across_v is None:
            if not reset.any():
                return across_v
            first = int(reset.argmax())
            keep[first], add[first] = 0, settled_v[first] - board.initial_error_v
            self._across_v = np.zeros(len(INPUTS))
        if len(rows):
            across_v[first:] = _recur(keep[first:], add[first:], self._across_v)
            self._across_v = across_v[-1].copy()
        return across_v

    def _convert(self, block: Block, video: Column, signal_v: Column) -> Block:
        """The codes, worked out again whenever a sample or a setting is new."""
        cfg, vref_v = block["cfg"], external_v(block, self._board)
        offsets, gains = ([block[r.name] for r in group] for group in (OFFSETS, GAINS))
        changed = video.copy()
        for before, setting in zip(self._settings, (cfg, vref_v, *offsets, *gains), strict=True):
            changed |= before(setting) != setting
        rows = np.flatnonzero(changed)
        codes = adc_code(
            self._signal_v(at_rows(video[rows], signal_v), video[rows]),
            np.stack([values[rows] for values in offsets], 1),
            np.stack([values[rows] for values in gains], 1),
            reference_v(cfg[rows], vref_v[rows])[:, None],
        )
        held = self._codes(at_rows(changed, codes), changed)
        return Block({name: held[:, channel] for channel, name in enumerate(CODES)})
