"""The FPGA's side of a scanner that is built on a VSP3200 or VSP3210."""

from .capture import ScannerCapture
from .programmer import Vsp3200Programmer
from .system import ScannerSystem
from .timing import ScannerTiming

__all__ = ["ScannerCapture", "ScannerSystem", "ScannerTiming", "Vsp3200Programmer"]
