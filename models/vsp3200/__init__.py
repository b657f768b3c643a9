"""The VSP3200 and VSP3210 CCD signal processors."""

from .analog import Board, adc_code, c_max_f, c_min_f
from .assumptions import Assumptions
from .chip import Chip
from .digital import DigitalSide
from .layout import REGISTERS, Config
from .registers import Registers
from .rules import PinChecker

__all__ = [
    "REGISTERS",
    "Assumptions",
    "Board",
    "Chip",
    "Config",
    "DigitalSide",
    "PinChecker",
    "Registers",
    "adc_code",
    "c_max_f",
    "c_min_f",
]
