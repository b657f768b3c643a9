"""A source and a sink of TMDS lanes, for cocotb."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar

import numpy as np
from cocotb.triggers import Timer
from numpy.typing import ArrayLike

from frontporch.models.block import Block, Column
from frontporch.models.errors import InputError, positive
from frontporch.models.finding import Finding
from frontporch.models.tmds import Packet, TmdsTxModel
from frontporch.models.tmds.code import CLOCK_WORD, LANES, WORD_BITS
from frontporch.models.tmds.transmitter import serialise, side_by_side
from frontporch.models.video import Mode

from ..interfaces.receiver import Receiver, Setup
from ..interfaces.tmds import TMDS, TmdsReceiver
from ..interfaces.tmds_bits import lane_of
from ..interfaces.tmds_lanes import NEGATIVE_ROLES, LaneReceiver, lane_bits
from ..parts.bus import PinBus, Signal, checked_bus
from ..parts.clock import period_steps
from ..parts.feed import FrameFeed
from ..parts.recorder import Interval
from ..parts.screen import PartScreen
from ..parts.sink import Sink
from ..parts.source import Source

_LANES = ("lane0", "lane1", "lane2")


class TmdsBus(PinBus):
    """Three lanes of 1, 2 or 10 bits: the vector `lanes`, or `lane0` to `lane2`.

    The clock lane, if there is one, is `lane_clock` or a fourth lane of `lanes`. `lanes_n` and
    `lane_clock_n` are the N of the pairs.
    """

    optional: ClassVar[tuple[str, ...]] = (*NEGATIVE_ROLES, *NEGATIVE_ROLES.values(), *_LANES)
    widths: ClassVar[Mapping[str, range]] = dict.fromkeys(optional, range(1, 4 * WORD_BITS + 1))


def _widths(bus: TmdsBus) -> dict[str, int]:
    """The bits of each of the interface's roles."""
    checked_bus(bus, TmdsBus)
    widths = {pin: len(signal) for pin, signal in bus.signals.items()}
    single = [widths.pop(lane) for lane in _LANES if lane in widths]
    if single == single[:1] * LANES != [] and "lanes" not in widths:
        widths["lanes"] = sum(single)
    elif single or "lanes" not in widths:
        raise InputError('the bus needs lanes="NAME", or else lane0 to lane2 of one width')
    assert TMDS.fit
    allowed = {**TMDS.roles, **TMDS.fit(widths)}
    for pin, width in widths.items():
        if width not in allowed[pin]:
            use = " or ".join(map(str, allowed[pin]))
            advice = f"it must have {use}" if use else f"leave it out with {pin}=None"
            raise InputError(f"{pin} has {width} bits; {advice}")
    return widths


class TmdsSource(Source[ArrayLike]):
    """A transmitter of pictures in `mode`: DVI or, with `packets`, HDMI with them in every frame.

    The lanes change at each rising edge of `clock`. With none it keeps its own time, at `clock_hz`
    words a second or at the mode's pixel clock. Between pictures it goes on as `VideoSource` does.
    """

    def __init__(
        self,
        bus: TmdsBus,
        clock: Signal | None = None,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        mode: Mode | str,
        clock_hz: float | None = None,
        packets: Sequence[Packet] | None = None,
    ) -> None:
        self._widths, self._feed = _widths(bus), FrameFeed(mode, [8] * 3)
        vsync_level = int(self._feed.mode.v_polarity == "+")
        self._model = TmdsTxModel(packets=packets, vsync_level=vsync_level)
        if clock is None and clock_hz is None:
            clock_hz = self._feed.mode.pixel_clock_hz or None
        if (clock is None) == (clock_hz is None):
            raise InputError("a link needs a clock or a clock_hz, and not both")
        if clock_hz is not None:
            slots = WORD_BITS // lane_bits(self._widths)
            clock = Timer(period_steps(slots * positive("clock_hz", clock_hz)))
        super().__init__(bus, clock, reset, reset_active_level)
        for signal in bus.signals.values():
            signal.value = 0

    def _checked(self, item: ArrayLike) -> Column:
        return self._feed.checked(item)

    def _blocks(self, item: Column) -> Iterable[Block]:
        return map(self._slots, self._feed.frame(item))

    def _filler(self) -> Iterator[Block]:
        raster = None
        for raster in self._feed.filler():
            yield self._slots(raster)
        if raster is None:
            yield self._slots(self._feed.idle)

    def _slots(self, raster: Block) -> Block:
        bits, words = lane_bits(self._widths), self._model.step(raster)["lanes"]
        lanes = [serialise(lane_of(words, lane, WORD_BITS), bits) for lane in range(LANES)]
        clock = serialise(np.full(len(words), CLOCK_WORD), bits)
        bus = side_by_side([*lanes, clock][: self._widths["lanes"] // bits], bits)
        return Block(
            {
                **dict(zip(_LANES, lanes, strict=True)),
                "lanes": bus,
                "lanes_n": bus ^ (1 << self._widths["lanes"]) - 1,
                "lane_clock": clock,
                "lane_clock_n": clock ^ (1 << bits) - 1,
            }
        )


class TmdsSink(Sink[Column]):
    """A receiver of pictures, which judges the link as `frontporch check` does.

    It reads words at the rising edges of `clock`. Narrower lanes give it their own time, so that
    `clock`, which is then `lane_clock` unless it is given, only paces its waits.
    """

    def __init__(
        self,
        bus: TmdsBus,
        clock: Signal | None = None,
        reset: Signal | None = None,
        reset_active_level: bool = True,
        *,
        mode: Mode | str | None = None,
    ) -> None:
        widths = _widths(bus)
        if clock is None and widths.get("lane_clock") != 1:
            raise InputError("the sink needs a clock, since the bus has no lane_clock of one bit")
        self._roles, self._bits = list(widths), lane_bits(widths)
        slots = WORD_BITS // self._bits
        self._rows_a_cycle = slots if clock is None else 1
        self._screen = PartScreen(
            mode,
            self._recv,
            lambda setup: LaneReceiver(setup, self._plug_in),
            widths=widths,
            clocks_per_pixel=slots,
        )
        self._receiver: TmdsReceiver | None = None
        self._until = 0
        super().__init__(bus, "lane_clock" if clock is None else clock, reset, reset_active_level)

    @property
    def mode(self) -> Mode | None:
        """The timing as measured; None until there has been a whole frame."""
        self._update()
        return self._screen.mode

    @property
    def packets(self) -> list[Packet]:
        """The different HDMI packets since the last reset, in the order they first came."""
        self._update()
        return list(self._receiver.decoder.hdmi.packets) if self._receiver else []

    def _plug_in(self, setup: Setup) -> Receiver:
        self._receiver = TmdsReceiver(setup)
        return self._receiver

    def _take(self, interval: Interval) -> None:
        if self._bits == WORD_BITS:
            rows = interval.rows()
        else:
            times = np.unique(np.concatenate([t["time"] for t in interval.traces.values()]))
            times = times[(times >= self._until) & (times < interval.end)]
            self._until = interval.end
            rows = interval.at(times + 1) | {"time": times}
        if "lanes" not in rows:
            masks = [rows.unknown.get(lane, 0 * rows[lane]) for lane in _LANES]
            unknown = {"lanes": side_by_side(masks, self._bits)} if np.any(masks) else None
            rows |= Block({"lanes": side_by_side([rows[n] for n in _LANES], self._bits)}, unknown)
        self._screen.watch(rows.select("time", "rst", *self._roles))

    def _conclude(self) -> Iterable[Finding]:
        return self._screen.finish()

    def _stalled(self, cycles: int) -> str | None:
        return self._screen.stalled(cycles * self._rows_a_cycle)
