"""Channel Link: both ends of the 7:1 LVDS link, pixel maps, and PRBS cores for bring-up."""

from .constraints import link_constraints
from .pixels import ChannelLinkPack, ChannelLinkUnpack
from .prbs import PrbsChecker, PrbsGenerator
from .rx import ChannelLinkRx
from .tx import ChannelLinkTx

__all__ = [
    "ChannelLinkPack",
    "ChannelLinkRx",
    "ChannelLinkTx",
    "ChannelLinkUnpack",
    "PrbsChecker",
    "PrbsGenerator",
    "link_constraints",
]
