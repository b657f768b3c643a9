"""The ledger of the files that we wrote in an output folder, and the taking back of an old pass.

scripts/bootstrap.py runs this file before anything is installed, perhaps under an old Python. So
it uses the standard library alone, and imports nothing of frontporch.
"""

from __future__ import annotations

import contextlib
import fcntl
import hashlib
import json
import os
from collections.abc import Iterator
from pathlib import Path

LEDGER = ".frontporch-files.jsonl"
RESULT = "result.json"
REPORT_SUFFIXES = (".xml", ".html")


class Ledger:
    """`marks` has, for each file's name, the contents that we gave it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.marks: dict[str, set[str]] = {}
        if (folder / LEDGER).is_file():
            for line in (folder / LEDGER).read_bytes().splitlines():
                with contextlib.suppress(ValueError, TypeError):
                    name, mark = json.loads(line)
                    if not Path(name).is_absolute() and ".." not in Path(name).parts:
                        self.marks.setdefault(name, set()).add(mark)

    def is_ours(self, name: str) -> bool:
        """Whether there is such a file, and its content is as we wrote it."""
        path = self._folder / name
        return path.is_file() and not path.is_symlink() and _mark(path) in self.marks.get(name, ())

    def enter(self, name: str, draft: Path) -> None:
        """Note that `draft` is about to become the file `name`.

        The old entry stays in the stored ledger, so the file is known whenever we are killed.
        """
        mark = _mark(draft)
        with (self._folder / LEDGER).open("a") as ledger:
            ledger.write(f"{json.dumps([name, mark])}\n")
        self.marks[name] = {mark}

    def text(self) -> str:
        """The ledger as it is stored."""
        entries = [(name, mark) for name, marks in self.marks.items() for mark in sorted(marks)]
        return "".join(f"{json.dumps(entry)}\n" for entry in entries)


def _mark(path: Path) -> str:
    """Tells one content from another. Of a huge wave file, the size and the start are enough."""
    with path.open("rb") as file:
        return f"{path.stat().st_size}:{hashlib.sha256(file.read(1 << 26)).hexdigest()[:32]}"


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other commands out of `folder`. Raises `BlockingIOError` if one is in it."""
    handle = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise
        except OSError:
            pass  # Some network file systems cannot lock a folder.
        yield
    finally:
        os.close(handle)


def withdraw_pass(folder: Path, why: str) -> None:
    """Make a passing result.json in `folder` say `error` and `why`, and remove its reports.

    This is for a command that fails outside `recording`. It makes no folder, touches only files
    of ours, and leaves alone a folder that another command is writing to.
    """
    if not os.path.isfile(folder / LEDGER):  # noqa: PTH113 (Path.is_file raises on a long name)
        return
    with contextlib.suppress(BlockingIOError), locked(folder):
        ledger = Ledger(folder)
        stored = json.loads((folder / RESULT).read_bytes()) if ledger.is_ours(RESULT) else None
        if stored and stored["verdict"] != "pass":
            return
        for name in ledger.marks:
            if name.endswith(REPORT_SUFFIXES) and ledger.is_ours(name):
                (folder / name).unlink()
        if stored:
            content = {"format": stored["format"], "verdict": "error", "error": why, "runs": []}
            draft = folder / f".{os.urandom(8).hex()}.part"
            try:
                draft.write_text(json.dumps(content, indent=1) + "\n")
                ledger.enter(RESULT, draft)
                draft.replace(folder / RESULT)
            except OSError:
                (folder / RESULT).unlink()  # On a full disk, no result is better than a stale one.
                draft.unlink(missing_ok=True)
