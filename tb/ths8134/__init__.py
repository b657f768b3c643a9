"""The THS8134 at the pins."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .part import Ths8134, Ths8134Bus

__all__ = ["Ths8134", "Ths8134Bus"]


def __getattr__(name: str) -> Any:
    """Import on first use: the benches use this package too, and should not wait for cocotb."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.part"), name)
