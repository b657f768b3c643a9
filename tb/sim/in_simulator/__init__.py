"""The cocotb tests that frontporch starts inside a simulator. They import as little as they can."""

__all__: list[str] = []
