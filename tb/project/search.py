"""Finds the file that a source names, as it may have been written on another machine."""

import contextlib
import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path


class Finder:
    """Looks beside the source that names a file, and then in `folders`."""

    def __init__(self, folders: Iterable[Path], notes: dict[str, str]) -> None:
        self.folders = list(dict.fromkeys(folders))
        self.notes = notes
        """For each name that was not found as it is written, what was taken for it."""

    def find(self, name: str, *beside: Path) -> Path | None:
        """The file, if there is one. Backslashes part folders, as they do on Windows.

        Failing the very name, it may have other letter case. An absolute path that leads nowhere
        is its author's, and is tried with fewer and fewer of its folders.
        """
        plain, folders = name.replace("\\", "/"), [*beside, *self.folders]
        for folder in folders:
            if os.path.isfile(folder / plain):  # noqa: PTH113 (Path.is_file may raise)
                return folder / plain
        parts = Path(plain).parts
        is_absolute = re.match(r"([A-Za-z]:)?/", plain)
        for skipped in range(len(parts) if is_absolute else 1):
            for folder in folders:
                if found := _in_any_case(folder, parts[skipped:]):
                    self.notes[name] = f"there is no {name}, so {found} is read for it"
                    return found
        return None


def _in_any_case(path: Path, parts: Iterable[str]) -> Path | None:
    with contextlib.suppress(OSError, ValueError):
        for part in parts:
            if not (path / part).exists():
                [part] = (one.name for one in path.iterdir() if _folded(one.name) == _folded(part))
            path /= part
        return path if path.is_file() else None
    return None


def _folded(name: str) -> str:
    """macOS stores an accent apart from its letter, and neither it nor Windows minds case."""
    return unicodedata.normalize("NFC", name).casefold()
