"""Composite sync and blanking for the broadcast formats."""

from amaranth import Cat, Module, Mux, Value
from amaranth.lib.wiring import Out

from frontporch.models.errors import in_range
from frontporch.models.video import Mode
from frontporch.models.video.formats import Format, find_format

from ..core import Core
from .bus import bus_outputs, delayed, delayed_timing, drive_bus
from .raster import Raster


class SyncGenerator(Core):
    """SYNC, SYNC_T, BLANK and field for 525i, 625i, 480p, 576p, 720p, 1080i and 1080p.

    After a reset the raster starts just past a frame's last pixel, so a vertical sync comes before
    the first picture. BT.656 and the THS8134's 1x8 mode need clocks_per_pixel = 2.

    Outputs
        sync_n          Low in line syncs, equalizing and broad pulses, and in both halves of a
                        tri-level pulse.
        sync_t          High in the positive half of a tri-level pulse.
        blank_n         High in the picture.
        field           1 from 0H of the second field's first line. 0 if progressive.
        frame_start     High for the first clock of the raster.
        x, y            The pixel's place in the whole frame; 0 in blanking.
    """

    name = "sync_generator"
    latency = 4

    def __init__(self, *, mode: str | Mode | Format = "720p60", clocks_per_pixel: int = 1) -> None:
        self._video = find_format(mode)
        self._per_pixel = in_range("clocks_per_pixel", clocks_per_pixel, 1, 2)
        super().__init__(bus_outputs(()) | {"x": Out(12), "y": Out(12)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        video = self._video
        raster = Raster(m, video, self._per_pixel)

        across = raster.column[self._per_pixel - 1 :]
        x = (across - (video.line_clocks - video.width))[: len(across)]
        tops = [raster.index(line) for line in video.picture_lines]
        line = delayed(m, raster.line, name="line")
        y: Value = (line - tops[0])[: len(line)]
        if video.interlaced:
            second = delayed(m, raster.line >= tops[1], name="second_field")
            y = Cat(second, (line - Mux(second, tops[1], tops[0]))[: len(line)])

        x, y = delayed(m, x, 3, name="x"), delayed(m, y, 2, name="y")
        timing = delayed_timing(m, raster.timing(), self.latency - 1 - Raster.LATENCY)
        drive_bus(m, self, "xy", x | y << len(self.x), timing)
        return m
