"""The CDK3404 as a cocotb part."""

from .part import Cdk3404, Cdk3404Bus

__all__ = ["Cdk3404", "Cdk3404Bus"]
