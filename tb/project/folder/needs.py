"""Follows the hierarchy down from the top, and settles where each module comes from."""

import re
from collections.abc import Iterator
from pathlib import Path

from frontporch.models.errors import InputError
from frontporch.models.finding import Finding, Rule

from ..cells.ip import verilog_for
from ..cells.library import cell_files
from .contents import Contents
from .pll import altpll_module
from .project import Stated, some
from .tree import distance
from .units import Unit

UNCERTAIN_SOURCE = Rule(
    "uncertain-source",
    "Each module of a project comes from the file that synthesis would use.",
    None,
    "warning",
)

_IP_LIBRARY = re.compile(r"\w+_v\d+_\d+\w*")
"""How AMD names the modules behind an IP's wrapper, as in blk_mem_gen_v8_4_4."""


class Needs:
    """What `top` is made of."""

    def __init__(self, contents: Contents, top: Unit) -> None:
        self._contents, self._index = contents, contents.index
        self._stems = {path.stem.lower() for path in contents.files}
        self.top = top
        self.units: dict[Unit, str] = {top: self._library(top, "work")}
        """Each with its VHDL library."""
        self.made: dict[str, Stated] = {}
        """For a module that no file has, Verilog and where that came from."""
        self.absent: dict[str, str] = {}
        """The modules that nothing supplies, each with the reason if one is known."""
        self.replaced: set[str] = set()
        """The names for which no unit is used, even if there is one."""
        self.notes: list[str] = []
        self.findings: list[Finding] = []
        self._chosen: dict[tuple[str, bool], Unit | None] = {(top.name, True): top}
        waiting = [top]
        for unit in waiting:
            for part, library in self._parts(unit):
                if part not in self.units:
                    self.units[part] = self._library(part, library)
                    waiting.append(part)

    def _library(self, unit: Unit, implied: str) -> str:
        return self._contents.project.files.get(unit.path) or implied

    def _parts(self, unit: Unit) -> Iterator[tuple[Unit, str]]:
        own = self.units[unit]
        if unit.kind != "body":
            bodies = self._index.bodies(unit)
            if len(files := sorted({str(body.path) for body in bodies})) > 1:
                message = f"{unit.name} has a body in each of {some(files)}; name the right file"
                self.findings.append(UNCERTAIN_SOURCE.broken(f"{message} after the folder"))
            yield from ((body, own) for body in bodies)
        for name in (*unit.instances, *sorted(unit.mentions - unit.instances.keys())):
            is_instance = name in unit.instances
            if (key := (name, is_instance)) not in self._chosen:
                self._chosen[key] = (self._module if is_instance else self._package)(name, unit)
            if part := self._chosen[key]:
                library = unit.libraries.get(name, "work" if part.is_vhdl and unit.is_vhdl else "")
                yield part, own if library == "work" else library or "work"
            elif is_instance:
                self.replaced.add(name)

    def _package(self, name: str, user: Unit) -> Unit | None:
        if (user.is_vhdl or name in user.packages) and not self._index.named(name, user):
            self._contents.widen()
        found = (unit for unit in self._index.named(name, user) if unit.kind == "package")
        return next((unit for unit in found if unit.is_vhdl == user.is_vhdl), None)

    def _module(self, name: str, user: Unit) -> Unit | None:
        """The unit for an instance; None if that is a vendor's cell, is made here or is missing."""
        index, cell = self._index, _cell(name, user)
        best = next(iter(index.named(name, user)), None)
        if not (best and self.is_whole(best)) and (not cell or name.lower() in self._stems):
            self._contents.widen()
            best = next(iter(index.named(name, user)), None)
        script = self._contents.project.generated.get(name)
        ips = [path for path in self._contents.ips if path.stem.lower() == name.lower()]
        # What is set aside for simulation stands in for the real thing, which is better.
        if best and self.is_whole(best):
            if not (index.is_aside(best.path) and (cell or script or ips)):
                self._note_rivals(best, user)
                return best
        if script:
            self.made[name] = script
            self.notes.append(f"{name} is made as {script.place} would make it")
        elif ips:
            listed = self._contents.project.files
            self._from_ip(name, min(ips, key=lambda p: (p not in listed, distance(p, user.path))))
        elif best and (wizard := altpll_module(best, index.scans[best.path].text)):
            self.made[name] = Stated(wizard, best.place)
            self.notes.append(f"{name} is made from the wizard's settings in {best.path}")
        elif cell and not (best and index.is_stub(best) and not _fits(best, cell)):
            return None
        elif secret := self._encrypted(name, best):
            self.absent[name] = f"it is encrypted, in {secret}"
        else:
            self.absent[name] = self._contents.why_absent(name)
        if self.absent.get(name):
            self.notes.append(f"{name} cannot be simulated: {self.absent[name]}")
        is_kept = best and name in self.absent and not best.is_encrypted
        return best if best and is_kept and (not ips or index.is_stub(best)) else None

    def is_whole(self, unit: Unit) -> bool:
        """Whether a module is more than a stub, or the wrapper of an IP that is not here."""
        index = self._index
        inside = (name for name in index.instances(unit) if not index.named(name, unit))
        own = f"{unit.name}_clk_wiz".lower()
        is_hollow = any(_IP_LIBRARY.fullmatch(name) or name.lower() == own for name in inside)
        return not (unit.is_encrypted or index.is_stub(unit) or is_hollow)

    def _encrypted(self, name: str, best: Unit | None) -> Path | None:
        """The file that hides a module. Where even its name is hidden, the file's must do."""
        if best:
            return best.path if best.is_encrypted else None
        secrets = (scan.path for scan in self._index.scans.values() if scan.is_encrypted)
        return next((path for path in secrets if path.stem.lower() in name.lower()), None)

    def _from_ip(self, name: str, path: Path) -> None:
        try:
            self.made[name] = Stated(verilog_for(path), str(path))
            self.notes.append(f"{name} is modelled from {path}")
        except InputError as error:
            self.absent[name] = str(error).partition(";")[0]

    def _note_rivals(self, unit: Unit, user: Unit) -> None:
        """Say which others have the name, and warn if the choice may not be that of synthesis."""
        index, text = self._index, self._index.scans[unit.path].text
        rivals = [
            other
            for other in index.named(unit.name, user)
            if index.standing[other.path] is index.standing[unit.path]
            if index.scans[other.path].text != text and self.is_whole(other)
        ]
        taken = f"{unit.name} is taken from {unit.place}"
        if rivals:
            self.notes.append(f"{taken}, not from {some([other.place for other in rivals])}")
        remedy = "name the right file after the folder or the project"
        if index.is_aside(unit.path) and not index.is_aside(self.top.path):
            why = "which seems to be for simulation or an old copy, but no other file has it"
            self.findings.append(UNCERTAIN_SOURCE.broken(f"{taken}, {why}; {remedy}"))
        elif rivals and index.rank(rivals[0], user) == index.rank(unit, user):
            remedy = remedy if self._contents.place else "name only one of them"
            why = f"but {rivals[0].place} has as good a claim"
            self.findings.append(UNCERTAIN_SOURCE.broken(f"{taken}, {why}; {remedy}"))


def _cell(name: str, user: Unit) -> Path | None:
    """The file with the model of a vendor's cell. VHDL's names have no case."""
    cells = cell_files()
    if user.is_vhdl:
        return next((path for cell, path in cells.items() if cell.lower() == name), None)
    return cells.get(name)


def _fits(stub: Unit, model: Path) -> bool:
    """A stub called PLL may be the user's own, and not that of Gowin's cell."""
    known = set(re.findall(r"\w+", model.read_text().lower()))
    return all(port.lower() in known for port in stub.ports)
