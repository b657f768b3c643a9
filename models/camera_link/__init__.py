"""Camera Link's Base configuration: taps to link words and back, and a frame grabber."""

from .formats import FORMATS
from .frames import FrameGrabber, frame_words
from .packing import Pack, Unpack
from .rgb48 import Rgb48

__all__ = ["FORMATS", "FrameGrabber", "Pack", "Rgb48", "Unpack", "frame_words"]
