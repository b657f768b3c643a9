"""Faults of a 7:1 link's lanes, as they show on the wire, in its words and in its pixels."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, permutations

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.channel_link import ChannelLinkPackModel, ChannelLinkUnpackModel, wire
from frontporch.models.channel_link.layout import LANES, SLOTS
from frontporch.models.wording import listed

from .evidence import Evidence, Guess, by_row, verdict
from .signals import Fault, flipped, forced, reversed_bits, swapped_bits

PixelFault = Callable[[Sequence[Column]], Sequence[Column]]

_MAPS = {"VESA": "vesa-24", "JEIDA": "jeida-24"}
_LANE_WORDS = ("txout", "lanes")
"""The ports that hold lane words if they have no axis of slots. Any other holds a plain word."""


@dataclass(frozen=True)
class Carrier:
    """A column that holds the words of a link of `width` bits, in one of their three forms."""

    name: str
    width: int

    def slots(self, block: Block) -> Column:
        """The column with one bit a lane, and an axis of slots."""
        values = block[self.name]
        if values.ndim == 2:
            return values
        if self.name in _LANE_WORDS:
            return wire.lanes_to_slots(values, self.width // SLOTS)
        return _to_slots(values, self.width)

    def words(self, block: Block) -> Column:
        """The column as plain words."""
        return _to_words(self.slots(block), self.width)

    def readable(self, evidence: Evidence) -> bool:
        """Whether the column has nothing but known bits of the link."""
        blocks = evidence.expected, evidence.observed
        bits = self.width // SLOTS if evidence.observed[self.name].ndim == 2 else self.width
        return not any(self.name in b.unknown or int(b[self.name].max()) >> bits for b in blocks)


class _OneSlot(Carrier):
    def slots(self, block: Block) -> Column:
        return block[self.name][:, None]


def carriers(evidence: Evidence, widths: Mapping[str, int]) -> Iterator[Carrier]:
    """The columns that have the shape and the width of a link."""
    for name, values in evidence.expected.columns.items():
        width = {(): widths[name], (SLOTS,): SLOTS * widths[name]}.get(values.shape[1:], 0)
        if width in LANES:
            yield Carrier(name, width)


def lane_faults(lanes: int) -> Iterator[tuple[str, Fault]]:
    """What bad wiring or a bad serializer does to the slots of a link."""
    for one, other in combinations(range(lanes), 2):
        yield f"lanes {one} and {other} are swapped", partial(swapped_bits, one=one, other=other)
    for mask in sorted(range(1, 1 << lanes), key=int.bit_count):
        names = [lane for lane in range(lanes) if mask >> lane & 1]
        subject = f"lanes {listed(names)} are" if len(names) > 1 else f"lane {names[0]} is"
        yield f"{subject} inverted, as when + and - are crossed", partial(flipped, mask=mask)
    yield "the lanes are in reverse order", partial(reversed_bits, width=lanes)
    yield "the slots of each lane are in reverse order", lambda slots: slots[:, ::-1]
    for lane in range(lanes):
        for level in (0, 1):
            yield f"lane {lane} is stuck at {level}", partial(forced, mask=1 << lane, level=level)


def lane_guesses(evidence: Evidence, widths: Mapping[str, int]) -> Iterator[Guess]:
    """The `lane_faults` of the columns that hold a link's words, or one of its slots a row."""
    found = list(carriers(evidence, widths))
    for name in _LANE_WORDS:
        if name in widths and evidence.expected[name].ndim == 1 and SLOTS * widths[name] in LANES:
            found.append(_OneSlot(name, SLOTS * widths[name]))
    for carrier in found:
        for text, fault in lane_faults(carrier.width // SLOTS):
            yield Guess(text, (carrier.name,), partial(_on_the_wire, carrier, fault))


def slot_guesses(evidence: Evidence, carrier: Carrier) -> Iterator[Guess]:
    """One bit of the word stuck, in a column that has the bits in the wire's order."""

    def stuck(lane: int, slot: int, level: int, slots: Column) -> Column:
        return np.where(np.arange(SLOTS) == slot, forced(slots, 1 << lane, level), slots)

    if evidence.expected[carrier.name].ndim == 2 or carrier.name in _LANE_WORDS:
        for (lane, slot), bit in np.ndenumerate(LANES[carrier.width]):
            for level in (0, 1):
                text = f"bit {bit} of the word, in slot {slot} of lane {lane}, is stuck at {level}"
                test = partial(_on_the_wire, carrier, partial(stuck, lane, slot, level))
                yield Guess(text, (carrier.name,), test)


def pack(colours: Sequence[Column], pixel_map: str) -> Column:
    """The words that carry 8-bit red, green and blue, with the controls low."""
    pixels = Block({"hsync": 0, "vsync": 0, "de": 0, **dict(zip("rgb", colours, strict=True))})
    return ChannelLinkPackModel(pixel_map=pixel_map).step(pixels)["word"]


def unpack(words: Column, pixel_map: str) -> list[Column]:
    """The red, green and blue in `words`."""
    pixels = ChannelLinkUnpackModel(pixel_map=pixel_map).step(Block({"word": words}))
    return [pixels[name] for name in "rgb"]


def map_faults() -> Iterator[tuple[str, PixelFault]]:
    """What the wrong pixel map does to 24-bit pixels."""
    for sent, read in permutations(_MAPS):
        text = f"the pixels are sent in the {sent} map, and read as {read}"
        yield text, partial(_across, _MAPS[sent], None, _MAPS[read])


def pixel_faults() -> Iterator[tuple[str, PixelFault]]:
    """What the `lane_faults` do to 24-bit pixels, in either map."""
    for text, fault in lane_faults(len(LANES[28])):
        for pixel_map in _MAPS.values():
            yield text, partial(_across, pixel_map, fault, pixel_map)


def _across(sent: str, fault: Fault | None, read: str, colours: Sequence[Column]) -> list[Column]:
    words = pack(colours, sent)
    return unpack(_to_words(fault(_to_slots(words, 28)), 28) if fault else words, read)


def _to_slots(words: Column, width: int) -> Column:
    return wire.lanes_to_slots(wire.word_to_lanes(words, width), width // SLOTS)


def _to_words(slots: Column, width: int) -> Column:
    return wire.lanes_to_word(wire.slots_to_lanes(slots, width // SLOTS), width)


def _on_the_wire(carrier: Carrier, fault: Fault, evidence: Evidence) -> int | None:
    if not carrier.readable(evidence):
        return None
    expected, observed = carrier.slots(evidence.expected), carrier.slots(evidence.observed)
    hidden = by_row(evidence.resetting | evidence.blank, observed) & (expected == observed)
    return verdict(np.asarray(fault(expected) != observed) & ~hidden)
