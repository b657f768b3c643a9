"""Camera Link Base."""
