"""A whole display path, as the `display` bench simulates it."""

from .system import DisplaySystem

__all__ = ["DisplaySystem"]
