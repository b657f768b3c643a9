"""A seeded cable for a 7:1 LVDS link, on arrays of edges or on blocks."""

from .cable import Cable
from .edges import FLOATING, Edges
from .model import CableModel
from .sampled import SampledCable

__all__ = ["FLOATING", "Cable", "CableModel", "Edges", "SampledCable"]
