"""Camera Link's Base configuration, over the Channel Link cores."""

from .packing import CameraLinkPack, CameraLinkUnpack
from .rgb48 import CameraLinkRgb48

__all__ = ["CameraLinkPack", "CameraLinkRgb48", "CameraLinkUnpack"]
