"""Serves the Verilog modules that instantiate VHDL entities.

Each entity gets a module of its name, whose parameters are its generics. Elaborating the Verilog
shows the values that they are given; the entity is synthesized for each set, and the module picks
among the results.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pyslang import ast

from ..files import Sources
from ..parse import _literal
from .body import escaped, line_directive
from .generics import Value, header
from .units import Unit, Units
from .verilog import Verilog

_UNSET = "-2147483647"
"""The default of each parameter, which stands for the generic's own."""


@dataclass
class Variant:
    """The module for an entity with one set of generics, and its ports' directions and widths."""

    name: str
    ports: dict[str, tuple[str, int]]


@dataclass
class _Shell:
    """The module that Verilog sees for an entity."""

    name: str
    entity: Unit
    generics: dict[str, str]
    """Each one's subtype."""
    spellings: dict[str, str]
    """The parents' spelling of generics and ports."""
    variants: dict[str, Variant] = field(default_factory=dict)
    """By the condition on the parameters that picks each."""

    def spelt(self, name: str) -> str:
        return escaped(self.spellings.get(name.lower(), name))

    def text(self) -> str:
        values = ", ".join(f"parameter {self.spelt(name)}= {_UNSET}" for name in self.generics)
        ports = next(iter(self.variants.values())).ports if self.variants else {}
        declared, chosen = [], []
        for port, (way, width) in ports.items():
            others = {test: one.ports[port][1] for test, one in self.variants.items()}
            size = "".join(f"{test} ? {w} : " for test, w in others.items() if w != width)
            bits = f"[({size}{width}) - 1:0] " if size or width > 1 else ""
            declared.append(f"{way} {bits}{self.spelt(port)}")
        for number, (test, one) in enumerate(self.variants.items()):
            wires = ", ".join(f".{escaped(port)}({self.spelt(port)})" for port in ports)
            chosen.append(f"if ({test}) begin : set_{number}_ {one.name} entity_ ({wires}); end ")
        heading = f"module {escaped(self.name)}{f'#({values}) ' if values else ''}"
        return f"{heading}({', '.join(declared)}); {''.join(chosen)}endmodule\n"


class Parents:
    """Adds to `sources` the entities that its Verilog uses."""

    def __init__(self, units: Units, verilog: Verilog, sources: Sources) -> None:
        self._verilog, self._sources = verilog, sources
        self._shells: dict[str, _Shell] = {}
        code = re.sub(
            r"//[^\n]*|/\*.*?\*/", " ", "\n".join(verilog.texts.values()), flags=re.DOTALL
        )
        for use in re.finditer(r"\b(\w+)(?=(\s*#|\s+\w+\s*[(\[])([^;]*))", code):
            entity = units.entity(use[1])
            if not entity or verilog.spelling(use[1]) == use[1]:
                continue
            generics = {g.name: g.subtype for g in header(units.texts[entity.file], entity.name)[0]}
            shell = self._shells.setdefault(use[1], _Shell(use[1], entity, generics, {}))
            shell.spellings |= {n.lower(): n for n in re.findall(r"\.\s*(\w+)", use[3])}
        self._units = units

    def serve(
        self,
        top: str,
        parameters: Mapping[str, int | str],
        convert: Callable[[Unit, str, Mapping[str, Value]], Variant],
    ) -> bool:
        """Convert each entity for the generics that it now has. True if any were new."""
        if not self._shells:
            return False
        for name, shell in self._shells.items():
            if name != top:
                file, _, line = self._units.where(shell.entity).rpartition(":")
                text = line_directive(file, line) + shell.text()
                self._sources.texts[f"{shell.entity.file}.{name}.shell.sv"] = text
        found: list[Any] = []
        values = {name: _literal(value) for name, value in parameters.items()}
        if body := self._verilog.elaborate(top, self._sources.texts, values):
            body.visit(lookup_table={ast.SymbolKind.Instance: found.append})
        is_new = False
        for instance in found:
            if instance.body.name in self._shells and not instance.body.isUninstantiated:
                shell = self._shells[instance.body.name]
                generics, test = _settings(shell, instance.body)
                if test not in shell.variants:
                    name = f"{shell.name}_{len(shell.variants)}_"
                    shell.variants[test], is_new = convert(shell.entity, name, generics), True
        return is_new


def _settings(shell: _Shell, body: Any) -> tuple[dict[str, Value], str]:
    """The generics that an instance sets, and a Verilog condition that holds for just those."""
    generics: dict[str, Value] = {}
    tests = []
    for (name, subtype), parameter in zip(shell.generics.items(), body.parameters, strict=False):
        value = parameter.value.value
        if isinstance(value, float | str):
            generics[name], literal = value, f'"{value}"' if isinstance(value, str) else repr(value)
        elif value is None or (literal := str(int(value))) == _UNSET:
            literal = _UNSET
        else:
            number = generics[name] = int(value)
            if number >= 0:
                literal = f"{max(number.bit_length(), 32)}'d{number}"
                text = number.to_bytes((number.bit_length() + 7) // 8).decode("latin-1")
                if subtype.lower().startswith("string") or text.lower() in ("true", "false"):
                    generics[name] = text
        tests.append(f"{shell.spelt(name)}== {literal}")
    return generics, " && ".join(tests) or "1"
