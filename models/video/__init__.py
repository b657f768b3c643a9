"""Rasters: modes, timing, pictures, and the display that rebuilds them from the pins."""

from .mode import Mode

__all__ = ["Mode"]
