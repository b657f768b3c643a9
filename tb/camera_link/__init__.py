"""Camera Link Base as cocotb parts."""

from ..channel_link.parts import ChannelLinkBus
from .parts import CameraLinkSink, CameraLinkSource

__all__ = ["CameraLinkSink", "CameraLinkSource", "ChannelLinkBus"]
