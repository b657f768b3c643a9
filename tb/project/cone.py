"""What some of a design's pins can depend on."""

from collections.abc import Iterable
from typing import Any

from pyslang import ast

from .parse import Parsed
from .tree import each
from .wiring import Net, Wiring

_KIND = ast.ExpressionKind


class Cone:
    """The signals behind some ports."""

    def __init__(self, parsed: Parsed, wiring: Wiring, ports: Iterable[str]) -> None:
        self._parsed, self._wiring = parsed, wiring
        paths = [parsed.paths.get(port, "") for port in ports]
        self._is_everything = not all(paths)
        self._nets = wiring.behind(map(Net, paths))
        self._paths = {net.path for net in self._nets}

    def __len__(self) -> int:
        return len(self._paths)

    def __contains__(self, net: Net) -> bool:
        if net.bit is None:
            return self._is_everything or net.path in self._paths
        return self._is_everything or not self._nets.isdisjoint((net, Net(net.path)))

    def reaches(self, name: str) -> bool:
        """Whether a port, or a signal inside the design, can have any effect on the pins."""
        return Net(self._parsed.path(name)) in self

    def holds(self, instance: Any) -> bool:
        """Whether any output of an instance can have an effect on the pins."""
        return any(Net(symbol.hierarchicalPath) in self for symbol in outputs_of(instance))

    def unknown_at(self) -> str | None:
        """A place that could make a pin X: a literal X, or an index that can pass its array."""
        makers = self._wiring.makers
        nodes = {id(node): node for path in sorted(self._paths) for node in makers.get(path, ())}
        for node in nodes.values():
            values = [a.right for a in each(node, _KIND.Assignment)]
            for value in [node] if isinstance(node, ast.Expression) else values:
                for found in _unknowns(value):
                    if not self._parsed.is_in_a_cell(found.sourceRange.start):
                        return self._parsed.where(found.sourceRange.start)
        return None


def outputs_of(instance: Any) -> list[Any]:
    """The signals behind the ports of an instance that are not inputs."""
    ports = (port for port in instance.body.portList if isinstance(port, ast.PortSymbol))
    inside = (p.internalSymbol for p in ports if p.direction != ast.ArgumentDirection.In)
    return [symbol for symbol in inside if symbol]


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
