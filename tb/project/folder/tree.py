"""The files under a folder, and what their names say about them."""

import itertools
import operator
import os
import re
from collections import deque
from pathlib import Path

from frontporch.models.errors import InputError

from ...interfaces.names import words
from ...results.ledger import LEDGER

MAX_ENTRIES = 50_000
MAX_DEPTH = 24

VERILOG = (".v", ".sv", ".vlg", ".verilog", ".vf")
HEADERS = (".vh", ".svh", ".h", ".inc")
VHDL = (".vhd", ".vhdl", ".vhf")
"""ISE writes a schematic as .vf or .vhf."""
IP = (".xci",)
CONSTRAINTS = (".xdc", ".sdc", ".lpf", ".pcf", ".ucf", ".cst", ".pdc", ".ldc")
MEMORIES = (".mem", ".hex", ".mif", ".coe", ".txt", ".dat", ".data", ".bin", ".mi", ".list")

_BUILD_OUTPUT = re.compile(
    r"\..*|.*\.(runs|cache|sim|hw|ip_user_files|sdk)|(incremental_)?db|greybox_tmp|obj_dir"
    r"|sim_build|_xmsgs|_ngo|isim|xsim\.dir|gwsynthesis|synwork|node_modules|__pycache__|venv",
    re.IGNORECASE,
)
_NO_SOURCE = re.compile(
    r"\._.*|.*_(inst|tmpl?|(sim_)?netlist|(func|time)sim|rfs)\.\w+"
    r"|(blk_mem_gen|dist_mem_gen|fifo_generator)_v\d+_\d+\w*\.\w+"
    r"|(altera_mf|220model|altera_primitives|prim_sim|prim_syn|cells_sim|glbl)\.\w+",
    re.IGNORECASE,
)
"""Templates, netlists and vendors' simulation libraries."""
_COPY = frozenset(("old", "bak", "backup", "copy", "orig", "unused", "archive", "deprecated"))
_SIMULATION = frozenset(("tb", "testbench", "sim", "simulation", "verilator", "stub", "bb"))
_ASIDE_FOLDER = re.compile(r"(?i)tests?|tbs|sims|(test)?bench(es)?|formal|cocotb|build|te?mp")
"""Words that say so only as the whole name of a folder: vga_test.v may well be the top."""


def walk(folder: Path, out: Path | None = None) -> list[Path]:
    """The files under `folder`, the shallowest first, without build output and our own results.

    Links are followed, but never to a folder that was seen or that holds `folder`.
    """
    real = folder.resolve()
    seen = {real, *real.parents, *([out.resolve()] if out else [])}
    waiting, files, count = deque([(folder, 0)]), [], 0
    while waiting:
        here, depth = waiting.popleft()
        if depth > MAX_DEPTH:
            raise InputError(
                f"{folder} has folders more than {MAX_DEPTH} deep, such as {str(here)[:200]}; "
                "name the design's own folder, or its files"
            )
        entries = _entries(here, MAX_ENTRIES - count, must_open=not depth)
        if (count := count + len(entries)) > MAX_ENTRIES:
            raise InputError(
                f"{folder} holds more than {MAX_ENTRIES} files and folders; "
                "name the design's own folder, or its files"
            )
        if depth and LEDGER in entries:
            continue
        for path in (here / name for name in entries):
            if os.path.isfile(path):  # noqa: PTH113 (Path.is_file may raise)
                files.append(path)
            elif os.path.isdir(path) and not _BUILD_OUTPUT.fullmatch(path.name):  # noqa: PTH112
                if (real := path.resolve()) not in seen:
                    seen.add(real)
                    waiting.append((path, depth + 1))
    return files


def _entries(folder: Path, most: int, *, must_open: bool) -> list[str]:
    """The names in a folder, or `most` and one more."""
    try:
        with os.scandir(folder) as entries:
            return sorted(entry.name for _, entry in zip(range(most + 1), entries, strict=False))
    except OSError as error:
        if must_open:
            raise InputError(f"cannot read {folder}: {error.strerror}; check the path") from None
        return []


def suffix(path: Path | str) -> str:
    """How a file's name ends, in lower case."""
    return Path(path).suffix.lower()


def is_generated(path: Path) -> bool:
    """Whether a file has the name of a template, a netlist or a vendor's simulation library."""
    return bool(_NO_SOURCE.fullmatch(path.name))


def is_aside(path: Path, root: Path) -> bool:
    """Whether a file's path under `root` says that it is for simulation, or is an old copy."""
    below = Path(os.path.relpath(path, root))
    if any(map(_ASIDE_FOLDER.fullmatch, below.parent.parts)) or re.search(r"\(\d+\)", path.name):
        return True
    return not (_COPY | _SIMULATION).isdisjoint(words(str(below)))


def distance(one: Path, other: Path) -> int:
    """How many steps lead from the folder of one file to that of the other."""
    here, there = one.parts[:-1], other.parts[:-1]
    shared = itertools.takewhile(bool, map(operator.eq, here, there))
    return len(here) + len(there) - 2 * sum(shared)


def plain(path: Path) -> Path:
    """A path without `..` in its middle, unless a link gives that a meaning."""
    short = Path(os.path.normpath(path))
    return short if os.path.realpath(short) == os.path.realpath(path) else path
