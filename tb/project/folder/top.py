"""Chooses the top: the user's, or else the project's, or else the root with the video pins."""

from dataclasses import replace

from frontporch.models.errors import InputError, one_of

from .contents import MAX_CHOICES, Contents, choice
from .index import Standing
from .project import some
from .roots import Video, ranked_roots, video_of
from .units import Unit


def choose_top(contents: Contents) -> Unit | None:
    """The top. None if the scan cannot find it in files that were named: the parser may."""
    index, project, sources = contents.index, contents.project, contents.sources
    if name := contents.options.top or sources.top:
        if found := _called(contents, name):
            return _best(contents, found, is_stated=True)
        if contents.place or sources.vhdl:
            one_of("top module", name, {unit.name: unit for unit in index.modules()})
        return None
    named = [unit for unit in index.modules() if index.standing[unit.path] is Standing.NAMED]
    named = [unit for unit in named if str(unit.path) not in sources.libraries]
    if not contents.place:
        return _best(contents, named) if named else None
    if top := _projects_top(contents):
        return top
    if _have_video(contents, named):
        return _best(contents, named)
    if not (project.is_sure and _have_video(contents, index.modules())):
        contents.widen()
    if modules := index.modules():
        return _best(contents, modules)
    for message in contents.missing.values():
        raise InputError(f"{message}; check the path")
    raise InputError(
        f"{contents.place} holds no Verilog module and no VHDL entity; name the design's folder, "
        "its project file or its sources"
    )


def _projects_top(contents: Contents) -> Unit | None:
    """One that was only picked out of a script counts if it has something of video."""
    project = contents.project
    if not (stated := project.top):
        return None
    if found := _called(contents, stated.value):
        top = _best(contents, found, is_stated=True)
        if not project.is_sure and not _have_video(contents, [top]):
            contents.widen()
        if project.is_sure or _have_video(contents, [top]):
            project.notes.append(f"{stated.place} names the top, {top.name}")
            return top
    why = contents.why_absent(stated.value)
    if found or not (why or project.is_sure):
        return None
    why = why or f"{stated.place}: no source has the top, {stated.value[:200]!r}"
    if not (modules := contents.index.modules()):
        raise InputError(f"{why}; restore it, or name the design's files")
    roots = [unit for _, unit in ranked_roots(contents.index, modules, contents.constraints)]
    raise choice(f"{why}. Other modules can be checked", _commands(contents, roots))


def _have_video(contents: Contents, modules: list[Unit]) -> bool:
    return any(
        not unit.is_bench and video_of(contents.index, unit) > Video.NONE for unit in modules
    )


def _called(contents: Contents, name: str) -> list[Unit]:
    """The modules of that name that have the best claim to it."""
    index = contents.index
    if not index.named(name):
        contents.widen()
    found = [unit for unit in index.named(name) if unit.kind == "module"]
    if exact := [unit for unit in found if unit.is_vhdl or unit.name == name]:
        found = exact
    elif contents.options.top:  # Only project files are lax about a Verilog name's case.
        return []
    return [unit for unit in found if index.rank(unit, None) == index.rank(found[0], None)]


def _best(contents: Contents, among: list[Unit], *, is_stated: bool = False) -> Unit:
    """The likeliest root. Of equal ones with one name, those that are mere copies do not count."""
    index = contents.index
    ranked = ranked_roots(index, among, contents.constraints if len(among) > 1 else ())
    evidence = ranked[0][0]
    equal = sorted((u for e, u in ranked if e == evidence), key=lambda u: index.rank(u, None))
    first: dict[str, Unit] = {}
    distinct: dict[tuple[str, str], Unit] = {}
    for unit in equal:
        if index.rank(unit, None) == index.rank(first.setdefault(unit.name, unit), None):
            text = index.scans[unit.path].text if contents.place else ""
            distinct.setdefault((unit.name, text), unit)
    if len(distinct) > 1:
        tops = sorted(distinct.values(), key=lambda unit: (unit.path, unit.line))
        raise choice("several modules could be the top", _commands(contents, tops))
    top, notes = equal[0], contents.project.notes
    if is_stated:
        return top
    if others := list(dict.fromkeys(unit.name for _, unit in ranked if unit.name != top.name)):
        notes.append(
            f"the top is {top.name}, in {top.place}: it {evidence}; "
            f"other roots, for --top: {some(others)}"
        )
    elif contents.place:
        notes.append(f"the top is {top.name}, in {top.place}: no other design holds it")
    return top


def _commands(contents: Contents, tops: list[Unit]) -> list[str]:
    """For each, the command that checks it. Its file is named too if its name is not enough."""
    commands = []
    for top in tops[:MAX_CHOICES]:
        is_shared = contents.place and _called(contents, top.name) != [top]
        files = [*contents.given, top.path] if is_shared else contents.given
        commands.append(replace(contents.options, top=top.name).command(files))
    return commands + [""] * (len(tops) - len(commands))
