"""The design units in the VHDL files, and copies of those files that one entity needs.

The copies all go into the library `work`, so a unit is found whichever library it was put in, as
vendors' tools find it. Where several libraries have a unit of one name, each gets its own name.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..files import read_text
from .text import Edit, edited, instances, line_at, masked, pattern, without_comments

_STANDARD = ("ieee", "std")
_HEADING = pattern(
    r"(?:\b(?:library|use|context)\s+[\w\s.,]+;\s*)*"
    r"\b(entity|package\s+body|package|context|configuration|architecture\s+\w+\s+of)"
    r"\s+(\w+)\s+(?:of\s+\w+\s+)?is\b"
)
_LIBRARY_CLAUSE = pattern(r"\blibrary\s+([\w\s,]+);")


@dataclass(frozen=True)
class Unit:
    """A design unit. An architecture has its entity's name, and a body its package's."""

    name: str
    kind: str
    file: Path
    span: tuple[int, int]
    """From its context clause to the next unit's."""
    body: int
    """The offset after its heading."""

    @property
    def is_primary(self) -> bool:
        """Whether other units can name it."""
        return self.kind not in ("architecture", "body")


class Units:
    """Every unit of `files`, which are given with their libraries."""

    def __init__(self, files: Mapping[Path, str], notes: dict[str, str]) -> None:
        self._libraries = {file: library.lower() for file, library in files.items()}
        self._notes = notes
        self.texts = {
            file: without_comments(read_text(file, "name VHDL in UTF-8")) for file in files
        }
        self._named: dict[str, list[Unit]] = defaultdict(list)
        self._library_names = {"work", *self._libraries.values()}
        for file, text in self.texts.items():
            headings = list(_HEADING.finditer(masked(text)))
            ends = [*(heading.start() for heading in headings[1:]), len(text)]
            for heading, end in zip(headings, ends, strict=False):
                words = heading[1].lower().split()
                kind = "body" if words[-1] == "body" else words[0]
                unit = Unit(heading[2], kind, file, (heading.start(), end), heading.end())
                self._named[unit.name.lower()].append(unit)
            for clause in _LIBRARY_CLAUSE.findall(masked(text)):
                self._library_names.update(re.findall(r"\w+", clause.lower()))
        self._library_names -= set(_STANDARD)
        self._selected = pattern(
            rf"(?<![\w.])({'|'.join(map(re.escape, self._library_names))})\s*\.\s*(\w+)"
        )

    def entities(self) -> list[str]:
        """The names of the entities, as they are spelt."""
        return [u.name for units in self._named.values() for u in units if u.kind == "entity"]

    def entity(self, name: str) -> Unit | None:
        """The entity of that name, in any letter case."""
        unit = self.find(name)
        return unit if unit and unit.kind == "entity" else None

    def find(self, name: str, library: str = "work", user: Path | None = None) -> Unit | None:
        """The unit that the file `user` means: in that library if it is there, or else in any."""
        if library in ("work", "") and user:
            library = self._libraries[user]
        units = [unit for unit in self._named.get(name.lower(), ()) if unit.is_primary]
        units = [unit for unit in units if self._libraries[unit.file] == library] or units
        units = [unit for unit in units if unit.file == user] or units
        if len({unit.file for unit in units}) > 1:
            files = " and ".join(str(unit.file) for unit in units)
            self._notes[f"unit {name.lower()}"] = f"{name} is in {files}; the last is used"
        return units[-1] if units else None

    def where(self, unit: Unit) -> str:
        """A unit's file and line."""
        return f"{unit.file}:{line_at(self.texts[unit.file], unit.body)}"

    def name_in_work(self, unit: Unit) -> str:
        """What the copies call a unit."""
        libraries = {
            self._libraries[u.file] for u in self._named[unit.name.lower()] if u.is_primary
        }
        library = re.sub(r"[\W_]", "", self._libraries[unit.file])
        return unit.name if len(libraries) < 2 else f"{unit.name}_in_{library}"

    def copies(self, top: Unit) -> dict[Path, str]:
        """The files that `top` needs, with `work` for each library's name."""
        needed = [top]
        for unit in needed:
            needed += [one for one in dict.fromkeys(self._needs(unit)) if one not in needed]
        return {
            file: edited(self.texts[file], self._into_work(file, needed))
            for file in self.texts
            if any(unit.file == file for unit in needed)
        }

    def _needs(self, unit: Unit) -> Iterator[Unit]:
        if unit.is_primary:
            parts = [one for one in self._named[unit.name.lower()] if not one.is_primary]
            # One that is beside another unit of this name belongs to that one.
            rivals = {u.file for u in self._named[unit.name.lower()] if u.is_primary} - {unit.file}
            yield from (part for part in parts if part.file not in rivals)
        text = self.texts[unit.file][slice(*unit.span)]
        names = [(library.lower(), name) for library, name in self._selected.findall(masked(text))]
        names += [(instance.library, instance.unit) for instance in instances(text)]
        if unit.kind == "configuration":
            names += [("work", name) for name in pattern(r"\bof\s+(\w+)").findall(text)]
        yield from filter(None, (self.find(name, library, unit.file) for library, name in names))

    def _into_work(self, file: Path, needed: list[Unit]) -> Iterator[Edit]:
        code = masked(self.texts[file])
        for clause in _LIBRARY_CLAUSE.finditer(code):
            yield *clause.span(1), "ieee"
        for found in self._selected.finditer(code):
            use = pattern(r"\buse\s+$").search(code, max(0, found.start() - 40), found.start())
            if unit := self.find(found[2], found[1].lower(), file):
                yield *found.span(), f"work.{self.name_in_work(unit)}"
            elif use and found[2].lower() == "all":
                yield *found.span(1), "work"
            elif use and (found[1].lower() != "work" or "component" in found[2].lower()):
                # A vendor's package. `foreign.py` declares what is used of it.
                end = pattern(r"[\w\s.]*").match(code, found.end())
                yield found.start(), end.end() if end else found.end(), "std.standard.all"
        for unit in needed:
            if unit.file == file and self.name_in_work(unit) != unit.name:
                own = pattern(rf"\b(?:entity|package|body|of|end)\s+({unit.name})\b")
                for found in own.finditer(code, *unit.span):
                    yield *found.span(1), self.name_in_work(unit)
