"""The modules that have no body: those that are nowhere, and empty stubs."""

import shlex
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from pyslang import ast

from frontporch.models.errors import InputError

from ..interfaces import names
from ..interfaces.expression import Signal
from .cone import Cone, outputs_of
from .parse import Parsed
from .tree import each
from .wiring import Net, Wiring, nets_written

_KIND = ast.SymbolKind
_DECLARATIONS = (_KIND.Port, _KIND.Parameter, _KIND.Net, _KIND.Variable, _KIND.EmptyMember)
_MOST_FLAGS = 4


class MissingModule(InputError):
    """A video pin depends on a module that has no body."""


@dataclass(frozen=True)
class Box:
    """One instance. Its `outputs` are named by their paths from the top."""

    module: str
    place: str
    is_stub: bool
    outputs: dict[Signal, list[Net]]
    locks: list[str]
    """The outputs that say that a clock is steady."""
    why: str
    """What the project tells of it, if anything."""

    @property
    def what(self) -> str:
        """The start of a message about it."""
        why = f" ({self.why})" if self.why else ""
        if self.is_stub:
            return f"{self.place}: {self.module} is an empty stub{why}"
        return f"{self.place}: there is no module {self.module}{why}"


def find_boxes(parsed: Parsed, wiring: Wiring) -> list[Box]:
    """Every box of a design."""
    boxes = []
    for instance in wiring.missing:
        ports = dict(_undriven(instance, wiring))
        boxes.append(_box(parsed, instance, instance.definitionName, ports, is_stub=False))
    for instance in wiring.instances:
        if _is_empty(instance) and not parsed.is_in_a_cell(instance.definition.location):
            ports = {s.name: (s, [Net(s.hierarchicalPath)]) for s in outputs_of(instance)}
            boxes.append(_box(parsed, instance, instance.definition.name, ports, is_stub=True))
    return boxes


def _box(
    parsed: Parsed, instance: Any, module: str, ports: dict[str, Any], *, is_stub: bool
) -> Box:
    outputs, locks = {}, []
    for port, (symbol, nets) in ports.items():
        name = symbol.hierarchicalPath.removeprefix(f"{parsed.top.hierarchicalPath}.")
        outputs[Signal(name, symbol.type.bitstreamWidth, is_input=True)] = nets
        if {"lock", "locked"} & set(names.words(port)):
            locks.append(name)
    why = parsed.absent.get(module.lower(), "")
    return Box(module, parsed.where(instance.location), is_stub, outputs, locks, why)


def _is_empty(instance: Any) -> bool:
    return all(
        member.kind in _DECLARATIONS
        and not (member.kind in (_KIND.Net, _KIND.Variable, _KIND.Port) and member.initializer)
        for member in instance.body
    )


def _undriven(instance: Any, wiring: Wiring) -> Iterator[tuple[str, tuple[Any, list[Net]]]]:
    """With no module, its outputs are the connections that nothing else drives."""
    for number, connection in enumerate(instance.portConnections):
        side = getattr(connection, "expr", None)
        if side is None or side.bad:
            continue
        nets = [net for net in nets_written(side) if not wiring.is_driven(net)]
        for value in each(side, ast.ExpressionKind.NamedValue):
            own = [net for net in nets if net.path == value.symbol.hierarchicalPath]
            if own and value.symbol.kind in (_KIND.Net, _KIND.Variable):
                yield f"{instance.portNames[number]} {value.symbol.name}", (value.symbol, own)


def refuse_those_needed(
    boxes: list[Box], cone: Cone, stated: Collection[str], clocks: Collection[str]
) -> None:
    """Raise `MissingModule` if the pins depend on an output that the user has not `stated`."""
    for box in boxes:
        needed = [
            signal.name
            for signal, nets in box.outputs.items()
            if signal.name not in (*stated, *box.locks) and any(net in cone for net in nets)
        ]
        if not needed:
            continue
        flags = [
            f"--clock {shlex.quote(f'{name}=FREQUENCY')}"
            if name in clocks
            else f"--set {shlex.quote(f'{name}=VALUE')}"
            for name in needed[:_MOST_FLAGS]
        ]
        raise MissingModule(
            f"{box.what}, and the video pins depend on it. Add its source or its .xci, or state "
            f"what it gives with {' '.join(flags)}"
        )


def left_out(boxes: list[Box], cone: Cone) -> Iterator[str]:
    """A note for each module that no pin depends on."""
    idle = (b for b in boxes if not any(net in cone for nets in b.outputs.values() for net in nets))
    for box in {box.module: box for box in idle}.values():
        yield f"{box.what}; it is left out, since no video pin depends on it"
