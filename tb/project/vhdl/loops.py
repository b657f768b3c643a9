"""Finds the latches of a netlist, and refuses logic that feeds itself with no clock.

GHDL leaves a latch as a loop through multiplexers. Many loops of buses are none when they are
followed bit by bit, as in `q(i) <= q(i - 1) xor d(i)`.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from .netlist import Gate, Module, Net, Unsupported

SIGNALS = ("signal", "isignal", "output", "ioutput", "port", "nop", "enable")
MULTIPLEXERS = ("mux2", "mux4", "pmux")
_NOT_LOGIC = (
    *("dff", "idff", "adff", "iadff", "mdff", "midff", "inout", "iinout", "resolver"),
    *("memory", "memory_init", "mem_rd", "mem_rd_sync", "mem_wr_sync", "written", "write"),
)
_BITWISE = ("and", "or", "xor", "nand", "nor", "xnor", "not")
_SLICES = ("extract", "utrunc", "strunc", "uextend")

Node = TypeVar("Node", bound=Hashable)
Bit = tuple[Net, int]
"""A bit of a net. Bit -1 stands for all that go into a gate which mixes them."""


def is_logic(gate: Gate) -> bool:
    """Whether a gate's output follows its inputs at once."""
    return not gate.is_instance and gate.kind not in _NOT_LOGIC


def latches(module: Module) -> list[Net]:
    """The nets that keep their value with no clock: one or more in every such loop."""
    nets = [gate.output for gate in module.gates if gate.outputs and is_logic(gate)]
    found: dict[Net, None] = {}
    for loop in _loops(nets, lambda net: net.driver.inputs if is_logic(net.driver) else ()):
        inside = set(loop)
        bits = [(net, bit) for net in loop for bit in range(net.width)]

        def sources(bit: Bit, inside: set[Net] = inside) -> Iterator[Bit]:
            return (source for source in _sources(*bit) if source[0] in inside)

        for ring in _loops(bits, sources):
            members = list(dict.fromkeys(net for net, _ in ring))
            named = [net for net in members if net.driver.kind in SIGNALS]
            for net, bit in ring:
                if bit < 0 or net.driver.kind in _BITWISE:
                    name = named[0].driver.name if named else "an output"
                    raise Unsupported(
                        net.driver,
                        f"{name} is worked out from itself with no clock edge, so hardware would "
                        "not do what a VHDL simulator shows; assign it under rising_edge()",
                    )
            # GHDL takes away the gate of an output port, which leaves only the multiplexers.
            found |= dict.fromkeys(named or [max(members, key=lambda net: net.number)])
    return list(found)


def _sources(net: Net, bit: int) -> list[Bit]:
    gate, inputs = net.driver, net.driver.inputs
    if bit < 0:
        mixed = inputs[:1] if gate.kind in MULTIPLEXERS else inputs
        mixed = inputs[1:] if gate.kind.startswith("dyn_insert") else mixed
        return [(source, index) for source in mixed for index in range(source.width)]
    if gate.kind in SIGNALS or gate.kind in _BITWISE:
        return [(source, bit) for source in inputs]
    if gate.kind in MULTIPLEXERS:
        return [(net, -1), *((source, bit) for source in inputs[1:])]
    if gate.kind.startswith("dyn_insert"):
        return [(net, -1), (inputs[0], bit)]
    if gate.kind in _SLICES:
        bit += gate.numbers[0] if gate.numbers else 0
        return [(inputs[0], bit)] if bit < inputs[0].width else []
    if gate.kind.startswith("concat"):
        for source in reversed(inputs):
            if bit < source.width:
                return [(source, bit)]
            bit -= source.width
    return [(net, -1)]


def _loops(
    nodes: Iterable[Node], sources: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """The strongly connected components with more than one node, by Tarjan's algorithm."""
    order: dict[Node, int] = {}
    low: dict[Node, int] = {}
    stack: list[Node] = []
    for root in nodes:
        path = [] if root in order else [(root, iter(sources(root)))]
        while path:
            node, rest = path[-1]
            if node not in order:
                order[node] = low[node] = len(order)
                stack.append(node)
            if (source := next(rest, None)) is None:
                path.pop()
                if low[node] < order[node]:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                component = [stack.pop()]
                while component[-1] != node:
                    component.append(stack.pop())
                for member in component:
                    del low[member]
                if len(component) > 1:
                    yield component
            elif source not in order:
                path.append((source, iter(sources(source))))
            elif source in low:
                low[node] = min(low[node], order[source])
