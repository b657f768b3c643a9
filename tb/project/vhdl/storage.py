"""Registers, latches and memories, as Verilog processes."""

from collections import defaultdict
from collections.abc import Collection
from graphlib import TopologicalSorter

from ...sim.cache import cached
from .body import Body, bits
from .edges import EDGES, edge_in, writes_to
from .gates import expression, literal, width_of
from .loops import MULTIPLEXERS, SIGNALS, is_logic
from .netlist import Gate, Net, Unsupported, constant, initial_value

_MOST_WORDS_IN_TEXT = 64
"""A larger memory is loaded from a file, which is far quicker to compile."""


def register(body: Body, gate: Gate) -> None:
    """A flip-flop, with or without an asynchronous reset."""
    net, edge, data = gate.output, _edge(body, gate), body.name(gate.inputs[1])
    if "rst" not in gate.pins:
        body.add(f"always @({edge}) {body.register(net, _start(gate))} <= {data};")
        return
    reset, value = gate.inputs[2:4]
    is_low = reset.driver.kind == "not"
    level = body.event(reset.driver.inputs[0] if is_low else reset)
    active = f"!{level}" if is_low else level
    on_reset = f"always @({edge} or {EDGES[is_low]} {level}) if ({active})"
    if constant(value):
        name, cleared = body.register(net, _start(gate)), literal(initial_value(value, net.width))
        body.add(f"{on_reset} {name} <= {cleared}; else {name} <= {data};")
        return
    # An asynchronous load follows its value for as long as it lasts.
    clocked, held, loaded = (f"{word}{net.number}_" for word in ("clocked", "held", "loaded"))
    body.declare(f"reg {bits(net.width)}{clocked} = {literal(_start(gate))}, {held} = 0;")
    body.declare(f"reg {loaded} = 0;")
    body.add(
        f"always @({edge}) {clocked} <= {data};",
        f"{on_reset} {loaded} <= 1; else {loaded} <= 0;",
        f"always @* if ({active}) {held} = {body.name(value)};",
        f"assign {body.wire(net)} = {active} ? {body.name(value)} : {loaded} ? {held} : {clocked};",
    )


def written(body: Body, gate: Gate) -> None:
    """A register of which a part, with an index that varies, is written at a time."""
    name, actions = body.register(gate.output, _start(gate)), []
    for write in writes_to(gate):
        _, part, index, _ = write.inputs
        select = f"[{body.name(index)} + {write.numbers[0]} +: {part.width}]"
        actions.append((write, f"{name}{select} <= {body.name(part)};"))
    _on_edges(body, actions)


def latch(body: Body, net: Net, latches: Collection[Net]) -> None:
    """One process for all of a latch's logic, so that no gate's delay can open it."""
    cone: dict[Net, list[Net]] = {}
    waiting = [net]
    while waiting:
        if (one := waiting.pop()) not in cone:
            cone[one] = [
                source
                for source in one.driver.inputs
                if is_logic(source.driver) and source.width and not constant(source)
                if source.driver.kind not in SIGNALS and source not in latches
            ]
            waiting += cone[one]
    body.register(net, _start(net.driver))
    known, begun = f"known{net.number}_", f"begun{net.number}_"
    # The wire starts the process, even if none of its inputs ever changes.
    body.declare(f"reg {known}; wire {begun} = 1'b1;")

    def name(one: Net) -> str:
        return f"n{one.number}_{net.number}_" if one in cone and one is not net else body.name(one)

    steps = [f"{known} = 1;"]
    for one in TopologicalSorter(cone).static_order():
        if one.driver.kind in MULTIPLEXERS:  # At power-on a select is X for a moment.
            select = name(one.driver.inputs[0])
            steps.append(f"if ({select} == {select}) begin end else {known} = 0;")
        if one is net:
            steps.append(f"if ({known})")
        else:
            body.declare(f"reg {bits(width_of(one))}{name(one)};")
        steps.append(f"{name(one)} = {expression(one.driver, name)};")
    body.add(f"always @* if ({begun}) begin {' '.join(steps)} end")


def memory(body: Body, gate: Gate) -> None:
    """Its ports form a ring, in the order in which they act."""
    ports = [gate.output.readers[0]]
    while ports[-1].output.readers[0] is not gate:
        ports.append(ports[-1].output.readers[0])
    name = body.name(gate.output)
    width = (ports[0].pins.get("data") or ports[0].outputs["data"]).width
    _load(body, name, _start(gate), width)
    actions, writes = [], []
    for port in ports:
        address = body.name(port.inputs[1])
        word = f"{name}[{address}]"
        if port.kind == "mem_wr_sync":
            writes.append(port)
            actions.append((port, f"{word} <= {body.name(port.inputs[4])};"))
            continue
        data = port.outputs["data"]
        clocks = {_clock(port)} if port.kind == "mem_rd_sync" else _clocks_that_read(data)
        for write in writes:  # A variable that is read after it is written has its new value.
            if clocks == {_clock(write)}:
                _, at, _, enable, new = map(body.name, write.inputs)
                word = f"{enable} && {at} == {address} ? {new} : {word}"
        if port.kind == "mem_rd":
            body.add(f"assign {body.wire(data)} = {word};")
        else:
            actions.append((port, f"{body.register(data, '0' * width)} <= {word};"))
    _on_edges(body, actions)


def _load(body: Body, name: str, digits: str, width: int) -> None:
    words = [digits[at - width : at] for at in range(len(digits), 0, -width)]
    body.declare(f"reg {bits(width)}{name} [0:{len(words) - 1}];")
    if "1" in digits and len(words) > _MOST_WORDS_IN_TEXT:
        text = "".join(f"{int(word, 2):x}\n" for word in words)
        file = cached("rom.hex", [text], lambda folder: (folder / "rom.hex").write_text(text))
        body.add(f'initial $readmemh("{file.as_posix()}", {name});')
    elif "1" in digits:
        loads = (f"{name}[{at}] = {literal(word)};" for at, word in enumerate(words))
        body.add(f"initial begin {' '.join(loads)} end")


def _clocks_that_read(net: Net) -> set[tuple[str, Net] | None]:
    """Of the registers that take a net within one process; None if it goes out to a signal."""
    clocks: set[tuple[str, Net] | None] = set()
    reached, seen = [net], {net}
    while reached:
        for gate in reached.pop().readers:
            if gate.kind == "mem_rd" or (is_logic(gate) and gate.kind not in SIGNALS):
                reached += (new := {gate.outputs.get("data", gate.output)} - seen)
                seen |= new
            else:
                is_clocked = gate.kind == "write" or ("clk" in gate.pins and not gate.is_instance)
                clocks.add(_clock(gate) if is_clocked else None)
    return clocks


def _start(gate: Gate) -> str:
    return initial_value(gate.pins.get("init"), gate.output.width)


def _clock(gate: Gate) -> tuple[str, Net]:
    if not (edge := edge_in(gate.pins.get("clk") or gate.inputs[-1])):
        raise Unsupported(gate, "this register's clock is not an edge; use rising_edge()")
    return edge.kind, edge.inputs[0]


def _edge(body: Body, gate: Gate) -> str:
    kind, clock = _clock(gate)
    return f"{kind} {body.event(clock)}"


def _on_edges(body: Body, actions: list[tuple[Gate, str]]) -> None:
    """One process for each edge, in which a later action wins. Pin 3 is each gate's enable."""
    clocked: dict[str, str] = defaultdict(str)
    for gate, action in actions:
        clocked[_edge(body, gate)] += f"if ({body.name(gate.inputs[3])}) {action} "
    body.add(*(f"always @({edge}) begin {steps}end" for edge, steps in clocked.items()))
