"""A command's result, its output folder, and the rules and waivers of its findings."""

__all__: list[str] = []
