"""Camera Link's Base configuration: taps to link words and back, and a frame grabber."""

from .formats import PIXEL_FORMATS
from .frames import FrameGrabber, frame_words
from .packing import CameraLinkPackModel, CameraLinkUnpackModel
from .rgb48 import CameraLinkRgb48Model

__all__ = [
    "PIXEL_FORMATS",
    "CameraLinkPackModel",
    "CameraLinkRgb48Model",
    "CameraLinkUnpackModel",
    "FrameGrabber",
    "frame_words",
]
