"""Follows the hierarchy down from the top, and puts the files that it needs into `Sources`."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from frontporch.models.errors import InputError

from ..cells.library import cell_files
from ..files import Sources
from .index import Index, Standing
from .project import Project, Stated
from .tree import HEADERS, VHDL, distance, is_generated, suffix
from .units import Scan, Unit
from .verilog import without

_IP_LIBRARY = re.compile(r"\w+_v\d+_\d+\w*")
"""How AMD names the modules behind an IP's wrapper, as in blk_mem_gen_v8_4_4."""
_VIVADO_LIBRARY = "xil_defaultlib"


class Needs:
    """What `top` is made of. `widen` adds the rest of the folder to the index, when first asked."""

    def __init__(
        self, index: Index, top: Unit, project: Project, widen: Callable[[], list[Path]]
    ) -> None:
        self._index, self._project, self._widen = index, project, widen
        self._cells = {name.lower() for name in cell_files()}
        self.units: dict[Unit, str] = {top: self._library(top, "work")}
        """Each with its VHDL library."""
        self.made: dict[str, Stated] = {}
        """For a module that no file has, Verilog and where that came from."""
        self.absent: dict[str, Unit] = {}
        """The modules that nothing supplies, each with a unit that wants it."""
        self.notes: list[str] = []
        self._chosen: dict[tuple[str, bool], Unit | None] = {(top.name.lower(), True): top}
        waiting = [top]
        for unit in waiting:
            for part, library in self._parts(unit):
                if part not in self.units:
                    self.units[part] = self._library(part, library)
                    waiting.append(part)

    def _library(self, unit: Unit, implied: str) -> str:
        library = self._project.files.get(unit.path) or implied
        return "work" if library == _VIVADO_LIBRARY else library

    def _parts(self, unit: Unit) -> Iterable[tuple[Unit, str]]:
        own = self.units[unit]
        if unit.kind != "body":
            yield from ((body, own) for body in self._index.bodies(unit))
        for name in (*unit.instances, *sorted(unit.mentions - unit.instances.keys())):
            is_instance = name in unit.instances
            key = name.lower() if unit.is_vhdl or name.islower() else name, is_instance
            if key not in self._chosen:
                self._chosen[key] = (self._module if is_instance else self._package)(name, unit)
            if part := self._chosen[key]:
                library = unit.libraries.get(name, "work")
                yield part, own if library == "work" else library

    def _package(self, name: str, user: Unit) -> Unit | None:
        if user.is_vhdl or f"{name}::" in self._index.scans[user.path].text:
            if not self._index.named(name, user):
                self._widen()
        found = (unit for unit in self._index.named(name, user) if unit.kind == "package")
        return next((unit for unit in found if unit.is_vhdl == user.is_vhdl), None)

    def _module(self, name: str, user: Unit) -> Unit | None:
        """The unit to use for an instance; None if it is a cell, is made here or is missing."""
        index = self._index
        best = next(iter(index.named(name, user)), None)
        if best and index.standing[best.path] < Standing.FOUND and self._is_whole(best):
            return self._noted(best, user)
        if name.lower() in self._cells:
            return None
        ips = [path for path in self._widen() if path.stem.lower() == name.lower()]
        best = next(iter(index.named(name, user)), None)
        script = self._project.generated.get(name)
        if best and self._is_whole(best) and not (script and index.is_aside(best.path)):
            return self._noted(best, user)
        if script:
            self.made[name] = script
            self.notes.append(f"{name} is made as {script.place} would make it")
            return None
        if ips:
            ip = min(ips, key=lambda p: (p not in self._project.files, distance(p, user.path)))
            if self._from_ip(name, ip):
                return None
            best = best if best and index.is_stub(best) else None
        if best and not best.is_encrypted:
            return best
        secrets = (s.path for s in index.scans.values() if s.is_encrypted and not s.units)
        if secret := best.path if best else next((p for p in secrets if p.stem == name), None):
            self.notes.append(f"{name} is encrypted, in {secret}, so it cannot be simulated")
        elif not ips:
            self.absent[name] = user
        return None

    def _is_whole(self, unit: Unit) -> bool:
        """Whether a module is more than a stub, or a wrapper of an IP whose inside is not here."""
        index = self._index
        inside = (name for name in index.instances(unit) if not index.named(name, unit))
        own = f"{unit.name}_clk_wiz".lower()
        is_hollow = any(_IP_LIBRARY.fullmatch(name) or name.lower() == own for name in inside)
        return not (unit.is_encrypted or index.is_stub(unit) or is_hollow)

    def _from_ip(self, name: str, path: Path) -> bool:
        try:
            from ..cells.ip import module_name, verilog_for

            self.made[module_name(path)] = Stated(verilog_for(path), str(path))
        except (InputError, ImportError) as error:
            self.notes.append(f"{name} has no model: {error}")
            return False
        self.notes.append(f"{name} is modelled from {path}")
        return True

    def _noted(self, unit: Unit, user: Unit) -> Unit:
        index = self._index
        text = index.scans[unit.path].text
        rivals = [
            other.place
            for other in index.named(unit.name, user)
            if index.standing[other.path] == index.standing[unit.path]
            and self._is_whole(other)
            and index.scans[other.path].text != text
        ]
        if rivals:
            self.notes.append(
                f"{unit.name} is taken from {unit.place}, not {', '.join(rivals[:3])}"
            )
        return unit

    def fill(self, sources: Sources) -> None:
        """Replace the texts and the VHDL files of `sources` with those that are needed."""
        index = self._index
        paths = {unit.path for unit in self.units}
        paths |= self._includers(paths)
        shared = self._shared(paths)
        inside = self._included(paths | set(shared))
        order = dict.fromkeys([*(p for p in shared if index.standing[p]), *index.scans])
        libraries = {unit.path: library for unit, library in self.units.items() if unit.is_vhdl}
        if any(_VIVADO_LIBRARY in unit.libraries.values() for unit in self.units):
            libraries = {p: _VIVADO_LIBRARY if n == "work" else n for p, n in libraries.items()}
        sources.vhdl = {path: libraries[path] for path in order if path in libraries}
        sources.texts = {
            str(path): self._text(index.scans[path])
            for path in order
            if (path in shared or (path in paths and path not in inside))
            and suffix(path) not in VHDL
        }
        for name, made in self.made.items():
            sources.texts[f"{made.place} ({name})"] = made.value
        # The scan cannot see an instance that a macro makes, so the parser may ask for more.
        settled = {name for name, _ in self._chosen if not self._chosen.get((name, True), True)}
        for unit in sorted(index.modules(), key=lambda u: index.rank(u, None), reverse=True):
            is_free = str(unit.path) not in sources.texts and not unit.is_vhdl
            if is_free and unit.name not in settled and unit.name.lower() not in self._cells:
                if self._is_whole(unit) and not index.scans[unit.path].is_encrypted:
                    sources.spare[unit.name] = unit.path

    def _text(self, scan: Scan) -> str:
        """A file's text, without encrypted modules and without those that gave way to others."""
        used = {unit.name for unit in self.units} | self.made.keys()
        unwanted = [
            unit
            for unit in scan.units
            if unit not in self.units
            and (unit.is_encrypted or not unit.is_conditional)
            and (unit.is_encrypted or unit.name in used or unit.name.lower() in self._cells)
        ]
        return without(scan, unwanted)

    def _included(self, paths: set[Path]) -> set[Path]:
        """All that `paths` include, at any depth."""
        found: set[Path] = set()
        waiting = list(paths)
        for path in waiting:
            new = set(self._index.included[path]) - found - {path}
            found |= new
            waiting += new
        return found

    def _includers(self, paths: set[Path]) -> set[Path]:
        """The files that the user named, and that bring in some of `paths`."""
        named = (p for p in self._index.scans if self._index.standing[p] is Standing.NAMED)
        return {p for p in named if not self._index.scans[p].units and self._included({p}) & paths}

    def _shared(self, paths: set[Path]) -> list[Path]:
        """The files that are needed for their macros, or for declarations outside any module."""
        index = self._index
        read = [index.scans[path] for path in paths | self._included(paths)]
        wanted = set().union(*(scan.macros for scan in read))
        wanted -= set().union(self._project.defines, *(scan.defines for scan in read))
        tested = set().union(*(scan.tested for scan in read))
        fragments = {path for included in index.included.values() for path in included}
        shared = []
        words: set[str] | None = None
        for scan in sorted(index.scans.values(), key=lambda s: index.is_aside(s.path)):
            standing = index.standing[scan.path]
            if scan.is_encrypted or scan.path in paths:
                continue
            if standing is Standing.NAMED and not is_generated(scan.path):
                is_needed = not scan.units or bool(
                    scan.defines & (wanted | tested) or scan.declares
                )
                is_needed &= scan.path not in fragments or not (scan.units or scan.declares)
                is_needed &= scan.path not in fragments or bool(scan.defines)
            elif scan.defines & wanted:
                is_needed = True
            elif scan.units or scan.path in fragments:
                is_needed = False
            elif scan.declares and suffix(scan.path) not in HEADERS:
                words = words or {w for one in read for w in re.findall(r"\w+", one.text)}
                is_needed = suffix(scan.path) == ".sv" and bool(scan.declares & words)
                is_needed |= standing is Standing.LISTED
            else:
                is_needed = standing is Standing.LISTED and bool(scan.defines & tested)
            if is_needed:
                shared.append(scan.path)
                wanted -= scan.defines
        return shared
