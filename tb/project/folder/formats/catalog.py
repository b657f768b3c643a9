"""The kinds of project file, and which of them a folder holds."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from frontporch.models.errors import InputError

from ..project import Project
from ..tree import is_aside, suffix
from . import apio, diamond, gowin, ise, make, quartus, tiny_tapeout, vivado


@dataclass(frozen=True)
class Format:
    """A kind of project file."""

    tool: str
    names: tuple[str, ...]
    """Suffixes or whole names, in lower case."""
    read: Callable[[Project], None]
    macros: tuple[str, ...] = ()
    """What its synthesis defines, besides SYNTHESIS."""
    is_project: Callable[[Path], bool] = lambda _: True
    """Whether such a file, found in a folder, is a project."""


_QUARTUS = ("ALTERA_RESERVED_QIS",)
FORMATS = (
    Format("Tiny Tapeout", ("info.yaml",), tiny_tapeout.read, ("YOSYS",), tiny_tapeout.is_project),
    Format("Vivado", (".xpr",), vivado.read),
    Format("Quartus", (".qpf",), quartus.read, _QUARTUS),
    Format("Quartus", (".qsf",), quartus.read, _QUARTUS),
    Format("Quartus", (".qip",), quartus.read, _QUARTUS, lambda _: False),
    Format("Gowin", (".gprj",), gowin.read),
    Format("Lattice", (".ldf", ".rdf"), diamond.read),
    Format("ISE", (".xise",), ise.read, ("XILINX_ISE",), lambda p: p.parent.name != "ipcore_dir"),
    Format("Apio", ("apio.ini",), apio.read, ("YOSYS",)),
    Format("make", ("makefile", "gnumakefile", ".mk"), make.read, (), make.is_project),
)
"""Of several in one folder, the first is taken."""


def format_of(path: Path) -> Format | None:
    """The format that a file's name says."""
    names = {path.name.lower(), suffix(path)}
    if path.stem.lower() == "makefile":  # Makefile.ulx3s
        names.add("makefile")
    return next((one for one in FORMATS if names.intersection(one.names)), None)


def projects_among(files: Sequence[Path], root: Path) -> list[Path]:
    """The project files, without those that belong to another, such as an IP's or a backup."""
    by_folder: dict[Path, list[tuple[tuple[int, bool], Path]]] = {}
    for path in files:
        if (kind := format_of(path)) and not path.name.startswith("."):
            with contextlib.suppress(InputError):
                if kind.is_project(path):
                    rank = FORMATS.index(kind), path.name.lower() not in kind.names
                    by_folder.setdefault(path.parent, []).append((rank, path))
    best = {folder: min(ranked)[0] for folder, ranked in by_folder.items()}
    found = [
        path
        for folder, ranked in by_folder.items()
        if by_folder.keys().isdisjoint(folder.parents if folder != root else ())
        for rank, path in ranked
        if rank == best[folder]
    ]
    return [path for path in found if not is_aside(path, root)] or found
