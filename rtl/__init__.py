"""What goes on the FPGA: Amaranth components, and their export as Verilog."""

from .catalog import core_names, make_core
from .core import Core, Port
from .export import export_verilog

__all__ = ["Core", "Port", "core_names", "export_verilog", "make_core"]
