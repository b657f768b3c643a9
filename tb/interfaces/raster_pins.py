"""Finds the syncs among pins by their pulses, and guesses the colours among the rest."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from frontporch.models.video.formats import broad_above

from .behaviour import Behaviour, Recognised, concatenation
from .rows import COLOURS
from .sync_times import LINE_HZ, NOISE_EDGES, Edges, SyncTimes, measure

_JITTER = 0.04
"""The share of a line by which a slow analyser may misplace an edge."""
_WIDEST_SYNC = 0.25
_STEADY = 0.9
_RAREST_COLOUR = 0.005
_FEWEST_LINES = 8
_MOST_MISSING_LINES = 3
"""The pulses that a sync separator on a real board may lose in the vertical sync."""
_MOST_VSYNC_LINES = 32
_FEWEST_TELEVISION_LINES = 240
_MOST_GREY_BITS = 8
_RGB565 = (5, 6, 5)

_PINOUTS: Mapping[tuple[int, int, int], tuple[str, Mapping[str, Sequence[int]]]] = {
    (8, 7, 3): ("the TinyVGA Pmod", {"r": (4, 0), "g": (5, 1), "b": (6, 2)}),
    (16, 12, 13): ("the Pmod VGA", {"r": (0, 1, 2, 3), "g": (8, 9, 10, 11), "b": (4, 5, 6, 7)}),
    (14, 12, 13): ("the Pmod VGA", {"r": (0, 1, 2, 3), "g": (8, 9, 10, 11), "b": (4, 5, 6, 7)}),
    (16, 11, 15): (
        "the 12-bit DVI Pmod",
        {"r": (5, 1, 4, 0), "g": (7, 3, 6, 2), "b": (10, 13, 12, 8), "de": (14,)},
    ),
}
"""Known boards by their number of pins and the places of hsync and vsync: the places of the other
roles, the lowest bit first."""


def find_syncs(seen: Behaviour) -> Recognised | None:
    """A bit with a short pulse in every line, and one with a pulse of a few lines in each field."""
    bits = seen.bits()
    if {"hsync", "vsync"} <= seen.named.keys():
        hsync, vsync = seen.named["hsync"], seen.named["vsync"]
        times = measure(bits, hsync, vsync=vsync) if {hsync, vsync} <= set(bits.pins) else None
        return _with_colours(seen, bits, times, {}) if times and times.half_lines else None
    line_syncs = [times for times in _line_pins(seen, bits) if _is_hsync(bits, times)]
    pairs = [(t, pin) for t in line_syncs for pin in bits.pins if _is_vsync(bits, pin, t.line)]
    if not pairs and seen.is_complete and len(line_syncs) == 1 and seen.are_pins:
        pairs = [(line_syncs[0], "1'b1")]  # Too short for a frame, but its lines can be judged.
    if not pairs:
        return None
    # A board may have each sync on two pins. A flag for the blanking is wider than the sync.
    times, vsync = min(pairs, key=lambda pair: (pair[0].sync or 0, _pulse_width(bits, pair[1])))
    return _with_colours(seen, bits, times, {"hsync": times.line_pin, "vsync": vsync})


def find_composite_sync(seen: Behaviour) -> Recognised | None:
    """A bit with a short pulse in every line, and a few broad ones in each field."""
    bits, named = seen.bits(), seen.named.get("sync_n")
    line_pins = list(_line_pins(seen, bits))
    for times in line_pins:
        widths = bits.pulses(times.line_pin, times.level)[1]
        if not named and _may_be_stripes(seen, times, len(widths), line_pins):
            continue
        is_short = widths.max() < _MOST_VSYNC_LINES / 2 * times.line
        if times.half_lines and is_short and named in (None, times.line_pin):
            roles = {} if named else {"sync_n": times.line_pin}
            return _with_colours(seen, bits, times, roles)
    return None


def _may_be_stripes(
    seen: Behaviour, times: SyncTimes, pulses: int, others: list[SyncTimes]
) -> bool:
    """The stripes in each line of a picture look like the lines in each field of a small raster."""
    lines = (times.half_lines or 0) / 2
    if lines >= _FEWEST_TELEVISION_LINES:
        return False
    is_too_soon = pulses < 2 * _FEWEST_LINES * lines and not seen.is_complete
    return is_too_soon or any(other.line > times.line * max(lines, 4) / 2 for other in others)


def _line_pins(seen: Behaviour, bits: Edges) -> Iterator[SyncTimes]:
    """The bits that make short pulses at a steady line rate, and never rest."""
    longest_rest = _MOST_MISSING_LINES if seen.ticks_per_s else 0
    for pin in bits.pins:
        if not 2 * _FEWEST_LINES <= len(bits[pin]) <= NOISE_EDGES:
            continue
        rough = measure(bits, pin)
        times = rough and measure(bits, pin, jitter=_JITTER * rough.line)
        if not times or (times.sync or 0) >= _WIDEST_SYNC * times.line:
            continue
        rests = bits.pulses(pin, 1 - times.level)[1][1:]
        is_steady = (
            rests.max() < (longest_rest + 1.5) * times.line and len(times.leads) > len(rests) / 3
        )
        is_too_slow = 0 < seen.ticks_per_s / times.line < LINE_HZ[0]
        if is_steady and not is_too_slow:
            yield times


def _is_hsync(bits: Edges, times: SyncTimes) -> bool:
    widths = bits.pulses(times.line_pin, times.level)[1][1:]
    return len(times.leads) >= _STEADY * len(widths) and widths.max() < broad_above(
        times.line, times.sync or 0
    )


def _pulse_width(bits: Edges, pin: str) -> float:
    return float(np.diff(bits[pin][-3:]).min()) if pin in bits else 0


def _is_vsync(bits: Edges, pin: str, line: float) -> bool:
    """A colour may be lit once a frame too, but not for whole lines or half lines."""
    if len(bits[pin]) < 3:
        return False
    lines = np.diff(bits[pin][-3:]) / line
    halves = 2 * lines.min()
    is_whole = halves > 0.9 and abs(halves - round(halves)) < 4 * _JITTER
    is_steady = len(bits[pin]) < 6 or np.ptp(bits[pin][-3:] - bits[pin][-5:-2]) < line
    return bool(is_whole and is_steady and lines.min() < min(lines.max() / 4, _MOST_VSYNC_LINES))


def _with_colours(
    seen: Behaviour, bits: Edges, times: SyncTimes, syncs: dict[str, str]
) -> Recognised | None:
    """`syncs`, and the colours that the pins' order suggests."""
    places = tuple(bits.pins.index(pin) for pin in syncs.values() if pin in bits)
    colours: dict[str, str] = {}
    how = "the order of the other pins"
    if pinout := _pinout_at(bits.pins, places):
        how, colours = pinout
    elif seen.are_pins:
        taken = {*syncs.values(), *seen.named.values()}
        colours = _colours_in_order(seen, bits, times, taken)
    reasons = ["the syncs were found by their pulses"] if syncs else []
    if colours:
        reasons.append(f"the colours are a guess from {how}")
    if not reasons:
        return None
    guessed = frozenset(colours.keys() & set(COLOURS))
    return Recognised(syncs | colours, f"{', and '.join(reasons)} (--pin overrides that)", guessed)


def _pinout_at(pins: list[str], syncs: tuple[int, ...]) -> tuple[str, dict[str, str]] | None:
    """The known board that has its syncs there. If they lie apart, other pins may be around it."""
    for (count, hsync, vsync), (board, table) in _PINOUTS.items() if len(syncs) == 2 else ():
        first = syncs[0] - hsync
        fits = (
            0 <= first <= len(pins) - count
            if abs(vsync - hsync) > 1
            else count == len(pins) and not first
        )
        if fits and syncs[1] - first == vsync:
            roles = {
                role: concatenation([pins[first + n] for n in at]) for role, at in table.items()
            }
            return f"the pins of {board}", roles
    return None


def _colours_in_order(
    seen: Behaviour, bits: Edges, times: SyncTimes, taken: set[str]
) -> dict[str, str]:
    """The pins that move, and are low during the line syncs: red, green and blue, or else grey."""
    middles = times.leads[1:] + (times.sync or 0) / 2

    def is_colour(pin: str) -> bool:
        # A strobe pulses once in each line, those of the blanking too, or once in each field.
        edges, lines = len(bits[pin]), len(bits[times.line_pin])
        is_strobe = abs(edges - lines) <= 2 or 1 < edges < _RAREST_COLOUR * lines
        moves = np.searchsorted(bits[pin], middles + (times.sync or 0) / 4) - np.searchsorted(
            bits[pin], middles
        )
        return not (pin in taken or is_strobe or moves.any() or bits.level_at(pin, middles).any())

    groups = [[pin for pin in signal.bit_texts() if pin not in taken] for signal in seen.signals]
    buses = [g for g in groups if len(g) > 1 and all(map(is_colour, g))]
    lit = [pin for pin in bits.pins if is_colour(pin) and len(bits[pin]) > 1]
    if not lit:
        return {}
    if len(buses) == len(COLOURS):
        parts = buses
    elif len(buses) == 1 and len(buses[0]) == sum(_RGB565):
        blue, green = _RGB565[2], _RGB565[2] + _RGB565[1]
        parts = [buses[0][green:], buses[0][blue:green], buses[0][:blue]]
    elif len(lit) % len(COLOURS) == 0:
        size = len(lit) // len(COLOURS)
        parts = [lit[start : start + size] for start in range(0, len(lit), size)]
        if len(buses) == 1 and buses[0] == lit:  # One bus has red on top.
            parts.reverse()
    else:
        parts = [lit[-_MOST_GREY_BITS:]] * len(COLOURS)
    whole = {tuple(signal.bit_texts()): signal.text for signal in seen.signals}
    texts = (whole.get(tuple(part)) or concatenation(part) for part in parts)
    return dict(zip(COLOURS, texts, strict=True))
