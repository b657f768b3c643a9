"""A scanner around the VSP3200: the CCD, the FPGA's cores, and calibration."""

from .calibration import Calibration, Scan, Write, calibrate, calibrate_async, calibration_steps
from .capture import Capture
from .ccd import LinearCcd, Sensor
from .chain import Scanner
from .programmer import Programmer
from .timing import TimingGenerator

__all__ = [
    "Calibration",
    "Capture",
    "LinearCcd",
    "Programmer",
    "Scan",
    "Scanner",
    "Sensor",
    "TimingGenerator",
    "Write",
    "calibrate",
    "calibrate_async",
    "calibration_steps",
]
