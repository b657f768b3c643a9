"""What the pin-level cocotb parts share: buses, clocks, sources, sinks and their verdicts."""

from .bus import PinBus
from .clock import RunningClock, start_clock
from .failure import PartFailure
from .sink import Sink
from .source import Source

__all__ = ["PartFailure", "PinBus", "RunningClock", "Sink", "Source", "start_clock"]
