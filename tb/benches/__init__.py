"""The benches: one module each, named as on the command line."""

__all__: list[str] = []
