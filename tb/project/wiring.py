"""What each signal of a design is made from, as far as its text says."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from pyslang import ast, parsing

from .parse import Parsed
from .tree import assigned_in, each, targets

_KIND = ast.ExpressionKind
_NAMES = (_KIND.NamedValue, _KIND.HierarchicalValue)
_SELECTS = (_KIND.ElementSelect, _KIND.RangeSelect)
_LITERALS = (_KIND.IntegerLiteral, _KIND.UnbasedUnsizedIntegerLiteral)
_WIDEST = 32
"""A wider vector is not followed bit by bit."""


class Net(NamedTuple):
    """A signal by its hierarchical path: one bit of it, from the lowest, or else all of it."""

    path: str
    bit: int | None = None


Wire = tuple[Net | None, int]
"""The bit that something is a plain wire from, or None for a constant; and 1 if it is inverted."""


class Wiring:
    """Plain wires are followed bit by bit. All that a process assigns depends on all it reads."""

    def __init__(self, parsed: Parsed) -> None:
        self._parsed = parsed
        self._wires: dict[Net, Wire] = {}
        self._sources: dict[str, dict[int | None, set[Net]]] = defaultdict(dict)
        self.makers: dict[str, list[Any]] = defaultdict(list)
        """The expressions and the processes that give each signal its value."""
        self.instances: list[Any] = []
        self.missing: list[Any] = []
        """The instances of modules that are nowhere."""
        kind = ast.SymbolKind
        handlers: dict[Any, Callable[[Any], object]] = {
            kind.Instance: self._instance,
            kind.UninstantiatedDef: self.missing.append,
            kind.Net: self._declaration,
            kind.Variable: self._declaration,
            kind.ContinuousAssign: self._assign,
            kind.ProceduralBlock: self._procedure,
            kind.Subroutine: self._subroutine,
            kind.PrimitiveInstance: self._process,
        }

        def visit(node: Any) -> object:
            if getattr(node, "kind", None) == kind.GenerateBlock and node.isUninstantiated:
                return ast.VisitAction.Skip
            if handler := handlers.get(getattr(node, "kind", None)):
                handler(node)
            return None

        for port in parsed.ports:
            if port.is_input and port.name in parsed.paths:
                self._depend([Net(parsed.paths[port.name])], ())
        parsed.top.body.visit(visit)

    def origin(self, net: Net) -> Wire:
        """Where a bit comes from, through all its plain wires."""
        here: Net | None = net
        inverted, seen = 0, set()
        while here in self._wires and here and here not in seen:
            seen.add(here)
            here, flip = self._wires[here]
            inverted ^= flip
        return here, inverted

    def copies(self, net: Net) -> Iterator[Net]:
        """The bits that a bit is a plain wire from, the nearest first."""
        seen = set()
        while (wire := self._wires.get(net)) and wire[0] and not wire[1] and net not in seen:
            seen.add(net)
            yield (net := wire[0])

    def is_driven(self, net: Net) -> bool:
        """Whether anything gives it, or a bit of it, a value."""
        driven = self._sources.get(net.path, {})
        return bool(driven) and (net.bit is None or net.bit in driven or None in driven)

    def behind(self, nets: Iterable[Net]) -> set[Net]:
        """`nets`, and all that can have an effect on them."""
        found = set(nets)
        todo = list(found)
        while todo:
            path, bit = todo.pop()
            for driven, sources in self._sources.get(path, {}).items():
                if None in (bit, driven) or bit == driven:
                    todo += (new := sources - found)
                    found |= new
        return found

    def _depend(self, nets: Iterable[Net], sources: Iterable[Net], maker: Any = None) -> None:
        sources = set(sources)
        for path, bit in nets:
            self._sources[path].setdefault(bit, set()).update(sources)
            if maker is not None and not any(maker is known for known in self.makers[path][-1:]):
                self.makers[path].append(maker)

    def _connect(self, left: list[Wire] | None, right: list[Wire] | None) -> bool:
        """Join two sides bit by bit. False if they are not both plain wires."""
        if left is None or right is None:
            return False
        for (net, _), wire in zip(left, right + [(None, 0)] * len(left), strict=False):
            if net:
                self._wires[net] = wire
                self._depend([net], filter(None, wire[:1]))
        return True

    def _declaration(self, symbol: Any) -> None:
        if (value := symbol.initializer) is None:
            return
        if value.bad:
            self._by_names(symbol)
        elif symbol.kind != ast.SymbolKind.Net:
            self._depend([Net(symbol.hierarchicalPath)], ())
        elif not self._connect(bits_of(symbol), wires(value)):
            self._depend([Net(symbol.hierarchicalPath)], nets_read(value), value)

    def _assign(self, statement: Any) -> None:
        assignment = statement.assignment
        if assignment.bad:
            self._by_names(statement)
        elif not self._connect(wires(assignment.left), wires(assignment.right)):
            read = nets_read(assignment.right) | _indexes(assignment.left)
            self._depend(nets_written(assignment.left), read, assignment.right)

    def _procedure(self, block: Any) -> None:
        if block.body.bad:
            self._by_names(block)
        else:
            self._process(block)

    def _subroutine(self, routine: Any) -> None:
        own = Net(routine.hierarchicalPath)
        if routine.body.bad:
            self._by_names(routine, own)
        self._process(routine, own)
        self._depend((Net(symbol.hierarchicalPath) for symbol in assigned_in(routine)), [own])

    def _process(self, node: Any, *more: Net) -> None:
        # A task assigns on its caller's clock.
        called = [call.subroutine for call in each(node, _KIND.Call) if not call.isSystemCall]
        tasks = [one for one in called if one.subroutineKind == ast.SubroutineKind.Task]
        made = {Net(symbol.hierarchicalPath) for symbol in (*assigned_in(node), *tasks)}
        self._depend([*made, *more], nets_read(node), node)

    def _by_names(self, symbol: Any, *more: Net) -> None:
        """For code that slang refuses and simulators may take: all that it names are as one."""
        names: set[str] = set()

        def visit(node: Any) -> None:
            if isinstance(node, parsing.Token) and node.kind == parsing.TokenKind.Identifier:
                names.add(node.valueText)

        symbol.syntax.visit(visit)
        found = filter(None, map(symbol.parentScope.lookupName, filter(str.isidentifier, names)))
        nets = {Net(one.hierarchicalPath) for one in found} | set(more)
        self._depend(nets, nets)

    def _instance(self, instance: Any) -> None:
        self.instances.append(instance)
        for connection in instance.portConnections:
            port, outside = connection.port, connection.expression
            inside = getattr(port, "internalSymbol", None)
            if not isinstance(port, ast.PortSymbol) or not inside or (outside and outside.bad):
                # An interface, or a connection that slang refuses.
                members = (m for m in instance.body if getattr(m, "isValue", False))
                self._by_names(instance, *(Net(member.hierarchicalPath) for member in members))
            elif outside:
                self._port(port.direction, inside, outside)

    def _port(self, direction: Any, inside: Any, outside: Any) -> None:
        whole = [Net(inside.hierarchicalPath)]
        if outside.kind == _KIND.Assignment:
            outside = outside.left
        if direction == ast.ArgumentDirection.In:
            if not self._connect(bits_of(inside), wires(outside)):
                self._depend(whole, nets_read(outside), outside)
        elif direction == ast.ArgumentDirection.Out:
            if not self._connect(wires(outside), bits_of(inside)):
                self._depend(nets_written(outside), whole)
        else:
            self._depend(whole, nets_read(outside))
            self._depend(nets_written(outside), whole)


def bits_of(symbol: Any) -> list[Wire] | None:
    """Each bit of a signal; None if it is not followed bit by bit."""
    kind = symbol.type
    if not kind.isIntegral or kind.bitWidth > _WIDEST:
        return None
    path = symbol.hierarchicalPath
    return [(Net(path, bit), 0) for bit in range(kind.bitWidth)]


def wires(expression: Any) -> list[Wire] | None:
    """Each bit of an expression, from the lowest; None if it is more than wires and inverters."""
    kind = expression.kind
    if not expression.type.isIntegral or expression.type.bitWidth > _WIDEST:
        return None
    constant: list[Wire] = [(None, 0)] * expression.type.bitWidth
    if kind in _LITERALS:
        return None if expression.value.hasUnknown else constant
    if kind in _NAMES:
        is_signal = expression.symbol.kind in (ast.SymbolKind.Net, ast.SymbolKind.Variable)
        return bits_of(expression.symbol) if is_signal else None
    if kind == _KIND.Concatenation:
        parts = [wires(part) for part in expression.operands]
        return None if None in parts else [wire for part in parts[::-1] for wire in part or ()]
    if kind in _SELECTS:
        return _selected(expression)
    if kind not in (_KIND.Conversion, _KIND.UnaryOp) or not (inner := wires(expression.operand)):
        return None
    if kind == _KIND.Conversion:
        is_extended = expression.operand.type.isSigned and len(inner) < len(constant)
        return (inner + (inner[-1:] * len(constant) if is_extended else constant))[: len(constant)]
    inverts = expression.op.name == "BitwiseNot" or (expression.op.name, len(inner)) == (
        "LogicalNot",
        1,
    )
    return [(net, inverted ^ 1) for net, inverted in inner] if inverts else None


def _selected(select: Any) -> list[Wire] | None:
    whole, kind = wires(select.value), select.value.type
    if select.kind == _KIND.ElementSelect:
        ends = [select.selector]
    elif select.selectionKind == ast.RangeSelectionKind.Simple:
        ends = [select.left, select.right]
    else:
        return None
    if not whole or kind.fixedRange.width != len(whole):
        return None
    if any(end.constant is None or end.constant.hasUnknown() for end in ends):
        return None
    indexes = [int(end.constant.value) for end in ends]
    if not all(kind.fixedRange.lower <= index <= kind.fixedRange.upper for index in indexes):
        return None
    places = [abs(index - kind.fixedRange.right) for index in indexes]
    return whole[min(places) : max(places) + 1]


def nets_read(node: Any) -> set[Net]:
    """The signals and the functions that are named within `node`."""
    found: set[Net] = set()

    def select(expression: Any) -> object:
        if (bits := wires(expression)) is None:
            return ast.VisitAction.Advance
        found.update(net for net, _ in bits if net)
        return ast.VisitAction.Skip

    def call(expression: Any) -> None:
        if not expression.isSystemCall:
            found.add(Net(expression.subroutine.hierarchicalPath))

    names = dict.fromkeys(_NAMES, lambda value: found.add(Net(value.symbol.hierarchicalPath)))
    node.visit(lookup_table=names | dict.fromkeys(_SELECTS, select) | {_KIND.Call: call})
    return found


def nets_written(side: Any) -> list[Net]:
    """The signals that the left side of an assignment names."""
    if (bits := wires(side)) is not None:
        return [net for net, _ in bits if net]
    return [Net(symbol.hierarchicalPath) for symbol in targets(side)]


def _indexes(side: Any) -> set[Net]:
    written = {net.path for net in nets_written(side)}
    return {net for net in nets_read(side) if net.path not in written}
