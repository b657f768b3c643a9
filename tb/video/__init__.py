"""Rasters at the pins."""

from typing import TYPE_CHECKING

from ..lazy import lazy_getattr

if TYPE_CHECKING:
    from .parts import VideoBus, VideoSink, VideoSource

__all__ = ["VideoBus", "VideoSink", "VideoSource"]

# The benches use this package too, and should not wait for cocotb.
__getattr__ = lazy_getattr(__name__, dict.fromkeys(__all__, "parts"))
