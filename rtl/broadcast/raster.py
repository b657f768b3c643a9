"""Counters that scan a broadcast format, and the decoding of places in it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from amaranth import Cat, Const, Module, Mux, Signal, Value

from frontporch.models.video.formats import Format

from .bus import delayed

Span = tuple[int, int]
"""From a first value up to, but not including, a second."""


class Raster:
    """Adds a line and a column counter to `m`, which the caller's later statements may override.

    Line 0, column 0 follows the last pixel of a frame. So each line starts with its front porch,
    as in BT.656, and ends with its picture. Columns are clocks, of which a pixel may take two.
    """

    LATENCY = 2
    """Clocks from the counters to what `decode` returns."""

    def __init__(self, m: Module, video: Format, clocks_per_pixel: int) -> None:
        self._m, self._video, self._per_pixel = m, video, clocks_per_pixel
        self.columns = video.line_clocks * clocks_per_pixel
        self.column, self.line = Signal(range(self.columns)), Signal(range(video.lines))
        self._line_ends = Signal()
        m.d.sync += [
            self.column.eq(self.column + 1),
            self._line_ends.eq(self.column == self.columns - 2),
        ]
        self.next_line = Mux(self.line == video.lines - 1, 0, self.line + 1)
        with m.If(self._line_ends):
            self.start_line(self.next_line)

    def start_line(self, line: Value | int) -> None:
        """Make the next clock the first of `line`."""
        self._m.d.sync += [self.column.eq(0), self._line_ends.eq(0), self.line.eq(line)]

    def index(self, line: int) -> int:
        """What the line counter holds during the line that the standard gives this number."""
        return (line - self._video.start_line) % self._video.lines

    def decode(self, *signals: Iterable[Span]) -> Value:
        """A bit for each of `signals`: high in its spans, which are clocks from the frame's start.

        The bits depend on the counters alone, so they are right at once after a jump.
        """
        shapes = [self._rectangles(spans) for spans in signals]
        across = _Comparators(self._m, self.column, self.columns, [s for r in shapes for s in r])
        line_spans = [span for shape in shapes for spans in shape.values() for span in spans]
        down = _Comparators(self._m, self.line, self._video.lines, line_spans)
        bits = (
            Cat(across.within([span]) & down.within(lines) for span, lines in shape.items()).any()
            for shape in shapes
        )
        # The comparators have no reset, so what they hold just after one is ignored.
        awake = delayed(self._m, Const(1), name="awake", idle=0)
        return delayed(self._m, Mux(awake, Cat(bits), 0), name="decoded", idle=0)

    def timing(self) -> Value:
        """The bus's `TIMING` signals."""
        video = self._video
        low, high = zip(*(self._pulse(*slot) for slot in _slots(video).items()), strict=True)
        field = []
        if video.interlaced:
            first, second = (self._zero_h(line) for line in video.field_lines)
            field = [(second, second + (first - second) % video.frame_cycles)]
        in_pixels = self._picture(), _joined(low), _joined(high), field
        scaled = ([(a * self._per_pixel, b * self._per_pixel) for a, b in s] for s in in_pixels)
        bits = self.decode(*scaled, [(0, 1)])
        return Cat(bits[0], ~bits[1], bits[2:])

    def _zero_h(self, line: int) -> int:
        return self.index(line) * self._video.line_clocks + self._video.front_clocks

    def _pulse(self, half_line: int, kind: str) -> tuple[list[Span], list[Span]]:
        """Where SYNC is low, and where SYNC_T is high, for the pulse in one slot."""
        video = self._video
        at = self._zero_h(1 + half_line // 2) + half_line % 2 * (video.line_clocks // 2)
        broad = [(at + video.broad_start, at + video.broad_end)] if kind == "broad" else []
        end = at + video.sync_clocks
        if video.tri_level:
            return [(at - video.sync_clocks, end), *broad], [(at, end)]
        return broad or [(at, end if kind == "line" else at + video.equalizing_clocks)], []

    def _picture(self) -> Iterator[Span]:
        video, slots = self._video, _slots(self._video)
        for first in video.picture_lines:
            for line in range(first, first + video.field_height):
                zero = self._zero_h(line)
                # A pulse in mid-line has a front porch of its own, which ends the picture.
                length = video.line_clocks // (2 if 2 * line - 1 in slots else 1)
                yield zero + video.picture_start, zero + length - video.front_clocks

    def _rectangles(self, spans: Iterable[Span]) -> dict[Span, list[Span]]:
        """Cut `spans` at the ends of lines: each span of columns, with the lines that have it."""
        lines: dict[Span, set[int]] = defaultdict(set)
        for start, stop in spans:
            for line in range(start // self.columns, (stop - 1) // self.columns + 1):
                edge = line * self.columns
                columns = max(start - edge, 0), min(stop - edge, self.columns)
                lines[columns].add(line % self._video.lines)
        return {columns: _runs(numbers) for columns, numbers in lines.items()}


class _Comparators:
    """A register that says which ends of `spans` a counter had reached, a clock ago."""

    def __init__(self, m: Module, counter: Signal, total: int, spans: Iterable[Span]) -> None:
        edges = sorted({edge for span in spans for edge in span} - {0, total})
        reached = delayed(m, Cat(counter >= edge for edge in edges), name=f"{counter.name}_past")
        self._reached: dict[int, Value] = {0: Const(1), total: Const(0)}
        self._reached |= {edge: reached[bit] for bit, edge in enumerate(edges)}

    def within(self, spans: Iterable[Span]) -> Value:
        return Cat(self._reached[start] & ~self._reached[stop] for start, stop in spans).any()


def _slots(video: Format) -> dict[int, str]:
    """The kind of pulse in each half line that has one. Half line 0 begins at 0H of line 1."""
    slots = dict.fromkeys(range(0, 2 * video.lines, 2), "line")
    step = 1 if video.interlaced else 2
    for field in range(len(video.picture_lines)):
        first_broad = 2 * (video.vsync_line - 1) + field * video.lines
        for number in range(-video.pre_equalizing, video.broad_pulses + video.post_equalizing):
            kind = "broad" if 0 <= number < video.broad_pulses else "equalizing"
            slots[(first_broad + number * step) % (2 * video.lines)] = kind
    return slots


def _joined(lists: Sequence[list[Span]]) -> list[Span]:
    return [span for spans in lists for span in spans]


def _runs(numbers: set[int]) -> list[Span]:
    starts = sorted(n for n in numbers if n - 1 not in numbers)
    stops = sorted(n + 1 for n in numbers if n + 1 not in numbers)
    return list(zip(starts, stops, strict=True))
