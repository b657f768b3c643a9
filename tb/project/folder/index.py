"""All the units that a design might use, and which of several with one name is meant."""

import re
from collections.abc import Iterable, Mapping
from enum import IntEnum
from pathlib import Path

from frontporch.models.errors import InputError

from ..files import read_text
from ..search import Finder
from .preprocess import Macros
from .tree import VHDL, distance, is_aside, plain, suffix
from .units import Scan, Unit
from .verilog import scan_verilog
from .vhdl import scan_vhdl

_DEFINE = re.compile(r"`define[ \t]+(\w+)")
_INCLUDE = re.compile(r'`include\s*+"([^"\n]++)"')


class Standing(IntEnum):
    """Why a file is in the index. The lowest has the best claim."""

    NAMED = 0
    LISTED = 1
    FOUND = 2


class Index:
    """Scans files, and what they include."""

    def __init__(self, root: Path, finder: Finder, defined: Iterable[str], is_synthesis: bool):
        self.root, self._finder = root, finder
        self._possible: set[str] = set()
        self._macros = Macros(set(defined), self._possible, is_synthesis)
        self._parts: dict[Scan, Unit] = {}
        self._aside: set[Path] = set()
        self._paths: dict[Path, Path] = {}
        self._units: dict[str, list[Unit]] = {}
        self.scans: dict[Path, Scan] = {}
        self.standing: dict[Path, Standing] = {}
        self.included: dict[Path, list[Path]] = {}
        """For each file, those that it includes."""
        self.unreadable: dict[Path, InputError] = {}

    def add(self, files: Mapping[Path, Standing], texts: Mapping[str, str] | None = None) -> None:
        """Scan the files that are new. `texts` has those that were read already."""
        waiting, read = list(files.items()), {}
        for path, standing in waiting:
            if (real := path.resolve()) in self._paths:
                continue
            self._paths[real], self.standing[path] = path, standing
            if standing is Standing.FOUND and is_aside(path, self.root):
                self._aside.add(path)
            try:
                read[path] = text = (texts or {}).get(str(path)) or read_text(path)
            except InputError as error:
                self.unreadable[path] = error
                continue
            self._possible.update(_DEFINE.findall(text))
            found = (self._find(name, path) for name in set(_INCLUDE.findall(text)))
            waiting += [(one, standing) for one in sorted(filter(None, found))]
        for path, text in read.items():
            is_vhdl = suffix(path) in VHDL
            scan = scan_vhdl(path, text) if is_vhdl else scan_verilog(path, text, self._macros)
            self.scans[path] = scan
            for unit in scan.units:
                self._units.setdefault(unit.name.lower(), []).append(unit)
        for path in read:
            self._join_includes(self.scans[path])

    def _find(self, name: str, includer: Path) -> Path | None:
        found = self._finder.find(name, includer.parent)
        return found and self._paths.get(found.resolve(), plain(found))

    def _join_includes(self, scan: Scan) -> None:
        """What a unit includes is a part of it, and may hold its ports or its instances."""
        self.included[scan.path] = []
        for name, position in scan.includes.items():
            inner = self.scans.get(self._find(name, scan.path) or Path())
            if inner:
                self.included[scan.path].append(inner.path)
            for unit in (u for u in scan.units if u.span[0] <= position < u.span[1]):
                unit.is_empty = False
                if inner and not inner.units:
                    part = self._as_unit(inner)
                    unit.instances |= part.instances
                    unit.mentions |= part.mentions
                    unit.packages |= part.packages
                    unit.parameters |= part.parameters
                    unit.ports |= {} if unit.outputs else part.ports

    def _as_unit(self, part: Scan) -> Unit:
        if part not in self._parts:
            text = f"module m ({part.text}\n); endmodule"
            self._parts[part] = scan_verilog(part.path, text, self._macros).units[0]
        return self._parts[part]

    def modules(self) -> list[Unit]:
        """Every module and entity."""
        return [u for scan in self.scans.values() for u in scan.units if u.kind == "module"]

    def named(self, name: str, user: Unit | None = None) -> list[Unit]:
        """The units that `user` may mean by a name, the likeliest first."""
        found = [unit for unit in self._units.get(name.lower(), ()) if unit.kind != "body"]
        if user and not user.is_vhdl:
            found = [unit for unit in found if unit.is_vhdl or unit.name == name]
        return sorted(found, key=lambda unit: self.rank(unit, user)) if found[1:] else found

    def rank(self, unit: Unit, user: Unit | None) -> tuple[int, ...]:
        """Real before empty, then the project's, not set aside, near its user, and well named."""
        return (
            unit.is_encrypted or self.is_stub(unit),
            self.standing[unit.path],
            bool(user and unit.path != user.path),
            self.is_aside(unit.path),
            distance(unit.path, user.path) if user else 0,
            unit.path.stem.lower() != unit.name.lower(),
        )

    def is_aside(self, path: Path) -> bool:
        """Whether a file that nothing lists seems to be for simulation, or an old copy."""
        return path in self._aside

    def bodies(self, unit: Unit) -> list[Unit]:
        """An entity's architectures or a package's body: those in its file, or else the nearest."""
        if not unit.is_vhdl:
            return []
        found = [one for one in self._units[unit.name.lower()] if one.kind == "body"]
        if own := [body for body in found if body.path == unit.path]:
            return own
        # One that lies beside another declaration of the name belongs to that.
        taken = {one.path for one in self._units[unit.name.lower()] if one.kind != "body"}
        found = [body for body in found if body.path not in taken]
        claims = [(self.standing[body.path], distance(body.path, unit.path)) for body in found]
        return [body for body, claim in zip(found, claims, strict=True) if claim == min(claims)]

    def is_stub(self, unit: Unit) -> bool:
        """Whether a module has ports, and nothing behind them."""
        if unit.is_vhdl:
            return unit.kind == "module" and all(body.is_empty for body in self.bodies(unit))
        return unit.kind == "module" and unit.is_empty

    def instances(self, unit: Unit) -> list[str]:
        """The names of what a unit instantiates."""
        return [name for part in (unit, *self.bodies(unit)) for name in part.instances]

    def below(self, *tops: Unit) -> list[Unit]:
        """Some modules, and all that they hold."""
        found, seen = list(tops), set(tops)
        for unit in found:
            for name in self.instances(unit):
                if (child := next(iter(self.named(name, unit)), None)) and child not in seen:
                    seen.add(child)
                    found.append(child)
        return found

    def all_included(self, paths: Iterable[Path]) -> set[Path]:
        """What some files include, at any depth."""
        found, waiting = set[Path](), list(paths)
        for path in waiting:
            new = set(self.included.get(path, ())) - found
            found |= new
            waiting += new
        return found
