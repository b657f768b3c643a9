"""The pixel formats of Camera Link's Base configuration, as plain data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PixelFormat:
    """`taps` values of `bits` bits in each word: neighbouring pixels, or the colours of one."""

    name: str
    bits: int
    taps: int

    @property
    def tap_names(self) -> tuple[str, ...]:
        """The ports and columns that carry the taps."""
        return tuple(f"tap{tap + 1}" for tap in range(self.taps))


PIXEL_FORMATS = {
    f"{bits}x{taps}": PixelFormat(f"{bits}x{taps}", bits, taps)
    for bits, most in {8: 3, 10: 2, 12: 2, 14: 1, 16: 1}.items()
    for taps in range(1, most + 1)
} | {"rgb24": PixelFormat("rgb24", 8, 3)}
