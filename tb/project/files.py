"""Source files and file lists, in whatever encoding an editor saved them."""

import codecs
import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from frontporch.models.errors import InputError

MAX_SOURCE_BYTES = 1 << 26
_LISTS = (".f", ".flist", ".vc")
_MAX_NESTING = 8


def existing(path: Path) -> Path:
    """`path`, if it is a regular file. Opening a pipe or a terminal would wait for ever."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        raise InputError(f"there is no file {str(path)[:200]!r}; check the path")
    return path


def read_text(path: Path) -> str:
    """The text of a file, with plain line ends. What is not Unicode is read as Latin-1."""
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
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if "\0" in text:
        raise InputError(f"{path} is not text; name Verilog in UTF-8, or a .vcd or .fst file")
    return re.sub(r"\r\n?", "\n", text).rstrip("\x1a")


@dataclass
class Sources:
    """Texts by their file's name, in order, with what the preprocessor needs."""

    texts: dict[str, str] = field(default_factory=dict)
    includes: list[Path] = field(default_factory=list)
    defines: dict[str, str] = field(default_factory=dict)

    def add(self, paths: Sequence[Path], depth: int = 0) -> None:
        """Read source files and file lists."""
        for path in paths:
            if path.suffix.lower() in (".vhd", ".vhdl"):
                raise InputError(
                    f"{path} is VHDL, which is not simulated here; "
                    "dump a VCD or FST with your own simulator, and check that"
                )
            if path.suffix.lower() in _LISTS:
                self.add_list(path, depth)
            elif not any(existing(path).resolve() == Path(name).resolve() for name in self.texts):
                self.texts[str(path)] = read_text(path)

    def add_list(self, path: Path, depth: int = 0) -> None:
        """Read a file list. Its paths count from its own folder, or else from the working one."""
        if depth > _MAX_NESTING:
            raise InputError(f"{path} includes itself; remove the -f that names it")
        text = re.sub(r"(?m)(^|\s)(//|#).*$|(?s:/\*.*?\*/)", " ", read_text(path))
        try:
            words = iter(shlex.split(os.path.expandvars(text).replace("\\", "/")))
        except ValueError as error:
            raise InputError(f"cannot read the file list {path}: {error}; close it") from None

        def place(name: str) -> Path:
            return path.parent / name if os.path.lexists(path.parent / name) else Path(name)

        for word in words:
            if word.startswith("+incdir+"):
                self.includes += [place(name) for name in word.split("+")[2:] if name]
            elif word.startswith("-I"):
                self.includes.append(place(word[2:] or next(words, "")))
            elif word.startswith(("+define+", "-D")):
                given = word.split("+")[2:] if word[0] == "+" else [word[2:] or next(words, "")]
                for name, equals, value in (item.partition("=") for item in given if item):
                    self.defines[name] = value if equals else "1"
            elif word in ("-f", "-F"):
                self.add_list(place(next(words, "")), depth + 1)
            elif word.startswith(("-", "+")) and word not in ("-v", "-sv"):
                raise InputError(
                    f"{path} has the option {word[:80]!r}; "
                    "keep to files, +incdir+, +define+, -I, -D and -f"
                )
            elif not word.startswith("-"):
                self.add([place(word)], depth + 1)
