"""The three forms of a Channel Link's data, and the ways between them.

- A **word** has the bits of TxIN or RxOUT.
- **Lane words** are one integer, whose bit 7 * lane + slot is that lane in that slot.
- **Slots** are an axis of seven entries, each with one bit for each lane.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..block import Column
from ..errors import in_range, one_of
from .layout import CLOCK_WORD, LANES, SLOTS

STAGES = ("7x", "ddr", "serdes")
"""The I/O stages of the link's cores."""

CLOCK_LANE_WORD = sum(level << slot for slot, level in enumerate(CLOCK_WORD))
ALL_SLOTS = (1 << SLOTS) - 1
_HALF = 14


@cache
def _tables(targets: tuple[int | None, ...]) -> list[Column]:
    kind = np.min_scalar_type(1 << max(t for t in targets if t is not None))
    tables = []
    for start in range(0, len(targets), _HALF):
        table = np.zeros(1, kind)
        for target in targets[start : start + _HALF]:
            table = np.concatenate([table, table | kind.type(0 if target is None else 1 << target)])
        tables.append(table)
    return tables


def move_bits(values: Column, targets: Sequence[int | None]) -> Column:
    """Bit n of each value (of up to 28) moved to bit `targets[n]`, or dropped if that is None."""
    low, *high = _tables(tuple(targets))
    if not high:
        return low.take(values)
    values = values.astype(np.uint32, copy=False)
    return low.take(values & (1 << _HALF) - 1) | high[0].take(values >> _HALF)


def lane_count(width: int) -> int:
    """The number of data lanes that carry a word of `width` bits."""
    return len(LANES[one_of("link width", width, LANES)])


def inversion(width: int, invert_lanes: int) -> int:
    """The lane words that have every slot set in the lanes of the mask `invert_lanes`."""
    lanes = lane_count(width)
    in_range("invert_lanes", invert_lanes, 0, (1 << lanes) - 1)
    return sum(ALL_SLOTS << SLOTS * lane for lane in range(lanes) if invert_lanes >> lane & 1)


def word_to_lanes(words: Column, width: int) -> Column:
    """The lane words that carry `words`."""
    order = [bit for lane in LANES[width] for bit in lane]
    return move_bits(words, [order.index(bit) for bit in range(width)])


def lanes_to_word(lane_words: Column, width: int) -> Column:
    """The words that aligned `lane_words` carry."""
    return move_bits(lane_words, [bit for lane in LANES[width] for bit in lane])


def lanes_to_slots(lane_words: Column, lanes: int) -> Column:
    """`lane_words` as a column with a second axis of seven slots."""
    octets = move_bits(lane_words, [8 * s + lane for lane in range(lanes) for s in range(SLOTS)])
    return octets.astype("<u8", copy=False).view(np.uint8).reshape(-1, 8)[:, :SLOTS]


def slots_to_lanes(slots: Column, lanes: int) -> Column:
    """A column with a second axis of seven slots as lane words."""
    spread = move_bits(np.arange(1 << lanes), range(0, SLOTS * lanes, SLOTS)).astype(np.uint32)
    lane_words = np.zeros(len(slots), np.uint32)
    for slot in range(SLOTS):
        lane_words |= (spread << slot).take(slots[:, slot])
    return lane_words
