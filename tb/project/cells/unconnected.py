"""Ties each input that a design leaves open on a vendor's cell to the vendor's level.

That is 1 where the model declares the input `tri1`, and otherwise 0. It is done in the text, since
the simulators disagree: Icarus makes a pulled input an inout, and Verilator cannot see a Z.
"""

from typing import Any

from pyslang import ast, syntax

from ..parse import Parsed
from ..tree import each

_Kind = syntax.SyntaxKind


class Unconnected:
    """Rewrites the instances of cells, and the ports of their models."""

    def __init__(self, parsed: Parsed) -> None:
        self._parsed = parsed
        models = {name for name, module in parsed.modules.items() if self._is_in_a_model(module)}
        instances = each(parsed.top.body, ast.SymbolKind.Instance) if models else []
        self._ports: dict[Any, dict[str, Any]] = {}
        """For each instance in the text, its ports where they are widest."""
        for one in instances:
            if one.definition.name in models:
                ports = self._ports.setdefault(one.location, {})
                for port in one.body.portList:
                    both = (port, ports.get(port.name, port))
                    ports[port.name] = max(both, key=lambda choice: choice.type.bitWidth)

    def instance(self, node: Any) -> list[Any] | None:
        """The parts of an instance that has all its inputs connected."""
        ports = self._ports.get(node.getFirstToken().location, {})
        levels = {name: _level(port) for name, port in ports.items()}
        given = list(node.connections)[::2]
        if not levels or any(one.kind == _Kind.WildcardPortConnection for one in given):
            return None
        named = {one.name.valueText: one for one in given if one.kind == _Kind.NamedPortConnection}
        if named:
            kept = {name: [one] for name, one in named.items() if one.expr or not one.openParen}
        elif len(given) > len(levels):
            return None
        else:
            ordered = zip(levels, given, strict=False)
            kept = {
                name: [f".{name}(", one, ")"]
                for name, one in ordered
                if one.kind == _Kind.OrderedPortConnection
            }
        tied = {name: [f".{name}({level})"] for name, level in levels.items() if name not in kept}
        joined = [part for one in (*kept.values(), *tied.values()) for part in (",", *one)]
        parts = [node.decl, node.openParen, *joined[1:], node.closeParen]
        if any(port.direction == ast.ArgumentDirection.InOut for port in ports.values()):
            # An I/O cell's pin is an inout even where the design's own port is an input.
            return [" /*verilator lint_off ASSIGNIN*/ ", *parts, " /*verilator lint_on ASSIGNIN*/ "]
        return parts

    def port(self, node: Any) -> list[Any] | None:
        """The parts of a model's port, less its pull."""
        if node.netType.rawText in ("tri0", "tri1") and self._is_in_a_model(node):
            return [node.direction, " wire ", node.dataType]
        return None

    def _is_in_a_model(self, node: Any) -> bool:
        return self._parsed.is_in_a_cell(node.getFirstToken().location)


def _level(port: Any) -> str:
    """What stands for a missing connection. An output stays open."""
    if port.direction != ast.ArgumentDirection.In:
        return ""
    net = getattr(port.internalSymbol, "netType", None)
    width, is_high = port.type.bitWidth, net is not None and net.name == "tri1"
    return f"{{{width}{{1'b{int(is_high)}}}}}"
