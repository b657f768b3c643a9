"""The CDK3404: a triple 8-bit video DAC with sync on green."""

from .board import Cdk3404Board
from .model import Cdk3404Model

__all__ = ["Cdk3404Board", "Cdk3404Model"]
