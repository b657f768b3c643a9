"""A user's design: read once by slang, then given to a simulator as one plain text."""

__all__: list[str] = []
