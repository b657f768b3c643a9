"""Colours with both syncs on one pin: a broadcast format, or any other raster."""

from dataclasses import replace

import numpy as np

from frontporch.models.analog import SyncSeparator
from frontporch.models.block import Block
from frontporch.models.broadcast import FORMATS, CompositeChecker, Format, find_format
from frontporch.models.broadcast.pulses import PulseFinder, line_period, recognise
from frontporch.models.display import rules
from frontporch.models.errors import InputError

from .interface import CLOCKING, COLOUR_BITS, Interface, single_bits
from .lock import ON_CLOCK
from .monitor import PIN_RULES, POLARITIES, PORCHES, SIZE, Monitor
from .pixel_clock import PixelClock
from .placement import Placement
from .raster_pins import find_composite_sync
from .receiver import Receiver, Reception, Setup
from .rows import COLOURS, TICK
from .sync_times import Edges, measure
from .vga import Colours, RasterReceiver

_FEWEST_PULSES = 8
_MOST_EDGES = 8000
"""More than there are in three fields of any format."""
_SYNC_V = 0.3


class CompositeReceiver(Receiver):
    """Holds `sync_n` against its broadcast format, and shows the picture from the format's place.

    Any other raster is received as `vga` is. If `either_polarity`, the sync may be active high.
    """

    def __init__(self, setup: Setup, *, either_polarity: bool = True) -> None:
        super().__init__(setup)
        self._either_polarity, self._is_inverted = either_polarity, False
        self._edges = Edges(["sync_n"])
        self._stated = _stated_format(setup)
        self._checker: CompositeChecker | None = None

    def _is_ready(self, block: Block) -> bool:
        self._edges.watch(block, self._rows - len(block))
        times = measure(self._edges, "sync_n")
        return len(self._edges["sync_n"]) > _MOST_EDGES or bool(times and times.half_lines)

    def _configure(self, held: list[Block]) -> None:
        if self._either_polarity and self._edges.pulse_level("sync_n"):
            self._is_inverted = True
            self._notes.append("the composite sync is active high")
        video = self._stated or (None if self.setup.mode else self._recognise(held))
        if video is None:
            self._notes.append("the sync is no broadcast format's, so its pulses are not counted")
            self.inner = RasterReceiver(self._inner_setup())
            return
        self._checker = CompositeChecker(mode=self._stated, uncertainty=self.setup.uncertainty)
        setup = self._inner_setup(mode=video.mode, video=video)

        def make(setup: Setup) -> Receiver:
            return _FormatRaster(setup, video, strict=self._stated is not None)

        self.inner = make(setup) if setup.clocks_per_pixel else PixelClock(setup, make)

    def _upright(self, block: Block) -> Block:
        if not self._is_inverted:
            return block
        return Block(block.columns | {"sync_n": block["sync_n"] ^ 1}, block.unknown)

    def _recognise(self, held: list[Block]) -> Format | None:
        finder = PulseFinder()
        pulses = [pulse for block in held for pulse in finder(self._upright(block))]
        if len(pulses) < _FEWEST_PULSES:
            return None
        period = line_period(pulses)
        if (video := recognise(pulses, period)) is None:
            return None
        ratio = period / video.line_clocks
        is_on_clock = abs(ratio - round(ratio)) <= ON_CLOCK * ratio
        if not (is_on_clock or video.interlaced or video.tri_level):
            return None  # 640x480 has the lines of 480p.
        if not (hz := self._row_hz(held) / ratio):
            return video
        raster = replace(video, name="", pixel_clock_hz=0)
        alike = [known for known in FORMATS if replace(known, name="", pixel_clock_hz=0) == raster]
        return min(alike, key=lambda known: abs(known.pixel_clock_hz - hz), default=video)

    def _take(self, block: Block) -> None:
        block = self._upright(block)
        if self._checker:
            self._checker.feed(block)
        super()._take(block)

    def _conclude(self, seen: Reception) -> None:
        if self._checker:
            seen.findings += self._checker.finish()


def _stated_format(setup: Setup) -> Format | None:
    """The broadcast format of the mode that was stated, if it has one."""
    try:
        return setup.video or (find_format(setup.mode) if setup.mode else None)
    except InputError:
        return None


class _FormatRaster(Receiver):
    """Gives the pixels of a broadcast format the syncs and the DE that a monitor makes of them."""

    def __init__(self, setup: Setup, video: Format, *, strict: bool) -> None:
        super().__init__(setup)
        self._video, self._strict = video, strict
        self._colours = Colours(setup.widths)
        self._separator, self._placement = SyncSeparator(mode=video), Placement(video)
        self._waiting: list[Block] = []
        self.inner = Monitor(self._inner_setup(widths=self._colours.bits))

    def _take(self, block: Block) -> None:
        volts = (block["sync_n"] == 0) * np.float32(-_SYNC_V)
        if "sync_t" in block:
            volts = np.where(block["sync_t"] != 0, -volts, volts)
        colours = self._colours(block)
        if gate := next((pin for pin in ("blank_n", "de") if pin in block), None):
            masks = {name: mask * block[gate] for name, mask in colours.unknown.items()}
            colours = Block({c: colours[c] * block[gate] for c in COLOURS}, masks)
        self._waiting.append(colours | block.select(TICK))
        self._join(self._separator.feed(Block(dict.fromkeys(COLOURS, volts))))

    def _flush(self) -> None:
        self._join(self._separator.finish())

    def _join(self, separated: list[Block]) -> None:
        """The separator's rows come about a field late."""
        assert self.inner
        if separated:
            held = Block.join(self._waiting)
            for syncs in filter(len, separated):
                pixels = held.cut(0, len(syncs)) | syncs.select("hsync", "vsync", "de")
                self._placement.watch(pixels)
                self.inner.feed(pixels)
                held = held.cut(len(syncs))
            self._waiting = [held]

    def _conclude(self, seen: Reception) -> None:
        seen.findings = [finding for finding in seen.findings if finding.rule in PIN_RULES]
        slack = self.setup.uncertainty + 1 if self.setup.uncertainty else 0
        seen.findings += self._placement.findings(strict=self._strict, slack=slack)
        seen.assumed |= SIZE | PORCHES | POLARITIES
        seen.assumptions = [f"the picture is taken from its place in {self._video.name}"]
        self._colours.explain(seen)


class _Television(CompositeReceiver):
    """A television's line oscillator is thrown by edges that a computer's monitor passes over."""

    def _conclude(self, seen: Reception) -> None:
        super()._conclude(seen)
        seen.regrade("warning", rules.LINE_EDGES.name)


COMPOSITE = Interface(
    name="composite",
    roles={
        **single_bits("sync_n", "sync_t"),
        **COLOUR_BITS,
        "data": COLOUR_BITS["g"],
        **single_bits("blank_n", "de", "field", *CLOCKING),
    },
    needs=(("sync_n",),),
    is_named=lambda roles, _: "sync_n" in roles,
    recognise=find_composite_sync,
    receiver=_Television,
)
