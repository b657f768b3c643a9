"""Source files and file lists, in whatever encoding an editor saved them."""

import codecs
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from frontporch.models.errors import InputError

from . import lists
from .cells.library import cell_files
from .search import Finder

MAX_SOURCE_BYTES = 1 << 26
_LISTS = (".f", ".flist", ".vc")
_MAX_NESTING = 8
_TOP_OPTIONS = ("--top-module", "--top", "-top", "-s")
_WITH_VALUE = ("-f", "-F", "-v", "-y", "-I", "-D", "-incdir", "-define", *_TOP_OPTIONS)


def existing(path: Path) -> Path:
    """`path`, if it is a regular file. Opening a pipe or a terminal would wait for ever."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        raise InputError(f"there is no file {str(path)[:200]!r}; check the path")
    return path


def read_text(path: Path, remedy: str = "name Verilog in UTF-8, or a .vcd or .fst file") -> str:
    """The text of a file, with plain line ends. What is not Unicode is read as Latin-1.

    `remedy` is the advice for a file that is not text.
    """
    try:
        if existing(path).stat().st_size > MAX_SOURCE_BYTES:
            raise InputError(f"{path} is larger than {MAX_SOURCE_BYTES >> 20} MB; name a source")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    encoding = "utf-8-sig"
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif re.match(rb"(?:[^\0]\0){4}|(?:\0[^\0]){4}", data):  # UTF-16 with no mark.
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text:
        raise InputError(f"{path} is not text; {remedy}")
    # Files that were joined end to end have a byte-order mark at each joint.
    return re.sub(r"\r\n?", "\n", text.replace("\ufeff", "")).rstrip("\x1a")


@dataclass
class Sources:
    """Texts by their file's name, in order, with what the preprocessor needs."""

    texts: dict[str, str] = field(default_factory=dict)
    includes: list[Path] = field(default_factory=list)
    defines: dict[str, str] = field(default_factory=dict)
    libraries: set[str] = field(default_factory=set)
    """The texts whose modules are there to be used, and are never the top."""
    library_folders: list[Path] = field(default_factory=list)
    """Where a missing module may be, in a file with its name and one of `library_suffixes`."""
    library_suffixes: list[str] = field(default_factory=list)
    top: str | None = None
    parameters: dict[str, str] = field(default_factory=dict)
    """The top's, as a project file sets them."""
    clocks: dict[str, tuple[float, str]] = field(default_factory=dict)
    """For each port whose frequency a project states: its hertz, and the file and line."""
    vhdl: dict[Path, str] = field(default_factory=dict)
    """The VHDL files, each with its library."""
    notes: dict[str, str] = field(default_factory=dict)
    """What was chosen for the user, such as a file that was not there by its very name."""
    is_project: bool = False
    """Whether this is a folder or a project, which is read as synthesis would read it."""
    spare: dict[str, Path] = field(default_factory=dict)
    """The file of each module that seemed not to be needed."""
    elsewhere: list[Path] = field(default_factory=list)
    """All the files in a project's folder, for an include or a memory that is not in its place."""
    missing: list[str] = field(default_factory=list)
    """A message for each source that a project lists but that is not there."""
    absent: dict[str, str] = field(default_factory=dict)
    """For a module that has no body, the reason if one is known, such as encryption."""
    _read: set[Path] = field(default_factory=set)

    def add(self, paths: Sequence[Path], depth: int = 0) -> None:
        """Read source files and file lists."""
        for path in paths:
            if path.suffix.lower() in (".vhd", ".vhdl"):
                self.vhdl.setdefault(existing(path), "work")
            elif path.suffix.lower() in _LISTS:
                self.add_list(path, depth)
            elif (real := existing(path).resolve()) not in self._read:
                self._read.add(real)
                self.texts[str(path)] = _source_text(path)
        if paths and not (self.texts or self.vhdl or depth):
            raise InputError(f"{paths[0]} names no source file; list the design's files in it")

    def add_library(self, path: Path) -> None:
        """Read a file of modules that the design may use."""
        if path.resolve() not in self._read:
            self.add([path], 1)
            self.libraries.add(str(path))

    def add_missing(self, module: str) -> bool:
        """Read a module from the library folders, or else its cell model. True if it is new."""
        count = len(self.texts)
        if spare := self.spare.pop(module, None):
            self.texts.setdefault(str(spare), read_text(spare))
            return len(self.texts) > count
        suffixes = (*self.library_suffixes, ".v", ".sv")
        files = (folder / f"{module}{end}" for folder in self.library_folders for end in suffixes)
        if found := next(filter(os.path.isfile, files), cell_files().get(module)):
            self.add_library(found)
        return len(self.texts) > count

    def add_list(self, path: Path, depth: int = 0, *, from_here: bool = False) -> None:
        """Read a file list. Its paths count from its own folder, or else from the working one.

        `from_here` turns that order round, as `-f` does and `-F` does not.
        """
        if depth > _MAX_NESTING:
            raise InputError(f"{path} includes itself; remove the -f that names it")
        folders = [Path(), path.parent] if from_here else [path.parent, Path()]
        finder = Finder(folders, self.notes)

        def file(word: str, place: str) -> Path:
            if found := finder.find(lists.path_in(word, place)):
                return found
            raise InputError(f"{place}: there is no file {word[:200]!r}; check the path")

        def folder(word: str, place: str) -> Path:
            choices = [one / lists.path_in(word, place) for one in folders]
            if found := next(filter(os.path.isdir, choices), None):
                return found
            raise InputError(f"{place}: there is no folder {word[:200]!r}; check the path")

        for option, value, place in _entries(path):
            match option:
                case "":
                    self.add([file(value, place)], depth + 1)
                case "-f" | "-F":
                    self.add_list(file(value, place), depth + 1, from_here=option == "-f")
                case "-v":
                    self.add_library(file(value, place))
                case "-y":
                    self.library_folders.append(folder(value, place))
                case "+libext+":
                    self.library_suffixes.append(value)
                case "+incdir+" | "-I" | "-incdir":
                    self.includes.append(folder(value, place))
                case "+define+" | "-D" | "-define":
                    self.defines.update([lists.macro_in(value)])
                case _:
                    self.top = value


def _source_text(path: Path) -> str:
    """The Verilog in a file, or the module that stands for an IP core."""
    if path.suffix.lower() != ".xci":
        return read_text(path)
    from .cells.ip import verilog_for  # It imports this module.

    return verilog_for(path)


def _entries(path: Path) -> Iterator[tuple[str, str, str]]:
    """Each option of a list that matters, or "" for a file, with one value and its place."""
    words = lists.words(read_text(path, "save the list in UTF-8"), str(path))
    for word, place in words:
        if word in _WITH_VALUE or word in lists.IGNORED_WITH_VALUE:
            value, _ = next(words, ("", ""))
            if not value:
                raise InputError(f"{place}: nothing follows {word}; give it a value")
            if word in _WITH_VALUE:
                yield word, value, place
        elif option := re.match(r"\+(incdir|define|libext)\+", word):
            yield from ((option[0], value, place) for value in lists.plus_parts(word))
        elif word.startswith(("-I", "-D")):
            yield word[:2], word[2:], place
        elif not word.startswith(("-", "+")):
            yield "", word, place
        elif not lists.IGNORED.fullmatch(word):
            raise InputError(
                f"{place}: the option {word[:80]!r} is not known, and might change the design; "
                "keep to files, +incdir+, +define+, +libext+, -I, -D, -y, -v, -f and -F"
            )
