"""Finds the file that a source names, as it may have been written on another machine."""

import contextlib
import filecmp
import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

_LONGEST_PATH = 4096


class Finder:
    """Looks beside the source that names a file, then in `folders`, and last `elsewhere`."""

    def __init__(
        self, folders: Iterable[Path], notes: dict[str, str], elsewhere: Iterable[Path] = ()
    ) -> None:
        self._elsewhere: dict[str, list[Path]] = {}
        for path in elsewhere:
            self._elsewhere.setdefault(_folded(path.name), []).append(path)
        self.folders = list(dict.fromkeys(folders))
        self.notes = notes
        """For each name that was not found as it is written, what was taken for it."""

    def find(self, name: str, *beside: Path) -> Path | None:
        """The file, if there is one. Backslashes part folders, as they do on Windows.

        Failing the very name, it may have other letter case. A path that leads nowhere from the
        root or from `..` is its author's, and is tried with fewer and fewer of its folders.
        """
        if len(name) > _LONGEST_PATH:
            return None
        plain, folders = name.replace("\\", "/"), [*beside, *self.folders]
        for folder in folders:
            if os.path.isfile(folder / plain):  # noqa: PTH113 (Path.is_file may raise)
                return folder / plain
        parts = Path(plain).parts
        is_foreign = re.match(r"([A-Za-z]:|\.\.)?/", plain)
        tails = (parts[skipped:] for skipped in range(len(parts) if is_foreign else 1))
        near = (_in_any_case(folder, tail) for tail in tails for folder in folders)
        found = next((path for path in near if path and os.path.isfile(path)), None)  # noqa: PTH113
        if found := found or self._by_name(parts):
            self.notes[name] = f"there is no {name}, so {found} is read for it"
        return found

    def find_folder(self, name: str, beside: Path) -> Path | None:
        """The folder, in any letter case, if there is one."""
        found = _in_any_case(beside, Path(name.replace("\\", "/")).parts)
        return found if found and os.path.isdir(found) else None  # noqa: PTH112

    def _by_name(self, parts: tuple[str, ...]) -> Path | None:
        """The file whose path ends most like `parts`. Several that differ are not chosen among."""
        found = self._elsewhere.get(_folded(parts[-1]), []) if parts else []
        for count in range(2, len(parts) + 1):
            folder = _folded(parts[-count])
            if not (
                closer := [p for p in found if _folded("".join(p.parts[-count:][:1])) == folder]
            ):
                break
            found = closer
        with contextlib.suppress(OSError):
            if found and all(filecmp.cmp(found[0], other, shallow=False) for other in found[1:]):
                return found[0]
        return None


def _in_any_case(path: Path, parts: Iterable[str]) -> Path | None:
    with contextlib.suppress(OSError, ValueError):
        for part in parts:
            if not (path / part).exists():
                [part] = (one.name for one in path.iterdir() if _folded(one.name) == _folded(part))
            path /= part
        return path
    return None


def _folded(name: str) -> str:
    """macOS stores an accent apart from its letter, and neither it nor Windows minds case."""
    return unicodedata.normalize("NFC", name).casefold()
