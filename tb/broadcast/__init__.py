"""What the benches of the THS8134 and of broadcast video share."""

__all__: list[str] = []
