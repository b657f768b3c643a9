"""The THS8134 triple 8-bit video DAC."""

from .dac import Ths8134

__all__ = ["Ths8134"]
