"""The THS8134's modes and wirings as plain data."""

from dataclasses import dataclass

REVISIONS = ("none", "A", "B")
"""The THS8134, THS8134A and THS8134B."""

MAX_CLOCK_HZ = 80_000_000


@dataclass(frozen=True)
class InputMode:
    """A row of THS8134 Table 1.

    `latency_periods` is the datasheet's td(D): from the edge that registers a pixel's first
    component to the edge after which the pixel appears.
    """

    name: str
    m1: int
    m2_int: int
    latency_periods: int
    clocks_per_pixel: int = 1

    @property
    def latency_rows(self) -> int:
        """The latency in rows of a block, where the input register counts too."""
        return self.latency_periods + 1


INPUT_MODES = {
    mode.name: mode
    for mode in (
        InputMode("gbr", m1=0, m2_int=0, latency_periods=7),
        InputMode("ypbpr444", m1=0, m2_int=1, latency_periods=7),
        InputMode("ypbpr422-2x8", m1=1, m2_int=0, latency_periods=8),
        InputMode("ypbpr422-1x8", m1=1, m2_int=1, latency_periods=9, clocks_per_pixel=2),
    )
}

M2_WIRINGS = {"low": (0, 0), "high": (1, 1), "sync": (0, 1), "inverted-sync": (1, 0)}
"""What drives M2, and the M2_INT and INS3_INT that result. The last two are THS8134 Table 3: SYNC
or its inverse through two flip-flops."""
