"""Holds what was seen against what was expected, and finds the likely cause of a difference."""

__all__: list[str] = []
