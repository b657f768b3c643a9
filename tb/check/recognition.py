"""Step 1: which outputs are the pins. Their names say so, or else what they do."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Protocol

from frontporch.models.errors import InputError

from ..interfaces import names
from ..interfaces.behaviour import Behaviour, Recognised, role_of
from ..interfaces.capture import Capture, Deadline
from ..interfaces.catalog import INTERFACES
from ..interfaces.choice import UnknownPins, choose_pins, listed_names
from ..interfaces.expression import WORD, Signal, parse_expression
from ..interfaces.interface import Interface
from ..interfaces.pins import Pins
from ..interfaces.rows import COLOURS
from ..project.options import Options

_MOST_BITS = 256
"""The most bits that are watched."""
_FIRST_LOOK = 4096
_ROWS_FOR_TOKENS = 1 << 18
"""Several lines of TMDS, each of which has control tokens."""


class Source(Protocol):
    """A design or a wave file."""

    outputs: list[Signal]

    def find(self, name: str) -> Signal:
        """The signal of that name."""

    def colours_inside(self) -> dict[str, str]:
        """The expression for each colour, going by the names of the signals behind the pins."""

    def open(self, pins: Pins) -> AbstractContextManager[Capture]:
        """What `pins` do, from the start."""


def recognise(
    source: Source, options: Options, deadline: Deadline, *, is_design: bool
) -> tuple[Pins, str | None]:
    """The pins, and how they were found if it was not by their names."""

    def choose(interface: str | None, found: dict[str, str]) -> Pins:
        given = {**found, **options.pins}
        return choose_pins(source.outputs, source.find, interface, given, only_outputs=is_design)

    named: Pins | None = None
    try:
        named = choose(options.interface, {})
    except UnknownPins as error:
        refusal = error
    else:
        spare = _may_be_colours(named, source.outputs, options)
        if not spare and not _may_be_tmds(named, options):
            return named, None
        refusal = UnknownPins(
            "cannot tell which outputs are the colours; pass --pin r=EXPR --pin g=EXPR --pin "
            f"b=EXPR, or --pin r=none to check the timing alone. "
            f"The candidates are: {listed_names(spare)}"
        )
    try:
        found = _by_behaviour(source, named, options, deadline, is_design)
    except InputError as error:  # It may not come up once the pins are known, so they come first.
        found, refusal = None, UnknownPins(f"{refusal}\nThey could not be watched: {error}")
    if found and not (named and named.interface == found[0].name == "lvds"):
        interface, recognised = found
        if recognised.guessed and len(inside := source.colours_inside()) == len(COLOURS):
            why = "the pins were found by their pulses, and by the names of the signals behind them"
            recognised = Recognised({**recognised.roles, **inside}, f"{why} (--pin overrides that)")
        pins = choose(interface.name, dict(recognised.roles))
        unstated = frozenset(pins.roles.keys() - options.pins.keys())
        return replace(pins, named=unstated, guessed=recognised.guessed & unstated), recognised.why
    if named is None or (is_design and any(signal.width > 2 for signal in spare)):
        raise refusal
    return named, None


def _may_be_tmds(pins: Pins, options: Options) -> bool:
    """Whether only their being pairs says that some lanes are a 7:1 link's."""
    is_guess = pins.interface == "lvds" and not (options.interface or options.pixel_map)
    return is_guess and "lanes" in pins.named and pins.is_serial and "lvds" not in str(pins).lower()


def _may_be_colours(pins: Pins, outputs: Sequence[Signal], options: Options) -> list[Signal]:
    """The outputs that are left over, if the interface has colours and none was found."""
    roles = {*pins.roles, *options.pins}
    if "r" not in INTERFACES[pins.interface].roles or roles & {*COLOURS, "data"}:
        return []
    return [s for s in outputs if s.name not in pins.signals and not names.is_position(s.name)]


def _by_behaviour(
    source: Source, named: Pins | None, options: Options, deadline: Deadline, is_design: bool
) -> tuple[Interface, Recognised] | None:
    """Watch every output until some interface finds its pins among them."""
    interfaces = [
        interface
        for interface in reversed(INTERFACES.values())
        if interface.recognise
        and options.interface in (None, interface.name)
        and options.pins.keys() <= interface.roles.keys()
    ]
    counters = [s for s in source.outputs if s.width > 1 and names.is_position(s.name)]
    signals = [s for s in source.outputs if s.width <= WORD and s not in counters]
    if not (interfaces and signals) or sum(signal.width for signal in signals) > _MOST_BITS:
        return None
    every_output = {role_of(s): parse_expression(s.text, source.find) for s in signals}
    known = {role: pin.text for role, pin in named.roles.items()} if named else dict(options.pins)
    most_rows = 1 << 62
    if named and _may_be_tmds(named, options):
        known, most_rows = {}, _ROWS_FOR_TOKENS
    with source.open(Pins("", every_output, on_both_edges=True)) as capture:
        seen = Behaviour(
            signals,
            known,
            are_pins=is_design or capture.is_sampled,
            ticks_per_s=capture.ticks_per_s if capture.is_sampled else 0,
        )
        next_look = _FIRST_LOOK
        for block in capture.blocks:
            deadline.report("looking for the pins")
            seen.watch(block)
            if seen.rows > min(2 * capture.timeout_rows, most_rows):
                break
            if seen.rows >= next_look:
                next_look = seen.rows + seen.rows // 2
                if found := _first_found(interfaces, seen):
                    return found
                if seen.named_pins_made_a_field():
                    break
    seen.is_complete = not is_design  # A design could always have run for longer.
    return _first_found(interfaces, seen) if seen.rows else None


def _first_found(
    interfaces: list[Interface], seen: Behaviour
) -> tuple[Interface, Recognised] | None:
    for interface in interfaces:
        if interface.recognise and (found := interface.recognise(seen)):
            return interface, found
    return None
