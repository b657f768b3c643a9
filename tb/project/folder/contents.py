"""What the user named, and all that lies around it: the project, its files and its constraints."""

import contextlib
import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from frontporch.models.errors import InputError

from ..files import Sources, existing
from ..options import Options
from ..search import Finder
from .constraints import Constraints, read_constraints
from .formats.catalog import format_of, projects_among
from .index import Index, Standing
from .project import Project
from .tree import CONSTRAINTS, HEADERS, IP, MEMORIES, VERILOG, VHDL, is_generated, suffix, walk

MAX_HDL_BYTES = 1 << 26
MAX_CHOICES = 100
_MAX_CLIMB = 3
"""How far above a project file its sources may lead the search for what it does not list."""


def choice(what: str, commands: Sequence[str]) -> InputError:
    """The refusal of something ambiguous, with a command for each way out."""
    lines = [f"{what}; choose one:", *(f"  {command}" for command in commands[:MAX_CHOICES])]
    if len(commands) > MAX_CHOICES:
        lines.append(f"  and {len(commands) - MAX_CHOICES} more")
    return InputError("\n".join(lines))


class Contents:
    """With no folder and no project file among `given`, no other files are looked at.

    `out` is the folder of results, which is never read.
    """

    def __init__(self, given: Sequence[Path], options: Options, out: Path | None) -> None:
        self.given, self.options, self._out = given, options, out
        places = [path for path in given if os.path.isdir(path) or format_of(path)]  # noqa: PTH112
        if len(places) > 1:
            raise InputError(f"{places[0]} and {places[1]} are two projects; name only one")
        self.place = places[0] if places else None
        """The folder or the project file."""
        self._others = [path for path in given if path not in places]
        extras = [existing(path) for path in self._others if suffix(path) in CONSTRAINTS + IP]
        self.sources = Sources(is_project=bool(places))
        self.sources.add([path for path in self._others if path not in extras])
        self._root, self.files = Path(), list[Path]()
        self.project = self._project_at(places[0]) if places else Project(Path(), Finder([], {}))
        self.project.files = dict.fromkeys(extras, "") | self.project.files
        self._is_wide = not places
        self._add_settings()
        self.index = self._first_index()

    def _project_at(self, place: Path) -> Project:
        is_folder = os.path.isdir(place)  # noqa: PTH112
        self._root = place if is_folder else existing(place).parent
        if is_folder:
            self.files = walk(place, self._out)
            return self._read(self._only_project() or place)
        self._look_in(self._root)
        project = self._read(place)
        # A project file in boards/x/ may have its sources in ../../rtl.
        climbs = (Path(os.path.relpath(p, self._root)).parts.count("..") for p in project.files)
        if steps := max((count for count in climbs if count <= _MAX_CLIMB), default=0):
            self._look_in(Path(os.path.normpath(self._root.joinpath(*[".."] * steps))))
        return project

    def _look_in(self, root: Path) -> None:
        with contextlib.suppress(InputError):  # It is too large, so what is listed must do.
            self.files, self._root = walk(root, self._out), root

    def _read(self, path: Path) -> Project:
        project = Project(path, Finder([], {}, self.files), defines={"SYNTHESIS": "1"})
        if path != project.folder and (kind := format_of(path)):
            project.notes.append(f"project {path}, read as for {kind.tool}")
            project.defines |= dict.fromkeys(kind.macros, "1")
            project.finder.folders.append(path.parent)
            kind.read(project)
        return project

    def _only_project(self) -> Path | None:
        found = projects_among(self.files, self._root)
        if len(found) > 1 and self.options.top:
            found = [path for path in found if self._top_of(path) == self.options.top] or found
        if len(found) > 1:
            commands = [self.options.command([path, *self._others]) for path in found]
            raise choice(f"{self._root} holds {len(found)} projects", commands)
        return found[0] if found else None

    def _top_of(self, path: Path) -> str | None:
        with contextlib.suppress(InputError):
            if top := self._read(path).top:
                return top.value
        return None

    def _add_settings(self) -> None:
        """Vendors' tools find a memory or a header wherever the project lists it."""
        sources, project = self.sources, self.project
        if self.place:
            listed = (path.parent for path in project.files if suffix(path) in MEMORIES + HEADERS)
            folders = [*sources.includes, *project.includes, project.folder, *listed]
            sources.includes = list(dict.fromkeys(folders))
            sources.defines = project.defines | sources.defines
            sources.elsewhere = self.files

    def _first_index(self) -> Index:
        sources, options = self.sources, self.options
        named = dict.fromkeys([*map(Path, sources.texts), *sources.vhdl], Standing.NAMED)
        listed = self._not_too_much(path for path in self.project.files if path not in named)
        folders = [*map(Path, options.includes), *sources.includes, Path()]
        finder = Finder([*folders, *(path.parent for path in (*named, *listed))], {}, self.files)
        defined = [*sources.defines, *options.defines]
        if not self.place:
            defined.append(options.simulator_macro())
        index = Index(self._root, finder, defined, is_synthesis=sources.is_project)
        index.add(named | dict.fromkeys(listed, Standing.LISTED), sources.texts)
        return index

    def widen(self) -> None:
        """Scan the sources that nothing lists too."""
        if not self._is_wide:
            self._is_wide = True
            searched = [p for folder in self.project.includes for p in sorted(folder.glob("*"))]
            found = (path for path in (*self.files, *searched) if suffix(path) != ".h")
            found = (path for path in found if path not in self.project.excluded)
            try:
                self.index.add(dict.fromkeys(self._not_too_much(found), Standing.FOUND))
            except InputError as error:
                if not self.index.scans:
                    raise
                self.project.notes.append(f"only listed files are read: {error}")

    def _not_too_much(self, files: Iterable[Path]) -> list[Path]:
        """The sources among `files`."""
        sources = [path for path in files if _is_source(path) and os.path.isfile(path)]  # noqa: PTH113
        if sum(path.stat().st_size for path in sources) > MAX_HDL_BYTES:
            raise InputError(
                f"{self.place} has more than {MAX_HDL_BYTES >> 20} MB of HDL; "
                "name the design's own folder, or its files"
            )
        return sources

    @cached_property
    def ips(self) -> list[Path]:
        """The files that describe an IP, those that the project lists first."""
        return [path for path in (*self.project.files, *self.files) if suffix(path) in IP]

    @cached_property
    def constraints(self) -> list[Constraints]:
        """Those that the project lists or, if it lists none, those in the folder."""
        paths = [path for path in self.project.files if suffix(path) in (*CONSTRAINTS, ".qsf")]
        if not any(suffix(path) in CONSTRAINTS for path in paths):
            of_ips = {path.parent for path in self.ips} - {self._root}
            found = (p for p in self.files if suffix(p) in CONSTRAINTS and p.parent not in of_ips)
            paths += [path for path in found if path not in self.project.excluded]
        read = []
        for path in paths:
            try:
                read.append(read_constraints(path))
            except InputError as error:
                self.project.notes.append(f"constraints are left out: {error}")
        return read

    @cached_property
    def missing(self) -> dict[str, str]:
        """For each file that is listed but is not there, a message with the line that asks."""
        return {
            one.value: f"{one.place}: there is no file {one.value[:200]!r}"
            for one in reversed(self.project.missing)
        }

    def why_absent(self, module: str) -> str:
        """What is known of a file that is named after a module which no source has."""
        reasons = {_stem(name).lower(): text for name, text in self.missing.items()}
        for path in (*self.project.files, *self.files):
            if suffix(path) in (".bdf", ".bd", ".sch", ".qsys"):
                reasons[path.stem.lower()] = f"{path} is a drawing, whose HDL is not here"
        for path, error in self.index.unreadable.items():
            reasons[path.stem.lower()] = str(error).partition(";")[0]
        return reasons.get(module.lower(), "")


def _is_source(path: Path) -> bool:
    return suffix(path) in VERILOG + VHDL + HEADERS and not is_generated(path)


def _stem(name: str) -> str:
    return Path(name.replace("\\", "/")).stem
