"""Rasters: modes, pictures, and the models of the timing and pattern cores."""

from .card import make_card
from .mode import Mode
from .mode_match import nearest_mode
from .mode_names import mode_text, parse_mode
from .mode_table import standard_modes
from .pattern import PatternGeneratorModel
from .picture import Picture, encode_png, load_picture
from .timing import VideoTimingModel

__all__ = [
    "Mode",
    "PatternGeneratorModel",
    "Picture",
    "VideoTimingModel",
    "encode_png",
    "load_picture",
    "make_card",
    "mode_text",
    "nearest_mode",
    "parse_mode",
    "standard_modes",
]
