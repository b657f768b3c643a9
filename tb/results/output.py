"""The folder that a command writes to. It never holds a stale verdict, nor loses a user's file."""

import contextlib
import fcntl
import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from frontporch.models.errors import FrontporchError, InputError

from .files import replacing, write_atomically
from .result import Result

Renderer = Callable[[Result, Path], str]
"""Turns a result, whose pictures are in the given folder, into the text of a report."""

_LEDGER = ".frontporch-files.jsonl"
_RESULT = "result.json"


class Output:
    """Writes files under `folder`, and keeps a ledger there of those that it wrote.

    A file is ours while its content is as the ledger says. No other is replaced or removed. With
    no folder, nothing is written.
    """

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._ledger: dict[str, set[str]] = {}
        self._fresh: set[str] = set()
        if folder and (folder / _LEDGER).is_file():
            for line in (folder / _LEDGER).read_bytes().splitlines():
                with contextlib.suppress(ValueError, TypeError):
                    name, mark = json.loads(line)
                    if not Path(name).is_absolute() and ".." not in Path(name).parts:
                        self._ledger.setdefault(name, set()).add(mark)

    def claim(self, name: str) -> None:
        """Refuse now, and not after a long run, if somebody else's file has this name."""
        path = self.folder and self.folder / name
        if path and (path.exists() or path.is_symlink()) and not self._is_ours(name):
            raise InputError(
                f"{path} is in the way, and frontporch did not write it as it is now; "
                "move it, or choose another folder with --out"
            )

    def write(self, name: str, content: str | bytes) -> list[str]:
        """Store `content`. Returns the names written: `[name]`, or none without a folder."""
        data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
        return self._store(name, lambda draft: draft.write_bytes(data))

    def move(self, name: str, source: Path) -> list[str]:
        """Like `write`, for a file that may be too large to hold in memory."""
        return self._store(name, lambda draft: shutil.move(source, draft))

    def find(self, name: str) -> Path | None:
        """The file of that name, if there is one and it is ours."""
        return self.folder / name if self.folder and self._is_ours(name) else None

    def remove(self, matches: Callable[[Path], bool], *, only_stale: bool = False) -> None:
        """Remove the matching files of ours: all, or only those that an earlier command wrote."""
        if self.folder is None:
            return
        for name in [name for name in self._ledger if not (only_stale and name in self._fresh)]:
            if matches(path := self.folder / name):
                if self._is_ours(name):
                    path.unlink()
                    with contextlib.suppress(OSError):
                        path.parent.rmdir()
                del self._ledger[name]
        entries = [(name, mark) for name, marks in self._ledger.items() for mark in sorted(marks)]
        write_atomically(self.folder / _LEDGER, "".join(f"{json.dumps(e)}\n" for e in entries))

    def _store(self, name: str, fill: Callable[[Path], object]) -> list[str]:
        if self.folder is None:
            return []
        self.claim(name)
        with replacing(self.folder / name) as draft:
            fill(draft)
            mark = _mark(draft)
            # Entered first and in addition, so that the file is known whenever we are killed.
            with (self.folder / _LEDGER).open("a") as ledger:
                ledger.write(f"{json.dumps([name, mark])}\n")
        self._ledger[name] = {mark}
        self._fresh.add(name)
        return [name]

    def _is_ours(self, name: str) -> bool:
        assert self.folder
        path = self.folder / name
        return (
            path.is_file() and not path.is_symlink() and _mark(path) in self._ledger.get(name, ())
        )


def _mark(path: Path) -> str:
    """Tells one content from another. Of a huge wave file, the size and the start are enough."""
    with path.open("rb") as file:
        return f"{path.stat().st_size}:{hashlib.sha256(file.read(1 << 26)).hexdigest()[:32]}"


@contextlib.contextmanager
def recording(
    folder: Path | str | None,
    reports: Mapping[str, Renderer] | None = None,
    inputs: Iterable[Path | str] = (),
) -> Iterator[tuple[Result, Output]]:
    """A result to add runs to, which is stored in `folder` however the `with` block ends.

    Until then result.json says `error`, so a command that is killed leaves no pass behind.
    `reports` are further files to render, by name. `inputs` are kept even if they are stale.
    """
    result, reports = Result(), reports or {}
    if folder is None:
        yield result, Output(None)
        return
    folder = Path(folder)
    kept = {Path(path).resolve() for path in inputs}
    with _locked(folder):
        output = Output(folder)
        output.write(_RESULT, Result(error="the command did not finish").to_json())
        output.remove(lambda path: path.suffix in (".xml", ".html"))
        for name in reports:
            output.claim(name)
        try:
            yield result, output
        except BaseException as error:
            result.error = str(error) if isinstance(error, FrontporchError) else repr(error)
            raise
        finally:
            for name, render in reports.items():
                output.write(name, render(result, folder))
            output.write(_RESULT, result.to_json())
            output.remove(lambda path: path.resolve() not in kept, only_stale=True)


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise InputError(
            f"cannot use {folder} for results: {error.strerror}; choose another folder with --out"
        ) from None
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another run is writing to {folder}; wait, or choose another folder with --out"
            ) from None
        except OSError:
            pass  # Some network file systems cannot lock a folder.
        yield
    finally:
        os.close(handle)
