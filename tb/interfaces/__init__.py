"""A module for each wire format."""

__all__: list[str] = []
