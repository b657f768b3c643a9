"""Mends the indexes that GHDL 2.0 gets wrong."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from .netlist import Gate, Module, Unsupported


def mend_addresses(modules: list[Module], without_memories: Callable[[], list[Module]]) -> None:
    """Give each memory of several dimensions an `address`, whose numbers are the indexes' strides.

    GHDL joins the indexes end to end, which is right only if each inner length is a power of two.
    The lengths are taken from a second netlist, in which it has made no memories.
    """
    ports = [(module.name, gate) for module in modules for gate in module.gates if _is_joined(gate)]
    steps: dict[tuple[object, ...], set[tuple[int, ...]]] = defaultdict(set)
    for module in without_memories() if ports else ():
        for gate in module.gates:
            if gate.kind.startswith("dyn_") and not gate.is_instance:
                parts = list(_indexes(gate.inputs[1 if gate.kind == "dyn_extract" else 2].driver))
                widths = (min(p.inputs[0].width, p.numbers[1].bit_length()) for p in parts)
                key = module.name, gate.inputs[0].width, *widths
                steps[key].add(tuple(part.numbers[0] // parts[-1].numbers[0] for part in parts))
    for name, port in ports:
        joint = port.inputs[1].driver
        strides = steps[name, port.output.width, *(part.width for part in joint.inputs)]
        if len(strides) > 1:
            raise Unsupported(port, "GHDL would index this array wrongly; give it one dimension")
        if strides:
            joint.kind, joint.numbers = "address", list(*strides)


def widen_offsets(modules: list[Module]) -> None:
    """GHDL adds the 2 in `x(i + 9 downto i + 2)` at the width of `i`, where it may not fit."""
    for gate in (gate for module in modules for gate in module.gates if not gate.is_instance):
        if gate.kind == "memidx" or gate.kind.startswith("mem_"):
            index = gate.inputs[0 if gate.kind == "memidx" else 1]
            has_offset = any(net.driver.kind == "const_SB32" for net in index.driver.inputs)
            if index.driver.kind in ("add", "sub") and has_offset and len(index.readers) == 1:
                index.driver.kind = f"index_{index.driver.kind}"


def has_mixed_widths(gate: Gate) -> bool:
    """Whether this is a port of a memory whose next port has another width, as for a record."""
    if gate.is_instance or not gate.kind.startswith("mem_"):
        return False
    ports = [one for one in (gate, *gate.output.readers) if one.kind.startswith("mem_")]
    return len({(port.pins.get("data") or port.outputs["data"]).width for port in ports}) > 1


def _is_joined(gate: Gate) -> bool:
    is_port = gate.kind.startswith("mem_") and not gate.is_instance
    return is_port and gate.inputs[1].driver.kind.startswith("concat")


def _indexes(gate: Gate) -> Iterator[Gate]:
    if gate.kind == "addidx":
        for net in gate.inputs:
            yield from _indexes(net.driver)
    else:
        yield gate
