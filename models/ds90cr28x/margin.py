"""Counts the bit errors of a DS90CR281 and a DS90CR282 across a cable."""

from dataclasses import replace

import numpy as np

from ..block import Column
from ..cable import Cable, CableModel
from ..cable.edges import Wire
from ..channel_link import wire as forms
from ..channel_link.layout import SLOTS
from .data import DS90CR281, RISING_SLOT, BitsByClock, ReceiverData
from .receiver import Ds90cr282Model
from .transmitter import Ds90cr281Model, parallel_edges

FIRST_WORD = 3
"""The first word that is sure to be on the wire whole, with PLLs that lock at once."""
_LATENCY = 3


class Traffic:
    """`words` on the pairs of a DS90CR281 with typical pulse positions and all of its TCCS."""

    def __init__(self, words: Column, clock_mhz: float) -> None:
        self.words, self.clock_mhz, self.period_ns = words, clock_mhz, 1000 / clock_mhz
        chip = Ds90cr281Model(lock_time_ns=0, channel_skew_ps=DS90CR281.channel_skew_ps)
        self._wire = chip.step(**parallel_edges(words, clock_mhz * 1e6))
        self._rise_ns = self.period_ns / 2 + chip.clock_delay_ns
        self.bits = SLOTS * (len(words) - FIRST_WORD - _LATENCY)
        """How many bits of each lane `errors` looks at."""

    def through(self, cable: Cable) -> tuple[Wire, float]:
        """The far end of `cable`, and when its clock lane rises before word 0, jitter aside."""
        return CableModel(cable).step(self._wire), self._rise_ns + cable.delays_ns()["clock"]

    def slot_middles_ns(self, rise_ns: float) -> Column:
        """The ideal time to read each slot, from `FIRST_WORD` to the last word but one."""
        slots = np.arange(SLOTS * FIRST_WORD, SLOTS * (len(self.words) - 1))
        return rise_ns + (slots + SLOTS - RISING_SLOT + 0.5) * self.period_ns / SLOTS

    def errors(self, cable: Cable, receiver: ReceiverData) -> Column:
        """The wrong bits of each data lane. All the bits of a word that never came are wrong."""
        wire, rise_ns = self.through(cable)
        chip = Ds90cr282Model(chip=receiver, lock_time_ns=0, seed=cable.seed)
        received = chip.step(wire)
        cycles = (received.times_ns - chip.clock_delay_ns - rise_ns) / self.period_ns
        numbers = np.rint(cycles).astype(np.intp) - _LATENCY
        seen = self.words ^ np.uint32((1 << 28) - 1)
        seen[numbers.clip(0, len(seen) - 1)] = received.words
        wrong = forms.word_to_lanes((seen ^ self.words)[FIRST_WORD:-_LATENCY], 28)
        slots = forms.lanes_to_slots(wrong, cable.lanes)
        return np.array([np.count_nonzero(slots >> lane & 1) for lane in range(cable.lanes)])


def clean_up_to(amounts_ps: Column, errors: Column) -> float:
    """The greatest size of `amounts_ps` with no errors at it or at any smaller size, or else 0."""
    sizes = abs(amounts_ps)
    return float(sizes[sizes < sizes[errors > 0].min(initial=1 << 30)].max(initial=0))


def widened(receiver: ReceiverData, each_side_ps: float) -> ReceiverData:
    """`receiver` with a sampling window that is wider than its table allows."""

    def moved(table: BitsByClock, by_ps: float) -> BitsByClock:
        return {mhz: [ns + by_ps / 1000 for ns in bits] for mhz, bits in table.items()}

    return replace(
        receiver,
        window_opens_ns=moved(receiver.window_opens_ns, -each_side_ps),
        window_closes_ns=moved(receiver.window_closes_ns, each_side_ps),
    )
