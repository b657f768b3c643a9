"""What HDMI adds to DVI: preambles, guard bands, and data islands with their packets."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..block import Column
from ..finding import Finding
from . import code, rules
from .code import GUARD_WORDS, NIBBLE, NONE, PREAMBLE_WORDS, SHORTEST_CONTROL
from .packets import AVI, MOST_PACKETS, PACKET_WORDS, Avi, Packet, checksum_error, from_nibbles
from .periods import Periods, word_text

_GUARD = np.arange(GUARD_WORDS)
_MOST_KEPT = 4096
_PARTS = ("header", *(f"subpacket {number}" for number in range(4)))


class HdmiChecker:
    """Takes a link for DVI until it has seen a preamble, as a sink does."""

    def __init__(self) -> None:
        self.is_seen = False
        self.packets: dict[Packet, None] = {}
        """The first few thousand different ones with the right parity, in the order they came."""
        self.counts: Counter[int] = Counter()
        """The number of packets of each type."""
        self.avi: Avi | None = None
        """The latest AVI InfoFrame that a sink would accept."""

    def read(self, periods: Periods, de: Column, syncs: Column) -> Iterator[Finding]:
        """Clear `de` in guard bands and islands, put the islands' syncs in `syncs`, and judge."""
        starts, stops, gaps = periods.starts, periods.stops, periods.gaps
        before = np.maximum(starts[:, None] - 1 - np.arange(SHORTEST_CONTROL), 0)
        ctl = periods.control[2, before] << 2 | periods.control[1, before]
        guards = periods.words[:, np.minimum(starts[:, None] + _GUARD, len(de) - 1)]
        has_video_guard = (guards == np.array(code.VIDEO_GUARD)[:, None, None]).all(axis=(0, 2))
        has_island_guard = _is_island_guard(guards)
        # A preamble that is late, short or long is still a sign of HDMI.
        announced = np.isin(ctl, (code.VIDEO_PREAMBLE, code.ISLAND_PREAMBLE)).any(axis=1)
        announced &= has_video_guard | has_island_guard | (ctl == 0).any(axis=1)
        is_hdmi = np.logical_or.accumulate(announced) | self.is_seen
        if not is_hdmi.any():
            return
        self.is_seen = True
        is_island = has_island_guard | ((ctl[:, 0] == code.ISLAND_PREAMBLE) & ~has_video_guard)
        is_island &= is_hdmi & (
            has_video_guard | (ctl[:, 0] != code.VIDEO_PREAMBLE) | _ends_as_island(periods)
        )
        is_video = is_hdmi & ~is_island
        is_judged = (
            is_hdmi
            & (starts - SHORTEST_CONTROL >= periods.judged_from - periods.new)
            & (starts >= periods.judged_from)
        )

        de[np.minimum(starts[is_video, None] + _GUARD, len(de) - 1)] = False
        inside = _rows(starts[is_island], (stops - starts)[is_island])
        de[inside] = False
        nibbles = NIBBLE.take(periods.words[0, inside])
        syncs[inside] = np.where(nibbles == NONE, NONE, nibbles & 3)

        for name, preamble, is_kind in (
            ("video", code.VIDEO_PREAMBLE, is_video),
            ("a data island", code.ISLAND_PREAMBLE, is_island),
        ):
            lengths = np.logical_and.accumulate(ctl == preamble, axis=1).sum(axis=1)
            if len(wrong := np.flatnonzero(is_kind & is_judged & (lengths < PREAMBLE_WORDS))):
                yield periods.finding(
                    rules.PREAMBLE,
                    f"{name} follows {lengths[wrong[0]]} words of its preamble, "
                    f"not {PREAMBLE_WORDS}",
                    starts[wrong],
                    measured=int(lengths[wrong[0]]),
                    expected=PREAMBLE_WORDS,
                    cause=f"CTL0 to CTL3 must be {f'{preamble:04b}'[::-1]} up to the guard band",
                )
        if len(wrong := np.flatnonzero(is_judged & (gaps < SHORTEST_CONTROL))):
            yield periods.finding(
                rules.PREAMBLE,
                f"a control period has {gaps[wrong[0]]} words, and needs {SHORTEST_CONTROL}",
                starts[wrong],
                severity="warning",
                measured=int(gaps[wrong[0]]),
                expected=SHORTEST_CONTROL,
                cause="an island is too near the video or another island",
            )
        if len(wrong := np.flatnonzero(is_video & is_judged & ~has_video_guard)):
            wanted = " ".join(map(word_text, code.VIDEO_GUARD))
            yield _wrong_guard(periods, "video begins", starts[wrong], wanted)
        early, judged = is_island & ~is_judged, is_island & is_judged
        list(self._read_islands(periods, starts[early], stops[early]))  # For their packets.
        yield from self._read_islands(periods, starts[judged], stops[judged])

    def _read_islands(self, periods: Periods, starts: Column, stops: Column) -> Iterator[Finding]:
        if not len(starts):
            return
        wanted = f"TERC4 of 1, 1, vsync, hsync on lane 0, and {word_text(code.ISLAND_GUARD)}"
        for edge, rows in (("begins", starts), ("ends", stops - GUARD_WORDS)):
            guards = periods.words.take(rows[:, None] + _GUARD, axis=1, mode="clip")
            is_marked = (guards[1:] == code.ISLAND_GUARD).all(axis=(0, 2))
            if len(wrong := rows[~is_marked]):
                yield _wrong_guard(periods, f"a data island {edge}", wrong, wanted)
            if len(wrong := rows[is_marked & ~_is_island_guard(guards)]):
                finding = _wrong_guard(periods, f"on lane 0, a data island {edge}", wrong, wanted)
                yield replace(finding, severity="warning")  # Lanes 1 and 2 still mark the island.
        lengths = stops - starts - 2 * GUARD_WORDS
        counts, spare = np.divmod(lengths, PACKET_WORDS)
        if len(wrong := np.flatnonzero((spare != 0) | (counts < 1) | (counts > MOST_PACKETS))):
            yield periods.finding(
                rules.ISLAND,
                f"a data island has {lengths[wrong[0]]} words between its guard bands, which is "
                f"not 1 to {MOST_PACKETS} packets of {PACKET_WORDS}",
                starts[wrong],
                measured=int(lengths[wrong[0]]),
            )
        is_whole = (spare == 0) & (counts > 0)
        rows = _rows(starts[is_whole] + GUARD_WORDS, lengths[is_whole]).reshape(-1, PACKET_WORDS)
        nibbles = NIBBLE.take(periods.words[:, rows])
        if len(wrong := np.argwhere(nibbles == NONE)):
            lane, places = wrong[0, 0], rows[wrong[:, 1], wrong[:, 2]]
            word = word_text(periods.words[lane, places[0]])
            message = f"lane {lane} sends {word} in a data island, which is no word of TERC4"
            yield periods.finding(rules.ISLAND, message, places)
        is_legal = (nibbles != NONE).all(axis=(0, 2))
        yield from self._read_packets(periods, nibbles[:, is_legal], rows[is_legal, 0])

    def _read_packets(self, periods: Periods, nibbles: Column, rows: Column) -> Iterator[Finding]:
        data, is_wrong = from_nibbles(nibbles)
        if len(wrong := np.argwhere(is_wrong)):
            number, part = wrong[0]
            yield periods.finding(
                rules.BCH,
                f"the BCH parity is wrong in the {_PARTS[part]} of a packet of type "
                f"0x{data[number, 0]:02x}".replace("the subpacket", "subpacket"),
                rows[wrong[:, 0]],
                cause="the generator is 1 + x^6 + x^7 + x^8, from 0, with each byte's bit 0 first",
            )
        data, rows = data[~is_wrong.any(axis=1)], rows[~is_wrong.any(axis=1)]
        self.counts.update(data[:, 0].tolist())
        for row, content in zip(rows, map(bytes, data), strict=True):
            packet = Packet(content[:3], content[3:])
            if len(self.packets) < _MOST_KEPT:
                self.packets[packet] = None
            if error := checksum_error(packet):
                kind = packet.header[0]
                name = "the AVI InfoFrame" if kind == AVI else f"the InfoFrame of type 0x{kind:02x}"
                yield periods.finding(
                    rules.CHECKSUM,
                    f"{name} has the checksum 0x{packet.body[0]:02x}, and its bytes need "
                    f"0x{(packet.body[0] - error) % 256:02x}; a sink ignores it",
                    np.array([row]),
                    severity="error" if kind == AVI else "warning",
                    cause="the checksum makes the sum of the header and the body 0",
                )
            elif packet.header[0] == AVI:
                self.avi = Avi.of(packet)


def _rows(starts: Column, lengths: Column) -> Column:
    """All the rows of some periods."""
    return np.arange(lengths.sum()) + np.repeat(starts - np.cumsum(lengths) + lengths, lengths)


def _is_island_guard(words: Column) -> Column:
    """Of words by lane, period and time."""
    is_first_right = NIBBLE.take(words[0]) >> 2 == code.ISLAND_GUARD_NIBBLE >> 2
    return np.asarray((is_first_right & (words[1:] == code.ISLAND_GUARD).all(axis=0)).all(axis=1))


def _ends_as_island(periods: Periods) -> Column:
    rows = periods.stops[:, None] - GUARD_WORDS + _GUARD
    return _is_island_guard(periods.words.take(rows, axis=1, mode="clip"))


def _wrong_guard(periods: Periods, what: str, rows: Column, wanted: str) -> Finding:
    sent = ", then ".join(
        " ".join(map(word_text, words)) for words in periods.words[:, rows[0] :][:, :GUARD_WORDS].T
    )
    return periods.finding(
        rules.GUARD_BAND,
        f"{what} without its guard band\nlanes 0 to 2 send {sent}",
        rows,
        cause=f"a guard band is {GUARD_WORDS} words of {wanted}",
    )
