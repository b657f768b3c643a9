"""Chooses the interface, and the signal for each of its roles, by what is stated and named."""

import shlex
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from frontporch.models.errors import InputError, one_of

from . import names
from .behaviour import concatenation
from .catalog import INTERFACES
from .expression import Expression, Signal, parse_expression
from .interface import Interface
from .link_pins import named_pairs
from .pins import Pins
from .rows import COLOURS
from .tmds_pins import LINK_WORDS

NO_PIN = "none"
"""As a role's expression, it says that the design lacks that role."""

_MOST_LISTED = 60
_WIDTHS: dict[str, set[int]] = defaultdict(set)
for _interface in INTERFACES.values():
    for _role, _widths in _interface.roles.items():
        _WIDTHS[_role] |= set(_widths)

_BUS_PARTS = {("r", 1), ("g", 1), ("b", 1), ("lanes", 1), ("lanes", 7)}
"""The roles that may have a port for each bit or lane, with the width of such a port."""
_PACKED = {8: (3, 3, 2), 16: (5, 6, 5)}
_TINY_VGA = {
    "hsync": "uo_out[7]",
    "vsync": "uo_out[3]",
    "r": "{uo_out[0], uo_out[4]}",
    "g": "{uo_out[1], uo_out[5]}",
    "b": "{uo_out[2], uo_out[6]}",
}
"""The TinyVGA Pmod of Tiny Tapeout."""


class UnknownPins(InputError):
    """The names do not say which signals are an interface's."""


class AmbiguousPins(InputError):
    """The names of several signals fit one role."""


class _Candidate(NamedTuple):
    misfit: float
    text: str
    is_unsure: bool = False


def choose_pins(
    outputs: Sequence[Signal],
    find: Callable[[str], Signal],
    interface: str | None,
    given: Mapping[str, str],
    *,
    only_outputs: bool = True,
) -> Pins:
    """The pins that were `given`, and for the other roles those of `outputs` that are so named.

    In a wave file the signals are not `only_outputs`, so a clock among them is no forwarded one.
    """
    stated = INTERFACES[one_of("interface", interface, sorted(INTERFACES))] if interface else None
    for role in given:
        one_of("pin role", role, stated.roles if stated else _WIDTHS)
    lacking = {role for role, text in given.items() if text.strip().lower() == NO_PIN}
    roles = {r: parse_expression(text, find) for r, text in given.items() if r not in lacking}
    taken = {name for pin in roles.values() for name in pin.signals}
    spare = [signal for signal in outputs if signal.name not in taken]
    candidates = _candidates(spare)
    if not {"hsync", "vsync", "sync_n", "data", "lanes"} & roles.keys():
        candidates |= _known_pinouts(spare, set(candidates))
    if own := _own_pinout(stated, outputs, roles, set(candidates)):
        stated, texts = own
        clocking = {r: found for r, found in candidates.items() if r == "enable"}
        is_free = "lanes" not in roles or roles["lanes"].text == texts["lanes"]
        kept = {r: t for r, t in texts.items() if is_free or r == "lane_clock"}
        candidates = clocking | {role: [_Candidate(0, text)] for role, text in kept.items()}
    for role in lacking if only_outputs else {*lacking, "pixel_clock"}:
        candidates.pop(role, None)
    # Lanes that are stated are not those of another link, whose ports lie beside them.
    spoken = [
        s
        for s in outputs
        if "lanes" not in roles or s.name in taken or not LINK_WORDS & set(names.words(s.name))
    ]
    chosen = stated or _interface_of(spoken, set(roles), set(candidates))
    for role in roles:
        one_of(f"pin role for {chosen.name}", role, chosen.roles)
    given_roles, unsure = set(roles), set()
    for role in chosen.roles:
        if role not in roles and role in candidates and _fit(chosen, roles).get(role) != ():
            roles[role] = parse_expression(_only(role, candidates[role]).text, find)
            unsure |= {role} if candidates[role][0].is_unsure else set()
    ruled_out = {role for role, widths in _fit(chosen, roles).items() if not widths} - given_roles
    if _has_no_use_for_its_clock(chosen, roles):
        ruled_out |= {"pixel_clock"} - given_roles
    roles = {role: roles[role] for role in chosen.roles if role in roles and role not in ruled_out}
    pins = Pins(chosen.name, roles, frozenset(roles.keys() - given_roles), frozenset(unsure))
    _check(chosen, pins, outputs)
    return pins


def _has_no_use_for_its_clock(interface: Interface, roles: Mapping[str, Expression]) -> bool:
    """A serial link brings its own clock, and a monitor takes none unless a name says so."""
    if "pixel_clock" not in roles:
        return False
    if "lane_clock" in roles:
        return len(roles["lane_clock"].bits) == 1
    is_a_monitor_s = interface.name == "vga" and not roles.keys() & {"de", "blank_n", "hblank"}
    return is_a_monitor_s and not names.is_pixel_clock(roles["pixel_clock"].text)


def _only(role: str, candidates: list[_Candidate]) -> _Candidate:
    if len(candidates) > 1:
        flags = " or ".join(f"--pin {shlex.quote(f'{role}={c.text}')}" for c in candidates)
        raise AmbiguousPins(f"several signals could be {role}; pass {flags}")
    return candidates[0]


def _fit(interface: Interface, roles: Mapping[str, Expression]) -> Mapping[str, Sequence[int]]:
    widths = {role: len(pin.bits) for role, pin in roles.items()}
    return interface.fit(widths) if interface.fit else {}


def _own_pinout(
    stated: Interface | None,
    outputs: Sequence[Signal],
    given: Mapping[str, Expression],
    named: set[str],
) -> tuple[Interface, Mapping[str, str]] | None:
    """The interface that finds its `pinout`. Syncs or LVDS beside it come first, unless stated."""
    has_syncs = {"hsync", "vsync"} <= named or "sync_n" in named
    has_lvds = named_pairs(outputs) or any("lvds" in names.words(s.name) for s in outputs)
    lanes = given["lanes"].signals if "lanes" in given else ()
    for interface in [stated] if stated else INTERFACES.values():
        if interface.pinout and given.keys() <= interface.roles.keys():
            texts = interface.pinout(outputs)
            is_meant = any(name in text for name in lanes for text in texts.values())
            if texts and (stated or is_meant or not (lanes or has_syncs or has_lvds)):
                return interface, texts
    return None


def _known_pinouts(outputs: Sequence[Signal], named: set[str]) -> dict[str, list[_Candidate]]:
    """The roles that go by the shape of the ports, where no names give a better answer."""
    texts: Mapping[str, str] = {}
    if not {"hsync", "vsync", "sync_n"} & named and not {"lanes", "lane_clock"} <= named:
        texts = named_pairs(outputs)
        if not {"data", "lanes"} & named and any(
            (s.name, s.width) == ("uo_out", 8) for s in outputs
        ):
            texts = _TINY_VGA
    return {role: [_Candidate(0, text)] for role, text in texts.items()}


def _candidates(outputs: Sequence[Signal]) -> dict[str, list[_Candidate]]:
    """For each role, the expressions that are likeliest by their names."""
    ranked: dict[str, list[_Candidate]] = defaultdict(list)
    buses: dict[tuple[str, float, str], dict[int, Signal]] = defaultdict(dict)
    # Many boards have a text display beside the video connector, and its LCD_EN is no DE.
    has_text_display = any(signal.name.lower() in ("lcd_rs", "lcd_rw") for signal in outputs)
    for signal in outputs:
        guess = names.guess_role(signal)
        if guess is None:
            continue
        role = guess.role
        if has_text_display and names.words(signal.name)[0] == "lcd":
            continue
        if role == "rgb":
            for colour, part in _unpacked(signal).items():
                ranked[colour].append(_Candidate(guess.misfit + 0.6, part))
        elif guess.number is not None and (role, signal.width) in _BUS_PARTS:
            stem = "".join(c for c in signal.name if not c.isdigit())
            buses[role, guess.misfit + guess.low, stem][guess.number] = signal
        elif guess.number is not None and role == "data" and signal.width <= 2:
            continue  # D0 to D7 are an analyser's channels or a link's pairs.
        elif signal.width in _WIDTHS[role]:
            inverts = guess.low and role in ("de", "enable", "hblank", "vblank")
            # Of a differential pair, the positive pin is the one to read.
            negative = guess.low and role in ("lanes", "lane_clock", "pixel_clock")
            misfit = guess.misfit + negative + (guess.number is not None)
            text = f"~{signal.text}" if inverts else signal.text
            ranked[role].append(_Candidate(misfit, text, guess.is_unsure))
    if "hsync" in ranked and "vsync" not in ranked and "sync_n" in ranked:
        ranked["vsync"] = ranked.pop("sync_n")  # The other sync beside an hsync.
    for (role, misfit, _), parts in buses.items():
        if sum(part.width for part in parts.values()) in _WIDTHS[role]:
            text = concatenation([parts[number].text for number in sorted(parts)])
            ranked[role].append(_Candidate(misfit, text))
    return {
        role: [candidate for candidate in found if candidate.misfit == min(found).misfit]
        for role, found in ranked.items()
    }


def _unpacked(signal: Signal) -> dict[str, str]:
    """The colours in one bus, the first of its name on top. A single bit is white."""
    if signal.width == 1:
        return dict.fromkeys(COLOURS, signal.text)
    left, right = signal.bounds or (signal.width - 1, 0)
    if abs(left - right) + 1 != signal.width or signal.width > 48:
        return {}
    if signal.width % 3 and signal.width not in _PACKED:
        return {}
    parts, way = {}, 1 if left > right else -1
    order = COLOURS[::-1] if "bgr" in signal.name.lower() else COLOURS
    depths = _PACKED.get(signal.width, (signal.width // 3,) * 3)
    for colour, bits in zip(order, depths, strict=True):
        parts[colour] = f"{signal.text}[{left}:{left - way * (bits - 1)}]"
        left -= way * bits
    return parts


def _interface_of(outputs: Sequence[Signal], given: set[str], named: set[str]) -> Interface:
    words = {word for signal in outputs for word in names.words(signal.name)}
    likely = [one for one in INTERFACES.values() if one.is_named(given | named, words)]
    possible = [one for one in INTERFACES.values() if given <= one.roles.keys()]
    fitting = [one for one in likely if one in possible]
    # Of the interfaces that the stated roles are enough for, the plainest.
    enough = [one for one in possible if any(set(roles) <= given for roles in one.needs)]
    return next(iter([*fitting, *enough[::-1], *likely]), INTERFACES["vga"])


def _check(interface: Interface, pins: Pins, outputs: Sequence[Signal]) -> None:
    fitting = _fit(interface, pins.roles)
    missing = [role for role, widths in fitting.items() if widths and role not in pins]
    if not any(all(role in pins for role in roles) for roles in interface.needs):
        missing = [role for role in interface.needs[0] if role not in pins]
    if missing:
        flags = " ".join(f"--pin {role}=EXPR" for role in missing)
        raise UnknownPins(
            f"cannot tell which signals are the {interface.name} interface; pass {flags}, or "
            f"another --interface. The candidates are: {listed_names(outputs)}"
        )
    for role, pin in pins.roles.items():
        widths = fitting.get(role, interface.roles[role])
        if not widths:
            raise InputError(f"the other pins leave no place for {role}; leave out --pin {role}")
        if len(pin.bits) not in widths:
            use = " or ".join(map(str, widths))
            if len(widths) > 8:
                use = (
                    f"1 to {widths[-1]}"
                    if len(widths) == widths[-1]
                    else f"1 to {widths[-2]} or {widths[-1]}"
                )
            kind = UnknownPins if role in pins.named else InputError
            raise kind(
                f"{role} is {pin.text}, which has {len(pin.bits)} bits; "
                f"pass --pin {role}=EXPR with {use}"
            )


def listed_names(signals: Sequence[Signal]) -> str:
    """The names of some signals, for a message."""
    more = f" and {len(signals) - _MOST_LISTED} more" if signals[_MOST_LISTED:] else ""
    return ", ".join(signal.name for signal in signals[:_MOST_LISTED]) + more or "none"
