"""Regressions at scale: one bench over many seeds, modes and parameters."""

from .sweep import run_sweep

__all__ = ["run_sweep"]
