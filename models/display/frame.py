"""What the display hands out."""

from dataclasses import dataclass
from typing import NamedTuple

from ..block import Column
from ..finding import Finding
from ..video.mode import Mode


@dataclass(frozen=True, kw_only=True, eq=False)
class Raster:
    """A whole frame with its blanking, one row a line, from the start of vsync and of hsync.

    The fields of an interlaced frame follow each other. `colours` is lines x clocks x 3, as on
    the pins; the masks are lines x clocks, and true where the signal is asserted. With composite
    sync `hsync` is that pin. A sync that has no pin is false throughout.
    """

    colours: Column
    hsync: Column
    vsync: Column
    active: Column


@dataclass(frozen=True, kw_only=True, eq=False)
class Frame:
    """One picture, height x width x 3, in the type of the colour columns.

    `start_cycle` is the cycle of its top left pixel, and `mode` its own timing.
    """

    index: int
    start_cycle: int
    pixels: Column
    mode: Mode
    raster: Raster | None = None


class Place(NamedTuple):
    """A cycle's place in the raster. Line 0, pixel 0 is the top left of the picture.

    The syncs and back porches before it are negative, and the front porches lie past its size.
    """

    frame: int
    line: int
    pixel: int


@dataclass(frozen=True, kw_only=True)
class DisplayResult:
    """What a display made of a run.

    `mode` is the measured timing, or None if there was no raster. `nearest` is the nearest
    standard mode, or None if the raster is a custom one. `assumed` names the figures of `mode`,
    such as `h_back`, that the pins do not show.
    """

    mode: Mode | None
    nearest: Mode | None
    frames: int
    findings: tuple[Finding, ...]
    assumed: frozenset[str] = frozenset()

    @property
    def passed(self) -> bool:
        """Whether there was a whole frame, and no error."""
        return not any(finding.severity == "error" for finding in self.findings)
