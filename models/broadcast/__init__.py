"""Broadcast video: formats, the cores that feed a THS8134, and checkers for sync and BT.656."""

from ..video.formats import FORMATS, Format, find_format
from .bt656 import Bt656DecoderModel, Bt656EncoderModel
from .bt656_analyser import Bt656Analyser
from .bus import as_inputs
from .chain import BroadcastChain
from .chroma import ChromaSubsamplerModel, upsample_chroma
from .colour import RangeExpanderModel, RgbToYcbcrModel, psnr_db, ycbcr_to_rgb
from .composite import CompositeChecker
from .driver import Ths8134DriverModel
from .sync_generator import SyncGeneratorModel

__all__ = [
    "FORMATS",
    "BroadcastChain",
    "Bt656Analyser",
    "Bt656DecoderModel",
    "Bt656EncoderModel",
    "ChromaSubsamplerModel",
    "CompositeChecker",
    "Format",
    "RangeExpanderModel",
    "RgbToYcbcrModel",
    "SyncGeneratorModel",
    "Ths8134DriverModel",
    "as_inputs",
    "find_format",
    "psnr_db",
    "upsample_chroma",
    "ycbcr_to_rgb",
]
