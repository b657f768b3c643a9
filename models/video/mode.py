"""A video mode: the size of the picture, of the porches and of the syncs."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ..errors import InputError, in_range, one_of

Polarity = Literal["+", "-"]

MAX_TOTAL = 16383
"""The most clocks in a line, and the most lines in a frame."""


@dataclass(frozen=True, kw_only=True)
class Mode:
    """The timing of a raster. Horizontal figures are in pixel clocks, vertical ones in lines.

    Borders count as porch. Vertical figures count lines that begin at the leading edge of hsync,
    which is where vsync changes. `pixel_clock_hz` is 0 where the clock is not known.

    In an interlaced mode `v_active` is the height of the frame, and the porches are the whole
    lines around the vsync of the first field, which holds the top row. The second field's vsync
    changes in mid-line, so both its porches are half a line longer. `half_line` is false for the
    one standard mode whose fields are alike (CTA-861 VIC 39).
    """

    pixel_clock_hz: int = 0
    h_active: int
    h_front: int
    h_sync: int
    h_back: int
    h_polarity: Polarity = "-"
    v_active: int
    v_front: int
    v_sync: int
    v_back: int
    v_polarity: Polarity = "-"
    interlaced: bool = False
    half_line: bool = True
    name: str = field(default="custom", compare=False)

    def __post_init__(self) -> None:
        in_range("pixel_clock_hz", self.pixel_clock_hz, 0, 10**11)
        for axis in "hv":
            for part, least in (("active", 1), ("front", 0), ("sync", 1), ("back", 0)):
                in_range(f"{axis}_{part}", getattr(self, f"{axis}_{part}"), least, MAX_TOTAL)
            one_of(f"{axis}_polarity", getattr(self, f"{axis}_polarity"), "+-")
        in_range("the number of clocks in a line", self.h_total, 2, MAX_TOTAL)
        in_range("the number of lines in a frame", self.v_total, 2, MAX_TOTAL)
        if self.interlaced and self.v_active % 2:
            raise InputError(f"v_active is {self.v_active}; an interlaced mode needs an even one")
        if not self.interlaced:  # It has no meaning here, and must not tell equal rasters apart.
            object.__setattr__(self, "half_line", True)

    @property
    def h_total(self) -> int:
        """Clocks in a line."""
        return self.h_active + self.h_front + self.h_sync + self.h_back

    @property
    def v_total(self) -> int:
        """Lines in a frame: both fields, if it is interlaced."""
        blanking = self.v_front + self.v_sync + self.v_back
        return self.v_active + (2 * blanking + self.half_line if self.interlaced else blanking)

    @property
    def frame_cycles(self) -> int:
        """Clocks in a frame."""
        return self.h_total * self.v_total

    @property
    def refresh_hz(self) -> float:
        """Vertical syncs a second: frames, or fields if it is interlaced."""
        return self.pixel_clock_hz * (1 + self.interlaced) / self.frame_cycles

    def timing(self) -> dict[str, Any]:
        """The `timing` object of result.json."""
        parts = ("active", "front", "sync", "back", "polarity")
        return {
            "pixel_clock_hz": self.pixel_clock_hz or None,
            "interlaced": self.interlaced,
            **{f"{axis}_{p}": getattr(self, f"{axis}_{p}") for axis in "hv" for p in parts},
        }

    def modeline(self) -> str:
        """The mode as an X11 modeline. An unknown clock is written as the one that gives 60 Hz."""
        fields = 1 + self.interlaced
        mhz, hz = divmod(self.pixel_clock_hz or 60 * self.frame_cycles // fields, 10**6)
        h_start = self.h_active + self.h_front
        v_start = self.v_active + fields * self.v_front
        return (
            f"{mhz}.{hz:06}".rstrip("0").rstrip(".")
            + f" {self.h_active} {h_start} {h_start + self.h_sync} {self.h_total}"
            + f" {self.v_active} {v_start} {v_start + fields * self.v_sync} {self.v_total}"
            + f" {self.h_polarity}hsync {self.v_polarity}vsync"
            + " interlace" * self.interlaced
        )
