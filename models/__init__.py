"""What should happen: reference models in numpy, with no Amaranth, cocotb or simulator."""

from .block import Block, Model
from .errors import FrontporchError, InputError
from .finding import Finding

__all__ = ["Block", "Finding", "FrontporchError", "InputError", "Model"]
