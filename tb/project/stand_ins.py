"""The parts of a module that a simulator would refuse, and the text that takes their place."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from pyslang import syntax

from .survey import Survey
from .tree import defparams, each, plain

_Kind = syntax.SyntaxKind
_DECLARATIONS = (_Kind.GenvarDeclaration, _Kind.DataDeclaration, _Kind.NetDeclaration)
KINDS = (_Kind.HierarchyInstantiation, _Kind.DefParam, _Kind.EqualsValueClause, *_DECLARATIONS)
"""Those of the nodes that may be replaced."""


def stand_ins(survey: Survey, module: Any) -> dict[Any, str]:
    """By the location of each node's first token."""
    found = _without_missing(survey, module), _repeated(module), _cast_constants(survey, module)
    return {node.getFirstToken().location: text for node, text in chain(*found)}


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


def _repeated(module: Any) -> Iterator[tuple[Any, str]]:
    """Yosys takes the very same declaration twice, as a `genvar` in each of two `generate`s."""
    regions = (m.members if m.kind == _Kind.GenerateRegion else [m] for m in module.members)
    seen = set()
    for node in (member for region in regions for member in region):
        if node.kind in _DECLARATIONS:
            if (text := plain(node).strip()) in seen:
                yield node, ""
            seen.add(text)


def _cast_constants(survey: Survey, module: Any) -> Iterator[tuple[Any, str]]:
    """Verilator cannot work out some casts in a constant, so slang's value is written for it."""
    for node in each(module, _Kind.EqualsValueClause):
        values = survey.local_constants.get(node.parent.getFirstToken().location, ())
        if len(values) == 1 and each(node, _Kind.CastExpression):
            yield node, f"= {next(iter(values))}"
