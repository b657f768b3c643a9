"""A source and a sink of parallel video, for cocotb."""

from collections.abc import Iterable, Mapping
from typing import ClassVar

from numpy.typing import ArrayLike

from frontporch.models.block import Block, Column
from frontporch.models.errors import InputError
from frontporch.models.finding import Finding
from frontporch.models.video import Mode

from ..parts.bus import PinBus, Signal, checked_bus
from ..parts.feed import FrameFeed
from ..parts.recorder import Interval
from ..parts.screen import PartScreen
from ..parts.sink import Sink
from ..parts.source import Source


class VideoBus(PinBus):
    """`r g b` of 1 to 16 bits each, and `hsync` with `vsync`, or `sync_n`; or `de`, or both."""

    required = ("r", "g", "b")
    optional = ("hsync", "vsync", "sync_n", "de")
    widths: ClassVar[Mapping[str, range]] = dict.fromkeys("rgb", range(1, 17))


def _timing_pins(bus: VideoBus) -> list[str]:
    checked_bus(bus, VideoBus)
    pins = [pin for pin in bus.optional if pin in bus.signals]
    if not pins or ("hsync" in pins) != ("vsync" in pins):
        raise InputError(
            f"the bus has {' and '.join(pins) or 'no sync and no de'}; it needs hsync and vsync, "
            'or sync_n, or de: name the signals, as in hsync="hs"'
        )
    return pins


class VideoSource(Source[ArrayLike]):
    """Sends pictures in the timing of `mode`: height x width x 3, with the values of the pins.

    The raster starts with the first picture and does not stop. If the next one is not there by
    the end of the vertical blanking, the last is sent again.
    """

    def __init__(
        self,
        bus: VideoBus,
        clock: Signal,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        mode: Mode | str,
    ) -> None:
        _timing_pins(bus)
        bits = [len(bus.signals[c]) if c in bus.signals else 16 for c in "rgb"]
        self._feed = FrameFeed(mode, bits)
        self.mode = self._feed.mode
        super().__init__(bus, clock, reset, reset_active_level)
        for pin, signal in bus.signals.items():
            signal.value = int(self._feed.idle[pin][0])

    def _checked(self, item: ArrayLike) -> Column:
        return self._feed.checked(item)

    def _blocks(self, item: Column) -> Iterable[Block]:
        return self._feed.frame(item)

    def _filler(self) -> Iterable[Block]:
        return self._feed.filler()


class VideoSink(Sink[Column]):
    """A display. It receives pictures: height x width x 3, with the values of the pins.

    With `mode`, any other timing is an error. Without it, the nearest standard mode is the guide.
    """

    def __init__(
        self,
        bus: VideoBus,
        clock: Signal,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        mode: Mode | str | None = None,
    ) -> None:
        self._columns = "time", "rst", *"rgb", *_timing_pins(bus)
        is_deep = any(len(bus.signals.get(colour, ())) > 8 for colour in "rgb")
        self._screen = PartScreen(
            mode, self._recv, widths=dict.fromkeys("rgb", 16 if is_deep else 8)
        )
        super().__init__(bus, clock, reset, reset_active_level)

    @property
    def mode(self) -> Mode | None:
        """The timing as measured; None until there has been a whole frame."""
        self._update()
        return self._screen.mode

    def _take(self, interval: Interval) -> None:
        self._screen.watch(interval.rows().select(*self._columns))

    def _conclude(self) -> Iterable[Finding]:
        return self._screen.finish()

    def _stalled(self, cycles: int) -> str | None:
        return self._screen.stalled(cycles)
