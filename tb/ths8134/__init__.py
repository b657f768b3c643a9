"""The THS8134 at the pins."""

from typing import TYPE_CHECKING

from ..lazy import lazy_getattr

if TYPE_CHECKING:
    from .part import Ths8134, Ths8134Bus

__all__ = ["Ths8134", "Ths8134Bus"]

# The benches use this package too, and should not wait for cocotb.
__getattr__ = lazy_getattr(__name__, dict.fromkeys(__all__, "part"))
