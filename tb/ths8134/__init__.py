"""The THS8134 at the pins."""

from .part import Ths8134, Ths8134Bus

__all__ = ["Ths8134", "Ths8134Bus"]
