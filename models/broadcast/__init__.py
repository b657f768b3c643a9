"""Broadcast video: formats, the cores that feed a THS8134, and checkers for sync and BT.656."""

from .formats import FORMATS, Format, find_format

__all__ = ["FORMATS", "Format", "find_format"]
