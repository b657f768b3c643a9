"""Faults of a pixel's three channels, wherever they show: as codes, as currents, or on a link."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from frontporch.models.block import Block, Column
from frontporch.models.cdk3404.model import SYNC_LSB
from frontporch.models.channel_link.layout import PIXEL_MAPS
from frontporch.models.wording import listed

from . import link, matrices
from .evidence import Evidence, Guess, verdict
from .signals import Fault, bit_faults, reversed_bits, wrong_bits

_RGB, _YCBCR = ("red", "green", "blue"), ("Y", "Cb", "Cr")
_CURRENTS = ("ior", "iog", "iob")
_COLUMNS = {("r", "g", "b"): _RGB, _CURRENTS: _RGB, ("y", "cb", "cr"): _YCBCR}
_ALL = (0, 1, 2)


@dataclass(frozen=True)
class _Fault:
    text: str
    corrupt: link.PixelFault
    channels: tuple[int, ...] = _ALL
    slack: int = 0


@dataclass(frozen=True)
class Channels:
    """The columns that hold a pixel, with the bits of each and its name in words."""

    columns: tuple[str, ...]
    labels: tuple[str, ...]
    widths: tuple[int, ...]

    @staticmethod
    def find(block: Block, widths: Mapping[str, int]) -> "Channels | None":
        """The channels among the columns of `block`. A width that is not known is 8."""
        for columns, labels in _COLUMNS.items():
            if all(name in block and block[name].ndim == 1 for name in columns):
                bits = tuple(8 if columns == _CURRENTS else widths.get(n, 8) for n in columns)
                return Channels(columns, labels, bits) if max(bits) <= 16 else None
        return None

    def readings(self, block: Block) -> Iterator[tuple[list[Column], Column, tuple[int, ...]]]:
        """The codes, the rows in which they can be the codes, and what was taken off each.

        A green current may or may not include the sync, and the outputs alone do not say which.
        """
        for sync in (0, SYNC_LSB) if self.columns == _CURRENTS else (0,):
            offsets = (0, sync, 0)
            raw = [
                block[n].astype(np.int64) - o for n, o in zip(self.columns, offsets, strict=True)
            ]
            codes = [c & (1 << width) - 1 for c, width in zip(raw, self.widths, strict=True)]
            valid = (raw[0] == codes[0]) & (raw[1] == codes[1]) & (raw[2] == codes[2])
            yield codes, valid, offsets

    def black(self, block: Block) -> Column:
        """The rows in which every code is zero."""
        return np.logical_or.reduce(
            [valid & (c[0] | c[1] | c[2] == 0) for c, valid, _ in self.readings(block)]
        )


def channel_guesses(evidence: Evidence, channels: Channels, unseen: int = 0) -> Iterator[Guess]:
    """Faults in the channels' own columns. Each has `unseen` low bits that are not compared."""
    wrong = [
        wrong_bits(evidence, name, width)
        for name, width in zip(channels.columns, channels.widths, strict=True)
    ]
    faults = [*_crossings(channels), *_bit_faults(channels, wrong, unseen)]
    if channels.labels == _RGB and channels.widths == (8, 8, 8) and not unseen:
        # Some faults of a lane only stick or invert bits. Those are better named as such.
        faults += [
            _Fault(text, corrupt) for text, corrupt in (*link.map_faults(), *link.pixel_faults())
        ]
    for fault in [*faults, *_conversions(channels)]:
        columns = tuple(channels.columns[c] for c in fault.channels)
        yield Guess(fault.text, columns, partial(_in_channels, channels, fault))
    for some in _subsets(channels) if unseen else ():
        text = f"the bits of {listed(channels.labels[c] for c in some)} are in reverse order"
        columns = tuple(channels.columns[c] for c in some)
        yield Guess(text, columns, partial(_reversed_in_part, columns, 8 - unseen))


def carried_guesses(carrier: link.Carrier) -> Iterator[Guess]:
    """Faults of the pixels that a link's words carry.

    Which bit of a colour a wire is depends on the pixel map, so faults of bits are only echoes.
    """
    pixel = Channels(("r", "g", "b"), _RGB, (8, 8, 8))
    maps = [name for name, layout in PIXEL_MAPS.items() if layout.width == carrier.width]
    named = list(_crossings(pixel))
    if carrier.width == 28:
        named += [_Fault(*fault) for fault in link.map_faults()]
    for fault in [*named, *_bit_faults(pixel, [[], [], []], 0)]:
        for pixel_map in maps:
            test = partial(_in_words, carrier, pixel_map, fault)
            yield Guess(fault.text, (carrier.name,), test, echo=fault not in named)


def _crossings(channels: Channels) -> Iterator[_Fault]:
    def ordered(order: Sequence[int], codes: Sequence[Column]) -> list[Column]:
        """Channels of unlike depth are joined at their top bits."""
        widths = channels.widths
        return [codes[c].astype(np.int64) << widths[to] >> widths[c] for to, c in enumerate(order)]

    labels = channels.labels
    for one, other in combinations(_ALL, 2):
        order = [{one: other, other: one}.get(c, c) for c in _ALL]
        text = f"{labels[one]} and {labels[other]} are swapped"
        yield _Fault(text, partial(ordered, order), (one, other))
    for order in ([1, 2, 0], [2, 0, 1]):
        text = f"the channels are in the order {', '.join(labels[c] for c in order)}"
        yield _Fault(text, partial(ordered, order))


def _subsets(channels: Channels) -> list[tuple[int, ...]]:
    """The channels one by one, then two and three of like depth together."""
    subsets = [some for size in (1, 2, 3) for some in combinations(_ALL, size)]
    return [some for some in subsets if len({channels.widths[c] for c in some}) == 1]


def _bit_faults(channels: Channels, wrong: list[list[int]], unseen: int) -> Iterator[_Fault]:
    if channels.widths == (8, 8, 8) and not unseen:
        lost = "only 18 of the 24 bits arrive: each colour"
        yield _each(f"{lost} loses its low two bits", lambda code: code & 0xFC)
        yield _each(f"{lost} loses its low two bits", lambda code: code & 0xFC | code >> 6)
        yield _each(f"{lost} loses its top two bits", lambda code: code << 2 & 0xFF)
        yield _each(f"{lost} has its top six bits in the low six", lambda code: code >> 2)
    for some in _subsets(channels):
        subject = listed(channels.labels[c] for c in some)
        bits = sorted({bit for c in some for bit in wrong[c]})
        for text, fault in bit_faults(channels.widths[some[0]], bits, unseen):
            text = text.replace("{}", subject).replace("{is}", "are" if some[1:] else "is")
            yield _each(text, fault, some)


def _each(text: str, fault: Fault, some: tuple[int, ...] = _ALL) -> _Fault:
    return _Fault(
        text, lambda codes: [fault(v) if c in some else v for c, v in enumerate(codes)], some
    )


def _conversions(channels: Channels) -> Iterator[_Fault]:
    def corrupt(steps: matrices.Steps, codes: Sequence[Column]) -> list[Column]:
        colours = matrices.converted(steps, np.array(codes, np.float32) / scale)
        return list((colours * scale).round().astype(np.int64))

    if min(channels.widths) == max(channels.widths) >= 8:
        scale = 1 << channels.widths[0] - 8
        faults = matrices.rgb_faults() if channels.labels == _RGB else matrices.ycbcr_faults()
        for text, steps in faults:
            yield _Fault(text, partial(corrupt, steps), slack=matrices.SLACK * scale)


def _in_channels(channels: Channels, fault: _Fault, evidence: Evidence) -> int | None:
    names = {c: channels.columns[c] for c in fault.channels}
    wrong = evidence.wrong_rows(names.values())
    fits = (evidence.resetting | evidence.blank) & ~wrong
    for codes, valid, offsets in channels.readings(evidence.expected):
        corrupted = fault.corrupt(codes)
        for c, name in names.items():
            valid &= ~evidence.misses(name, corrupted[c].astype(np.int64) + offsets[c], fault.slack)
        fits |= valid
    if not fault.slack:
        return verdict(~fits)
    # A mismatch within the slack would fit without any fault, and so tells nothing.
    for name in names.values():
        wrong &= ~evidence.misses(name, evidence.expected[name], fault.slack)
    return verdict(~fits, wrong)


def _reversed_in_part(columns: tuple[str, ...], shared: int, evidence: Evidence) -> int | None:
    """Of a reversed code's top eight bits, the low `shared` are among those that are known."""
    if shared < 4:
        return None
    missed = [
        reversed_bits(evidence.expected[name], shared) != evidence.observed[name] % (1 << shared)
        for name in columns
    ]
    return verdict(np.array(missed))


def _in_words(
    carrier: link.Carrier, pixel_map: str, fault: _Fault, evidence: Evidence
) -> int | None:
    if not carrier.readable(evidence):
        return None
    expected, observed = carrier.words(evidence.expected), carrier.words(evidence.observed)
    colours = link.unpack(expected, pixel_map)
    change = link.pack(colours, pixel_map) ^ link.pack(fault.corrupt(colours), pixel_map)
    wrong = expected != observed
    # A reset can cut a word short on the wire, and then nothing can be said of its pixel.
    missed = (expected ^ change != observed) & ~evidence.resetting & (wrong | ~evidence.blank)
    return verdict(missed, wrong & evidence.resetting)
