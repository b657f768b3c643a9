"""Channel Link: the 7:1 LVDS link of the DS90CR281 and DS90CR282, and of flat panels."""

from .layout import PIXEL_MAPS, PixelMap

__all__ = ["PIXEL_MAPS", "PixelMap"]
