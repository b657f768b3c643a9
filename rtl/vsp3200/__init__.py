"""The digital side of the VSP3200 and VSP3210 CCD signal processors."""

from .chip import Vsp3200, Vsp3210
from .registers import Vsp3200Registers

__all__ = ["Vsp3200", "Vsp3200Registers", "Vsp3210"]
