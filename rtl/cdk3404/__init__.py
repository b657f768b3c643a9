"""The CDK3404 triple 8-bit video DAC."""

from .dac import Cdk3404

__all__ = ["Cdk3404"]
