"""Binds a part's pins to a design's signals."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, ClassVar, Self

from cocotb.handle import LogicArrayObject, LogicObject, PackedObject
from cocotb_bus.bus import Bus

from frontporch.models.errors import InputError, in_range, one_of

Signal = Any
"""A cocotb handle of a wire, a register or a vector."""


def checked_signal(what: str, signal: Signal, widths: range = range(1, 2)) -> Signal:
    """Return `signal` if it is a handle whose width is among `widths`; otherwise refuse it."""
    if not isinstance(signal, LogicObject | LogicArrayObject | PackedObject):
        raise InputError(f"{what} is {signal!r}; use a wire or a register, such as dut.clk")
    if len(signal) not in widths:
        span = f"{widths[0]} to {widths[-1]}" if len(widths) > 1 else widths[0]
        raise InputError(f"{what} is {signal._path}, of {len(signal)} bits; it must have {span}")
    return signal


class PinBus(Bus):
    """The signals of `entity` that are named after a part's pins, in lower or upper case.

    A keyword connects its pin otherwise: to a signal's name (with or without the prefix), to a
    handle, to a number if the board ties it, or to None to leave an optional pin out. Each signal
    is then an attribute, and is in `signals`; the tied pins are in `tied`.

    A subclass lists its pins in `required` and `optional`. They have one bit, but for `widths`.
    """

    required: ClassVar[tuple[str, ...]] = ()
    optional: ClassVar[tuple[str, ...]] = ()
    widths: ClassVar[Mapping[str, range]] = {}

    def __init__(self, entity: Any, prefix: str | None = None, /, **pins: Any) -> None:
        # Bus would bind a signal that is not there to None, and say nothing.
        super().__init__(entity, prefix, [])
        self.entity, self.prefix = entity, prefix
        self.signals: dict[str, Signal] = self._signals
        self.tied: dict[str, int] = {}
        known = self.required + self.optional
        for pin in pins:
            one_of(f"pin of a {type(self).__name__}:", pin, known)
        for pin in known:
            wanted, widths = pins.get(pin, pin), self.widths.get(pin, range(1, 2))
            if isinstance(wanted, int):
                self.tied[pin] = in_range(f"the level of {pin}", wanted, 0, 2 ** widths[-1] - 1)
                continue
            if isinstance(wanted, str):
                names = [f"{prefix}_{wanted}"] * bool(prefix)
                names += [wanted] * (pin in pins or not prefix)
                wanted = self._find(pin, names, needed=pin in pins or pin in self.required)
            if wanted is not None or pin in self.required:
                self.signals[pin] = checked_signal(f"pin {pin}", wanted, widths)
                setattr(self, pin, wanted)

    @classmethod
    def from_prefix(cls, entity: Any, prefix: str, /, **pins: Any) -> Self:
        """The signals `PREFIX_PIN` of `entity`."""
        return cls(entity, prefix, **pins)

    @classmethod
    def from_entity(cls, entity: Any, /, **pins: Any) -> Self:
        """The signals of `entity` that have the pins' own names."""
        return cls(entity, None, **pins)

    def __contains__(self, pin: str) -> bool:
        return pin in self.signals or pin in self.tied

    def _find(self, pin: str, names: list[str], *, needed: bool) -> Signal | None:
        for name in names:
            for spelling in (name, name.lower(), name.upper()):
                if (signal := getattr(self.entity, spelling, None)) is not None:
                    return signal
        if not needed:
            return None
        present = {name.lower(): name for name in dir(self.entity) if not name.startswith("_")}
        close = get_close_matches(names[0].lower(), present, n=1)
        hint = f" (did you mean {present[close[0]]}?)" if close else ""
        raise InputError(
            f"{self.entity._path} has no signal {' or '.join(names)} for pin {pin}{hint}; "
            f'name the signal with {pin}="NAME"'
        )


def checked_bus(bus: PinBus, kind: type[PinBus]) -> None:
    """Refuse `bus` unless it is a `kind`."""
    if not isinstance(bus, kind):
        raise InputError(f'the bus is {bus!r}; use {kind.__name__}.from_prefix(dut, "PREFIX")')
