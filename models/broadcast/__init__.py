"""Broadcast video: formats, the cores that feed a THS8134, and checkers for sync and BT.656."""

from .bt656 import Bt656Decoder, Bt656Encoder
from .bt656_analyser import Bt656Analyser
from .bus import as_inputs
from .chain import BroadcastChain
from .chroma import ChromaSubsampler, upsample_chroma
from .colour import RangeExpander, RgbToYcbcr, psnr_db, ycbcr_to_rgb
from .composite import CompositeChecker
from .driver import Ths8134Driver
from .formats import FORMATS, Format, find_format
from .sync_generator import SyncGenerator

__all__ = [
    "FORMATS",
    "BroadcastChain",
    "Bt656Analyser",
    "Bt656Decoder",
    "Bt656Encoder",
    "ChromaSubsampler",
    "CompositeChecker",
    "Format",
    "RangeExpander",
    "RgbToYcbcr",
    "SyncGenerator",
    "Ths8134Driver",
    "as_inputs",
    "find_format",
    "psnr_db",
    "upsample_chroma",
    "ycbcr_to_rgb",
]
