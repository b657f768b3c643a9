"""Broadcast video: the cores that feed a THS8134."""

from .bt656 import Bt656Decoder, Bt656Encoder
from .colour import ChromaSubsampler, RangeExpander, RgbToYcbcr
from .driver import Ths8134Driver
from .sync_generator import SyncGenerator

__all__ = [
    "Bt656Decoder",
    "Bt656Encoder",
    "ChromaSubsampler",
    "RangeExpander",
    "RgbToYcbcr",
    "SyncGenerator",
    "Ths8134Driver",
]
