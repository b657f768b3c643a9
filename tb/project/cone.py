"""What a design's pins can depend on, as far as its text says."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from pyslang import ast

from .parse import Parsed
from .survey import assigned_in, each, targets

_KIND = ast.ExpressionKind


def _read(node: Any) -> set[str]:
    values = [*each(node, _KIND.NamedValue), *each(node, _KIND.HierarchicalValue)]
    calls = [call.subroutine for call in each(node, _KIND.Call) if not call.isSystemCall]
    return {symbol.hierarchicalPath for symbol in (*(value.symbol for value in values), *calls)}


class Cone:
    """The signals behind some ports. All that a process assigns depends on all that it reads."""

    def __init__(self, parsed: Parsed, ports: Iterable[str]) -> None:
        self._parsed = parsed
        self._sources: dict[str, set[str]] = defaultdict(set)
        self._makers: dict[str, list[Any]] = defaultdict(list)
        self._traceable = parsed.understood
        kind = ast.SymbolKind
        handlers: dict[Any, Callable[[Any], object]] = {
            kind.Instance: self._instance,
            kind.Net: self._net,
            kind.ContinuousAssign: lambda statement: self._process(statement.assignment),
            kind.ProceduralBlock: self._process,
            kind.Subroutine: lambda routine: self._process(routine, routine),
            kind.PrimitiveInstance: self._process,
        }

        def visit(node: Any) -> object:
            if getattr(node, "kind", None) == kind.GenerateBlock and node.isUninstantiated:
                return ast.VisitAction.Skip
            if handler := handlers.get(getattr(node, "kind", None)):
                handler(node)
            return None

        parsed.top.body.visit(visit)
        todo = [self._parsed.paths.get(port, "") for port in ports]
        self._traceable &= all(todo)
        self._paths = set(todo)
        while todo:
            todo += (new := self._sources[todo.pop()] - self._paths)
            self._paths |= new

    def reaches(self, port: str) -> bool:
        """Whether an input can have any effect on the pins."""
        return not self._traceable or self._parsed.paths.get(port, "") in self._paths

    def unknown_at(self) -> str | None:
        """A place that could make a pin X: a literal X, or an index that can pass its array."""
        nodes = {id(node): node for path in sorted(self._paths) for node in self._makers[path]}
        for node in nodes.values():
            values = [a.right for a in each(node, _KIND.Assignment)]
            for value in [node] if isinstance(node, ast.Expression) else values:
                if found := _unknowns(value):
                    return self._parsed.where(found[0].sourceRange.start)
        return None

    def _add(self, symbols: Iterable[Any], node: Any) -> None:
        read = _read(node)
        for symbol in symbols:
            self._sources[symbol.hierarchicalPath] |= read
            self._makers[symbol.hierarchicalPath].append(node)

    def _net(self, net: Any) -> None:
        if net.initializer:
            self._add([net], net.initializer)

    def _process(self, node: Any, *more: Any) -> None:
        assigned = assigned_in(node)
        # A task assigns on its caller's clock.
        called = [call.subroutine for call in each(node, _KIND.Call) if not call.isSystemCall]
        tasks = [one for one in called if one.subroutineKind == ast.SubroutineKind.Task]
        self._add([*assigned, *tasks, *more], node)
        for symbol in assigned if more else ():
            self._sources[symbol.hierarchicalPath].add(node.hierarchicalPath)

    def _instance(self, instance: Any) -> None:
        for connection in instance.portConnections:
            port, outside = connection.port, connection.expression
            if not isinstance(port, ast.PortSymbol) or not port.internalSymbol:
                self._traceable = False
            elif outside:
                if port.direction != ast.ArgumentDirection.Out:
                    self._add([port.internalSymbol], outside)
                if port.direction != ast.ArgumentDirection.In:
                    for symbol in targets(getattr(outside, "left", outside)):
                        inside = port.internalSymbol.hierarchicalPath
                        self._sources[symbol.hierarchicalPath].add(inside)


def _unknowns(value: Any) -> list[Any]:
    literals = [
        *each(value, _KIND.IntegerLiteral),
        *each(value, _KIND.UnbasedUnsizedIntegerLiteral),
    ]
    selects = each(value, _KIND.ElementSelect)
    return [one for one in literals if one.value.hasUnknown] + list(filter(_can_overrun, selects))


def _can_overrun(select: Any) -> bool:
    array, index = select.value.type, select.selector
    if not (array.isUnpackedArray and array.hasFixedRange) or index.constant is not None:
        return False
    return bool(array.fixedRange.lower > 0 or 1 << index.type.bitWidth > array.fixedRange.width)
