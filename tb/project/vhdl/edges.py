"""Accounts for every clock edge in a netlist.

Where `x(i) <= d` is clocked and `x` is no memory, GHDL makes no register: it leaves the edge as an
enable of plain logic. Such a signal is marked here as `written`, and its logic as `write`.
"""

from .netlist import Gate, Module, Net, Unsupported

EDGES = ("posedge", "negedge")


def edge_in(enable: Net) -> Gate | None:
    """The edge without which `enable` is 0."""
    gate = enable.driver
    if gate.kind == "and" and not gate.is_instance:
        return next(filter(None, map(edge_in, gate.inputs)), None)
    return gate if gate.kind in EDGES else None


def writes_to(signal: Gate) -> list[Gate]:
    """The clocked writes that are all of a signal's logic, in order; or else none."""
    writes, net = list[Gate](), signal.pins.get("i")
    while net and net.driver.kind in ("dyn_insert_en", "write") and len(net.readers) == 1:
        if not edge_in(net.driver.inputs[3]):
            break
        writes.insert(0, net.driver)
        net = net.driver.inputs[0]
    return writes if net is signal.output else []


def mark_writes(module: Module) -> None:
    """Mark such signals, and refuse an edge that is then still part of any logic."""
    for gate in module.gates:
        if gate.kind in ("signal", "isignal") and (writes := writes_to(gate)):
            gate.kind = "written"
            for write in writes:
                write.kind = "write"

    def is_only_a_clock(net: Net) -> bool:
        return all(
            is_only_a_clock(reader.output)
            if reader.kind == "and"
            else reader.kind == "write"
            or (net is reader.pins.get("clk") and not reader.is_instance)
            for reader in net.readers
        )

    for gate in module.gates:
        if gate.kind in EDGES and not is_only_a_clock(gate.output):
            raise Unsupported(
                gate,
                "GHDL makes no register of this clock edge; write `if rising_edge(clock) then` "
                "as the outermost test, or after only the reset's",
            )
