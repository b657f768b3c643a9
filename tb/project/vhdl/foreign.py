"""Verilog modules and vendors' cells, as VHDL instantiates them.

An instance that has neither an entity nor a component gets a component of its own, declared from
its maps and from the Verilog module's header. That stands in for `unisim` and `altera_mf`.
"""

import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyslang import ast

from frontporch.models.errors import InputError

from .netlist import Gate, Module
from .text import Edit, Instance, edited, instances, line_at, masked, pattern
from .verilog import Verilog
from .writer import Target

_MODES = {ast.ArgumentDirection.In: "in", ast.ArgumentDirection.Out: "out"}
_LITERALS = {
    r"true|false": "boolean",
    r"'.'": "std_logic",
    r'\d*[box]"\w*"': "std_logic_vector",
    r'".*"': "string",
    r"[-+\d_\s]+": "integer",
    r"[\d._]+\s*[fpnum]s": "time",
    r"integer\s*\(.*\)": "integer",
    r".*(\d\.\d|\breal\s*\().*": "real",
}
_TYPES = r"boolean|string|real|time|integer|natural|positive|bit|\w*_u?logic|\w*_vector|\w*signed"
_COMPONENT = pattern(r"\bcomponent\s+(\w+)\s+(?:is|generic|port)\b(?!\s+map)")
_WIDEST_AGGREGATE = 256
"""For `(others => '0')` on a port whose width is a parameter. Verilog drops the spare bits."""
_FS_PER_NS = 1e6


@dataclass
class Header:
    """A Verilog module's parameters and ports, by their names in lower case."""

    name: str
    parameters: dict[str, Any]
    ports: dict[str, Any]


class Foreign:
    """Binds the instances in the copies of one design's files to Verilog modules."""

    def __init__(self, verilog: Verilog) -> None:
        self._verilog = verilog
        self._modules: dict[str, str] = {}
        """For each component that was declared here, the name in its instance."""
        self._mapped: dict[str, set[str]] = {}
        """For each of the user's components, the generics that an instance sets."""
        self._unknown: dict[str, str] = {}
        """Where each component that was declared here is used, if no Verilog has its name."""
        self._code = ""

    def declared(self, texts: Mapping[Path, str]) -> dict[Path, str]:
        """The texts, each with a package on its first line for the components that it lacks."""
        self._code = "\n".join(map(masked, texts.values()))
        known = set(_COMPONENT.findall(self._code.lower()))
        result = {}
        for number, (file, text) in enumerate(texts.items()):
            package, components, edits = f"frontporch_cells_{number}", [], []
            for one in instances(text):
                unit = one.unit.lower()
                self._mapped.setdefault(unit, set()).update(
                    f.lower() or "*" for f, _ in one.generics
                )
                is_entity = pattern(rf"\b(?:entity|configuration)\s+{unit}\s+(?:is|of)\b").search(
                    self._code
                )
                if unit in known and not one.library:
                    continue
                if is_entity:  # Quartus needs neither a component nor the word `entity`.
                    if not pattern(r"(entity|configuration)\s").match(text, one.span[0]):
                        edits.append((*one.span, f"entity work.{one.unit} "))
                    continue
                name = f"frontporch_cell_{len(self._modules)}"
                self._modules[name] = one.unit
                where = f"{file}:{line_at(text, one.span[0])}"
                header = self._header(one.unit)
                if not header:  # It may be in a branch of a generate that is not taken.
                    self._unknown[name] = where
                clauses = self._clauses(header, one, where) if header else ""
                components.append(f"component {name} {clauses}end component; ")
                end = one.span[1] if header else one.end
                edits.append((one.span[0], end, f"component work.{package}.{name} "))
            edits += self._inouts_as_outputs(masked(text))
            if components:
                context = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;"
                edits.append((0, 0, f"{context} package {package} is {''.join(components)} end; "))
            result[file] = edited(text, edits)
        return result

    def _inouts_as_outputs(self, code: str) -> Iterator[Edit]:
        """GHDL leaves an entity's inout open if its component has it as one. `Writer` shares it."""
        for component in _COMPONENT.finditer(code):
            end = pattern(r"\bend\b").search(code, component.end())
            if end and pattern(rf"\bentity\s+{component[1]}\s+is\b").search(self._code):
                for mode in pattern(r"\binout\b").finditer(code, component.end(), end.start()):
                    yield *mode.span(), "out"

    def target(self, gate: Gate, component: Module) -> Target:
        """What a component with no entity stands for, in Verilog's spelling."""
        name = self._modules.get(gate.kind, gate.kind)
        if where := self._unknown.get(gate.kind):
            raise InputError(
                f"{where}: there is no entity, Verilog module or cell model {name}; "
                "add its file, or declare it as a component so that its outputs are known"
            )
        header = self._header(name) or Header(name, {}, {})
        target = Target(header.name)
        mapped = self._mapped.get(name.lower(), set())
        for generic, digits in gate.generics.items():
            parameter = header.parameters.get(generic.lower())
            if parameter or mapped & {generic.lower(), "*"}:
                value = self._value(generic, digits, component.generics[generic], parameter)
                target.parameters[parameter.name if parameter else generic] = value
        for port in (*gate.pins, *gate.outputs):
            if symbol := header.ports.get(port.lower()):
                target.ports[port] = symbol.name
                if symbol.direction not in _MODES:
                    target.inouts.add(port)
        return target

    def _header(self, name: str) -> Header | None:
        if not (body := self._verilog.body(name)):
            return None
        parameters = {p.name.lower(): p for p in body.parameters if not p.isLocalParam}
        return Header(body.name, parameters, {p.name.lower(): p for p in body.portList if p.name})

    def _clauses(self, header: Header, instance: Instance, where: str) -> str:
        """The generics and ports of the component for one instance."""

        def formals(pairs: list[tuple[str, str]], symbols: dict[str, Any]) -> dict[str, str]:
            by_position = iter(symbols)
            return {
                formal.partition("(")[0].strip().lower() or next(by_position, "?"): actual
                for formal, actual in pairs
            }

        generics = [
            f"{formal} : {self._generic_type(actual, header.parameters.get(formal))}"
            for formal, actual in formals(instance.generics, header.parameters).items()
        ]
        ports = []
        for formal, actual in formals(instance.ports, header.ports).items():
            if formal not in header.ports:
                raise InputError(f"{where}: {header.name} has no port {formal}; check its name")
            ports.append(f"{formal} : {_port_type(header.ports[formal], actual)}")
        lists = (("generic", generics), ("port", ports))
        return "".join(f"{word} ({'; '.join(one)}); " for word, one in lists if one)

    def _generic_type(self, actual: str, parameter: Any) -> str:
        """Verilog has no boolean and no bit, so the actual tells more than the parameter does."""
        default = _default(parameter)
        if re.fullmatch(r'"[01]+"', actual) and parameter and not default.startswith('"'):
            return "std_logic_vector"
        for form, kind in _LITERALS.items():
            if pattern(form).fullmatch(actual):
                return kind
        for word in re.findall(r"[A-Za-z]\w*", actual)[:1]:
            declaration = rf"\b{word}\s*(?:(?:,[\w\s,]*)?:|(?:\([^()]*\))?\s*return)\s*({_TYPES})\b"
            if "'" not in actual and (found := pattern(declaration).search(self._code)):
                return found[1]
        if default.startswith('"'):
            return "string"
        return "real" if parameter and parameter.type.isFloating else "integer"

    def _value(self, generic: str, digits: str, kind: str, parameter: Any) -> str:
        """A generic's value in Verilog."""
        digits = re.sub("[^01]", "0", digits)
        number, default = int(digits or "0", 2), _default(parameter)
        if kind == "string" or not digits:
            text = number.to_bytes(len(digits) // 8).decode("latin-1")
            return '"' + re.sub(r'[^ -~]|["\\]', lambda c: f"\\{ord(c[0]):03o}", text) + '"'
        if kind == "real":
            return repr(struct.unpack(">d", number.to_bytes(8))[0])
        if kind.startswith("time"):
            return repr(number / _FS_PER_NS)
        if kind == "integer":
            may_be_negative = pattern(rf"\b{generic}\s*:\s*integer\s+range\s*-").search(self._code)
            is_negative = digits[0] == "1" and bool(len(digits) == 32 or may_be_negative)
            return str(number - 2 ** len(digits) if is_negative else number)
        if len(digits) == 1 and default.upper() in ('"TRUE"', '"FALSE"'):
            word = '"TRUE"' if number else '"FALSE"'
            return word if default.isupper() else word.lower()
        return f"{len(digits)}'h{number:x}"


def _default(parameter: Any) -> str:
    """The text of a parameter's default."""
    initializer = getattr(getattr(parameter, "syntax", None), "initializer", None)
    return str(initializer.expr).strip() if initializer else ""


def _port_type(port: Any, actual: str) -> str:
    mode = _MODES.get(port.direction, "inout")
    if not port.type.isPackedArray:
        return f"{mode} std_logic"
    bounds = port.type.fixedRange
    is_fixed = re.search(r"\[[\d\s:]+\]", str(port.internalSymbol.declaredType.typeSyntax))
    if is_fixed or actual.lower() == "open":
        way = "downto" if bounds.left >= bounds.right else "to"
        return f"{mode} std_logic_vector({bounds.left} {way} {bounds.right})"
    if pattern(r"\(\s*others\b").match(actual):
        return f"{mode} std_logic_vector({_WIDEST_AGGREGATE - 1} downto 0)"
    return f"{mode} std_logic_vector"
