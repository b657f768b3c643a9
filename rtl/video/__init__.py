"""Rasters: the timing generator and test patterns."""

from .pattern import PatternGenerator
from .timing import VideoTiming

__all__ = ["PatternGenerator", "VideoTiming"]
