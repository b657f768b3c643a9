"""The THS8134's currents and voltages."""

from dataclasses import dataclass

from ..analog.board import Board


@dataclass(frozen=True, kw_only=True)
class Ths8134Board(Board):
    """A THS8134's reference, full-scale resistor and load. The defaults are the nominal ones."""

    outputs = ("agy", "abpb", "arpr")
    vref_v: float = 1.35
    rfs_ohm: float = 430.0

    @property
    def unit_ma(self) -> float:
        """VREF / RFS / 172 (THS8134 Table 4)."""
        return 1000 * self.vref_v / self.rfs_ohm / 172
