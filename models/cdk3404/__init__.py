"""The CDK3404: a triple 8-bit video DAC with sync on green."""

from .board import Cdk3404Board
from .checks import Cdk3404Checker, cdk3404_timing
from .model import Cdk3404Model

__all__ = ["Cdk3404Board", "Cdk3404Checker", "Cdk3404Model", "cdk3404_timing"]
