"""The sending end of a TMDS link: from a raster to words, and from words to bits."""

from collections.abc import Sequence

import numpy as np

from ..block import Block, Column
from ..errors import InputError
from ..stream import Delay, Since
from . import code
from .code import GUARD_WORDS, LANES, PREAMBLE_WORDS, SHORTEST_CONTROL, WORD_BITS, TmdsEncoder
from .packets import MOST_PACKETS, PACKET_WORDS, Packet, to_nibbles

_LEAD = PREAMBLE_WORDS + GUARD_WORDS
_NOT_FIRST = 0b1000
"""The bit of lane 0 that is low in the first word of an island's packets alone."""
_LONG_AGO = 1 << 30


class TmdsTxModel:
    """From `r g b hsync vsync de` to `lanes`: three words side by side, lane 0 lowest.

    It sends DVI. With `packets`, even none, it sends HDMI, and the packets in one island after
    each edge at which vsync goes to `vsync_level`. The raster then comes `latency` words late,
    since a preamble must go ahead of each line.
    """

    def __init__(self, *, packets: Sequence[Packet] | None = None, vsync_level: int = 1) -> None:
        if packets and len(packets) > MOST_PACKETS:
            raise InputError(f"there are {len(packets)} packets; an island takes {MOST_PACKETS}")
        self._is_hdmi, self._vsync_level = packets is not None, vsync_level
        self.latency = _LEAD if self._is_hdmi else 0
        self._island = _island(packets) if packets else None
        self._delays = {n: Delay(self.latency) for n in ("r", "g", "b", "hsync", "vsync", "de")}
        self._encoders = [TmdsEncoder() for _ in range(LANES)]
        self._de_before, self._vsync_before = Delay(), Delay()
        self._since_line, self._since_vsync = Since(_LONG_AGO), Since(_LONG_AGO)
        self._started = False

    def step(self, block: Block) -> Block:
        """The words during the cycles of `block`."""
        if len(block) and not self._started:  # The syncs begin at their first levels.
            self._started = True
            self._delays |= {n: Delay(self.latency, block[n][0]) for n in ("hsync", "vsync")}
        late = {name: delay(block[name]) for name, delay in self._delays.items()}
        syncs = late["vsync"] << 1 | late["hsync"]
        words = np.stack(
            [
                encode(late[colour], late["de"], syncs if colour == "b" else 0)
                for encode, colour in zip(self._encoders, "bgr", strict=True)
            ]
        )
        if self._is_hdmi:
            age = self._since_line(block["de"] > self._de_before(block["de"]))
            is_free = (age >= _LEAD) & (late["de"] == 0)
            words[1, age < PREAMBLE_WORDS] = code.TOKENS[code.VIDEO_PREAMBLE]
            words[:, (age >= PREAMBLE_WORDS) & (age < _LEAD)] = np.c_[list(code.VIDEO_GUARD)]
            self._add_island(words, syncs, is_free)
        return Block({"lanes": side_by_side(words, WORD_BITS)})

    def _add_island(self, words: Column, syncs: Column, is_free: Column) -> None:
        if self._island is None:
            return
        in_vsync = syncs >> 1 == self._vsync_level
        age = self._since_vsync(in_vsync > self._vsync_before(in_vsync))
        rows = np.flatnonzero(age < self._island.shape[1])
        if not is_free[rows].all():
            raise InputError("the packets do not fit between vsync and the picture; send fewer")
        words[:, rows] = self._island[syncs[rows], age[rows]].T


def _island(packets: Sequence[Packet]) -> Column:
    """The words by syncs, time and lane, from one control period to the end of the next."""
    nibbles = np.concatenate([to_nibbles(packet) for packet in packets], axis=1)
    nibbles[0, 1:] |= _NOT_FIRST
    start = SHORTEST_CONTROL + GUARD_WORDS
    stop = start + PACKET_WORDS * len(packets)
    syncs = np.arange(len(code.TOKENS))[:, None]
    words = np.full(
        (len(syncs), stop + GUARD_WORDS + SHORTEST_CONTROL - PREAMBLE_WORDS, LANES), code.TOKENS[0]
    )
    words[..., 0] = code.TOKENS[syncs]
    words[:, start - _LEAD : start, 1:] = code.TOKENS[code.ISLAND_PREAMBLE & 3]
    guarded = words[:, start - GUARD_WORDS : stop + GUARD_WORDS]
    guarded[..., 0] = code.TERC4[code.ISLAND_GUARD_NIBBLE | syncs]
    guarded[..., 1:] = code.ISLAND_GUARD
    words[:, start:stop, 0] = code.TERC4[nibbles[0] | syncs]
    words[:, start:stop, 1:] = code.TERC4[nibbles[1:].T]
    return words


def side_by_side(lanes: Sequence[Column] | Column, bits: int) -> Column:
    """One bus of some lanes of `bits` each, the first lowest."""
    kind = np.min_scalar_type((1 << bits * len(lanes)) - 1)
    parts = [lane.astype(kind) << bits * number for number, lane in enumerate(lanes)]
    return np.asarray(np.bitwise_or.reduce(parts))


def serialise(words: Column, bits: int = 1) -> Column:
    """One lane's words as `bits` at a time, the low ones first."""
    parts = words[:, None] >> np.arange(0, WORD_BITS, bits, dtype=np.uint16) & (1 << bits) - 1
    return parts.ravel()
