"""Rasters at the pins."""

from .parts import VideoBus, VideoSink, VideoSource

__all__ = ["VideoBus", "VideoSink", "VideoSource"]
