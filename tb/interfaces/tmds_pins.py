"""Finds the lanes of a TMDS link: by their names, or by the control tokens that they carry."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from frontporch.models.block import Column
from frontporch.models.tmds import code
from frontporch.models.tmds.code import LANES, WORD_BITS

from . import names
from .behaviour import Behaviour, Recognised, concatenation
from .expression import Signal
from .link_pins import positive_pins, without_complements
from .rows import changes, rises
from .tmds_bits import is_word_clock, lane_of, slot_ticks

LINK_WORDS = frozenset(("tmds", "hdmi", "dvi", "dvid", "gpdi"))

_FILLER = "tx|out|output|o|io|data|dat|d|lanes?|channels?|chan|ch|words?|symbols?|ser|serial|pins?"
_NAME = re.compile(
    f"(?:{'|'.join(sorted(LINK_WORDS, reverse=True))}|{_FILLER}|_"
    "|(?P<clock>clock|clk|ck|c)|(?P<colour>red|green|blue|r|g|b)"
    "|(?P<half>pos|neg|p|n)|(?P<number>[0-9]{1,2}))+"
)
"""The names that TMDS pins have: these words in any order, with or without anything between."""
_LONGEST_NAME = 40
_PORT_BITS = (1, 2, WORD_BITS)
_LOOK_CHANGES = 1 << 14
_FEWEST_PERIODS = 4
_LEAST_BLANKING = 0.02


class _Pin(NamedTuple):
    signal: Signal
    is_clock: bool
    lane: int | None
    is_negative: bool


def _read_name(signal: Signal) -> _Pin | None:
    name = "_".join(names.words(signal.name))
    if len(name) > _LONGEST_NAME or not any(word in signal.name.lower() for word in LINK_WORDS):
        return None
    # Capitals part words wrongly in `TMDSp`, so the name is tried as it is too.
    if not (match := _NAME.fullmatch(signal.name.lower()) or _NAME.fullmatch(name)):
        return None
    lane = int(match["number"]) if match["number"] else None
    if match["colour"]:
        lane = "bgr".index(match["colour"][0])
    return _Pin(signal, bool(match["clock"]), lane, (match["half"] or "p")[0] == "n")


def named_lanes(signals: Sequence[Signal]) -> dict[str, str]:
    """The roles of the signals that are named as one TMDS link's; none if they are not."""
    pins = [pin for signal in signals if (pin := _read_name(signal))]
    roles: dict[str, str] = {}
    shape = None
    for suffix, is_negative in (("", False), ("_n", True)):
        half = [pin for pin in pins if pin.is_negative == is_negative]
        lanes = _one_link([pin for pin in half if not pin.is_clock])
        if not lanes or shape not in (None, [signal.width for signal in lanes]):
            break
        shape = [signal.width for signal in lanes]
        roles[f"lanes{suffix}"] = concatenation([signal.text for signal in lanes])
        clocks = [p.signal for p in half if p.is_clock and p.signal.width * LANES == sum(shape)]
        if len(clocks) == 1 and (not is_negative or "lane_clock" in roles):
            roles[f"lane_clock{suffix}"] = clocks[0].text
    return roles


def _one_link(pins: Sequence[_Pin]) -> list[Signal]:
    """One bus with all the lanes, or a port for each, lane 0 first. The serial form comes first."""
    for bits in _PORT_BITS:
        buses = [p.signal for p in pins if p.signal.width in (LANES * bits, (LANES + 1) * bits)]
        ports = sorted(
            (p for p in pins if p.signal.width == bits and p.lane is not None),
            key=lambda p: p.lane or 0,
        )
        if len(ports) in (LANES, LANES + 1) and len({pin.lane for pin in ports}) == len(ports):
            if bits == 1 or _says_tmds(ports[0].signal):
                return [pin.signal for pin in ports]
        elif len(buses) == 1 and (bits == 1 or _says_tmds(buses[0])):
            return buses
    return []


def _says_tmds(signal: Signal) -> bool:
    """A wide port named for HDMI or DVI alone is more often the colours for a transmitter chip."""
    return bool(re.search("tmds|gpdi", signal.name, re.IGNORECASE))


def find_lanes(seen: Behaviour) -> Recognised | None:
    """Three lanes that carry control tokens, and the clock lane if there is one beside them."""
    if seen.named.keys() & {"hsync", "vsync", "de", "lanes"}:
        return None
    signals = positive_pins(seen.signals) or without_complements(seen)
    for bits in _PORT_BITS:
        lanes: dict[str, tuple[Column, Column]] = {}
        for signal in signals:
            count, spare = divmod(signal.width, bits)
            if spare or (bits > 1 and count not in (1, LANES, LANES + 1)):
                continue
            times, values = (column[-_LOOK_CHANGES:] for column in seen.history(signal))
            for lane in range(count):
                levels = lane_of(values, lane, bits)
                rows = changes(levels)
                texts = signal.bit_texts()[lane * bits :][:bits]
                lanes[signal.text if count == 1 else concatenation(texts)] = (
                    times[rows],
                    levels[rows],
                )
        if found := _link_among(lanes, bits):
            return found
    return None


def _link_among(lanes: dict[str, tuple[Column, Column]], bits: int) -> Recognised | None:
    periods = {}
    if bits == WORD_BITS:
        data = [text for text, history in lanes.items() if _rests_at_tokens(*history)]
    else:
        periods = {text: p for text, history in lanes.items() if (p := slot_ticks(*history, bits))}
        data = _without_inverses(list(periods), lanes)
    if len(data) != LANES:
        return None
    roles = {"lanes": concatenation(data)}
    for text, (times, levels) in lanes.items() if periods else ():
        word_ticks = periods[data[0]] * WORD_BITS / bits
        if text not in periods and is_word_clock(times[rises(levels & 1)], word_ticks):
            roles.setdefault("lane_clock", text)
    why = f"{', '.join(data)} carry the control tokens of TMDS"
    return Recognised(roles, why, guessed=frozenset(("lanes",)))


def _without_inverses(texts: list[str], lanes: dict[str, tuple[Column, Column]]) -> list[str]:
    """Of six lanes, the first of each two that are a pair."""
    kept: list[str] = []
    waiting: list[str] = []
    for text in texts if len(texts) == 2 * LANES else ():
        times, levels = (column[-_LOOK_CHANGES // 8 :] for column in lanes[text])
        for other in waiting:
            their_times, their_levels = (column[-len(times) :] for column in lanes[other])
            if np.array_equal(times, their_times) and (levels != their_levels).all():
                waiting.remove(other)
                break
        else:
            kept.append(text)
            waiting.append(text)
    return kept or texts


def _rests_at_tokens(times: Column, words: Column) -> bool:
    """Whether a bus stays at control tokens again and again, for far longer than at other words."""
    if len(words) < 2 * _FEWEST_PERIODS:
        return False
    lengths, words = np.diff(times), words[:-1]
    for order in (words, code.REVERSED.take(words)):
        is_token = code.CONTROL.take(order) != code.NONE
        is_legal = code.TRANSITIONS.take(order) <= code.MOST_TRANSITIONS + 1
        if (
            is_token.sum() >= _FEWEST_PERIODS
            and lengths[is_token].sum() > _LEAST_BLANKING * lengths.sum()
            and (is_token | is_legal).mean() > 1 - _LEAST_BLANKING
        ):
            return True
    return False
