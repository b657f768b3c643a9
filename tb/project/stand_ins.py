"""The parts of a module that a simulator would refuse, and the text that takes their place."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from pyslang import syntax

from .survey import Survey
from .tree import defparams, each, plain

_Kind = syntax.SyntaxKind
_DECLARATIONS = (_Kind.DataDeclaration, _Kind.NetDeclaration)
_NAMES = (_Kind.IdentifierName, _Kind.IdentifierSelectName)
_HEADERS = (_Kind.NetPortHeader, _Kind.VariablePortHeader)
KINDS = (
    _Kind.HierarchyInstantiation,
    _Kind.DefParam,
    _Kind.EqualsValueClause,
    _Kind.GenvarDeclaration,
    _Kind.IntegerLiteralExpression,
    *_DECLARATIONS,
    *_HEADERS,
)
"""Those of the nodes that may be replaced."""


def stand_ins(survey: Survey, module: Any) -> dict[tuple[Any, Any], str]:
    """By each node's kind, and the location of its first token."""
    makers = _without_missing, _declarations, _cast_constants, _pulled_inputs
    found = chain.from_iterable(make(survey, module) for make in makers)
    return {(node.kind, node.getFirstToken().location): text for node, text in found}


def _without_missing(survey: Survey, module: Any) -> Iterator[tuple[Any, str]]:
    """What stands for each instance of a module that is nowhere, and for its `defparam`s."""
    instances = set()
    for number, node in enumerate(each(module, _Kind.HierarchyInstantiation)):
        if node.type.valueText not in survey.parsed.declared:
            instances |= {
                one.decl.name.valueText
                for one in each(node, _Kind.HierarchicalInstance)
                if one.decl
            }
            names = (name.identifier for name in each(node, _Kind.IdentifierName))
            implicit = [name.valueText for name in names if name.location in survey.implicit_nets]
            wires = (f"\\{name} " for name in (*implicit, f"frontporch_gone_{number}"))
            yield node, f"wire {', '.join(wires)};"
    for node in each(module, _Kind.DefParam) if instances else ():
        if all(instance in instances for instance, _ in defparams(node)):
            yield node, ""


def _declarations(survey: Survey, module: Any) -> Iterator[tuple[Any, str]]:
    """Yosys and Quartus take a name that is declared twice, and a wire that a process assigns."""
    variables = set(_assigned_wires(survey, module)) if survey.parsed.assigned_wires else set()
    regions = (m.members if m.kind == _Kind.GenerateRegion else [m] for m in module.members)
    members = [member for region in regions for member in region]
    ports = each(module.header, _Kind.ImplicitAnsiPort)
    seen = {port.declarator.name.valueText for port in ports}
    held = {name for m in members if m.kind == _Kind.DataDeclaration for name in _declared(m)}
    variables |= seen & held  # As in `output q` with `reg q;` further down.
    header = None
    for port in ports:  # A port with no header of its own has that of the one before it.
        header = port.header if plain(port.header).strip() else header
        if header and _is_wire(header) and port.declarator.name.valueText in variables:
            yield header, _as_variable(header)
    redeclared = {name for m in members if m.kind in _DECLARATIONS for name in _declared(m)}
    for node in members:
        if node.kind == _Kind.PortDeclaration and variables & _declared(node).keys() - redeclared:
            yield node.header, _as_variable(node.header)
        elif node.kind == _Kind.GenvarDeclaration:
            names = [name.identifier.valueText for name in each(node, _Kind.IdentifierName)]
            if seen.intersection(names):
                yield node, "".join(f"genvar {name}; " for name in names if name not in seen)
            seen.update(names)
        elif node.kind in _DECLARATIONS:
            if _declared(node).keys() & (seen | variables):
                parts = _declared(node).items()
                yield node, "".join(_declare(node, d, n in seen, n in variables) for n, d in parts)
            seen.update(_declared(node))


def _assigned_wires(survey: Survey, module: Any) -> Iterator[str]:
    kinds = _Kind.AssignmentExpression, _Kind.NonblockingAssignmentExpression
    for left in (node.left for kind in kinds for node in each(module, kind)):
        is_joined = left.kind == _Kind.ConcatenationExpression
        parts = [p for p in left.expressions if p.kind in _NAMES] if is_joined else [left]
        tokens = [part.getFirstToken() for part in parts]
        if any(token.location in survey.parsed.assigned_wires for token in tokens):
            yield from (token.valueText for token in tokens)


def _declared(node: Any) -> dict[str, Any]:
    declarators = (part for part in node.declarators if part.kind == _Kind.Declarator)
    return {declarator.name.valueText: declarator for declarator in declarators}


def _is_wire(header: Any) -> bool:
    is_untyped = header.kind in _HEADERS and header.dataType.kind == _Kind.ImplicitType
    return bool(is_untyped and header.direction.rawText == "output")


def _as_variable(header: Any) -> str:
    return f"{header.direction.rawText} reg {plain(header.dataType)}"


def _declare(node: Any, declarator: Any, is_repeat: bool, is_variable: bool) -> str:
    """One name of a declaration, by itself. Of a repeat, only the value that it gives is left."""
    is_wire = node.kind == _Kind.NetDeclaration
    if is_repeat:
        start = "assign" if is_wire else "initial"
        return f"{start} {plain(declarator)}; " if declarator.initializer else ""
    kind = ("reg" if is_variable else node.netType.rawText) if is_wire else ""
    return f"{kind} {plain(node.type)} {plain(declarator)}; "


def _pulled_inputs(survey: Survey, module: Any) -> Iterator[tuple[Any, str]]:
    """Intel's wizards declare inputs as `tri0`, to which Verilator connects only the very width."""
    for number, width in survey.pulled_constants:
        if number.kind == _Kind.IntegerLiteralExpression:
            yield number, f"{width}'d{number.literal.rawText}"


def _cast_constants(survey: Survey, module: Any) -> Iterator[tuple[Any, str]]:
    """Verilator cannot work out some casts in a constant, so slang's value is written for it."""
    for node in each(module, _Kind.EqualsValueClause):
        values = survey.local_constants.get(node.parent.getFirstToken().location, ())
        if len(values) == 1 and each(node, _Kind.CastExpression):
            yield node, f"= {next(iter(values))}"
