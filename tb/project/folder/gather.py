"""From what the user named (a folder, a project file, sources) to the `Sources` of one design."""

import contextlib
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from frontporch.models.errors import InputError, one_of

from ..files import Sources, existing
from ..options import Options
from ..search import Finder
from .clocks import stated_clocks
from .constraints import Constraints, read_constraints
from .formats.catalog import format_of, projects_among
from .index import Index, Standing
from .needs import Needs
from .project import Project
from .top import Video, ranked_roots, video_of
from .tree import CONSTRAINTS, HEADERS, IP, MEMORIES, VERILOG, VHDL, is_generated, suffix, walk
from .units import Unit

MAX_LISTED = 20
"""The most choices or files that a message lists."""
_MAX_CLIMB = 3
"""How far above a project file its sources may lead the search for what it does not list."""
_PINS = (*CONSTRAINTS, ".qsf")


def gather(given: Sequence[Path], options: Options, out: Path | None) -> Sources:
    """The design that `given` holds. `out` is the folder of results, which is not read."""
    return _Gathering(given, options, out).sources()


class _Gathering:
    """With no folder and no project file, only the files that are named are looked at."""

    def __init__(self, given: Sequence[Path], options: Options, out: Path | None) -> None:
        self._given, self._options, self._out = given, options, out
        places = [path for path in given if os.path.isdir(path) or format_of(path)]  # noqa: PTH112
        if len(places) > 1:
            raise InputError(f"{places[0]} and {places[1]} are two projects; name only one")
        self._place = places[0] if places else None
        self._others = [path for path in given if path not in places]
        self._named = [existing(path) for path in self._others if suffix(path) in CONSTRAINTS + IP]
        self._sources = sources = Sources(is_project=bool(places))
        sources.add([path for path in self._others if path not in self._named])
        self._root = Path()
        self._project = self._read_project()
        self._project.files = dict.fromkeys(self._named, "") | self._project.files
        self._notes = self._project.notes
        self._is_wide = False
        self._index = self._make_index()

    @cached_property
    def _files(self) -> list[Path]:
        """All the files under the root."""
        return walk(self._root, self._out) if self._place else []

    def _read_project(self) -> Project:
        place = self._place
        if place is None:
            return Project(Path(), Finder([], {}))
        self._root = place if place.is_dir() else existing(place).parent
        path = self._only_project() if place.is_dir() else place
        project = self._read(path or place)
        if not place.is_dir():
            self._climb(project)
        project.defines = {"SYNTHESIS": "1"} | project.defines
        return project

    def _read(self, path: Path) -> Project:
        project = Project(path, Finder([], {}, self._files))
        if not path.is_dir() and (kind := format_of(path)):
            project.notes.append(f"project {path}, read as for {kind.tool}")
            project.defines = dict.fromkeys(kind.macros, "1")
            project.finder.folders.append(path.parent)
            kind.read(project)
        return project

    def _only_project(self) -> Path | None:
        found = projects_among(self._files, self._root)
        if len(found) > 1 and (top := self._options.top):
            tops = {path: self._read(path).top for path in found}
            found = [path for path, one in tops.items() if one and one.value == top] or found
        if len(found) > 1:
            commands = [self._options.command([path, *self._others]) for path in found]
            raise _choice(f"{self._root} holds {len(found)} projects", commands)
        return found[0] if found else None

    def _climb(self, project: Project) -> None:
        """A project file in `boards/x/` may have its sources in `../../rtl`: look there too."""
        paths = (Path(os.path.relpath(path, self._root)) for path in project.files)
        steps = max((n for path in paths if (n := path.parts.count("..")) <= _MAX_CLIMB), default=0)
        if steps:
            with contextlib.suppress(InputError):  # Too large: what is listed must do.
                root = Path(os.path.normpath(self._root.joinpath(*[".."] * steps)))
                self._files, self._root = walk(root, self._out), root

    def _make_index(self) -> Index:
        sources, project = self._sources, self._project
        data = (path for path in project.files if suffix(path) in MEMORIES + HEADERS)
        if self._place:
            folders = [*project.includes, project.folder, *(path.parent for path in data)]
            sources.includes = list(dict.fromkeys([*sources.includes, *folders]))
            sources.elsewhere = self._files
        sources.defines = project.defines = project.defines | sources.defines
        named = [*map(Path, sources.texts), *sources.vhdl]
        listed = [path for path in project.files if _is_source(path, HEADERS)]
        folders = [*map(Path, self._options.includes), *sources.includes, Path()]
        finder = Finder([*folders, *(path.parent for path in named + listed)], {}, self._files)
        defined = [*sources.defines, *self._options.defines]
        if not self._place:
            defined.append("__ICARUS__" if self._options.sim == "icarus" else "VERILATOR")
        index = Index(self._root, finder, defined, is_synthesis=sources.is_project)
        standings = dict.fromkeys(named, Standing.NAMED)
        index.add(standings | {p: Standing.LISTED for p in listed if p not in named}, sources.texts)
        return index

    def _widen(self) -> list[Path]:
        """Scan the sources that nothing lists. Returns the IP files."""
        if not self._is_wide:
            self._is_wide = True
            searched = [p for folder in self._project.includes for p in sorted(folder.glob("*"))]
            found = (path for path in (*self._files, *searched) if _is_source(path, HEADERS[:2]))
            excluded = self._project.excluded
            self._index.add({path: Standing.FOUND for path in found if path not in excluded})
        return self._ips

    @cached_property
    def _ips(self) -> list[Path]:
        return [path for path in (*self._project.files, *self._files) if suffix(path) in IP]

    @cached_property
    def _constraints(self) -> list[Constraints]:
        """Those that the project lists or, if it lists none, those in the folder."""
        paths = [path for path in self._project.files if suffix(path) in _PINS]
        if not any(suffix(path) in CONSTRAINTS for path in paths):
            of_ips = {path.parent for path in self._ips} - {self._root}
            found = (path for path in self._files if suffix(path) in CONSTRAINTS)
            found = (p for p in found if p not in self._project.excluded and p.parent not in of_ips)
            paths += found
        read = []
        for path in paths:
            try:
                read.append(read_constraints(path))
            except InputError as error:
                self._notes.append(f"constraints are left out: {error}")
        return read

    def sources(self) -> Sources:
        """Choose the top, and keep what it needs."""
        sources, project = self._sources, self._project
        if not (top := self._top()):
            return sources  # The parser has more to say about these files.
        needs = Needs(self._index, top, project, self._widen)
        self._refuse_missing(needs)
        needs.fill(sources)
        sources.top = top.name
        if not self._options.top or (project.top and project.top.value == top.name):
            sources.parameters = project.parameters
        sources.clocks, disagreements = stated_clocks(top, project, self._constraints)
        notes = [*self._notes, *needs.notes, *disagreements, *self._account(needs)]
        sources.notes |= {note: note for note in notes}
        return sources

    def _top(self) -> Unit | None:
        index, stated = self._index, self._project.top
        if name := self._options.top or self._sources.top:
            if not index.named(name) and self._place:
                self._widen()
            if found := self._modules_named(name):
                return self._best(found, roots_only=False)
            if self._place or self._sources.vhdl:
                one_of("top module", name, {unit.name: unit for unit in index.modules()})
            return None
        libraries = self._sources.libraries
        named = [u for u in index.modules() if index.standing[u.path] is Standing.NAMED]
        named = [unit for unit in named if str(unit.path) not in libraries]
        if not self._place:
            return self._best(named) if named else None
        if stated and not index.named(stated.value):
            self._widen()
        if stated and (found := self._modules_named(stated.value)):
            top = self._best(found, roots_only=False)
            if self._project.is_sure or (self._widen(), video_of(index, top))[1]:
                self._notes.append(f"{stated.place} names the top, {top.name}")
                return top
        elif stated and self._project.is_sure:
            raise self._no_such_top()
        for among in (named, index.modules()):
            if any(video_of(index, unit) is not Video.NONE for unit in among if unit.outputs):
                if among is named or self._project.is_sure:
                    return self._best(among)
        self._widen()
        if not index.modules():
            raise self._nothing()
        return self._best(index.modules())

    def _modules_named(self, name: str) -> list[Unit]:
        """Those of that name that have the best claim."""
        index = self._index
        found = [unit for unit in index.named(name) if unit.kind == "module"]
        found = [unit for unit in found if unit.is_vhdl or unit.name == name or self._place]
        return [unit for unit in found if index.rank(unit, None) == index.rank(found[0], None)]

    def _best(self, among: list[Unit], *, roots_only: bool = True) -> Unit:
        index = self._index
        ranked = ranked_roots(index, among, self._constraints if len(among) > 1 else ())
        evidence, top = ranked[0]
        equal = [unit for other, unit in ranked if other == evidence]
        # Of several with one name, some may be mere copies.
        best = {
            unit.name: min(index.rank(u, None) for u in equal if u.name == unit.name)
            for unit in equal[:1000]
        }
        equal = [unit for unit in equal if index.rank(unit, None) == best.get(unit.name)]
        distinct = {(unit.name, index.scans[unit.path].text): unit for unit in reversed(equal)}
        if not self._place:
            distinct = {(unit.name, ""): unit for unit in reversed(equal)}
        if len(distinct) > 1:
            tops = [unit for unit in equal if unit in distinct.values()]
            raise _choice("several modules could be the top", self._commands(tops))
        top = equal[0]
        if roots_only and len(ranked) > 1:
            others = dict.fromkeys(unit.name for _, unit in ranked if unit is not top)
            self._notes.append(
                f"the top is {top.name}, in {top.place}: it {evidence}; "
                f"other roots, for --top: {_some(list(others))}"
            )
        elif roots_only and self._place:
            self._notes.append(f"the top is {top.name}, in {top.place}: no other design holds it")
        return top

    def _commands(self, tops: list[Unit]) -> list[str]:
        """For each, the command that checks it. Its file is named if its name is not enough."""
        commands = []
        for top in tops:
            is_shared = len(self._modules_named(top.name)) > 1 or top not in self._modules_named(
                top.name
            )
            files = [*self._given, *([top.path] if is_shared and self._place else [])]
            commands.append(replace(self._options, top=top.name).command(files))
        return commands

    def _no_such_top(self) -> InputError:
        project, stated = self._project, self._project.top
        assert stated
        name = stated.value[:200]
        why = self._why_absent(name) or f"{stated.place}: no source has the top, {name!r}"
        if not (modules := self._index.modules()):
            return InputError(f"{why}; check the paths in {project.path}")
        roots = [unit for _, unit in ranked_roots(self._index, modules, self._constraints)]
        return _choice(f"{why}. Other modules can be checked", self._commands(roots[:MAX_LISTED]))

    def _nothing(self) -> InputError:
        for missing in self._project.missing:
            return InputError(
                f"{missing.place}: there is no file {missing.value[:200]!r}; check the path"
            )
        return InputError(
            f"{self._place} holds no Verilog module and no VHDL entity; name the design's folder, "
            "its project file or its sources"
        )

    def _why_absent(self, module: str) -> str:
        """What the project says of a file with the name of a module that no source has."""
        for missing in self._project.missing:
            if Path(missing.value.replace("\\", "/")).stem.lower() == module.lower():
                return f"{missing.place}: there is no file {missing.value[:200]!r}"
        for path, error in self._index.unreadable.items():
            if path.stem.lower() == module.lower():
                return str(error).partition(";")[0]
        for path in self._project.files:
            if path.stem.lower() == module.lower() and suffix(path) in (
                ".bdf",
                ".bd",
                ".sch",
                ".qsys",
            ):
                return f"{path} is a drawing, and the HDL that its tool writes for it is not here"
        return ""

    def _refuse_missing(self, needs: Needs) -> None:
        for name, user in needs.absent.items():
            if why := self._why_absent(name):
                raise InputError(f"{why}, and {user.place} needs {name}; restore or generate it")

    def _account(self, needs: Needs) -> list[str]:
        """Notes on what was read, and on what was not."""
        sources, project, index = self._sources, self._project, self._index
        used = {unit.path for unit in needs.units} | set(map(Path, sources.texts))
        used |= {path for paths in index.included.values() for path in paths}
        unlisted = [p for p in index.scans if p in used and index.standing[p] is Standing.FOUND]
        lists = {
            "sources": [*sources.texts, *sources.vhdl] if self._place else [],
            "not needed": [
                p for p in index.scans if p not in used and str(p) not in sources.libraries
            ],
            f"not listed in {project.path}, but used": unlisted
            if project.files and project.is_sure and self._place
            else [],
            "defined": [f"{n}={v}" for n, v in project.defines.items()] if self._place else [],
            "parameters": [f"{name}={value}" for name, value in sources.parameters.items()],
        }
        notes = [f"{title}: {_some(items)}" for title, items in lists.items() if items]
        notes += [
            f"{one.place}: there is no file {one.value[:200]!r}"
            for one in project.missing[:MAX_LISTED]
        ]
        return notes + list(project.finder.notes.values())[:MAX_LISTED]


def _is_source(path: Path, headers: tuple[str, ...]) -> bool:
    return suffix(path) in VERILOG + VHDL + headers and not is_generated(path)


def _some(items: Sequence[object]) -> str:
    more = f" and {len(items) - MAX_LISTED} more" if len(items) > MAX_LISTED else ""
    return ", ".join(map(str, items[:MAX_LISTED])) + more


def _choice(what: str, commands: Sequence[str]) -> InputError:
    lines = [f"  {command}" for command in commands[:MAX_LISTED]]
    more = [f"  and {len(commands) - MAX_LISTED} more"] if len(commands) > MAX_LISTED else []
    return InputError("\n".join([f"{what}; choose one:", *lines, *more]))
