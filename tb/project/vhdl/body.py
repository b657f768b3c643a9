"""One module's Verilog as it is being written: its names, and where each line is from."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

from .edges import EDGES
from .gates import literal, width_of
from .loops import SIGNALS
from .netlist import Gate, Module, Net, constant


def escaped(name: str) -> str:
    """A VHDL name in Verilog, where it may be a keyword. A record's field gets an underscore."""
    return "\\" + re.sub(r"\W+", "_", name.rstrip("]"), flags=re.ASCII) + " "


def bits(width: int) -> str:
    """The range in a declaration."""
    return f"[{width - 1}:0] " if width > 1 else ""


def line_directive(file: Path | str, line: int | str) -> str:
    """Makes the next line of Verilog count as that line of the VHDL."""
    name = str(file).replace("\\", "\\\\").replace('"', '\\"')
    return f'`line {line} "{name}" 0\n'


class Body:
    """Signals and instances keep their names. Others end in an underscore, as none does in VHDL."""

    def __init__(self, module: Module, files: Mapping[str, Path]) -> None:
        self._files = files
        self.names: dict[Net, str] = {}
        self._labels: dict[Gate, str] = {}
        named = [g for g in module.gates[1:] if g.is_instance or g.kind in (*SIGNALS, "written")]
        names = (*module.widths, *(gate.name for gate in named))
        uses = Counter(escaped(name).lower() for name in names)
        for number, gate in enumerate(named):
            is_unique = uses[escaped(gate.name).lower()] == 1 and gate.name[0].isalpha()
            self._labels[gate] = escaped(gate.name if is_unique else f"{gate.name}_{number}_")
            if not gate.is_instance:
                self.names[gate.output] = self._labels[gate]
        self._directive = ""
        self._declarations: list[tuple[str, str]] = []
        self._statements: list[tuple[str, str]] = []

    def text(self) -> str:
        """All that was declared and then all that was added."""
        lines = groupby([*self._declarations, *self._statements], lambda line: line[0])
        return "".join(f"{at}{' '.join(text for _, text in same)}\n" for at, same in lines)

    def move_to(self, gate: Gate) -> None:
        """What follows comes from this gate's line or, if it has none, from the last one's."""
        if gate.place and gate.place[0] in self._files:
            self._directive = line_directive(self._files[gate.place[0]], gate.place[1])

    def add(self, *statements: str) -> None:
        """Add to the statements."""
        self._statements += [(self._directive, statement) for statement in statements]

    def declare(self, text: str) -> None:
        """Add to the declarations."""
        self._declarations.append((self._directive, text))

    def label(self, instance: Gate) -> str:
        """An instance's name."""
        return self._labels[instance]

    def name(self, net: Net) -> str:
        """A net's name, or its value if it is a constant."""
        if not net.width:
            return "1'b0"
        if digits := constant(net):
            return literal(digits)
        if net.driver.kind in EDGES:
            return "1'b1"  # It is read only at that edge.
        return self.names.get(net, f"n{net.number}_")

    def wire(self, net: Net) -> str:
        """Declare a net, and return its name."""
        name = self.names.get(net, f"n{net.number}_")
        self.declare(f"wire {bits(width_of(net))}{name};")
        return name

    def register(self, net: Net, start: str) -> str:
        """Declare a net that processes assign, with its first digits, and return its name."""
        name = self.names.get(net, f"n{net.number}_")
        self.declare(f"reg {bits(net.width)}{name} = {literal(start)};")
        return name

    def event(self, net: Net) -> str:
        """A name even for a constant, as an event needs."""
        if not constant(net):
            return self.name(net)
        name = f"tied{len(self._declarations)}_"
        self.declare(f"wire {name} = {self.name(net)};")
        return name
