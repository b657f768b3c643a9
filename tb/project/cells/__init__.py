"""Models of the FPGA vendors' cells."""

__all__: list[str] = []
