"""The Channel Link at the pins."""

from typing import TYPE_CHECKING

from ..lazy import lazy_getattr

if TYPE_CHECKING:
    from .parts import ChannelLinkBus, ChannelLinkSink, ChannelLinkSource

__all__ = ["ChannelLinkBus", "ChannelLinkSink", "ChannelLinkSource"]

# The benches use this package too, and should not wait for cocotb.
__getattr__ = lazy_getattr(__name__, dict.fromkeys(__all__, "parts"))
