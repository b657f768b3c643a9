"""Commands, progress and reports. Nothing here checks anything."""

__all__: list[str] = []
