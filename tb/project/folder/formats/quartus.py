"""Quartus: a `.qpf` names revisions, each has a `.qsf`, and a `.qip` lists the files of an IP."""

from pathlib import Path

from frontporch.models.errors import InputError

from .. import tcl
from ..project import Project, read_settings
from ..tree import suffix

_SOURCES = ("VERILOG", "SYSTEMVERILOG", "VHDL", "VERILOG_INCLUDE", "SDC", "MIF", "HEX", "SOURCE")
_DESIGNS = ("BDF", "AHDL", "QSYS", "IP", "VQM", "EDIF")
"""Sources that are not HDL. They are listed, so that a module that one holds can be explained."""
_FILES = frozenset(f"{kind}_FILE" for kind in (*_SOURCES, *_DESIGNS))


def read(project: Project) -> None:
    """Fill in `project`."""
    settings = _revision(project) if suffix(project.path) == ".qpf" else project.path
    waiting, seen = [settings], {settings.resolve()}
    for path in waiting:
        project.files[path] = ""
        for more in _assignments(project, path):
            if more.resolve() not in seen:
                seen.add(more.resolve())
                waiting.append(more)
    if suffix(settings) == ".qsf" and not project.top:  # Quartus's default, if it is a project.
        project.set_top(settings.stem, f"{settings}:1")
        project.is_sure = False


def _revision(project: Project) -> Path:
    """The settings of the current revision, which is the first that is listed."""
    listed = [
        (words[2], f"{project.path}:{line}")
        for line, words in tcl.commands(read_settings(project.path))
        if words[:2] == ["PROJECT_REVISION", "="] and len(words) > 2
    ] or [(project.path.stem, f"{project.path}:1")]
    found = [path for name, _ in listed if (path := project.locate(f"{name}.qsf"))]
    if not found:
        name, place = listed[0]
        raise InputError(
            f"{place}: there is no file {name[:200] + '.qsf'!r}; restore it, or name the "
            "design's files"
        )
    if len(listed) > 1:
        others = ", ".join(map(str, found[1:])) or "none"
        project.notes.append(f"revision {found[0].stem}; others, which can be named: {others}")
    return found[0]


def _assignments(project: Project, path: Path) -> list[Path]:
    """Take a file's assignments. Returns the files that hold more of them."""
    more = []
    for line, words in tcl.commands(read_settings(path)):
        place, name = f"{path}:{line}", tcl.option(words, "-name")
        value, beside = _path(_value(words), path)
        if words[0] == "set_parameter" and "-to" not in words:
            entity = tcl.option(words, "-entity")
            if not entity or (project.top and entity == project.top.value):
                project.set_parameter(name, value)
        elif words[0] == "source" or name.upper() in ("QIP_FILE", "SOURCE_TCL_SCRIPT_FILE"):
            if found := project.locate(value, beside):
                more.append(found)
            else:
                project.add(value, place, beside=beside)
        elif words[0] != "set_global_assignment":
            continue
        elif (name := name.upper()) in _FILES:
            project.add(value, place, tcl.option(words, "-library"), beside)
        elif name == "TOP_LEVEL_ENTITY":
            project.set_top(value, place)
        elif name in ("SEARCH_PATH", "USER_LIBRARIES"):
            for folder in value.split(";"):
                project.include(folder, beside)
        elif name == "VERILOG_MACRO":
            project.define(value)
    return more


def _value(words: list[str]) -> str:
    """The first word that is neither an option nor an option's value."""
    rest = iter(words[1:])
    for word in rest:
        if not (word[:1] == "-" and word[1:2].isalpha()):
            return word
        if word not in ("-hdl_top", "-remove", "-disable"):
            next(rest, None)
    return ""


def _path(value: str, file: Path) -> tuple[str, Path | None]:
    """A value, and the folder from which it counts if it is `[file join $qip_path NAME]`."""
    command = tcl.inner(value)
    if command[:2] == ["file", "join"] and len(command) > 3:
        return "/".join(command[3:]), file.parent
    return value, None
