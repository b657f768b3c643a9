"""Test patterns for a display, with no frame buffer."""

from amaranth import Cat, Module, Signal
from amaranth.lib.wiring import In, Out

from frontporch.models.video import Mode, parse_mode

from ..core import Core
from .timing import VideoTiming, sync_ports


class PatternGenerator(Core):
    """A timing generator and four test patterns. Outside the picture the colours are 0.

    Inputs
        pattern     0: colour bars. 1: ramps, with r = x, g = y and b = x xor y.
                    2: a grid of 32 pixels with a border. 3: a checkerboard of single pixels.
    Outputs
        r, g, b     The pixel.
        hsync, vsync, de, sync_n, blank_n
                    Those of video_timing, one clock later.
    """

    name = "test_pattern"
    latency = 1

    def __init__(self, *, mode: Mode | str = "640x480@60") -> None:
        self.mode = parse_mode(mode)
        pixel = {"pattern": In(2), "r": Out(8), "g": Out(8), "b": Out(8)}
        super().__init__(pixel | sync_ports(self.mode))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        mode = self.mode
        m.submodules.timing = timing = VideoTiming(mode=mode)
        x, y = timing.x, timing.y
        m.d.sync += [getattr(self, name).eq(getattr(timing, name)) for name in sync_ports(mode)]

        # The bar of the next pixel. It changes after the column before each bar's first.
        bar = Signal(3)
        for number in range(1, 8):
            with m.If(x == -(-number * mode.h_active // 8) - 1):
                m.d.sync += bar.eq(number)
        with m.If(~timing.de):
            m.d.sync += bar.eq(0)

        on_grid = (x[:5] == 0) | (y[:5] == 0) | (x == mode.h_active - 1) | (y == mode.v_active - 1)
        pixel = Cat(self.r, self.g, self.b)
        with m.Switch(self.pattern):
            with m.Case(0):
                m.d.sync += pixel.eq(~Cat(bar[bit].replicate(8) for bit in (1, 2, 0)))
            with m.Case(1):
                m.d.sync += [self.r.eq(x), self.g.eq(y), self.b.eq(x ^ y)]
            with m.Case(2):
                m.d.sync += pixel.eq(on_grid.replicate(24))
            with m.Default():
                m.d.sync += pixel.eq((x[0] ^ y[0]).replicate(24))
        with m.If(~timing.de):
            m.d.sync += pixel.eq(0)
        return m
