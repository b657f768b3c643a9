"""Measures the benches by the faults that they catch (the `fpga` and `verilator` extras)."""

from .score import ChipScore, CoreScore, Survivor, run_mutants

__all__ = ["ChipScore", "CoreScore", "Survivor", "run_mutants"]
