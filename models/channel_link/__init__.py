"""The 7:1 LVDS link of the DS90CR281 and DS90CR282, and the pixel maps that travel on it."""

from .pixel_map import ChannelLinkPackModel, ChannelLinkUnpackModel
from .prbs import PrbsCheckerModel, PrbsGeneratorModel
from .rx import ChannelLinkRxModel
from .tx import ChannelLinkTxModel

__all__ = [
    "ChannelLinkPackModel",
    "ChannelLinkRxModel",
    "ChannelLinkTxModel",
    "ChannelLinkUnpackModel",
    "PrbsCheckerModel",
    "PrbsGeneratorModel",
]
