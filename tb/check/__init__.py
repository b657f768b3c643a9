"""Checks a design that is not ours, or a wave file, with no test bench to write."""

from .check import check_design

__all__ = ["check_design"]
