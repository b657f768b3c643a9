"""The VSP3200 and VSP3210 as cocotb parts."""

from .bus import RegisterBus, Vsp3200Bus, Vsp3210Bus
from .driver import RegisterDriver
from .part import Vsp3200, Vsp3210

__all__ = ["RegisterBus", "RegisterDriver", "Vsp3200", "Vsp3200Bus", "Vsp3210", "Vsp3210Bus"]
