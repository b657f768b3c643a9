"""Finds the lanes of a 7:1 link: as pairs by their names, or by the shape of the clock lane."""

from collections.abc import Sequence

import numpy as np

from frontporch.models.channel_link.layout import CLOCK_WORD, SLOTS

from . import names
from .behaviour import Behaviour, Recognised, concatenation
from .expression import Signal
from .sync_times import Edges

_LANE_COUNTS = (3, 4, 6, 8)
_OTHER_LINKS = frozenset(("tmds", "hdmi", "dvi", "gpdi", "mipi", "dsi", "csi", "ddr", "ddr3"))
_FEWEST_WORDS = 256
_FEWEST_EDGES = 8
"""On some lane of a link that has begun to send. Lamps beside it make fewer."""
_DUTY_SLACK = 0.03


def positive_pins(signals: Sequence[Signal]) -> list[Signal]:
    """The P of each pair of signals that are named as P and N."""
    halves = [(names.pair_half(signal.name), signal) for signal in signals]
    negatives = {(half[0], signal.width) for half, signal in halves if half and not half[1]}
    return [s for half, s in halves if half and half[1] and (half[0], s.width) in negatives]


def named_pairs(signals: Sequence[Signal]) -> dict[str, str]:
    """`lanes` and `lane_clock`, if the pairs are one clock and the lanes of a link."""
    pairs = [s for s in positive_pins(signals) if not _OTHER_LINKS & set(names.words(s.name))]
    clocks = [signal for signal in pairs if signal.width == 1 and names.is_clock(signal.name)]
    lanes = sorted((s for s in pairs if s not in clocks), key=lambda s: names.natural(s.name))
    if len(clocks) != 1 or sum(signal.width for signal in lanes) not in _LANE_COUNTS:
        return {}
    return {"lanes": concatenation([s.text for s in lanes]), "lane_clock": clocks[0].text}


def find_link(seen: Behaviour) -> Recognised | None:
    """A bit that is high for four sevenths of its period, and three or four lanes beside it."""
    signals = positive_pins(seen.signals) or without_complements(seen)
    bits = seen.bits(signals)
    clock = next((text for text in bits.pins if _is_clock_lane(bits, text)), None)
    if clock is None:
        return None
    groups = [[text for text in signal.bit_texts() if text != clock] for signal in signals]
    single = [s.text for s in signals if s.width == 1 and s.text != clock]
    named = sorted((g for g in groups if g and "lvds" in g[0].lower()), key=lambda g: len(g[0]))
    both_links = [[*named[0], *named[1]]] if len(named) == 2 else []
    for lanes in (*both_links, *named, *groups, sorted(single, key=names.natural)):
        if len(lanes) in _LANE_COUNTS and any(len(bits[lane]) > _FEWEST_EDGES for lane in lanes):
            whole = next((s.text for s in signals if s.bit_texts() == lanes), None)
            roles = {"lanes": whole or concatenation(lanes), "lane_clock": clock}
            return Recognised(roles, f"{clock} is high for four slots in every seven")
    return None


def without_complements(seen: Behaviour) -> list[Signal]:
    """The signals, less each that is always the inverse of the one before it."""
    kept: list[Signal] = []
    before = None
    for signal in seen.signals:
        times, values = seen.history(signal)
        inverse = values ^ (1 << signal.width) - 1
        if before and np.array_equal(before[0], times) and np.array_equal(before[1], inverse):
            before = None
        else:
            kept.append(signal)
            before = times, values
    return kept


def _is_clock_lane(bits: Edges, text: str) -> bool:
    starts, widths = (times[-_FEWEST_WORDS:] for times in bits.pulses(text, 1))
    if len(starts) < _FEWEST_WORDS:
        return False
    duties = widths[:-1] / np.diff(starts)
    return bool((abs(duties - sum(CLOCK_WORD) / SLOTS) < _DUTY_SLACK).all())
