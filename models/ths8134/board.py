"""The THS8134's currents and voltages."""

from dataclasses import dataclass

from ..analog.board import DacBoard
from ..analog.dac import Dac
from .model import SYNC, WHITE

# The table "analog (DAC) outputs": typical times but for td(A), which has only a maximum.
THS8134 = Dac(
    name="THS8134",
    pins=("arpr", "agy", "abpb"),
    white_units=WHITE,
    sync_units=SYNC,
    delay_ns=9.0,
    rise_ns=2.0,
    fall_ns=2.0,
    settling_ns=5.0,
    # Fitted to the excess droop of Table 5.
    echo=0.0145,
    echo_ns=17.5,
    inl_lsb=1.2,
    dnl_lsb=1.0,
    gain_mismatch=0.05,
    max_current_ma=1.2 * 26.67,
    compliance_v=((37.5, 1.2), (75.0, 2.4)),
    limits_source="THS8134, analog (DAC) outputs and note 3",
)


@dataclass(frozen=True, kw_only=True)
class Ths8134Board(DacBoard):
    """A THS8134's reference, full-scale resistor and load. The defaults are the nominal ones."""

    dac = THS8134
    vref_v: float = 1.35
    rfs_ohm: float = 430.0

    @property
    def unit_ma(self) -> float:
        """VREF / RFS / 172 (THS8134 Table 4)."""
        return 1000 * self.vref_v / self.rfs_ohm / 172
