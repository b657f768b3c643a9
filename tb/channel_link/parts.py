"""A source and a sink of a Channel Link's serial lanes, for cocotb."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np
from cocotb.triggers import Timer
from numpy.typing import ArrayLike

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import ChannelLinkPackModel, wire
from frontporch.models.channel_link.layout import CLOCK_WORD, PIXEL_MAPS, SLOTS
from frontporch.models.errors import InputError, in_range, one_of, positive
from frontporch.models.finding import Finding, Rule
from frontporch.models.video import Mode

from ..interfaces.lanes import LaneDecoder
from ..interfaces.lvds import PanelReceiver
from ..interfaces.rows import TICK, Timeline, take_rows
from ..parts.bus import PinBus, Signal, checked_bus
from ..parts.clock import period_steps, step_ns
from ..parts.failure import NOTHING_SEEN
from ..parts.feed import FrameFeed
from ..parts.recorder import Interval
from ..parts.screen import PartScreen
from ..parts.sink import Sink
from ..parts.source import Source

CLOCK_LANE = Rule(
    "channel-link-clock-lane",
    "Once it runs, the clock lane is 1100011 in every word, at a steady rate.",
    "DS90CR281 family, Figure 13",
)

_LANES = ("lane0", "lane1", "lane2", "lane3")
_TIMEOUT_WORDS = 1024


class ChannelLinkBus(PinBus):
    """`lane_clock`, and three or four data lanes: the vector `lanes`, or `lane0` and so on."""

    required = ("lane_clock",)
    optional: ClassVar[tuple[str, ...]] = ("lanes", *_LANES)
    widths: ClassVar[Mapping[str, range]] = {"lanes": range(3, 5)}


def data_lanes(bus: ChannelLinkBus) -> list[tuple[str, int]]:
    """The pin, and the bit of it, that has each data lane."""
    checked_bus(bus, ChannelLinkBus)
    single = tuple(lane for lane in _LANES if lane in bus)
    if "lanes" in bus.signals and not single:
        return [("lanes", bit) for bit in range(len(bus.signals["lanes"]))]
    if "lanes" not in bus and single in (_LANES, _LANES[:3]):
        return [(pin, 0) for pin in single]
    raise InputError('the bus needs lanes="NAME", or else lane0 to lane2 or to lane3')


def _word_width(bus: ChannelLinkBus, pixel_map: str | None, mode: Mode | str | None) -> int:
    width = SLOTS * len(data_lanes(bus))
    if pixel_map is None:
        if mode is not None:
            raise InputError("a mode needs a pixel_map, such as 'vesa-24'")
    elif (needed := PIXEL_MAPS[one_of("pixel map", pixel_map, PIXEL_MAPS)].width) != width:
        raise InputError(
            f"{pixel_map} needs {needed // SLOTS} lanes, and the bus has {width // SLOTS}"
        )
    return width


class ChannelLinkSource(Source[ArrayLike]):
    """A transmitter. It sends a word or an array of them; with a `pixel_map` and `mode`, pictures.

    A slot lasts a period of `bit_clock`. With none it keeps its own time, at `clock_hz` words a
    second or at the mode's pixel clock. The link runs from the start, and does not stop: with
    nothing to send it repeats the last word, which at first is 0, or goes on as `VideoSource` does.
    """

    def __init__(
        self,
        bus: ChannelLinkBus,
        bit_clock: Signal | None = None,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        clock_hz: float | None = None,
        pixel_map: str | None = None,
        mode: Mode | str | None = None,
    ) -> None:
        self.width = _word_width(bus, pixel_map, mode)
        self._feed, self._last = None, np.zeros(1, np.uint32)
        if pixel_map is not None:
            if mode is None:
                raise InputError("a source of pictures needs a mode, such as '640x480@60'")
            self._feed, self._pack = (
                FrameFeed(mode, [8] * 3),
                ChannelLinkPackModel(pixel_map=pixel_map),
            )
            self._last = self._pack.step(self._feed.idle)["word"]
            if bit_clock is None and clock_hz is None:
                clock_hz = self._feed.mode.pixel_clock_hz or None
        if (bit_clock is None) == (clock_hz is None):
            raise InputError("a link needs a bit_clock or a clock_hz, and not both")
        if clock_hz is not None:
            bit_clock = Timer(period_steps(SLOTS * positive("clock_hz", clock_hz)))
        super().__init__(bus, bit_clock, reset, reset_active_level)
        for signal in bus.signals.values():
            signal.value = 0

    def _checked(self, item: ArrayLike) -> Column:
        if self._feed:
            return self._feed.checked(item)
        words = np.atleast_1d(item)
        if words.ndim != 1 or words.dtype.kind not in "iu" or not len(words):
            raise InputError(
                f"the words are {words.dtype} of shape {words.shape}; send one whole number or a "
                "list of them, or give the source a pixel_map and a mode"
            )
        for word in (words.min(), words.max()):
            in_range("a word", int(word), 0, (1 << self.width) - 1)
        return words.astype(np.uint32)

    def _blocks(self, item: Column) -> Iterable[Block]:
        return self._pixels(self._feed.frame(item)) if self._feed else [self._slots(item)]

    def _filler(self) -> Iterator[Block]:
        block = None
        for block in self._pixels(self._feed.filler()) if self._feed else ():
            yield block
        if block is None:
            yield self._slots(self._last)

    def _pixels(self, blocks: Iterable[Block]) -> Iterator[Block]:
        return (self._slots(self._pack.step(block)["word"]) for block in blocks)

    def _slots(self, words: Column) -> Block:
        self._last = words[-1:]
        lane_words = wire.word_to_lanes(words, self.width)
        lanes = wire.lanes_to_slots(lane_words, self.width // SLOTS).ravel()
        single = {lane: lanes >> index & 1 for index, lane in enumerate(_LANES)}
        return Block({"lanes": lanes, "lane_clock": np.tile(CLOCK_WORD, len(words)), **single})


class ChannelLinkSink(Sink[int | Column]):
    """A receiver. It receives words; with a `pixel_map`, pictures, judged as by `VideoSink`.

    It reads the lanes at the rising edges of `bit_clock`. With none it takes its time from the
    clock lane and reads in the middle of each slot, which costs the first word after that lane
    starts. `reset` is whatever stops the transmitter: any other break in the clock is an error.
    """

    def __init__(
        self,
        bus: ChannelLinkBus,
        bit_clock: Signal | None = None,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        pixel_map: str | None = None,
        mode: Mode | str | None = None,
    ) -> None:
        self.width = _word_width(bus, pixel_map, mode)
        self._counted = bit_clock is not None
        self._decoder = LaneDecoder(self.width // SLOTS, CLOCK_LANE, counted=self._counted)
        self._screen, self._until, self._word_times = None, 0, Timeline()
        self._alive = 0, 0  # The number of good words, and the cycle when it last grew.
        if pixel_map is not None:
            lanes = {"lanes": self.width // SLOTS}
            self._screen = PartScreen(
                mode, self._recv, PanelReceiver, widths=lanes, pixel_map=pixel_map
            )
        clock = bit_clock if self._counted else "lane_clock"
        super().__init__(bus, clock, reset, reset_active_level)

    @property
    def mode(self) -> Mode | None:
        """The timing as measured; None until there has been a whole frame."""
        self._update()
        return self._screen.mode if self._screen else None

    async def read(self, count: int, *, timeout_ns: float | None = None) -> Column:
        """The next `count` words or pictures as one array, after waiting as `wait` does."""
        await self._wait_for(in_range("count", count, 1, 1 << 31), timeout_ns)
        return np.array([self.recv_nowait() for _ in range(count)])

    def _take(self, interval: Interval) -> None:
        if self._counted:
            rows, until = interval.rows(), self._cycles
            places = np.arange(until - len(rows), until)
        else:
            until = interval.end
            places = np.unique(np.concatenate([t["time"] for t in interval.traces.values()]))
            places = places[(places >= self._until) & (places < until)]
            self._until = until
            rows = interval.at(places + 1) | {"time": places}
        if "lanes" not in rows:
            rows = rows | _joined(rows, _LANES[: self.width // SLOTS])
        wires = rows.select("rst", "lanes", "lane_clock", **{TICK: "time"}) | {"place": places}
        words = self._decoder.feed(wires, until)
        self._word_times.add(words[TICK])
        self._take_words(take_rows(words, np.flatnonzero(words["good"] | words["rst"])))

    def _take_words(self, words: Block) -> None:
        """Take the words that were good, or that a reset came near."""
        if self._screen:
            self._screen.watch(words.select("words", "rst", time=TICK))
            return
        for word in wire.lanes_to_word(words["words"][words["good"] != 0], self.width).tolist():
            self._recv(word)

    def _conclude(self) -> Iterable[Finding]:
        for finding in self._decoder.finish():
            yield replace(finding, time_ns=self._word_times.tick(finding.cycle or 0) * step_ns())
        if not self._decoder.words:
            rises = self._decoder.rises
            yield NOTHING_SEEN.broken(
                f"no word was seen: the clock lane rose {rises} times, never in 1100011",
                cause="its pair is swapped, or its duty is not 4:3" if rises else None,
            )
        yield from self._screen.finish() if self._screen else ()

    def _stalled(self, cycles: int) -> str | None:
        if self._decoder.words > self._alive[0]:
            self._alive = self._decoder.words, self._cycles
        per_word = SLOTS if self._counted else 1
        if (dead := min(cycles, self._cycles - self._alive[1]) // per_word) > _TIMEOUT_WORDS:
            return f"no word came in the time of {dead}"
        return self._screen.stalled(cycles // per_word) if self._screen else None


def _joined(rows: Block, lanes: tuple[str, ...]) -> Block:
    """Single lanes as the column `lanes`."""

    def vector(columns: Mapping[str, Column]) -> Column:
        bits = (columns[lane] << n for n, lane in enumerate(lanes) if lane in columns)
        return sum(bits, np.zeros(len(rows), np.uint8))

    unknown = vector(rows.unknown)
    return Block({"lanes": vector(rows.columns)}, {"lanes": unknown} if unknown.any() else None)
