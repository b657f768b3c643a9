"""What a project file says, in whichever format."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from frontporch.models.errors import InputError

from ..files import read_text
from ..search import Finder
from .tree import plain

MAX_FILE_BYTES = 1 << 22
"""Of a project file, a Makefile or a file of constraints."""
MAX_FILES = 10_000
REMEDY = "save the project again with its tool, or name the design's files"
MAX_LISTED = 20
"""The most names that a note lists."""


@dataclass(frozen=True)
class Stated:
    """A value, and the `file:line` that gives it."""

    value: str
    place: str


@dataclass
class Project:
    """A reader fills this in. Paths count from the folder of `path`."""

    path: Path
    finder: Finder
    files: dict[Path, str] = field(default_factory=dict)
    """Those of every kind that are there, each with its VHDL library or with ""."""
    missing: list[Stated] = field(default_factory=list)
    excluded: set[Path] = field(default_factory=set)
    """Files that are disabled, or are only for simulation."""
    top: Stated | None = None
    is_sure: bool = True
    """False if the top and the files were only picked out of a script, or assumed."""
    includes: list[Path] = field(default_factory=list)
    defines: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)
    clocks: list[tuple[str, float, str]] = field(default_factory=list)
    """A port, its hertz and the place. The port "" is the top's only clock."""
    generated: dict[str, Stated] = field(default_factory=dict)
    """For the name of a module, the Verilog that the build would write."""
    notes: list[str] = field(default_factory=list)

    def locate(self, name: str, beside: Path | None = None) -> Path | None:
        """The file that the project means by `name`."""
        found = self.finder.find(name, beside or self.path.parent) if name else None
        return plain(found) if found else None

    def add(self, name: str, place: str, library: str = "", beside: Path | None = None) -> None:
        """Take a file, or remember who asked for it."""
        if len(self.files) + len(self.missing) >= MAX_FILES:
            raise InputError(f"{place}: more than {MAX_FILES} files are listed; name the design's")
        if found := self.locate(name, beside):
            self.files.setdefault(found, library.lower())
        elif name:
            self.missing.append(Stated(name, place))

    def exclude(self, name: str) -> None:
        """Keep a file out, even if it has a module that nothing else has."""
        self.excluded.add(Path(os.path.normpath(self.path.parent / name.replace("\\", "/"))))

    def include(self, name: str, beside: Path | None = None) -> None:
        """Take a folder of includes, if it is there."""
        if folder := self.finder.find_folder(name, beside or self.path.parent):
            self.includes.append(plain(folder))

    def define(self, text: str) -> None:
        """Take `NAME` or `NAME=VALUE`."""
        name, equals, value = text.strip().partition("=")
        if is_name(name):
            self.defines[name] = value if equals else "1"

    def set_parameter(self, name: str, value: str) -> None:
        """Take a parameter of the top."""
        if is_name(name) and value:
            self.parameters[name] = value

    def set_top(self, name: str | None, place: str) -> None:
        """Take the top, if one is given."""
        if name and name.strip():
            self.top = Stated(name.strip(), place)

    @property
    def folder(self) -> Path:
        """Where the project is."""
        return self.path if os.path.isdir(self.path) else self.path.parent  # noqa: PTH112


def read_settings(path: Path) -> str:
    """The text of a project file, a Makefile or a file of constraints."""
    return read_text(path, REMEDY, MAX_FILE_BYTES)


def some(items: Sequence[object], separator: str = ", ") -> str:
    """A list for a note."""
    more = f" and {len(items) - MAX_LISTED} more" if len(items) > MAX_LISTED else ""
    return separator.join(map(str, items[:MAX_LISTED])) + more


def is_name(text: str) -> bool:
    """Whether a text is a plain Verilog name."""
    return bool(re.fullmatch(r"[A-Za-z_][\w$]*", text, re.ASCII))
