"""A display that is told nothing but the pins: it measures the timing and rebuilds the frames."""

from .display import Display
from .frame import DisplayResult, Frame, Place, Raster

__all__ = [
    "Display",
    "DisplayResult",
    "Frame",
    "Place",
    "Raster",
]
