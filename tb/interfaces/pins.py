"""Chooses the interface, and the signals that play each of its roles."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from frontporch.models.block import Block
from frontporch.models.errors import InputError, one_of

from . import names
from .expression import Expression, Signal, parse_expression

COLOURS = ("r", "g", "b")
_CLOCKING = ("pixel_clock", "enable")
_DAC = ("hsync", "vsync", *COLOURS, "blank_n", "sync_n", *_CLOCKING)
_LINK = ("lanes", "lane_clock", *_CLOCKING)
ROLES = {
    "vga": ("hsync", "vsync", "de", *COLOURS, "blank_n", "hblank", "vblank", *_CLOCKING),
    "cdk3404": _DAC,
    "ths8134": (*_DAC, "sync_t", "m1", "m2"),
    "composite": ("sync_n", "sync_t", *COLOURS, "data", "blank_n", "de", "field", *_CLOCKING),
    "lvds": (*_LINK, "lanes2"),
    "bt656": ("data", *_CLOCKING),
    "camera-link": (*_LINK, "data", "fval", "lval", "dval"),
}
"""The roles of each interface."""

_NEEDS = {
    "vga": (("hsync", "vsync"), ("de",), ("blank_n",), ("hblank", "vblank")),
    "cdk3404": (("hsync", "vsync"), ("sync_n",), ("blank_n",)),
    "ths8134": (("sync_n",),),
    "composite": (("sync_n",),),
    "lvds": (("lanes",),),
    "bt656": (("data",),),
    "camera-link": (("lanes",), ("data",)),
}
"""The sets of roles, any one of which is enough."""

_WIDTHS: dict[str, Sequence[int]] = {
    **dict.fromkeys(COLOURS, range(1, 17)),
    "data": range(1, 29),
    "lanes": (3, 4, 6, 8, 21, 28, 42, 56),
    "lanes2": (3, 4, 21, 28),
    "lane_clock": (1, 7),
}
_PACKED = {8: (3, 3, 2), 16: (5, 6, 5)}
_TINY_VGA = {
    "hsync": "uo_out[7]",
    "vsync": "uo_out[3]",
    "r": "{uo_out[0], uo_out[4]}",
    "g": "{uo_out[1], uo_out[5]}",
    "b": "{uo_out[2], uo_out[6]}",
}
"""The TinyVGA Pmod of Tiny Tapeout."""


@dataclass(frozen=True)
class Pins:
    """An interface, and the expression for each role that the design has."""

    interface: str
    roles: Mapping[str, Expression]

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    @property
    def signals(self) -> set[str]:
        """The names of the signals that are read."""
        return {name for pin in self.roles.values() for name in pin.signals}

    @property
    def is_serial(self) -> bool:
        """Whether there are lanes that carry one bit at a time."""
        return 0 < self.width("lanes") <= 8

    @property
    def is_link(self) -> bool:
        """Whether these may be a 7:1 link's, whose bit clock runs at seven times its word clock."""
        return "lanes" in self

    @property
    def needs_every_edge(self) -> bool:
        """Whether the pins must be seen at both edges of every clock, and not once a cycle."""
        return self.is_serial or "pixel_clock" in self

    def width(self, role: str) -> int:
        """The bits of a role; 0 if the design lacks it."""
        return len(self.roles[role].bits) if role in self.roles else 0

    def read(self, block: Block) -> Block:
        """A column for each role, from the columns of the signals."""
        values = {role: pin.evaluate(block) for role, pin in self.roles.items()}
        return Block(
            {role: column for role, (column, _) in values.items()},
            {role: mask for role, (_, mask) in values.items() if mask is not None},
        )

    def __str__(self) -> str:
        return ", ".join(f"{role}={pin.text}" for role, pin in self.roles.items())


def choose_pins(
    outputs: Sequence[Signal],
    find: Callable[[str], Signal],
    interface: str | None,
    given: Mapping[str, str],
    *,
    only_outputs: bool = True,
) -> Pins:
    """The pins that were `given`, and for the other roles those of `outputs` that are so named.

    In a wave file the signals are not `only_outputs`, so what is left over means nothing.
    """
    allowed = ROLES[one_of("interface", interface, ROLES)] if interface else sum(ROLES.values(), ())
    roles = {
        one_of("pin role", role, dict.fromkeys(allowed)): parse_expression(text, find)
        for role, text in given.items()
    }
    taken = {name for pin in roles.values() for name in pin.signals}
    candidates = _candidates([signal for signal in outputs if signal.name not in taken])
    if any(signal.name == "uo_out" and signal.width == 8 for signal in outputs):
        if not ({"hsync", "vsync", "sync_n", "data", "lanes"} & {*roles, *candidates}):
            candidates |= {role: [text] for role, text in _TINY_VGA.items()}
    if not only_outputs:
        candidates.pop("pixel_clock", None)
    interface = interface or _interface(outputs, roles, {*roles, *candidates})
    if interface == "camera-link":
        on_lanes = "lanes" in roles or ("lanes" in candidates and "data" not in roles)
        for role in ("data", "fval", "lval", "dval") if on_lanes else ("lanes", "lane_clock"):
            candidates.pop(role, None)
    for role in roles:
        one_of(f"pin role for {interface}", role, ROLES[interface])
    for role in ROLES[interface]:
        if role not in roles and (texts := candidates.get(role)):
            if len(texts) > 1:
                flags = " or ".join(f"--pin {role}={text}" for text in texts)
                raise InputError(f"several signals could be {role}; pass {flags}")
            roles[role] = parse_expression(texts[0], find)
    pins = Pins(interface, {role: roles[role] for role in ROLES[interface] if role in roles})
    _check(pins, outputs, only_outputs)
    return pins


def _written(signal: Signal) -> str:
    return signal.name if signal.name.isidentifier() else f"\\{signal.name} "


def _candidates(outputs: Sequence[Signal]) -> dict[str, list[str]]:
    """For each role, the expressions that are likeliest by their names."""
    ranked: dict[str, list[tuple[float, str]]] = defaultdict(list)
    buses: dict[tuple[str, float, str], dict[int, Signal]] = defaultdict(dict)
    for signal in outputs:
        guess = names.guess_role(signal)
        if guess is None:
            continue
        role, text = guess.role, _written(signal)
        if role == "rgb":
            for colour, part in _unpacked(signal).items():
                ranked[colour].append((guess.doubt + 0.6, part))
        elif guess.number is not None and (role, signal.width) in _BUS_PARTS:
            stem = "".join(c for c in signal.name if not c.isdigit())
            buses[role, guess.doubt + guess.low, stem][guess.number] = signal
        elif signal.width in _WIDTHS.get(role, (1,)):
            inverts = guess.low and role in ("de", "enable", "hblank", "vblank")
            # Of a differential pair, the positive pin is the one to read.
            negative = guess.low and role in ("lanes", "lane_clock", "pixel_clock")
            doubt = guess.doubt + negative + (guess.number is not None)
            ranked[role].append((doubt, "~" * inverts + text))
    for (role, doubt, _), parts in buses.items():
        if sum(part.width for part in parts.values()) in _WIDTHS[role]:
            listed = ", ".join(_written(parts[n]) for n in sorted(parts, reverse=True))
            ranked[role].append((doubt, f"{{{listed}}}"))
    return {
        role: [text for doubt, text in found if doubt == min(found)[0]]
        for role, found in ranked.items()
    }


_BUS_PARTS = {("r", 1), ("g", 1), ("b", 1), ("lanes", 1), ("lanes", 7)}


def _unpacked(signal: Signal) -> dict[str, str]:
    """The colours in one bus, the first of its name on top. A single bit is white."""
    if signal.width == 1:
        return dict.fromkeys(COLOURS, _written(signal))
    left, right = signal.bounds or (signal.width - 1, 0)
    if abs(left - right) + 1 != signal.width or signal.width > 48:
        return {}
    if signal.width % 3 and signal.width not in _PACKED:
        return {}
    parts, way = {}, 1 if left > right else -1
    order = COLOURS[::-1] if "bgr" in signal.name.lower() else COLOURS
    for colour, bits in zip(
        order, _PACKED.get(signal.width, (signal.width // 3,) * 3), strict=True
    ):
        parts[colour] = f"{_written(signal)}[{left}:{left - way * (bits - 1)}]"
        left -= way * bits
    return parts


def _interface(outputs: Sequence[Signal], given: Mapping[str, Expression], found: set[str]) -> str:
    spelt = {word for signal in outputs for word in names.words(signal.name)}
    separate = {"hsync", "vsync"} <= found
    likely = {
        "ths8134": "sync_n" in found and bool({"gy", "bpb"} & spelt or {"m1", "m2"} & found),
        "cdk3404": {"sync_n", "blank_n", *COLOURS} <= found and not {"sync_t", "field"} & found,
        "vga": separate or ("sync_n" not in found and bool({"de", "blank_n", "hblank"} & found)),
        "composite": "sync_n" in found,
        "camera-link": bool({"lanes", "data"} & found)
        and bool({"fval", "lval"} & found or {"cl", "xclk", "txin", "camera"} & spelt),
        "lvds": "lanes" in found
        and ("lanes" in given or "lane_clock" in found or "x" not in spelt),
        "bt656": "data" in found,
    }
    fitting = [name for name in likely if likely[name] and set(given) <= set(ROLES[name])]
    return next(iter(fitting or [name for name in likely if likely[name]]), "vga")


def _check(pins: Pins, outputs: Sequence[Signal], only_outputs: bool) -> None:
    listed = ", ".join(signal.name for signal in outputs[:60]) or "none"
    needs = _NEEDS[pins.interface]
    if pins.is_serial:
        needs = (("lanes", "lane_clock"),)
    if pins.interface == "vga" and ("hsync" in pins) != ("vsync" in pins):
        needs = needs[:1]
    if not any(all(role in pins for role in roles) for roles in needs):
        flags = " ".join(f"--pin {role}=EXPR" for role in needs[0] if role not in pins)
        raise InputError(
            f"cannot tell which signals are the {pins.interface} interface; pass {flags}, or "
            f"another --interface. The candidates are: {listed}"
        )
    for role, pin in pins.roles.items():
        widths = (
            (8, 10) if pins.interface == "bt656" and role == "data" else _WIDTHS.get(role, (1,))
        )
        if pins.interface == "camera-link" and role == "lanes":
            widths = (4, 28)
        if pins.interface == "composite" and role == "data":
            widths = _WIDTHS["g"]
        if role == "lane_clock":
            widths = (1,) if pins.is_serial else widths
        if role == "lanes2" and pins.width("lanes") in widths:
            widths = (pins.width("lanes"),)
        if len(pin.bits) not in widths:
            use = f"1 to {widths[-1]}" if len(widths) > 8 else " or ".join(map(str, widths))
            raise InputError(
                f"{role} is {pin.text}, which has {len(pin.bits)} bits; "
                f"pass --pin {role}=EXPR with {use}"
            )
    if "r" in ROLES[pins.interface] and not any(role in pins for role in (*COLOURS, "data")):
        spare = [s.name for s in outputs if s.name not in pins.signals and s.width > 2]
        if spare := [name for name in spare if only_outputs and not names.is_position(name)]:
            raise InputError(
                "cannot tell which outputs are the colours; pass --pin r=EXPR --pin g=EXPR "
                f"--pin b=EXPR (a constant will do). The candidates are: {', '.join(spare[:60])}"
            )
