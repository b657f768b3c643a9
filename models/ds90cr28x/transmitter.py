"""The DS90CR281 in real time."""

from typing import TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ..block import Column
from ..cable.edges import FLOATING, NO_EDGES, EdgeHistory, Edges, Output, Wire, lane_names
from ..channel_link import wire as forms
from ..channel_link.layout import CLOCK_WORD, SLOTS
from ..errors import InputError, not_negative, one_of, positive
from ..finding import Finding, FindingLog
from ..pin_timing import BoardDelays, TimingChecker
from .data import DS90CR281, RISING_SLOT, TransmitterData, at_period
from .pll import UNKNOWN_INPUT, Pll, flag

_WIDTH = 28
_LANES = forms.lane_count(_WIDTH)
_CLOCK_BITS = np.roll(CLOCK_WORD, -RISING_SLOT)
_IDEAL = {1000.0: tuple(bit / SLOTS for bit in range(SLOTS))}
_INSTANT_NS = 1e-4
_NOTICE_NS = 1.0
"""How far ahead `step` gives out the change to floating. It is less than any TCCD."""


class ParallelEdges(TypedDict):
    """Arguments of `Ds90cr281Model.step`."""

    txclk_in: Edges
    txin: Edges


def parallel_edges(words: ArrayLike, clock_hz: float, *, start_ns: float = 0.0) -> ParallelEdges:
    """`txclk_in` and `txin` for sending `words`. Word n is taken at (n + 0.5) T after `start_ns`.

    Each word is set up 0.49 T before that, just after the clock has fallen.
    """
    values = checked_words(words)
    times = start_ns + (np.arange(len(values)) + 0.01) * (1e9 / positive("clock_hz", clock_hz))
    clock = Edges.clock(clock_hz, len(values), start_ns=start_ns)
    return {"txclk_in": clock, "txin": Edges(times, values)}


def checked_words(words: ArrayLike, lowest: int = 0) -> Column:
    """`words` as an array, if they are a list of 28-bit numbers."""
    values = np.asarray(words)
    if values.ndim != 1 or (len(values) and values.dtype.kind not in "iu"):
        raise InputError(f"the words are {words!r}; use a list of whole numbers")
    if len(wrong := values[(values < lowest) | (values >= 1 << _WIDTH)]):
        raise InputError(f"the word {int(wrong[0]):#x} does not fit; use {_WIDTH} bits")
    return values


class Ds90cr281Model:
    """The transmitter, from the edges of its parallel port to those of its five pairs.

    Each rising edge of `txclk_in` takes `txin`, and makes the clock lane rise TCCD later. Bits 0
    and 1 of that cycle end the word before, and bits 2 to 6 begin this one. The pairs float until
    the PLL locks, and again from TPDD after `pwrdn_n` falls. If the clock stops they stand still.

    chip             The part's table.
    lock_time_ns     In place of TPLLS, which is 10 ms.
    clock_delay_ns   TCCD; by default the middle of its range.
    positions        The column of TPPos, "min", "typical" or "max"; or "ideal" for bit n at nT/7.
    channel_skew_ps  Up to TCCS: lanes 0 and 2 are early by half of it, and lanes 1 and 3 late.
    delays           The board's, for the checks of TSTC and THTC.
    """

    def __init__(
        self,
        *,
        chip: TransmitterData = DS90CR281,
        lock_time_ns: float | None = None,
        clock_delay_ns: float | None = None,
        positions: str = "typical",
        channel_skew_ps: float = 0.0,
        delays: BoardDelays | None = None,
    ) -> None:
        if not isinstance(chip, TransmitterData):
            raise InputError("chip is no transmitter's table; use one such as DS90CR281")
        if not_negative("channel_skew_ps", channel_skew_ps) > chip.channel_skew_ps:
            raise InputError(
                f"channel_skew_ps is {channel_skew_ps}; the {chip.name}'s TCCS is at most "
                f"{chip.channel_skew_ps}, so give more skew to a cable"
            )
        if not isinstance(delays, BoardDelays | None):
            raise InputError(f"delays is {delays!r}; use BoardDelays(data_ns=(earliest, latest))")
        tables = {**chip.positions_ns, "ideal": _IDEAL}
        self._positions = tables[one_of("column of positions", positions, tables)]
        self._chip, self.clock_delay_ns = chip, chip.clock_delay(clock_delay_ns)
        self._skews_ns = np.resize([-channel_skew_ps, channel_skew_ps], _LANES) / 2000
        self._log = FindingLog()
        self._pll = Pll(chip, lock_time_ns, self._log)
        self.lock_time_ns = self._pll.lock_time_ns
        self._port = _PortChecker(chip, delays)
        self._clock, self._data = EdgeHistory("txclk_in"), EdgeHistory("txin")
        self._outputs = {lane: Output() for lane in lane_names(_LANES)}
        self._slots = np.zeros((1, SLOTS), np.uint8)
        self._noticed_ns = -np.inf

    @property
    def locked(self) -> bool:
        """Whether the PLL was locked at the latest rising edge."""
        return self._pll.locked

    @property
    def due_ns(self) -> float:
        """When `step` is next needed, if no clock edge comes."""
        downs = self._pll.downs_ns
        return float(downs[downs > self._noticed_ns].min(initial=np.inf)) - _NOTICE_NS / 2

    def step(
        self,
        *,
        txclk_in: Edges = NO_EDGES,
        txin: Edges = NO_EDGES,
        pwrdn_n: Edges = NO_EDGES,
        until_ns: float = np.inf,
    ) -> Wire:
        """The edges that follow from the inputs up to `until_ns`. Later inputs are kept.

        `pwrdn_n` starts high. A change of `txin` at the very time of a clock edge comes after it.
        """
        checked_words(txin.levels, lowest=FLOATING)
        self._clock.add(txclk_in)
        self._data.add(txin)
        times, levels, before = self._clock.take(until_ns)
        rises, falls = times[(levels == 1) & (before == 0)], times[(levels == 0) & (before == 1)]
        power = self._pll.power(pwrdn_n, until_ns)
        self._port.feed(rises, falls, self._data.take(until_ns)[0], *power)
        cycles = self._pll.step(rises, *power)
        words = self._data.at(rises - _INSTANT_NS)
        self._clock.forget(until_ns)
        self._data.forget(until_ns - _INSTANT_NS)

        on = cycles.locked
        message = f"the {self._chip.name} took a word with X or Z in it, and sent 0"
        flag(self._log, UNKNOWN_INPUT, rises[on & (words == FLOATING)], message, "txin")
        lane_words = forms.word_to_lanes(np.maximum(words, 0), _WIDTH)
        slots = np.concatenate([self._slots, forms.lanes_to_slots(lane_words, _LANES)])
        self._slots = slots[-1:]
        bits = np.hstack([slots[:-1, RISING_SLOT:], slots[1:, :RISING_SLOT]])[on].view(np.int8)
        starts = rises[on, None] + self.clock_delay_ns
        times = starts + at_period(self._positions, cycles.periods_ns[on])
        clock_times = np.hstack([starts, times[:, 1:]])  # The positions count from this edge.

        downs, ends = self._pll.downs_ns, cycles.ends_ns[on, None]
        downs = downs[(downs > self._noticed_ns) & (downs <= until_ns + _NOTICE_NS)]
        self._noticed_ns = until_ns + _NOTICE_NS
        sent = [(times + skew, bits >> lane & 1) for lane, skew in enumerate(self._skews_ns)]
        sent.append((clock_times, np.tile(_CLOCK_BITS, (len(bits), 1))))
        return {
            lane: output(*_cut_off(*edges, ends, downs))
            for (lane, output), edges in zip(self._outputs.items(), sent, strict=True)
        }

    def finish(self) -> list[Finding]:
        """End the run, and return what was wrong at the parallel port."""
        return [*self._pll.finish(), *self._log, *self._port.finish()]


def _cut_off(times: Column, levels: Column, ends: Column, downs: Column) -> tuple[Column, Column]:
    """Each cycle's edges up to its end, with a change to floating at each of `downs`."""
    times, levels = times[times < ends], levels[times < ends]
    if not len(downs):
        return times, levels
    places = np.maximum.accumulate(times).searchsorted(downs)
    return np.insert(times, places, downs), np.insert(levels, places, FLOATING)


class _PortChecker:
    """Checks the parallel port's timing while `pwrdn_n` is high, afresh after each power-down."""

    def __init__(self, chip: TransmitterData, delays: BoardDelays | None) -> None:
        self._timing, self._delays = chip.timing(), delays
        self._checker: TimingChecker | None = None
        self._up, self._has_data = True, False
        self._log = FindingLog()
        self._notes: dict[str, Finding] = {}
        self._waiting: list[tuple[Column, ...]] = []

    def feed(self, *columns: Column) -> None:
        """Take the arguments of `_check`. Short intervals wait: a check has a high fixed cost."""
        self._waiting.append(columns)
        if len(self._waiting) * (1 + sum(map(len, columns))) > 1024:
            self._flush()

    def _flush(self) -> None:
        if self._waiting:
            self._check(*map(np.concatenate, zip(*self._waiting, strict=True)))
            self._waiting.clear()

    def _check(
        self, rises: Column, falls: Column, data: Column, changes: Column, up: Column
    ) -> None:
        if len(data) and not self._has_data:
            data, self._has_data = data[1:], True  # The first value is no change.
        parts = [np.split(times, times.searchsorted(changes)) for times in (rises, falls, data)]
        for n, (rising, falling, txin) in enumerate(zip(*parts, strict=True)):
            if n:
                self._close()
                self._up = bool(up[n - 1])
            if self._up and len(rising) + len(falling) + len(txin):
                self._checker = self._checker or TimingChecker(self._timing, delays=self._delays)
                self._checker.feed(rising_ns=rising, falling_ns=falling, changes_ns={"txin": txin})

    def finish(self) -> list[Finding]:
        self._flush()
        self._close()
        return [*self._log, *self._notes.values()]

    def _close(self) -> None:
        for finding in self._checker.finish() if self._checker else ():
            if finding.severity == "note":
                self._notes[finding.message] = finding
            else:
                self._log.add(finding)
        self._checker = None
