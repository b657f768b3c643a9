"""From what the user named (a folder, a project file, sources) to the `Sources` of one design."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ..files import Sources
from ..options import Options
from .clocks import clocks_in_comments, stated_clocks
from .contents import Contents
from .index import Standing
from .needs import Needs
from .project import MAX_LISTED, some
from .texts import fill
from .top import choose_top
from .tree import IP, VERILOG, VHDL, suffix
from .units import Unit


def gather(given: Sequence[Path], options: Options, out: Path | None = None) -> Sources:
    """The design that `given` holds. `out` is the folder of results, which is not read."""
    contents = Contents(given, options, out)
    sources, project = contents.sources, contents.project
    top = choose_top(contents)
    if not (top and top.name.strip("_")):  # The scan does not keep an escaped name.
        return sources
    needs = Needs(contents, top)
    fill(contents, needs)
    sources.top, sources.findings = top.name, needs.findings
    lost = [text for name, text in contents.missing.items() if suffix(name) in VERILOG + VHDL + IP]
    sources.missing = lost[::-1][:MAX_LISTED]
    sources.absent = {name: why or some(sources.missing) for name, why in needs.absent.items()}
    _set_parameters(contents, top)
    project.clocks += clocks_in_comments(sources.texts)
    sources.clocks, disagreements = stated_clocks(top, project, contents.constraints)
    notes = [*project.notes, *disagreements, *needs.notes, *_account(contents, needs)]
    sources.notes |= {note: note for note in notes}
    return sources


def _set_parameters(contents: Contents, top: Unit) -> None:
    """A project's parameters are for its own top, and its tool passes over any that it lacks."""
    project = contents.project
    if project.top and project.top.value.lower() != top.name.lower():
        return
    declared = {name.lower(): name for name in top.parameters}
    for name, value in project.parameters.items():
        if name in top.parameters or name.lower() in declared:
            own = name if name in top.parameters else declared[name.lower()]
            contents.sources.parameters[own] = value
        else:
            project.notes.append(f"{project.path} sets {name}, which {top.name} does not have")


def _account(contents: Contents, needs: Needs) -> Iterator[str]:
    """Notes on what was read, and on what was not."""
    sources, project, index = contents.sources, contents.project, contents.index
    used = {unit.path for unit in needs.units} | set(map(Path, sources.texts))
    used |= index.all_included(used)
    lists: dict[str, Sequence[object]] = {}
    if contents.place:
        lists["sources"] = [*sources.texts, *sources.vhdl]
        lists["defined"] = [f"{name}={value}" for name, value in project.defines.items()]
        lists["parameters"] = [f"{name}={value}" for name, value in sources.parameters.items()]
    if project.is_sure and Standing.LISTED in index.standing.values():
        unlisted = (path for path in sorted(used) if index.standing.get(path) is Standing.FOUND)
        lists[f"used, though {project.path} does not list them"] = list(unlisted)
    spare = (path for path in index.standing if path not in used)
    lists["not needed"] = [path for path in spare if str(path) not in sources.libraries]
    yield from (f"{title}: {some(items)}" for title, items in lists.items() if items)
    for texts in (list(contents.missing.values())[::-1], list(project.finder.notes.values())):
        if texts:
            yield some(texts, "; ")
