"""Finds the bits on serial TMDS lanes, as the PLL of a sink does."""

from collections.abc import Sequence

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.tmds.alignment import BIT_ORDERS
from frontporch.models.tmds.code import CONTROL, NONE, WORD_BITS

from .rows import TICK, changes, rises, take_rows

_FEWEST_EDGES = 32
_FEWEST_TOKENS = 4
_PERCENTILES = (3, 25, 50)
"""Where a single slot may lie among a lane's intervals. It is the first, but for glitches."""
_LONGEST_GAP = 1 << 16
"""The most slots that are made for a time in which nothing changes."""
_PHASE_STEPS = 16


def lane_of(bus: Column, lane: int, bits: int) -> Column:
    """One lane of a bus that has `bits` for each."""
    return bus >> lane * bits & (1 << bits) - 1


def raw_words(slots: Column, lane: int, bits: int) -> Column:
    """A lane's bits, ten at a time and the first lowest, from the bus during some whole words."""
    if bits == WORD_BITS:
        return lane_of(slots, lane, bits).astype(np.uint16)
    if bits > 1:
        parts = lane_of(slots, lane, bits).reshape(-1, WORD_BITS // bits).astype(np.uint16)
        return np.asarray(sum(part << bits * n for n, part in enumerate(parts.T)), np.uint16)
    # Five bytes hold four words, and each word lies within the two bytes from its own.
    count = len(slots) // WORD_BITS
    packed = np.zeros((-(-count // 4), 5), np.uint16)
    packed.ravel()[: -(-len(slots) // 8)] = np.packbits(slots & 1 << lane, bitorder="little")
    words = [packed[:, n] >> 2 * n | packed[:, n + 1] << 8 - 2 * n for n in range(4)]
    return np.stack(words, axis=1).ravel()[:count] & (1 << WORD_BITS) - 1


def slot_ticks(times: Column, values: Column, bits: int) -> float | None:
    """How long a slot lasts, if a lane that takes `values` at `times` sends control tokens.

    A slot is the time of one bit, or of two on a port of two.
    """
    intervals, slots_a_word = np.diff(times)[1:], WORD_BITS // bits
    for usual in np.percentile(intervals, _PERCENTILES) if len(times) > _FEWEST_EDGES else ():
        single = intervals[(intervals > usual / 2) & (intervals < 1.5 * usual)]
        if not len(single):
            continue
        counts = np.rint(intervals / single.mean()).astype(np.int64)
        slots = np.repeat(values[1:-1], np.minimum(counts, 2 * slots_a_word))
        raw = raw_words(slots[: len(slots) - len(slots) % slots_a_word], 0, bits)
        for order in BIT_ORDERS[bits]:
            for boundary in range(WORD_BITS):
                is_token = CONTROL.take(order.words(raw, boundary)) != NONE
                if np.count_nonzero(is_token[1:] & is_token[:-1]) >= _FEWEST_TOKENS:
                    is_short = counts <= slots_a_word
                    return float(intervals[is_short].sum() / counts[is_short].sum())
    return None


def is_word_clock(rise_times: Column, word_ticks: float) -> bool:
    """Whether a lane has lately risen once in every word."""
    periods = np.diff(rise_times[len(rise_times) // 2 :]) / word_ticks
    return len(periods) > _FEWEST_TOKENS and bool((abs(periods - 1) < 0.5 / WORD_BITS).all())


class Slicer:
    """Turns rows at any instants, whose `bus` has all the lanes, into a row for each slot.

    The rises of the `reference` bit keep it in step, and it runs on by itself where they are
    missing. It reads each slot `phase` slots after its start.
    """

    def __init__(self, period: float, reference: int, phase: float) -> None:
        self.period, self._reference, self._phase = period, reference, phase
        self._waiting: Block | None = None
        """The rows from the last rise on."""

    @classmethod
    def locked(cls, rows: Block, lanes: int, bits: int, clock: int | None) -> "Slicer | None":
        """One that fits some rows; None unless a lane has control tokens in them.

        `clock` is the clock lane, if that is known.
        """
        ticks, levels = rows[TICK], [lane_of(rows["bus"], lane, bits) for lane in range(lanes)]
        edges = [changes(level) for level in levels]
        periods = {
            lane: period
            for lane, (level, moves) in enumerate(zip(levels, edges, strict=True))
            if lane != clock and (period := slot_ticks(ticks[moves], level[moves], bits))
        }
        if not periods:
            return None
        period = float(np.median(list(periods.values())))
        word_ticks = period * WORD_BITS / bits
        moves = [ticks[rows][len(rows) // 2 :] for rows in edges]
        others = [lane for lane in range(lanes) if lane not in periods]
        for lane in (*others, min(periods)):
            marks = ticks[rises(levels[lane] & 1)]
            if lane in periods or is_word_clock(marks, word_ticks):
                phase = _quiet_phase(marks, moves, period)
                if phase is not None or lane in periods:
                    return cls(period, lane * bits, 0.5 if phase is None else phase)
        return None

    def feed(self, rows: Block) -> tuple[Block, float, float]:
        """The next slots, without `TICK`, and the times at which they begin and end."""
        if self._waiting is None:  # The run need not begin where a slot does.
            rows = rows.cut(int(next(iter(rises(rows["bus"] & 1 << self._reference)), 0)))
        else:
            rows = Block.join([self._waiting, rows])
        ticks = rows[TICK]
        marks = np.append(0, rises(rows["bus"] & 1 << self._reference))
        if ticks[-1] - ticks[marks[-1]] > _FEWEST_EDGES * WORD_BITS * self.period:
            marks = np.append(marks, len(rows) - 1)
        self._waiting = rows.cut(int(marks[-1]))
        counts = np.rint(np.diff(ticks[marks]) / self.period).astype(np.int64)
        wires = rows.select(*(name for name in rows.columns if name != TICK))
        taken = self._evenly(ticks, marks, counts) or self._by_time(ticks, marks, counts)
        return take_rows(wires, taken), float(ticks[0]), float(ticks[marks[-1]])

    def _evenly(self, ticks: Column, marks: Column, counts: Column) -> slice | None:
        """The rows to read, if each slot has as many as every other, and they are as long."""
        total = int(counts.sum())
        if not total:
            return slice(0, 0)
        each, end = int(marks[-1]) // total, int(marks[-1])
        if each * total != end or not np.array_equal(np.diff(marks), each * counts):
            return None
        steps = np.diff(ticks[: end + 1])
        if steps.max() - steps.min() > self.period / each / _PHASE_STEPS:
            return None
        return slice(int(self._phase * each), end, each)

    def _by_time(self, ticks: Column, marks: Column, counts: Column) -> Column:
        """The rows to read. Each is taken as often as it lasts through the middle of a slot."""
        places = np.interp(ticks[: marks[-1] + 1], ticks[marks], np.append(0, np.cumsum(counts)))
        repeats = np.diff(np.ceil(places - self._phase).astype(np.int64))
        if repeats.max() > _LONGEST_GAP:
            repeats = np.where(
                repeats > _LONGEST_GAP, _LONGEST_GAP + (repeats - _LONGEST_GAP) % WORD_BITS, repeats
            )
        return np.repeat(np.arange(len(repeats)), repeats)


def _quiet_phase(marks: Column, moves: Sequence[Column], period: float) -> float | None:
    """The place in a slot that is furthest from every lane's edges; None if they are all over."""
    if len(marks) < 2:
        return None
    times = np.concatenate(moves)
    times = times[(times >= marks[0]) & (times <= marks[-1])]
    places = np.interp(times, marks, np.append(0, np.cumsum(np.rint(np.diff(marks) / period))))
    steps = np.rint(places * _PHASE_STEPS).astype(np.int64) % _PHASE_STEPS
    busy = np.flatnonzero(np.bincount(steps, minlength=_PHASE_STEPS) > len(steps) // 200)
    if not len(busy) or (gaps := np.diff(busy, append=busy[0] + _PHASE_STEPS)).max() < 3:
        return None
    return float((busy[gaps.argmax()] + gaps.max() / 2) / _PHASE_STEPS % 1)
