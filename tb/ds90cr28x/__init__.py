"""The DS90CR281, the DS90CR282 and a cable, as cocotb parts in real time."""

from .cable import LvdsCable
from .pins import Ds90cr281Bus, Ds90cr282Bus, LvdsBus
from .receiver import Ds90cr282
from .transmitter import Ds90cr281

__all__ = ["Ds90cr281", "Ds90cr281Bus", "Ds90cr282", "Ds90cr282Bus", "LvdsBus", "LvdsCable"]
