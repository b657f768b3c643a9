"""Writes a module of GHDL's netlist as Verilog."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from . import storage
from .body import Body, bits, escaped
from .edges import EDGES, mark_writes
from .gates import expression, literal
from .loops import SIGNALS, latches
from .netlist import Gate, Module, Net, Unsupported, constant, initial_value

_STORAGE = {
    **dict.fromkeys(("dff", "idff", "adff", "iadff"), storage.register),
    **dict.fromkeys(("memory", "memory_init"), storage.memory),
    "written": storage.written,
}


@dataclass
class Target:
    """The Verilog module that an instance is of."""

    name: str
    parameters: dict[str, str] = field(default_factory=dict)
    ports: dict[str, str] = field(default_factory=dict)
    """Verilog's spelling, where that is not GHDL's."""
    inouts: set[str] = field(default_factory=set)


def directions(module: Module) -> dict[str, str]:
    """Whether each port is an input, an output or an inout."""
    outside = module.gates[0]
    found = dict.fromkeys(outside.outputs, "input")
    for port, net in outside.pins.items():
        is_inout = net and not net.driver.is_instance and net is net.driver.outputs.get("oport")
        found[port] = "inout" if is_inout else "output"
    return found


def _passes_on(gate: Gate) -> bool:
    """Whether a gate only joins wires. A component's port is a signal with a number for a name."""
    is_port = gate.kind in SIGNALS and gate.name.isdigit()
    return is_port or gate.kind == "resolver" or gate.kind.startswith("concat")


def _floats(net: Net) -> bool:
    """Whether some of a net's bits may be left undriven, for another entity to drive."""
    nets, seen = [net], {net}
    for one in nets:
        gate = one.driver
        if gate.kind == "const_X" or "z" in (constant(one) or ""):
            return True
        if gate.kind.startswith(("concat", "mux", "pmux")) or gate.kind.endswith("dff"):
            nets += set(gate.inputs) - seen
            seen.update(gate.inputs)
    return False


class Writer:
    """`files` has the user's name for each of GHDL's.

    Only a top has `ranges`: the declared bounds of its ports, where they are not `downto 0`.
    """

    def __init__(
        self,
        module: Module,
        files: Mapping[str, Path],
        target: Callable[[Gate], Target],
        ranges: Mapping[str, str] | None = None,
    ) -> None:
        mark_writes(module)
        self._module, self._outside, self._target = module, module.gates[0], target
        self._ranges = ranges or {}
        self._latches = set(latches(module))
        self._body = body = Body(module, files)
        for port, net in self._outside.outputs.items():
            if port not in self._ranges:
                body.names[net] = escaped(port)
        ports = {net: port for port, net in self._outside.pins.items()}
        for gate in module.gates[1:]:  # An instance drives a signal under the signal's own name.
            for pin, net in gate.outputs.items() if gate.is_instance else ():
                if [reader.kind in SIGNALS for reader in net.readers] == [True]:
                    body.names[net] = body.name(net.readers[0].output)
                else:  # If the instance has no model, the user gives this name to --set.
                    name = escaped(f"{ports.get(net) or f'{gate.name}_{pin}'}_")
                    if name not in body.names.values():
                        body.names[net] = name

    def text(self, name: str, order: list[str]) -> str:
        """The module, with its ports in `order`."""
        body, ways, widths = self._body, directions(self._module), self._module.widths
        ports = (f"{ways[p]} {self._ranges.get(p) or bits(widths[p])}{escaped(p)}" for p in order)
        body.move_to(self._outside)
        body.declare(f"module {escaped(name)}({', '.join(ports)});")
        for port, net in self._outside.outputs.items():
            if port in self._ranges:
                body.add(f"assign {body.wire(net)} = {escaped(port)};")
        for port, source in self._outside.pins.items():
            if source and source.driver.kind not in ("const_X", "const_Z"):  # Or nothing drives it.
                body.add(f"assign {escaped(port)} = {body.name(source)};")
        for gate in self._module.gates[1:]:
            body.move_to(gate)
            self._instance(gate) if gate.is_instance else self._gate(gate)
        return f"{body.text()}endmodule\n"

    def _gate(self, gate: Gate) -> None:
        body, source = self._body, gate.pins.get("i")
        is_driven = source and source is not gate.output and source.driver.kind != "const_X"
        match gate.kind:
            case kind if kind.startswith(("const_", "mem_")) or kind in (*EDGES, "write"):
                pass  # They are written where they are used.
            case kind if kind in _STORAGE:
                _STORAGE[kind](body, gate)
            case "mdff" | "midff":
                raise Unsupported(
                    gate, "this register has two clock edges, which no FPGA has; give it one"
                )
            case "inout" | "iinout" if gate.outputs["oport"] not in self._outside.pins.values():
                # A record. GHDL gives each of its fields an output, so nothing can come in.
                if not (source and is_driven) or _floats(source):
                    raise Unsupported(
                        gate,
                        "an inout record must have all its fields driven by its own entity; "
                        "split it into an in port and an out port",
                    )
                for net in gate.outputs.values():
                    body.add(f"assign {body.wire(net)} = {body.name(source)};")
            case "inout" | "iinout":
                read, driven = map(body.wire, gate.outputs.values())
                body.add(f"assign {read} = {escaped(self._port_of(gate))};")
                if source and is_driven:
                    body.add(f"assign {driven} = {body.name(source)};")
            case "resolver":
                name = body.wire(gate.output)
                body.add(*(f"assign {name} = {body.name(net)};" for net in gate.inputs))
            case _ if gate.output in self._latches:
                storage.latch(body, gate.output, self._latches)
            case kind if kind in SIGNALS and not is_driven:
                start = initial_value(gate.pins.get("init"), gate.output.width)
                body.add(f"assign {body.wire(gate.output)} = {literal(start)};")
            case kind if kind in SIGNALS and source and body.name(source) == body.name(gate.output):
                pass  # An instance drives it.
            case _:
                body.add(f"assign {body.wire(gate.output)} = {expression(gate, body.name)};")

    def _port_of(self, inout: Gate) -> str:
        return next(p for p, net in self._outside.pins.items() if net is inout.outputs["oport"])

    def _instance(self, gate: Gate) -> None:
        body, target = self._body, self._target(gate)
        wires = {port: body.name(net) for port, net in gate.pins.items() if net and net.width}
        for port, net in gate.outputs.items():
            wires[port] = body.wire(net) if net.readers and net.width else ""
            if wires[port] and port in target.inouts:
                wires[port] = self._shared(net) or wires[port]
        ports = ", ".join(f".{escaped(target.ports.get(p, p))}({w})" for p, w in wires.items())
        values = ", ".join(f".{escaped(n)}({value})" for n, value in target.parameters.items())
        body.add(f"{escaped(target.name)}{values and f'#({values}) '}{body.label(gate)}({ports});")

    def _shared(self, net: Net) -> str | None:
        """The wire that an instance's inout is on. GHDL shows such a port as only an output."""
        low, width = 0, net.width
        while net.readers and _passes_on(gate := net.readers[0]):
            if gate.kind.startswith("concat"):
                low += sum(part.width for part in gate.inputs[gate.inputs.index(net) + 1 :])
            net = gate.output
        if gate.kind in SIGNALS:
            whole = self._body.name(gate.output)
        elif gate.kind in ("inout", "iinout"):
            port = self._port_of(gate)
            if port in self._ranges and width < net.width:
                raise Unsupported(gate, f"declare the inout {port} as (N downto 0)")
            whole = escaped(port)
        else:
            return None
        return whole if width == net.width else f"{whole}[{low + width - 1}:{low}]"
