# amaranth: UnusedElaboratable=no
"""The base class of every core: an Amaranth component that can describe itself."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar, Self

from amaranth import ClockDomain, Module, Shape
from amaranth.lib import wiring


@dataclass(frozen=True)
class Port:
    """A port of a Verilog module, other than a clock.

    `per_cycle` is the number of values that it takes in one cycle of the slowest clock.
    """

    name: str
    width: int = 1
    is_input: bool = True
    per_cycle: int = 1


class Core(wiring.Component):
    """A component with a flat signature, which export and the benches can handle unaided.

    A core's parameters are the keyword-only arguments of its constructor, each with a default.
    Its docstring, which documents every port, becomes the header of the exported Verilog.
    """

    name: ClassVar[str]
    """The name of the Verilog module, and of the core in commands."""

    domains: Mapping[str, float] = MappingProxyType({"sync": 1})
    """The clock domains that come from outside, each with its cycles in one of the slowest.

    `sync` has the ports `clk` and `rst`; any other has `NAME_clk` and `NAME_rst`.
    """

    serial_ports: tuple[str, ...] = ()
    """The ports, resets included, that change with the fastest clock instead of the slowest."""

    slots: int = 1
    """How many values each of `serial_ports` takes in one cycle of the slowest clock."""

    latency: int | str
    """Clock cycles from input to output, or a phrase where one number cannot say it."""

    parameters: dict[str, Any]
    """The constructor's arguments, defaults included."""

    def __new__(cls, **parameters: Any) -> Self:
        self = super().__new__(cls)  # Made here, where a core that is only inspected is no fault.
        self.parameters = cls.defaults() | parameters
        return self

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        """The core's parameters, with their defaults."""
        arguments = inspect.signature(cls.__init__).parameters.values()
        return {a.name: a.default for a in arguments if a.kind is a.KEYWORD_ONLY}

    def top_level(self) -> wiring.Component:
        """The core as a module's top level, with its clocks and resets among the ports."""
        return _TopLevel(self)

    def clock_ports(self) -> dict[str, float]:
        """The names of the clock inputs, each with its cycles in one of the slowest."""
        return {_domain_port(domain, "clk"): ratio for domain, ratio in self.domains.items()}

    def ports(self) -> tuple[Port, ...]:
        """The ports of the exported module other than its clocks, resets first."""
        found = [(_domain_port(domain, "rst"), 1, True) for domain in self.domains]
        found += [
            (name, Shape.cast(member.shape).width, member.flow == wiring.In)
            for name, member in self.signature.members.items()
        ]
        return tuple(
            Port(name, width, is_input, self.slots if name in self.serial_ports else 1)
            for name, width, is_input in found
        )


class _TopLevel(wiring.Component):
    """Declares the domains. Amaranth would add missing ones, but in an order that varies."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._domains = [ClockDomain(name) for name in core.domains]
        signals = {s.name: s for domain in self._domains for s in (domain.clk, domain.rst)}
        super().__init__({**dict.fromkeys(signals, wiring.In(1)), **core.signature.members})
        for name in self.signature.members:
            setattr(self, name, signals[name] if name in signals else getattr(core, name))

    def elaborate(self, platform: object) -> Module:
        m: Module = self._core.elaborate(platform)
        m.domains += self._domains
        return m


def _domain_port(domain: str, suffix: str) -> str:
    return suffix if domain == "sync" else f"{domain}_{suffix}"
