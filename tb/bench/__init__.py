"""What every bench is made of: its settings, the rig that it runs on, and stimulus."""

__all__: list[str] = []
