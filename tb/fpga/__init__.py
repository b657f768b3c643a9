"""Cores on real FPGAs: area, speed and netlists, from Yosys and nextpnr (the `fpga` extra)."""

from .netlist import netlist_verilog
from .place import Placement, place_and_route
from .table import TableRow, synthesis_table
from .timing import ClockTiming, CrossingTiming
from .xilinx import XilinxSynthesis, synthesize_xilinx

__all__ = [
    "ClockTiming",
    "CrossingTiming",
    "Placement",
    "TableRow",
    "XilinxSynthesis",
    "netlist_verilog",
    "place_and_route",
    "synthesis_table",
    "synthesize_xilinx",
]
