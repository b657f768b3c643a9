"""Finds the likely cause of a mismatch between two streams of cycles."""

import re
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from frontporch.models.block import Block, Column, column_type
from frontporch.models.wording import counted

from . import link
from .colours import Channels, carried_guesses, channel_guesses
from .evidence import Guess, Suspects, any_slot, widths_of, wrong_rows
from .signals import signal_guesses, unknown_guesses
from .timing import TimedEvidence, blank_guesses, lag_guesses

_GATES = ("de", "blank_n", "oe", "locked")
"""Outputs that are low while the data is off."""

_RESET_CYCLES = 8
"""How long after a reset the outputs may still be at their reset values."""


class CycleDiagnosis:
    """Makes its guesses from the first interval of cycles, and tries them on all that follow.

    `widths` has the bits of the columns, where they are known. `lines_in` gives the number of
    lines that so many cycles make, if they are whole lines.
    """

    def __init__(self, widths: Mapping[str, int], lines_in: Callable[[int], int | None]) -> None:
        self._widths, self._lines_in = dict(widths), lines_in
        self._suspects: Suspects | None = None
        self._channels: Channels | None = None
        self.ruled_out = False
        """Whether there can be no cause, whatever follows."""

    def add(self, expected: Block, observed: Block, inputs: Block | None, rows: range) -> None:
        """Take the next cycles: the `rows` of these blocks, with up to `MAX_LAG` around them."""
        whole = [n for n in observed.columns if _is_whole(expected[n]) and _is_whole(observed[n])]
        others = observed.columns.keys() - whole
        if not whole or any(wrong_rows(expected, observed, n) is not None for n in others):
            self.ruled_out = True
            return
        expected, observed = (
            self._unsigned(b, whole, expected, observed) for b in (expected, observed)
        )
        if self._suspects is None:
            # A colour that has been dark so far is no sign of a narrow port.
            deep = {name: int(expected[name].max()).bit_length() for name in whole}
            depth = max(8, *(deep.get(name, 0) for name in ("r", "g", "b", "cb", "cr")))
            self._channels = Channels.find(expected, dict.fromkeys(whole, depth) | self._widths)
        interval = self._interval(expected, observed, inputs, rows)
        self._suspects = self._suspects or Suspects(self._guesses(interval))
        self._suspects.examine(interval)
        self.ruled_out = self._suspects.ruled_out

    def cause(self) -> str | None:
        """What would explain every mismatch, if anything."""
        cause = self._suspects.cause() if self._suspects and not self.ruled_out else None
        return cause and re.sub(r"(\d+) cycles", self._also_in_lines, cause)

    def _also_in_lines(self, cycles: re.Match[str]) -> str:
        """A line's length may be known only at the end of the run, long after the guess."""
        lines = self._lines_in(int(cycles[1]))
        return f"{cycles[0]} ({counted(lines, 'line')})" if lines else cycles[0]

    def _unsigned(self, block: Block, names: list[str], *sides: Block) -> Block:
        """The columns in a type that holds both sides, and every bit of the port."""
        columns = {}
        for name in names:
            sizes = [side[name].itemsize for side in sides]
            if any(side[name].dtype.kind == "i" for side in sides):
                sizes.append(8)
            kind = column_type(max(8 * max(sizes), self._widths.get(name, 1)))
            columns[name] = block[name].astype(kind, copy=False)
        masks = {n: m.astype(columns[n].dtype) for n, m in block.unknown.items() if n in columns}
        return Block(columns, masks)

    def _interval(
        self, expected: Block, observed: Block, inputs: Block | None, rows: range
    ) -> TimedEvidence:
        reset = np.zeros(len(expected), bool)
        for name, values in inputs.columns.items() if inputs else ():
            if name == "rst" or name.endswith("_rst"):
                reset |= any_slot(values != 0)
        resets = np.concatenate([[0], np.cumsum(reset)])
        index = np.arange(rows.start, rows.stop)
        ours = expected.cut(rows.start, rows.stop)
        gates = [any_slot(ours[name] == 0) for name in _GATES if name in ours]
        if not gates and self._channels:
            gates = [self._channels.black(ours)]
        return TimedEvidence(
            ours,
            observed.cut(rows.start, rows.stop),
            resetting=resets[index + 1] != resets[np.maximum(index - _RESET_CYCLES, 0)],
            blank=np.logical_or.reduce([np.zeros(len(ours), bool), *gates]),
            around=expected,
            inputs=inputs,
            resets=resets,
            start=rows.start,
        )

    def _guesses(self, interval: TimedEvidence) -> Iterator[Guess]:
        self._widths = widths_of(interval, self._widths)
        yield from unknown_guesses(interval)
        yield from link.lane_guesses(interval, self._widths)
        if self._channels:
            yield from channel_guesses(interval, self._channels)
            yield from blank_guesses(interval, self._channels)
        for carrier in link.carriers(interval, self._widths):
            yield from carried_guesses(carrier)
            yield from link.slot_guesses(interval, carrier)
        yield from signal_guesses(interval, self._widths)
        yield from lag_guesses(interval)


def _is_whole(values: Column) -> bool:
    return values.dtype.kind in "iu"
