"""The analog side of a video DAC: levels, waveforms, measurements and the sync separator."""

from .board import DacBoard
from .dac import Dac, OutputErrors, draw_errors
from .measure import measure_levels, measure_linearity, measure_step, measure_tone
from .plots import plot_line, plot_vertical_interval
from .separator import SyncSeparator
from .waveform import AnalogModel

__all__ = [
    "AnalogModel",
    "Dac",
    "DacBoard",
    "OutputErrors",
    "SyncSeparator",
    "draw_errors",
    "measure_levels",
    "measure_linearity",
    "measure_step",
    "measure_tone",
    "plot_line",
    "plot_vertical_interval",
]
