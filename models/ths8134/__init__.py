"""The THS8134: a triple 8-bit video DAC with tri-level sync and 4:2:2 inputs."""

from .board import Ths8134Board
from .checks import THS8134_TIMING, Ths8134Checker
from .model import Ths8134Model

__all__ = [
    "THS8134_TIMING",
    "Ths8134Board",
    "Ths8134Checker",
    "Ths8134Model",
]
