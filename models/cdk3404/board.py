"""The CDK3404's currents and voltages."""

from dataclasses import dataclass

from ..analog.board import VIDEO_V, DacBoard, to_codes
from ..analog.dac import Dac
from ..block import Block
from .model import SYNC_LSB

GAIN = 0.700 / 37.5 * 348 / 1.25
"""White current over VREF / RREF, from CDK3404 Table 1: 5.20, where the text's formula has 5.31."""

CDK3404 = Dac(
    name="CDK3404",
    pins=("ior", "iog", "iob"),
    white_units=255,
    sync_units=SYNC_LSB,
    # Switching Characteristics, typical.
    delay_ns=1.6,
    rise_ns=0.6,
    fall_ns=0.4,
    settling_ns=2.5,
    skew_ns=0.3,
    # DC Performance, limits.
    inl_lsb=0.5,
    dnl_lsb=0.5,
    gain_mismatch=0.025,
    max_current_ma=30.0,
    # The datasheet has no compliance voltage. The lowest supply is assumed in its place.
    compliance_v=((37.5, 3.0),),
    vref_range_v=(1.0, 1.5),
    limits_source="CDK3404, Recommended Operating Conditions and Electrical Characteristics",
)


@dataclass(frozen=True, kw_only=True)
class Cdk3404Board(DacBoard):
    """A CDK3404's reference, current-setting resistor and load. The defaults are Table 1's."""

    dac = CDK3404
    vref_v: float = 1.25
    rref_ohm: float = 348.0
    gain: float = GAIN

    @property
    def unit_ma(self) -> float:
        """The current of one LSB."""
        return 1000 * self.gain * self.vref_v / self.rref_ohm / 255

    def codes(self, volts: Block, *, sync_on_green: bool = True, span_v: float = VIDEO_V) -> Block:
        """`r g b` as a monitor reads them from the voltages `ior iog iob`.

        The monitor takes the blanking level as black and `span_v` above it as white, so a board
        with the wrong levels gives the wrong brightness. Where SYNC is tied low, green has no
        pedestal: pass `sync_on_green=False`.
        """
        black_v = {"r": 0.0, "g": SYNC_LSB * self.unit_v * sync_on_green, "b": 0.0}
        return Block({c: to_codes(volts[f"io{c}"], black_v[c], span_v) for c in "rgb"})
