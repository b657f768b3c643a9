"""Icarus and Verilator: finding them, building a design, and moving blocks through it."""

from .design import Design
from .pin_level import CocotbFailure, run_cocotb
from .simulation import Simulation

__all__ = ["CocotbFailure", "Design", "Simulation", "run_cocotb"]
