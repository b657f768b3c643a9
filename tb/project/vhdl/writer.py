"""Writes a module of GHDL's netlist as Verilog, with `line directives that lead to the VHDL."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from pathlib import Path

from ...sim.cache import cached
from .edges import EDGES, edge_in, mark_writes, writes_to
from .gates import expression, literal, width_of
from .loops import MULTIPLEXERS, SIGNALS, is_logic, latches
from .netlist import Gate, Module, Net, Unsupported, constant, initial_value

_MOST_WORDS_IN_TEXT = 64
"""A larger memory is loaded from a file, which is far quicker to compile."""


@dataclass
class Target:
    """The Verilog module that an instance is of."""

    name: str
    parameters: dict[str, str] = field(default_factory=dict)
    ports: dict[str, str] = field(default_factory=dict)
    """Verilog's spelling, where that is not GHDL's."""
    inouts: set[str] = field(default_factory=set)


def escaped(name: str) -> str:
    """A VHDL name in Verilog, where it may be a keyword. A record's field gets an underscore."""
    return "\\" + re.sub(r"\W+", "_", name.rstrip("]"), flags=re.ASCII) + " "


def directions(module: Module) -> dict[str, str]:
    """Whether each port is an input, an output or an inout."""
    outside = module.gates[0]
    found = dict.fromkeys(outside.outputs, "input")
    for port, net in outside.pins.items():
        is_inout = net and "inout" in net.driver.kind and net is not net.driver.output
        found[port] = "inout" if is_inout else "output"
    return found


class Writer:
    """`files` has the user's name for each of GHDL's, and `ranges` a port's declared bounds."""

    def __init__(
        self,
        module: Module,
        files: Mapping[str, Path],
        target: Callable[[Gate], Target],
        ranges: Mapping[str, str],
    ) -> None:
        self._module, self._files, self._target, self._ranges = module, files, target, ranges
        self._outside = module.gates[0]
        mark_writes(module)
        self._latches = latches(module)
        self._declarations: list[str] = []
        self._place = self._outside.place
        self._names = {n: escaped(p) for p, n in self._outside.outputs.items() if p not in ranges}

    def text(self, name: str, order: list[str]) -> str:
        """The module, with its ports in `order`."""
        ways, widths = directions(self._module), self._module.widths
        ports = [
            f"{ways[port]} {self._ranges.get(port) or _range(widths[port])}{escaped(port)}"
            for port in order
        ]
        lines = [self._at(self._outside, f"module {escaped(name)}({', '.join(ports)});")]
        body = []
        for gate in self._module.gates:
            body += [self._at(gate, statement) for statement in self._statements(gate)]
        return "".join([*lines, *self._declarations, *body, "endmodule\n"])

    def _at(self, gate: Gate, statement: str) -> str:
        if gate.place and gate.place[0] in self._files:
            self._place = gate.place
        if not self._place:
            return f"{statement}\n"
        file = str(self._files[self._place[0]]).replace("\\", "\\\\").replace('"', '\\"')
        return f'`line {self._place[1]} "{file}" 0\n{statement}\n'

    def _name(self, net: Net) -> str:
        """No VHDL name ends in an underscore, so these are no port's."""
        if not net.width:
            return "1'b0"
        if digits := constant(net):
            return literal(digits)
        if net.driver.kind in EDGES:
            return "1'b1"  # It is read only at that edge.
        if net not in self._names:
            named = [g for g in (net.driver, *net.readers) if g.kind in SIGNALS]
            stem = re.sub(r"\W|^(?=\d)", "_", named[0].name, flags=re.ASCII) if named else "n"
            self._names[net] = f"{stem}_{net.number}_"
        return self._names[net]

    def _declare(self, net: Net, start: str | None = None) -> str:
        """Declare a net or, with a value to `start` from, a register. Returns its name."""
        name = self._name(net) if net.width else f"n_{net.number}_"
        kind, value = ("wire", "") if start is None else ("reg", f" = {literal(start)}")
        line = f"{kind} {_range(width_of(net))}{name}{value};"
        self._declarations.append(self._at(net.driver, line))
        return name

    def _statements(self, gate: Gate) -> Iterator[str]:
        pins = gate.pins
        match gate.kind:
            case _ if gate is self._outside:
                for port, net in gate.outputs.items():
                    if port in self._ranges:
                        yield f"assign {self._declare(net)} = {escaped(port)};"
                for port, source in pins.items():
                    if source and not _is_undriven(source):
                        yield f"assign {escaped(port)} = {self._name(source)};"
            case _ if gate.is_instance:
                yield self._instance(gate)
            case kind if kind.startswith(("const_", "mem_")):
                return
            case "posedge" | "negedge" | "write":
                return
            case "written":
                yield from self._written(gate)
            case "dff" | "idff" | "adff" | "iadff":
                yield from self._register(gate)
            case "mdff" | "midff":
                raise Unsupported(
                    gate, "this register has two clock edges, which no FPGA has; give it one"
                )
            case "memory" | "memory_init":
                yield from self._memory(gate)
            case "inout" | "iinout":
                read, driven = gate.outputs.values()
                port = next(name for name, net in self._outside.pins.items() if net is driven)
                yield f"assign {self._declare(read)} = {escaped(port)};"
                self._declare(driven)
                if (source := pins["i"]) and not _is_undriven(source):
                    yield f"assign {self._name(driven)} = {self._name(source)};"
            case "resolver":
                name = self._declare(gate.output)
                yield from (f"assign {name} = {self._name(net)};" for net in gate.inputs)
            case _ if gate.output in self._latches:
                yield self._latch(gate.output)
            case kind if kind in SIGNALS and _is_undriven(gate.output, or_initial=True):
                start = initial_value(pins.get("init"), gate.output.width)
                yield f"assign {self._declare(gate.output)} = {literal(start)};"
            case _:
                yield f"assign {self._declare(gate.output)} = {expression(gate, self._name)};"

    def _edge(self, gate: Gate) -> str:
        if not (edge := edge_in(gate.pins.get("clk") or gate.inputs[-1])):
            raise Unsupported(gate, "this register's clock is not an edge; use rising_edge()")
        return f"{edge.kind} {self._wire(edge.inputs[0])}"

    def _on_edges(self, actions: list[tuple[Gate, str]]) -> Iterator[str]:
        """One process for each edge, in which a later action wins. Pin 3 is each gate's enable."""
        clocked: dict[str, str] = defaultdict(str)
        for gate, action in actions:
            clocked[self._edge(gate)] += f"if ({self._name(gate.inputs[3])}) {action} "
        yield from (f"always @({edge}) begin {steps}end" for edge, steps in clocked.items())

    def _written(self, gate: Gate) -> Iterator[str]:
        name = self._declare(gate.output, initial_value(gate.pins.get("init"), gate.output.width))
        actions = []
        for write in writes_to(gate):
            _, part, index, _ = write.inputs
            bits = f"[{self._name(index)} + {write.numbers[0]} +: {part.width}]"
            actions.append((write, f"{name}{bits} <= {self._name(part)};"))
        yield from self._on_edges(actions)

    def _wire(self, net: Net) -> str:
        """A name even for a constant, as an event needs."""
        if not constant(net):
            return self._name(net)
        name = f"tied_{len(self._declarations)}_"
        self._declarations.append(self._at(net.driver, f"wire {name} = {self._name(net)};"))
        return name

    def _register(self, gate: Gate) -> Iterator[str]:
        net, edge, data = gate.output, self._edge(gate), self._name(gate.inputs[1])
        start = initial_value(gate.pins.get("init"), net.width)
        if "rst" not in gate.pins:
            yield f"always @({edge}) {self._declare(net, start)} <= {data};"
            return
        reset, value = gate.inputs[2:4]
        is_low = reset.driver.kind == "not" and not reset.driver.is_instance
        level = self._wire(reset.driver.inputs[0] if is_low else reset)
        active = f"!{level}" if is_low else level
        on_reset = f"always @({edge} or {EDGES[is_low]} {level}) if ({active})"
        if constant(value):
            name = self._declare(net, start)
            yield f"{on_reset} {name} <= {literal(initial_value(value, net.width))}; else {name} <= {data};"
            return
        # An asynchronous load follows its value for as long as it lasts.
        name, bits = self._declare(net), _range(net.width)
        yield f"reg {bits}{name}q = {literal(start)}, {name}held = 0; reg {name}loaded = 0;"
        yield f"always @({edge}) {name}q <= {data};"
        yield f"{on_reset} {name}loaded <= 1; else {name}loaded <= 0;"
        yield f"always @* if ({active}) {name}held = {self._name(value)};"
        yield f"assign {name} = {name}loaded ? {name}held : {name}q;"

    def _latch(self, net: Net) -> str:
        """One process for all of a latch's logic, so that no gate's delay can open it."""
        cone: dict[Net, list[Net]] = {}
        waiting = [net]
        while waiting:
            if (one := waiting.pop()) not in cone:
                cone[one] = [
                    source
                    for source in one.driver.inputs
                    if is_logic(source.driver) and source.width and not constant(source)
                    if source.driver.kind not in SIGNALS and source not in self._latches
                ]
                waiting += cone[one]
        own = self._declare(net, initial_value(net.driver.pins.get("init"), net.width))

        def name(one: Net) -> str:
            return f"{own}{one.number}" if one in cone and one is not net else self._name(one)

        steps = []
        for one in TopologicalSorter(cone).static_order():
            if one is not net:
                line = f"reg {_range(width_of(one))}{name(one)};"
                self._declarations.append(self._at(one.driver, line))
            step = f"{name(one)} = {expression(one.driver, name)};"
            if one.driver.kind in MULTIPLEXERS:  # At power-on a select is X for a moment.
                select = name(one.driver.inputs[0])
                known = f"{select} == {select}"
                step = f"if ({known}) {step} else {name(one)} = 0;"
            steps.append(step)
        return f"always @* begin {' '.join(steps)} end"

    def _memory(self, gate: Gate) -> Iterator[str]:
        """The ports form a ring, in the order in which they act."""
        ports = [gate.output.readers[0]]
        while ports[-1].output.readers[0] is not gate:
            ports.append(ports[-1].output.readers[0])
        widths = {(port.pins.get("data") or port.outputs["data"]).width for port in ports}
        if len(widths) > 1:
            raise Unsupported(gate, "this memory has ports of several widths; give them one")
        name, [width] = self._name(gate.output), widths
        digits = initial_value(gate.pins.get("init"), gate.output.width)
        words = [digits[at - width : at] for at in range(len(digits), 0, -width)]
        yield f"reg {_range(width)}{name} [0:{len(words) - 1}];"
        if "1" in digits and len(words) > _MOST_WORDS_IN_TEXT:
            text = "".join(f"{int(word, 2):x}\n" for word in words)
            file = cached("rom.hex", [text], lambda folder: (folder / "rom.hex").write_text(text))
            yield f'initial $readmemh("{file.as_posix()}", {name});'
        elif "1" in digits:
            loads = (f"{name}[{at}] = {literal(word)};" for at, word in enumerate(words))
            yield f"initial begin {' '.join(loads)} end"
        actions = []
        for port in ports:
            word = f"{name}[{self._name(port.inputs[1])}]"
            if port.kind == "mem_rd":
                yield f"assign {self._declare(port.outputs['data'])} = {word};"
                continue
            if port.kind == "mem_wr_sync":
                action = f"{word} <= {self._name(port.inputs[4])};"
            else:
                action = f"{self._declare(port.outputs['data'], '0' * width)} <= {word};"
            actions.append((port, action))
        yield from self._on_edges(actions)

    def _instance(self, gate: Gate) -> str:
        target = self._target(gate)
        wires = {p: self._name(n) for p, n in gate.pins.items() if n and n.width}
        for port, net in gate.outputs.items():
            if net.readers and net.width:
                name = self._declare(net)
                wires[port] = (port in target.inouts and self._shared(net)) or name
            else:
                wires[port] = ""
        ports = ", ".join(f".{escaped(target.ports.get(p, p))}({w})" for p, w in wires.items())
        values = ", ".join(
            f".{escaped(name)}({value})" for name, value in target.parameters.items()
        )
        label = re.sub(r"\W|^(?=\d)", "_", gate.name, flags=re.ASCII)
        label = f"{label}_{self._module.gates.index(gate)}_i_"
        return f"{escaped(target.name)}{f'#({values}) ' if values else ''}{label} ({ports});"

    def _shared(self, net: Net) -> str | None:
        """The wire that an instance's inout is on. GHDL shows such a port as only an output."""
        low, width = 0, net.width
        while (gate := net.readers[0]).kind.startswith("concat") or gate.kind == "resolver":
            if gate.kind != "resolver":
                low += sum(part.width for part in gate.inputs[gate.inputs.index(net) + 1 :])
            net = gate.output
        if gate.kind in SIGNALS:
            whole = self._name(gate.output)
        elif "inout" in gate.kind:
            port = next(p for p, n in self._outside.pins.items() if n in gate.outputs.values())
            if port in self._ranges and width < net.width:
                raise Unsupported(gate, f"declare the inout {port} as (N downto 0)")
            whole = escaped(port)
        else:
            return None
        return whole if width == net.width else f"{whole}[{low + width - 1}:{low}]"


def _range(width: int) -> str:
    return f"[{width - 1}:0] " if width > 1 else ""


def _is_undriven(net: Net, *, or_initial: bool = False) -> bool:
    """Whether nothing is assigned to a port or a signal."""
    gate = net.driver
    if gate.kind in SIGNALS and or_initial:
        source = gate.pins["i"]
        return not source or source is net or source.driver.kind == "const_X"
    return gate.kind == "const_X"
