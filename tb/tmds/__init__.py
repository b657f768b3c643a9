"""DVI and HDMI at the pins."""

from .parts import TmdsBus, TmdsSink, TmdsSource

__all__ = ["TmdsBus", "TmdsSink", "TmdsSource"]
