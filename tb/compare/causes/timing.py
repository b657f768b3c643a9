"""Faults that need the cycles around a mismatch: an output early or late, and an ignored blank."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.wording import counted

from .colours import Channels
from .evidence import MAX_LAG, Evidence, Guess, any_slot, by_row, spread, verdict

_NEAR = (1, -1, 2, -2, 3, -3, 4, -4)
_LATENCIES = range(9)
_BLANKS = ("blank_n", "de")


@dataclass(eq=False, kw_only=True)
class TimedEvidence(Evidence):
    """Consecutive cycles, which begin at row `start` of the longer `around` and `inputs`.

    `resets[n]` is the number of rows of `around`, before row n, in which a reset was asserted.
    """

    around: Block
    inputs: Block | None
    resets: Column
    start: int

    def sources(self, rows: Column, lag: Column | int) -> tuple[Column, Column]:
        """The rows of `around` that lie `lag` before ours, and whether each is out of reach.

        It is if it lies outside the run, or if a reset comes between the two.
        """
        here, last = rows + self.start, len(self.around) - 1
        there = np.clip(here - lag, 0, last)
        low, high = np.maximum(np.minimum(here, there) - 1, 0), np.maximum(here, there) + 1
        return there, (there != here - lag) | (self.resets[high] != self.resets[low])


def lag_guesses(interval: TimedEvidence) -> Iterator[Guess]:
    """Each column some cycles, or some slots, early or late."""
    columns = interval.observed.columns
    lags = {*_NEAR, *(lag for name in columns for lag in _fitting_lags(interval, name))}
    for name, values in columns.items():
        slots = values.shape[1] if values.ndim == 2 else 1
        for lag in sorted(set(range(1 - slots, slots)) - {0}, key=abs):
            yield Guess(_lag_text(lag, "slot"), (name,), partial(_slipped, name, lag), local=False)
    for lag in sorted(lags, key=lambda lag: (abs(lag), -lag)):
        for name in columns:
            yield Guess(_lag_text(lag, "cycle"), (name,), partial(_lagging, name, lag), local=False)


def blank_guesses(interval: TimedEvidence, channels: Channels) -> Iterator[Guess]:
    """The colours pass where they should have been blanked."""
    text = "the blank is ignored: the colours pass during blanking"
    inputs = interval.inputs
    if inputs and all(name in inputs for name in "rgb") and any(n in inputs for n in _BLANKS):
        for latency in _LATENCIES:
            yield Guess(text, channels.columns, partial(_passed, channels, latency), local=False)
    elif any(name in interval.expected for name in _BLANKS):
        yield Guess(text, channels.columns, partial(_lit_in_blanking, channels), local=False)


def _lag_text(lag: int, unit: str) -> str:
    return f"{{}} {{is}} {counted(abs(lag), unit)} {'late' if lag > 0 else 'early'}"


def _fitting_lags(interval: TimedEvidence, name: str) -> list[int]:
    """The shortest lags that fit a column at some of its mismatches and edges."""
    wrong, observed = np.flatnonzero(any_slot(interval.wrong(name))), interval.observed[name]
    if not len(wrong):
        return []
    edges = spread(np.flatnonzero(any_slot(observed[1:] != observed[:-1])))
    reach = min(MAX_LAG, len(interval.around) // 2)
    lags = np.arange(1, reach + 1).repeat(2) * np.tile([1, -1], reach)
    for row in np.concatenate([spread(wrong), edges, edges + 1]):
        if len(lags):
            there, unreached = interval.sources(row, lags)
            lags = lags[unreached | ~any_slot(interval.around[name][there] != observed[row])]
    return list(map(int, lags[:3]))


def _lagging(name: str, lag: int, interval: Evidence) -> int | None:
    assert isinstance(interval, TimedEvidence)
    there, unreached = interval.sources(np.arange(len(interval)), lag)
    return _moved(name, interval.around[name][there], unreached, interval)


def _slipped(name: str, slots: int, interval: Evidence) -> int | None:
    assert isinstance(interval, TimedEvidence)
    _, unreached = interval.sources(np.arange(len(interval)), 1 if slots > 0 else -1)
    predicted = np.roll(interval.around[name], slots)[interval.start :][: len(interval)]
    return _moved(name, predicted, unreached, interval)


def _moved(name: str, predicted: Column, unreached: Column, interval: TimedEvidence) -> int | None:
    missed = interval.misses(name, predicted) & ~by_row(unreached, predicted)
    if missed.any():
        return None
    # An output that never changes is not late, even if what it should do is out of reach.
    seen = predicted[~unreached]
    changes = len(seen) and (seen != seen[0]).any()
    return verdict(missed, interval.wrong_rows([name]) & (unreached | (not changes)))


def _passed(channels: Channels, latency: int, interval: Evidence) -> int | None:
    assert isinstance(interval, TimedEvidence) and interval.inputs
    there, _ = interval.sources(np.arange(len(interval)), latency)
    wrong = interval.wrong_rows(channels.columns)
    fits = ~wrong & (interval.resetting | (np.arange(len(interval)) + interval.start < latency))
    for _, valid, offsets in channels.readings(interval.expected):
        for name, pin, offset in zip(channels.columns, "rgb", offsets, strict=True):
            valid &= ~interval.misses(name, interval.inputs[pin][there].astype(np.int64) + offset)
        fits |= valid
    return verdict(~fits | wrong & ~channels.black(interval.expected))


def _lit_in_blanking(channels: Channels, interval: Evidence) -> int | None:
    """With no inputs to go by: the picture is right, and most of the blanking is wrong."""
    wrong = interval.wrong_rows(channels.columns)
    if any(name in interval.observed.unknown for name in channels.columns):
        return None
    most = 2 * np.count_nonzero(wrong) > np.count_nonzero(interval.blank)
    return verdict(wrong & ~interval.blank, None if most else wrong)
