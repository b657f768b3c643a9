"""Pin timing: a datasheet's limits as data, and one checker for every chip."""

from .checker import TimingChecker
from .limits import BoardDelays, Limit, PinTiming, check_rate

__all__ = ["BoardDelays", "Limit", "PinTiming", "TimingChecker", "check_rate"]
