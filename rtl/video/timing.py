"""The raster's counters and syncs."""

from amaranth import Module, Mux, Signal, Value
from amaranth.lib.wiring import Out

from frontporch.models.video import Mode, parse_mode

from ..core import Core


def sync_ports(mode: Mode) -> dict[str, object]:
    """The syncs and blanks of a raster as outputs, each idle after a reset."""
    return {
        "hsync": Out(1, init=mode.h_polarity == "-"),
        "vsync": Out(1, init=mode.v_polarity == "-"),
        "de": Out(1),
        "sync_n": Out(1, init=1),
        "blank_n": Out(1),
    }


class VideoTiming(Core):
    """Syncs, blanking and the pixel's position for any mode, progressive or interlaced.

    A reset makes the syncs inactive and the rest 0. The raster then starts just after a frame's
    last pixel, so that a display sees a vsync before the first picture. All outputs are registers.

    Outputs
        hsync, vsync    With the mode's polarities. vsync changes with hsync's leading edge, or
                        half a line after it before the second field of an interlaced mode.
        de, blank_n     High in the picture.
        sync_n          Composite sync: low while just one of hsync and vsync is active.
        x, y            The position from the top left pixel. Both count on through the blanking.
                        In an interlaced mode y steps by two.
        field           The coming field's number, from vsync's leading edge. 0 if progressive.
    """

    name = "video_timing"
    latency = 1

    def __init__(self, *, mode: Mode | str = "640x480@60") -> None:
        self.mode = mode = parse_mode(mode)
        position = {"x": Out(range(mode.h_total)), "y": Out(range(mode.v_total)), "field": Out(1)}
        super().__init__(sync_ports(mode) | position)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        mode = self.mode
        fields = 2 if mode.interlaced else 1
        h_edge = mode.h_active + mode.h_front

        # These run one clock ahead of the outputs. A place in the raster is a row and a column.
        x = Signal.like(self.x, init=mode.h_active)
        y = Signal.like(self.y, init=mode.v_active - 1)
        hsync = Signal(init=mode.h_front == 0)
        vsync = Signal(init=mode.h_front == 0 and mode.v_front == 0)
        field = Signal(init=mode.interlaced and not vsync.init)
        across, down = Signal(), Signal(init=1)

        def column_before(column: int) -> Value:
            """Whether the next clock is `column`. Decoded a clock early, off the critical path."""
            flag = Signal(init=x.init == (column - 1) % mode.h_total, name=f"before_{column}")
            m.d.sync += flag.eq(x == (column - 2) % mode.h_total)
            return flag

        rows = [row for first in range(fields) for row in _field_rows(mode, first)]

        def before(row: int, clocks: int) -> Value:
            """Whether the next clock is `clocks` after the start of `row`."""
            lines, column = divmod(clocks - 1, mode.h_total)
            return (y == rows[(rows.index(row) + lines) % len(rows)]) & column_before(column + 1)

        line_ends = column_before(0)
        m.d.sync += x.eq(Mux(line_ends, 0, x + 1))
        with m.If(line_ends):
            m.d.sync += [y.eq(y + fields), across.eq(1)]
            for first in range(fields):
                with m.If(y == _field_rows(mode, first)[-1]):
                    m.d.sync += [y.eq((first + 1) % fields), down.eq(1)]
                with m.If(y == mode.v_active - fields + first):
                    m.d.sync += down.eq(0)
        with m.If(column_before(mode.h_active)):
            m.d.sync += across.eq(0)
        with m.If(column_before(h_edge)):
            m.d.sync += hsync.eq(1)
        with m.If(column_before(h_edge + mode.h_sync)):
            m.d.sync += hsync.eq(0)

        for ending in range(fields):
            last_row = mode.v_active - fields + ending
            coming = (ending + 1) % fields
            start = mode.v_front * mode.h_total + h_edge
            start += mode.h_total // 2 if coming and mode.half_line else 0
            with m.If(before(last_row, start)):
                m.d.sync += [vsync.eq(1), field.eq(coming)]
            with m.If(before(last_row, start + mode.v_sync * mode.h_total)):
                m.d.sync += vsync.eq(0)

        m.d.sync += [
            self.hsync.eq(hsync if mode.h_polarity == "+" else ~hsync),
            self.vsync.eq(vsync if mode.v_polarity == "+" else ~vsync),
            self.de.eq(across & down),
            self.sync_n.eq(hsync == vsync),
            self.x.eq(x),
            self.y.eq(y),
            self.field.eq(field),
        ]
        m.d.comb += self.blank_n.eq(self.de)
        return m


def _field_rows(mode: Mode, first: int) -> range:
    """The values of y, in order, in the field whose top row is `first`."""
    return range(first, mode.v_total, 2 if mode.interlaced else 1)
