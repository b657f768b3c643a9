"""A scanner around the VSP3200: the CCD, the FPGA's cores, and calibration."""

from .calibration import Calibration, Scan, Write, calibrate, calibrate_async, calibration_steps
from .capture import ScannerCaptureModel
from .ccd import LinearCcd, Sensor
from .chain import Scanner
from .programmer import Vsp3200ProgrammerModel
from .timing import ScannerTimingModel

__all__ = [
    "Calibration",
    "LinearCcd",
    "Scan",
    "Scanner",
    "ScannerCaptureModel",
    "ScannerTimingModel",
    "Sensor",
    "Vsp3200ProgrammerModel",
    "Write",
    "calibrate",
    "calibrate_async",
    "calibration_steps",
]
