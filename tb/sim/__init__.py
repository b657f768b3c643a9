"""Icarus and Verilator: finding them, building a design, and moving blocks through it."""

from typing import TYPE_CHECKING

from .. import _lazy_getattr

if TYPE_CHECKING:
    from .design import Design
    from .pin_level import CocotbFailure, run_cocotb
    from .simulation import Simulation

__all__ = ["CocotbFailure", "Design", "Simulation", "run_cocotb"]

# The simulator imports `in_simulator` from this package, and should not wait for Amaranth.
__getattr__ = _lazy_getattr(
    __name__,
    {
        "CocotbFailure": "pin_level",
        "Design": "design",
        "Simulation": "simulation",
        "run_cocotb": "pin_level",
    },
)
