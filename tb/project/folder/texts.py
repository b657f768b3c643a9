"""Puts the files that a design needs into `Sources`, in an order that compiles."""

import re
from collections.abc import Collection
from pathlib import Path

from .contents import Contents
from .index import Index, Standing
from .needs import Needs
from .tree import HEADERS, VHDL, is_generated, suffix
from .units import Scan, Unit
from .verilog import without

_VIVADO_LIBRARY = "xil_defaultlib"


def fill(contents: Contents, needs: Needs) -> None:
    """Replace the texts and the VHDL files of the sources with those that are needed."""
    index, sources = contents.index, contents.sources
    paths = {unit.path for unit in needs.units}
    shared = _shared(index, paths, sources.defines)
    # The user's order stays. In a project, macros come before their use.
    order = dict.fromkeys(
        [*(p for p in shared if index.standing[p] > Standing.NAMED), *index.scans]
    )
    wanted = paths | set(shared)
    kept = dict.fromkeys(path for path in order if path in wanted and suffix(path) not in VHDL)
    inside = {path: index.all_included({path}) for path in kept if index.included[path]}
    for path in sorted(kept, key=lambda path: path == needs.top.path):
        if index.scans[path].units and any(
            path in inside[p] for p in inside if p in kept and p != path
        ):
            del kept[path]
    scans = [index.scans[path] for path in kept]
    unwanted = _unwanted(scans, needs, is_project=sources.is_project)
    sources.texts = {str(s.path): without(s, [u for u in s.units if u in unwanted]) for s in scans}
    sources.texts |= {
        f"{made.place}, as {name}.sv": made.value for name, made in needs.made.items()
    }
    libraries = _libraries(needs)
    sources.vhdl = {path: libraries[path] for path in order if path in libraries}
    # The scan cannot see an instance that a macro makes, so the parser may ask for more.
    for unit in sorted(index.modules(), key=lambda unit: index.rank(unit, None)):
        is_free = unit.path not in kept and not unit.is_vhdl and unit.name not in needs.replaced
        if is_free and not index.scans[unit.path].is_encrypted and not index.is_stub(unit):
            sources.spare.setdefault(unit.name, unit.path)


def _libraries(needs: Needs) -> dict[Path, str]:
    """Vivado's default library is `work`, unless a source calls it by its other name."""
    is_called = any(_VIVADO_LIBRARY in unit.libraries.values() for unit in needs.units)
    default = _VIVADO_LIBRARY if is_called else "work"
    return {
        unit.path: default if library in ("work", _VIVADO_LIBRARY) else library
        for unit, library in reversed(needs.units.items())
        if unit.is_vhdl
    }


def _unwanted(scans: list[Scan], needs: Needs, *, is_project: bool) -> set[Unit]:
    """The units to blank out of files that are needed for others."""
    spare = [unit for scan in scans for unit in scan.units if unit not in needs.units]
    taken = {unit.name for unit in needs.units} | needs.replaced
    unwanted = {u for u in spare if u.is_encrypted or (u.name in taken and not u.is_conditional)}
    idle = {
        unit
        for scan in (scans if is_project else ())
        for unit in scan.units
        if unit.kind == "module" and unit.name not in taken
        if "`" not in scan.text[slice(*unit.span)]
    }
    if idle and any(
        scan.macros or scan.binds for scan in scans
    ):  # A macro may instantiate one of them.
        rest = (without(scan, [u for u in scan.units if u in idle]) for scan in scans)
        words = {word for text in rest for word in re.findall(r"\w+", text)}
        idle = set() if any(unit.name in words for unit in idle) else idle
    return unwanted | idle


def _shared(index: Index, paths: set[Path], defined: Collection[str]) -> list[Path]:
    """The files that are needed for their macros, or for declarations outside any module."""
    read = [index.scans[path] for path in paths | index.all_included(paths)]
    expanded = set[str]().union(*(scan.macros for scan in read))
    undefined = expanded.difference(defined, *(scan.defines for scan in read))
    used = expanded.union(*(scan.tested for scan in read))
    words = set[str]()
    if any(scan.declares for scan in index.scans.values()):
        words = words.union(*(re.findall(r"\w+", scan.text) for scan in read))
    parts = {path for included in index.included.values() for path in included}

    def is_needed(scan: Scan) -> bool:
        standing, is_part = index.standing[scan.path], scan.path in parts
        if scan.defines & undefined:
            return True
        if standing is Standing.NAMED:
            if scan.units or is_part:
                return bool(scan.binds or scan.defines & used or (scan.declares and not is_part))
            return not is_generated(scan.path)
        if scan.units or is_part or (scan.declares and suffix(scan.path) in HEADERS):
            return False
        if standing is Standing.LISTED:
            return bool(scan.defines & used or scan.declares & words)
        return suffix(scan.path) == ".sv" and bool(scan.declares & words)

    shared = []
    for scan in sorted(index.scans.values(), key=lambda scan: index.is_aside(scan.path)):
        is_candidate = scan.path not in paths and suffix(scan.path) not in VHDL
        if is_candidate and not scan.is_encrypted and is_needed(scan):
            shared.append(scan.path)
            undefined -= scan.defines
    return shared
