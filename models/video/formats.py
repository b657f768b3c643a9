"""Broadcast formats as plain data: where the sync pulses and the picture lie."""

from dataclasses import dataclass, replace

from ..errors import InputError, in_range
from .mode import Mode
from .mode_names import parse_mode


@dataclass(frozen=True, kw_only=True)
class Format:
    """A raster with composite sync. Lines are numbered from 1, as in the standards.

    Clocks are pixel clocks from 0H: the falling edge of a bi-level pulse, or the rising zero
    crossing of a tri-level one. A *slot* is a place where a pulse may stand: each 0H and, if the
    format is interlaced, each mid-line. A vertical interval is `pre_equalizing` slots, then
    `broad_pulses` slots, then `post_equalizing` slots. The first field's broad pulses begin at 0H
    of `vsync_line`, and the second field's half a frame later, in mid-line. Any other 0H has a
    line sync, and any other mid-line has nothing. The first field holds the top row.
    """

    name: str
    pixel_clock_hz: int
    line_clocks: int
    lines: int
    width: int
    height: int
    picture_start: int
    """The clock of a line's first pixel."""
    picture_lines: tuple[int, ...]
    """The first line of the picture in each field."""
    field_lines: tuple[int, ...] = (1,)
    """The line on which each field begins."""
    tri_level: bool = False
    """Whether each slot with a pulse, broad or not, has a tri-level pulse centred on it."""
    sync_clocks: int
    """The width of a bi-level line sync, or of each half of a tri-level pulse."""
    equalizing_clocks: int = 0
    """The width of a bi-level equalizing pulse."""
    broad_start: int = 0
    broad_end: int
    """A broad pulse is low from `broad_start` up to `broad_end`, counted from its slot."""
    vsync_line: int = 1
    pre_equalizing: int = 0
    broad_pulses: int = 5
    post_equalizing: int = 0
    bt656_active: tuple[tuple[int, int], ...] = ()
    """The first and last line with V = 0 in each field; empty if BT.656 has no such format."""
    bt656_optional_lines: int = 0
    """How many lines before each of those runs may have either V."""

    @property
    def interlaced(self) -> bool:
        """Whether a frame has two fields."""
        return len(self.picture_lines) == 2

    @property
    def field_height(self) -> int:
        """Lines of picture in a field."""
        return self.height // len(self.picture_lines)

    @property
    def front_clocks(self) -> int:
        """Clocks from the end of the picture to the next 0H."""
        return self.line_clocks - self.picture_start - self.width

    @property
    def frame_cycles(self) -> int:
        """Pixel clocks in a frame."""
        return self.line_clocks * self.lines

    @property
    def start_line(self) -> int:
        """The line after a frame's last line of picture. The cores start in its front porch."""
        return (self.picture_lines[-1] + self.field_height - 1) % self.lines + 1

    @property
    def mode(self) -> Mode:
        """The same raster with separate syncs, whose hsync begins at 0H."""
        v_sync = (self.broad_pulses + 1) // 2 if self.interlaced else self.broad_pulses
        return Mode(
            name=self.name,
            pixel_clock_hz=self.pixel_clock_hz,
            h_active=self.width,
            h_front=self.front_clocks,
            h_sync=self.sync_clocks,
            h_back=self.picture_start - self.sync_clocks,
            h_polarity="+" if self.tri_level else "-",
            v_active=self.height,
            v_front=(self.vsync_line - self.start_line) % self.lines,
            v_sync=v_sync,
            v_back=self.picture_lines[0] - self.vsync_line - v_sync,
            v_polarity="+" if self.tri_level else "-",
            interlaced=self.interlaced,
        )

    def tiny(self, *, width: int = 48, height: int = 8) -> "Format":
        """A format with the same vertical intervals, but short pulses and a small picture."""
        in_range("the width", width, 48, self.width)
        in_range("the height", height, 4, self.height)
        if width % 4 or height % 2:
            raise InputError(f"the size is {width}x{height}; use a multiple of 4 by one of 2")
        fields = len(self.picture_lines)
        dropped = self.field_height - height // fields

        def moved(line: int) -> int:
            return line - dropped * sum(line > first + dropped for first in self.picture_lines)

        line_clocks = width + 24
        return replace(
            self,
            name=f"tiny-{self.name}",
            line_clocks=line_clocks,
            lines=self.lines - dropped * fields,
            width=width,
            height=height,
            picture_start=16,
            picture_lines=tuple(map(moved, self.picture_lines)),
            field_lines=tuple(map(moved, self.field_lines)),
            sync_clocks=4 if self.tri_level else 6,
            equalizing_clocks=3 if self.equalizing_clocks else 0,
            broad_start=12 if self.tri_level else 0,
            broad_end=line_clocks // fields - (8 if self.tri_level else 6),
            bt656_active=tuple((moved(first), moved(last)) for first, last in self.bt656_active),
        )


# fmt: off
# SMPTE 170M and BT.1700 at BT.601's 13.5 MHz. The 480 lines of picture are those of CTA-861.
_525I = Format(
    name="525i", pixel_clock_hz=13_500_000, line_clocks=858, lines=525, width=720, height=480,
    picture_start=122, picture_lines=(22, 285), field_lines=(4, 266),
    sync_clocks=63, equalizing_clocks=31, broad_end=366,
    vsync_line=4, pre_equalizing=6, broad_pulses=6, post_equalizing=6,
    bt656_active=((20, 263), (283, 525)), bt656_optional_lines=10,
)
_625I = Format(
    name="625i", pixel_clock_hz=13_500_000, line_clocks=864, lines=625, width=720, height=576,
    picture_start=132, picture_lines=(23, 336), field_lines=(1, 313),
    sync_clocks=63, equalizing_clocks=32, broad_end=369,
    pre_equalizing=5, broad_pulses=5, post_equalizing=5,
    bt656_active=((23, 310), (336, 623)),
)
# CTA-861 VICs 2 and 17. The gap after a broad pulse is assumed to be as wide as a line sync.
_480P = Format(
    name="480p", pixel_clock_hz=27_000_000, line_clocks=858, lines=525, width=720, height=480,
    picture_start=122, picture_lines=(43,), sync_clocks=62, broad_end=796,
    vsync_line=7, broad_pulses=6,
)
_576P = Format(
    name="576p", pixel_clock_hz=27_000_000, line_clocks=864, lines=625, width=720, height=576,
    picture_start=132, picture_lines=(45,), sync_clocks=64, broad_end=800,
)
# SMPTE 296M.
_720P = Format(
    name="720p60", pixel_clock_hz=74_250_000, line_clocks=1650, lines=750, width=1280, height=720,
    picture_start=260, picture_lines=(26,),
    tri_level=True, sync_clocks=40, broad_start=260, broad_end=1540,
)
# SMPTE 274M.
_1080P = Format(
    name="1080p30", pixel_clock_hz=74_250_000, line_clocks=2200, lines=1125,
    width=1920, height=1080, picture_start=192, picture_lines=(42,),
    tri_level=True, sync_clocks=44, broad_start=132, broad_end=2112,
)
_1080I = replace(
    _1080P, name="1080i60", picture_lines=(21, 584), field_lines=(1, 564),
    broad_end=1012, broad_pulses=10, post_equalizing=2,
)
# fmt: on

FORMATS: tuple[Format, ...] = (
    _525I,
    _625I,
    _480P,
    _576P,
    _720P,
    replace(_720P, name="720p50", line_clocks=1980),
    _1080I,
    replace(_1080I, name="1080i50", line_clocks=2640),
    replace(_1080P, name="1080p60", pixel_clock_hz=148_500_000),
    replace(_1080P, name="1080p50", pixel_clock_hz=148_500_000, line_clocks=2640),
    _1080P,
    replace(_1080P, name="1080p25", line_clocks=2640),
    replace(_1080P, name="1080p24", line_clocks=2750),
)
"""The standard formats. The 1000/1001 rates differ from these only in their clock."""

TINY_FORMATS = tuple(standard.tiny() for standard in FORMATS)


def broad_above(line: float, line_sync: float = 0) -> float:
    """The width above which a pulse of composite sync is a broad one, in the units of `line`.

    The widest standard line sync takes 12 % of a line, and the narrowest broad pulse a third.
    `line_sync` is the width of a line sync where that is known: a custom mode's may be wider.
    """
    return max(line / 5, 1.5 * line_sync)


def find_format(mode: str | Mode | Format) -> Format:
    """The format of a mode, or of a name: a format's, `tiny-` and a format's, or any mode's.

    A mode is matched by its size, totals and scan, and keeps its pixel clock. The pulses and the
    picture lie where the format puts them, whatever the mode's porches.
    """
    if isinstance(mode, Format):
        return mode
    if isinstance(mode, str):
        for known in FORMATS + TINY_FORMATS:
            if known.name == mode.lower():
                return known
        if mode.lower().startswith("tiny-"):
            return find_format(mode[len("tiny-") :]).tiny()
        mode = parse_mode(mode)
    for known in TINY_FORMATS:
        if (known.name, known.mode) == (mode.name, mode):
            return known
    alike = [known for known in FORMATS if _outline(known.mode) == _outline(mode)]
    if not alike:
        names = ", ".join(known.name for known in FORMATS)
        raise InputError(f"mode {mode.name} has no broadcast sync format; use one of: {names}")
    clock_hz = mode.pixel_clock_hz or alike[0].pixel_clock_hz
    nearest = min(alike, key=lambda known: abs(known.pixel_clock_hz - clock_hz))
    return replace(nearest, pixel_clock_hz=clock_hz)


def find_bt656_format(mode: str | Mode | Format) -> Format:
    """As `find_format`, but refuses a format that BT.656 does not carry."""
    found = find_format(mode)
    if not found.bt656_active:
        raise InputError(f"BT.656 does not carry {found.name}; use 525i or 625i")
    return found


def _outline(mode: Mode) -> tuple[int, ...]:
    return mode.h_active, mode.v_active, mode.h_total, mode.v_total, mode.interlaced
