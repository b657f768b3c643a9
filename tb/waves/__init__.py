"""Wave files from any simulator, and captures from a logic analyser."""

__all__: list[str] = []
