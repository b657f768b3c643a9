"""The Channel Link at the pins."""

from .parts import ChannelLinkBus, ChannelLinkSink, ChannelLinkSource

__all__ = ["ChannelLinkBus", "ChannelLinkSink", "ChannelLinkSource"]
