"""A triple DAC on a board: its currents as voltages, and voltages back as codes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import ClassVar

import numpy as np

from ..block import Block, Column
from ..errors import positive
from ..finding import Finding, Rule
from .dac import Dac

CURRENT_LIMIT = Rule("dac-current-limit", "The full-scale current is within the chip's limit.")
COMPLIANCE = Rule("dac-compliance", "The full-scale voltage is one that the output can drive.")
REFERENCE = Rule("dac-reference", "VREF is within the recommended range.", severity="warning")

VIDEO_V = 0.7
"""From black to white on a standard video input."""


def to_codes(volts: Column, black_v: float | Column = 0.0, span_v: float = VIDEO_V) -> Column:
    """The 8-bit codes that a monitor reads: 0 at `black_v` and below, 255 at `span_v` above it."""
    codes = np.subtract(volts, black_v, dtype=np.float32)
    codes *= 255 / positive("span_v", span_v)
    codes += 0.5
    return np.clip(codes, 0, 255, out=codes).astype(np.uint8)


@dataclass(frozen=True, kw_only=True)
class DacBoard(ABC):
    """The parts around a DAC that set its levels. 37.5 ohm is a doubly terminated 75 ohm line."""

    dac: ClassVar[Dac]
    vref_v: float
    load_ohm: float = 37.5

    def __post_init__(self) -> None:
        for field in fields(self):
            positive(field.name, getattr(self, field.name))

    @property
    @abstractmethod
    def unit_ma(self) -> float:
        """The current of one unit of the model's output columns."""

    @property
    def unit_v(self) -> float:
        """The voltage of one unit of the model's output columns."""
        return self.unit_ma * self.load_ohm / 1000

    def milliamps(self, block: Block) -> Block:
        """The settled currents of the chip's three output columns."""
        return self._scaled(block, self.unit_ma)

    def volts(self, block: Block) -> Block:
        """The settled voltages of the chip's three output columns, across the load."""
        return self._scaled(block, self.unit_v)

    def check(self, *, sync: bool = True) -> list[Finding]:
        """Reports the limits that white would pass. `sync` is false where no output carries it."""
        dac = self.dac
        units = dac.white_units + sync * dac.sync_units
        loads, volts = zip(*dac.compliance_v, strict=True)
        compliance_v = float(np.interp(self.load_ohm, loads, volts))
        findings = [
            rule.broken(
                f"{what} is {value:.4g} {unit}; the {dac.name}'s limit is {limit:.4g} {unit}",
                signal=dac.pins[1],
                measured=round(value, 4),
                expected=round(limit, 4),
                source=dac.limits_source,
                cause=cause,
            )
            for rule, what, value, limit, unit, cause in (
                (
                    CURRENT_LIMIT,
                    "the full-scale current",
                    units * self.unit_ma,
                    dac.max_current_ma,
                    "mA",
                    "VREF is too high for the current-setting resistor",
                ),
                (
                    COMPLIANCE,
                    f"the full-scale voltage across {self.load_ohm:g} ohm",
                    units * self.unit_v,
                    compliance_v,
                    "V",
                    "a termination is missing, or the current is too high for the load",
                ),
            )
            if value > limit * 1.0005  # The datasheets round their limits.
        ]
        if dac.vref_range_v and not dac.vref_range_v[0] <= self.vref_v <= dac.vref_range_v[1]:
            low, high = dac.vref_range_v
            message = f"VREF is {self.vref_v:g} V; the {dac.name} takes {low:g} to {high:g} V"
            findings.append(
                REFERENCE.broken(message, measured=self.vref_v, source=dac.limits_source)
            )
        return findings

    def _scaled(self, block: Block, factor: float) -> Block:
        return Block({n: np.multiply(block[n], factor, dtype=np.float32) for n in self.dac.pins})
