"""What the cells' models say about their parameters, as common/remarks.sv has it."""

from collections.abc import Iterator
from typing import Any

from pyslang import syntax

from frontporch.models.errors import InputError

from ..cone import Cone
from ..parse import Parsed
from ..tree import as_text, defparams, each
from ..wiring import Wiring
from .library import cell_files


def cell_around(parsed: Parsed, instance: Any) -> Any:
    """The instance of a vendor's cell that the user made, and that holds `instance`."""
    while parsed.is_in_a_cell(instance.location):
        instance = instance.parentScope.containingInstance.parentInstance
    return instance


def named(parsed: Parsed, cell: Any) -> str:
    """The start of a message about a cell."""
    return f"{parsed.where(cell.location)}: {cell.definition.name}"


def refuse_unknown_names(parsed: Parsed, wiring: Wiring) -> None:
    """Icarus would pass over a parameter that a cell's model lacks."""
    kind = syntax.SyntaxKind
    defparams_of: dict[Any, list[tuple[str, str]]] = {}
    for cell in {instance.location: instance for instance in wiring.instances}.values():
        if cell.definition.name not in cell_files() or not parsed.is_in_a_cell(
            cell.definition.location
        ):
            continue
        module = cell.parentScope.containingInstance.definition
        if module.name not in defparams_of:
            defparams_of[module.name] = defparams(module.syntax)
        given = [name for instance, name in defparams_of[module.name] if instance == cell.name]
        given += [one.name.valueText for one in each(cell.syntax.parent, kind.NamedParamAssignment)]
        given += [one.name.valueText for one in each(cell.syntax, kind.NamedPortConnection)]
        if unknown := [name for name in given if not cell.body.find(name)]:
            raise InputError(
                f"{named(parsed, cell)}: {', '.join(unknown)} is not modelled; check its "
                "spelling, or add a file with your own model of the cell"
            )


def remarks(parsed: Parsed, wiring: Wiring, cone: Cone) -> Iterator[str]:
    """The notes of the cells that the pins depend on. A refusal is raised."""
    for instance in wiring.instances:
        if instance.definition.name in ("frontporch_refuse", "frontporch_note"):
            cell = cell_around(parsed, instance)
            if cone.holds(cell):
                text = f"{named(parsed, cell)}: {as_text(instance.body.find('TEXT').value)}"
                if instance.definition.name == "frontporch_refuse":
                    raise InputError(f"{text}; add a file with your own model of the cell")
                yield text
