"""Gives what nothing assigns its initial value. GHDL makes it Z, and only warns."""

import re
from collections.abc import Iterator, Mapping

from .netlist import Module, initial_value
from .text import Edit, begin_after, interface, line_at, masked, pattern

_BITS = re.compile(r"^(\S+):(\d+):(\d+):warning: no assignment for offsets? (\d+)", re.MULTILINE)
_PORT = re.compile(r'^(\S+):(\d+):\d+:warning: no assignment for (.*)port "(\w+)"', re.MULTILINE)
_WORD = 32


def fill_signals(modules: list[Module], output: str) -> None:
    """Put constants for the bits of signals that GHDL's `output` warns of."""
    holes = {
        ((file, int(line), int(column)), int(low))
        for file, line, column, low in _BITS.findall(output)
    }
    for gate in (gate for module in modules for gate in module.gates if holes):
        source = gate.pins.get("i") if gate.kind in ("signal", "isignal") else None
        low = 0
        for part in reversed(source.driver.inputs if source else []):
            if part.driver.kind == "const_Z" and (gate.place, low) in holes:
                value = int(initial_value(gate.pins.get("init"), gate.output.width), 2) >> low
                part.driver.kind = "const_bit"
                part.driver.numbers = [
                    (value >> at) % 2**_WORD for at in range(0, part.width, _WORD)
                ]
            low += part.width


def drive_ports(texts: Mapping[str, str], output: str) -> Iterator[tuple[str, Edit]]:
    """Assignments, with their files, for the outputs that have a default and nothing else."""
    for file, line, bits, name in _PORT.findall(output):
        text = texts.get(file, "")
        headings = pattern(r"\bentity\s+(\w+)\s+is\b").finditer(masked(text))
        for entity in [one for one in headings if line_at(text, one.start()) <= int(line)][-1:]:
            ports = interface(text, entity.end())[1]
            default = "".join(port.default for port in ports if port.name.lower() == name)
            architecture = pattern(rf"\barchitecture\s+\w+\s+of\s+{entity[1]}\s+is\b")
            for other, code in ((n, masked(t)) for n, t in texts.items() if default and not bits):
                for found in architecture.finditer(code):
                    begin = begin_after(code, found.end())
                    yield other, (begin, begin, f" {name} <= {default}; ")
