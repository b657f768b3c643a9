"""The folder in which a design runs, and the files that it asks for.

The design is only ever given a link. For reading, it leads to the user's file or to a memory's
image; for writing, it leads into this folder, whatever path the design named.
"""

import contextlib
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from frontporch.models.errors import InputError
from frontporch.models.finding import Finding, Rule

from ..results.output import Output
from .cells.remarks import cell_around
from .files import read_text
from .init_files import init_image
from .memory import Span, memory_image
from .search import Finder
from .survey import Survey
from .tasks import ANSWERS, INIT_FILE, LOADS, Site
from .tree import as_text

DATA_FILE = Rule(
    "design-data-file",
    "A file that the design reads is there, and all that it holds fits the memory.",
    None,
    "warning",
)

MAX_WRITTEN_BYTES = 1 << 28
MAX_WRITTEN_FILES = 1000
_NO_FILE = ("", "none")
"""Names that a module's parameter has, by custom, when its memory is not to be loaded."""
_LONGEST_NAME = 200
_CELLS_MEMORY = "frontporch_ram"


class Sandbox:
    """Answers a design's requests for files. It lasts until `stack` is closed."""

    def __init__(self, finder: Finder, survey: Survey, stack: contextlib.ExitStack) -> None:
        self._finder, self._survey = finder, survey
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="frontporch-")))
        self.folder = scratch / "design"
        self.folder.mkdir()
        os.mkfifo(self.folder / ANSWERS)
        self._answers = stack.enter_context((self.folder / ANSWERS).open("r+b", buffering=0))
        self._links: dict[Path, int] = {}
        self._images: dict[str, Path] = {}
        self._written: dict[str, Path] = {}
        self._names: set[str] = set()
        self.notes: dict[str, None] = {}
        self.findings: dict[Finding, None] = {}

    def serve(self, site: Site, fields: Sequence[bytes]) -> None:
        """Answer the request in a record, for which the simulator is waiting."""
        scope, name = os.fsdecode(fields[0]), _file_name(fields[1], is_hex=site.is_hex)
        details = [field.decode(errors="replace").strip("\0 ") for field in fields[2:]]
        if site.is_vendors:
            site = self._at_the_cell(site, scope, name)
            target = self._load(site, name, self._find_for_vendor(site, scope, name), details)
        elif site.task in LOADS:
            target = self._load(site, name, self._find(site, scope, name), details)
        elif site.task == "$fopen" and details and details[0] in ("r", "rb"):
            target = self._find(site, scope, name) or self.folder.parent / "missing"
            if not target.exists():
                self._warn(f"{site}: $fopen finds no file {name[:200]!r} to read")
        else:
            keeps_contents = bool(details) and details[0].startswith(("r", "a"))
            target = self._writable(name, self._find(site, scope, name) if keeps_contents else None)
        if target not in self._links:
            self._links[target] = len(self._links)
            (self.folder.parent / str(self._links[target])).symlink_to(target.absolute())
        self._answers.write(b"%d\n" % self._links[target])

    def trim(self) -> None:
        """Cut the design's files short where they have grown past the limit."""
        room = MAX_WRITTEN_BYTES
        for path in dict.fromkeys(self._written.values()):
            size = path.stat().st_size if path.exists() else 0
            if size > room:
                os.truncate(path, room)
                limit = MAX_WRITTEN_BYTES >> 20
                self.notes[f"{path.name} is cut off: a design may write {limit} MB in all"] = None
            room = max(0, room - size)

    def keep(self, output: Output, folder: str) -> None:
        """Move what the design wrote under `folder` of the output. It must have stopped."""
        self.trim()
        files = sorted(p for p in self.folder.iterdir() if p.is_file() and not p.is_symlink())
        if files:
            kept = [output.move(f"{folder}/{path.name}", path) for path in files]
            names = ", ".join(path.name for path in files[:3]) + (", ..." if files[3:] else "")
            where = f"see {output.folder}/{folder}" if any(kept) else "with no --out none is kept"
            self.notes[f"the design wrote {names}; {where}"] = None

    def _warn(self, message: str) -> None:
        self.findings[DATA_FILE.broken(message)] = None

    def _find(self, site: Site, scope: str, name: str) -> Path | None:
        if own := self._written.get(os.path.normpath(name)):
            return own
        is_literal = re.fullmatch(r'"[^"]*"', site.text)
        named_in = [] if is_literal else self._survey.files_that_pass(name, scope)
        beside = [Path(file).parent for file in (*named_in, site.file)]
        return self._finder.find(name, *beside, self.folder)

    def _at_the_cell(self, site: Site, scope: str, name: str) -> Site:
        """For a load within a cell's model, the place where the user made that cell."""
        parsed = self._survey.parsed
        memories = [
            instance
            for instance in self._survey.wiring.instances
            if instance.definition.name == _CELLS_MEMORY
            and _file_name(as_text(instance.body.find("FILE").value).encode(), is_hex=False) == name
        ]
        if site.task == INIT_FILE or not memories:
            return site
        path = f"{parsed.name}.{scope.rpartition('.dut.dut.')[2]}."
        memory = max(memories, key=lambda one: path.startswith(f"{one.hierarchicalPath}."))
        file, line = parsed.place(cell_around(parsed, memory).location)
        return replace(site, file=file, line=line)

    def _find_for_vendor(self, site: Site, scope: str, name: str) -> Path | None:
        """A wizard writes a path from where the file was then, so its last part is tried too."""
        if found := self._find(site, scope, name):
            return found
        if found := self._find(site, scope, name.rpartition("/")[2]):
            self.notes[f"there is no {name}, so {found} is read for it"] = None
        return found

    def _load(self, site: Site, name: str, file: Path | None, numbers: Sequence[str]) -> Path:
        span = _span(site, numbers) if numbers else None
        if file:
            text = read_text(file, "write it as hexadecimal words, or read it with $fread")
            try:
                if site.is_vendors and span:
                    image, notes, warnings = init_image(text, str(file), span)
                else:
                    image, notes, warnings = memory_image(text, str(file), LOADS[site.task], span)
            except InputError as error:
                what = "memory" if site.is_vendors else site.task
                raise InputError(f"{error} (the {what} is at {site})") from None
            self.notes |= dict.fromkeys(notes)
            for warning in warnings:
                self._warn(warning)
        elif name.lower() in _NO_FILE:
            image = f"@{span.first if span else 0:x}\n"
        else:
            raise InputError(
                f"{site}: there is no file {name[:200]!r} to load the memory from; "
                "put it beside that source, or pass its folder with -I"
            )
        if image not in self._images:
            self._images[image] = self.folder.parent / f"image {len(self._images)}"
            self._images[image].write_text(image)
        return self._images[image]

    def _writable(self, name: str, original: Path | None) -> Path:
        """The design's own file for `name`, which starts as a copy of `original`."""
        key = os.path.normpath(name)
        if key not in self._written:
            if len(self._written) == MAX_WRITTEN_FILES:
                self.notes[f"only the design's first {MAX_WRITTEN_FILES} files are kept"] = None
                return Path(os.devnull)
            last = os.fsencode(key.rpartition("/")[2].lstrip(".") or "unnamed")[-_LONGEST_NAME:]
            unique = last.decode(errors="ignore")
            while unique in self._names:
                unique = f"{len(self._written)}-{unique}"
            self._names.add(unique)
            self._written[key] = self.folder / unique
            if original and original != self._written[key]:
                shutil.copyfile(original, self._written[key])
        return self._written[key]


def _file_name(field: bytes, *, is_hex: bool) -> str:
    if is_hex:
        digits = re.sub(rb"[^0-9a-f]", b"0", field).decode()
        field = bytes.fromhex(digits.zfill(len(digits) + len(digits) % 2))
    else:  # Icarus 11 leaves these codes in a string variable.
        field = re.sub(rb"\\([0-3][0-7]{2})", lambda code: bytes([int(code[1], 8)]), field)
    return os.fsdecode(field.replace(b"\0", b"")).strip().replace("\\", "/")


def _span(site: Site, numbers: Sequence[str]) -> Span:
    """From a word's bits, the memory's bounds, and the first and last address if they are given."""
    width, low, high, *given = (int(n) if n.lstrip("-").isdigit() else -1 for n in numbers)
    for address in given:
        if not low <= address <= high:
            raise InputError(
                f"{site}: {site.task} names the address {address}, and the memory has "
                f"{low} to {high}; keep within those"
            )
    return Span(given[0] if given else low, given[1] if given[1:] else high, width)
