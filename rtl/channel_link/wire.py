"""What both ends of the link share: their options, and the layout of a frame.

A frame is seven slots of every lane, as one vector: slot 0 in the lowest bits, and in each slot
the data lanes, then the clock. A serializer is then one shift, which simulators do quickly.
"""

from dataclasses import dataclass

from amaranth import Cat, Value

from frontporch.models.channel_link.layout import LANES, SLOTS
from frontporch.models.errors import in_range, one_of

STAGES: dict[str, dict[str, float]] = {
    "7x": {"sync": 1, "bit": SLOTS},
    "ddr": {"sync": 1, "ddr": SLOTS / 2},
    "serdes": {"sync": 1},
}
"""The I/O stages, each with its clock domains."""


@dataclass(frozen=True, kw_only=True)
class Wire:
    """The lanes of a link, and which of them have their pair swapped on the board."""

    width: int = 28
    invert_lanes: int = 0
    invert_clock: bool = False

    def __post_init__(self) -> None:
        in_range("width", one_of("width", self.width, LANES), min(LANES), max(LANES))
        in_range("invert_lanes", self.invert_lanes, 0, (1 << self.lanes) - 1)
        one_of("value of invert_clock", self.invert_clock, (False, True))

    @property
    def lanes(self) -> int:
        """The number of data lanes."""
        return len(LANES[self.width])

    @property
    def pairs(self) -> int:
        """The number of lanes, the clock included."""
        return self.lanes + 1

    @property
    def inversion(self) -> int:
        """The bits of a frame that are inverted."""
        one_slot = self.invert_lanes | bool(self.invert_clock) << self.lanes
        return sum(one_slot << slot * self.pairs for slot in range(SLOTS))


def lane_words(frame: Value) -> Value:
    """A frame as one 7-bit word after another, each with its first slot in bit 0."""
    lanes = len(frame) // SLOTS
    return Cat(frame[lane::lanes] for lane in range(lanes))


def frame_of(words: Value) -> Value:
    """The reverse of `lane_words`."""
    return Cat(words[slot::SLOTS] for slot in range(SLOTS))
