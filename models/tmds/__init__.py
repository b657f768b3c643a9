"""TMDS, the code of DVI and HDMI: its words, HDMI's packets, and both ends of a link."""

from .code import TmdsEncoder, decode
from .packets import Packet, avi_infoframe
from .transmitter import TmdsTxModel

__all__ = ["Packet", "TmdsEncoder", "TmdsTxModel", "avi_infoframe", "decode"]
