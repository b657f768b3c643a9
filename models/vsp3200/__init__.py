"""The VSP3200 and VSP3210 CCD signal processors."""

from .analog import Vsp3200Board, adc_code, c_max_f, c_min_f
from .assumptions import Assumptions
from .chip import Vsp3200Chip
from .digital import Vsp3200Model, Vsp3210Model
from .layout import Config
from .registers import Vsp3200RegistersModel
from .rules import Vsp3200Checker

__all__ = [
    "Assumptions",
    "Config",
    "Vsp3200Board",
    "Vsp3200Checker",
    "Vsp3200Chip",
    "Vsp3200Model",
    "Vsp3200RegistersModel",
    "Vsp3210Model",
    "adc_code",
    "c_max_f",
    "c_min_f",
]
