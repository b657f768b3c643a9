"""The DS90CR281 and DS90CR282 in real time, on arrays of edges."""

from .data import DS90CR281, DS90CR282, DS90CR285, DS90CR288A
from .receiver import Ds90cr282Model
from .transmitter import Ds90cr281Model, parallel_edges

__all__ = [
    "DS90CR281",
    "DS90CR282",
    "DS90CR285",
    "DS90CR288A",
    "Ds90cr281Model",
    "Ds90cr282Model",
    "parallel_edges",
]
