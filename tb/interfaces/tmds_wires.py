"""The faults of TMDS pins that are not in their code: the clock lane, the pairs, X and Z."""

from collections.abc import Iterator, Sequence

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.display.pins import unknown_pin
from frontporch.models.finding import Finding, FindingLog
from frontporch.models.tmds import code, rules
from frontporch.models.tmds.periods import word_text
from frontporch.models.wording import listed

_CLOCK_HIGH_BITS = range(4, 7)


class WireChecker:
    """Takes the rows of `LaneReceiver`. `data` are the places of the lanes that are no clock.

    `sample` is some of those rows, which show what the clock lane usually sends. Its phase against
    the data is free, as long as it stays. `clock_role` is the role that has it.
    """

    def __init__(self, lanes: int, data: Sequence[int], sample: Block, clock_role: str) -> None:
        self._lanes, self._data, self._clock_role = lanes, sorted(data), clock_role
        self.clock = next((place for place in range(lanes) if place not in data), None)
        self._clock_word = 0
        if self.clock is not None:
            self._clock_word = int(np.bincount(sample[f"raw{self.clock}"]).argmax())
        self._unpaired: dict[int, int] = {}
        """The first word in which each lane has a wrong N."""
        self._n_high = self._n_low = 0
        self._log = FindingLog()

    def feed(self, block: Block, first: int) -> None:
        """Take the next rows, which begin at the word `first`."""
        if len(rows := np.flatnonzero(block["unknown"])):
            self._log.add(unknown_pin("lanes", first + int(rows[0]), len(rows)))
        if self.clock is not None and code.RISES[self._clock_word] == 1:
            self._log.extend(self._slips(block[f"raw{self.clock}"], first))
        if "unpaired" in block and block["unpaired"].any():
            self._n_high |= int(np.bitwise_or.reduce(block["n_high"]))
            self._n_low |= int(np.bitwise_or.reduce(block["n_low"]))
            for lane in range(self._lanes):
                if len(rows := np.flatnonzero(block["unpaired"] >> lane & 1)):
                    self._unpaired.setdefault(lane, first + int(rows[0]))

    def finish(self) -> list[Finding]:
        """End the run, and return the findings."""
        shape = self._wrong_clock_word() if self.clock is not None else ()
        return [*shape, *self._log, *self._wrong_pairs()]

    def _slips(self, words: Column, first: int) -> Iterator[Finding]:
        if len(rows := np.flatnonzero(words != self._clock_word)):
            yield rules.CLOCK_LANE.broken(
                "the clock lane does not keep to one period in every 10 bits",
                signal=self._clock_role,
                cycle=first + int(rows[0]),
                count=len(rows),
                cause="it stops or slips, or the bit clock is not locked to the pixel clock",
            )

    def _wrong_clock_word(self) -> Iterator[Finding]:
        word, rises = self._clock_word, code.RISES[self._clock_word]
        details = {
            "signal": self._clock_role,
            "measured": word_text(word),
            "cause": f"it must run at the pixel clock: send {word_text(code.CLOCK_WORD)}",
        }
        if not rises:
            message = "the clock lane stands still, or runs at the rate of the bits"
            yield rules.CLOCK_LANE.broken(message, **details)
        elif rises > 1:
            yield rules.CLOCK_LANE.broken(f"the clock lane rises {rises} times a word", **details)
        elif word.bit_count() not in _CLOCK_HIGH_BITS:
            message = f"the clock lane is high for {word.bit_count()} bits in 10, not 4 to 6"
            yield rules.CLOCK_LANE.broken(message, severity="warning", **details)

    def _wrong_pairs(self) -> Iterator[Finding]:
        moving = [n for n in sorted(self._unpaired) if (self._n_high & self._n_low) >> n & 1]
        if moving:
            yield rules.PAIR.broken(
                f"N is not the inverse of P on {self._names(moving)}",
                cycle=min(self._unpaired[lane] for lane in moving),
                cause="N must be P inverted, with no more registers than P has",
            )
        if still := sorted(self._unpaired.keys() - moving):
            yield rules.PAIR.broken(
                f"N stands still on {self._names(still)}",
                severity="warning",
                cause="that is right only if the I/O standard of P makes the pair",
            )

    def _names(self, lanes: Sequence[int]) -> str:
        return listed(
            "the clock lane" if lane == self.clock else f"lane {self._data.index(lane)}"
            for lane in lanes
        )
