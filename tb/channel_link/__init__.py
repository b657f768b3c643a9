"""The Channel Link at the pins."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .parts import ChannelLinkBus, ChannelLinkSink, ChannelLinkSource

__all__ = ["ChannelLinkBus", "ChannelLinkSink", "ChannelLinkSource"]


def __getattr__(name: str) -> Any:
    """Import on first use: the benches use this package too, and should not wait for cocotb."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.parts"), name)
