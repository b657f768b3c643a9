"""The folder that a command writes to. It never holds a stale verdict, nor loses a user's file."""

import contextlib
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from frontporch.models.errors import FrontporchError, InputError

from .files import replacing, write_atomically
from .ledger import LEDGER, REPORT_SUFFIXES, RESULT, Ledger, locked
from .result import Result

Renderer = Callable[[Result, Path], str]
"""Turns a result, whose pictures are in the given folder, into the text of a report."""


class Output:
    """Writes files under `folder`, and keeps a ledger there of those that it wrote.

    A file is ours while its content is as the ledger says. No other is replaced or removed. With
    no folder, nothing is written.
    """

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._ledger = Ledger(folder) if folder else None
        self._fresh: set[str] = set()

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
        if self.folder is None or self._ledger is None:
            return
        marks = self._ledger.marks
        for name in [name for name in marks if not (only_stale and name in self._fresh)]:
            if matches(path := self.folder / name):
                if self._is_ours(name):
                    path.unlink()
                    with contextlib.suppress(OSError):
                        path.parent.rmdir()
                del marks[name]
        write_atomically(self.folder / LEDGER, self._ledger.text())

    def _store(self, name: str, fill: Callable[[Path], object]) -> list[str]:
        if self.folder is None or self._ledger is None:
            return []
        self.claim(name)
        with replacing(self.folder / name) as draft:
            fill(draft)
            self._ledger.enter(name, draft)
        self._fresh.add(name)
        return [name]

    def _is_ours(self, name: str) -> bool:
        return self._ledger is not None and self._ledger.is_ours(name)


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
        output.write(RESULT, Result(error="the command did not finish").to_json())
        output.remove(lambda path: path.suffix in REPORT_SUFFIXES)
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
            output.write(RESULT, result.to_json())
            output.remove(lambda path: path.resolve() not in kept, only_stale=True)


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder))
        except BlockingIOError:
            raise InputError(
                f"another run is writing to {folder}; wait, or choose another folder with --out"
            ) from None
        except OSError as error:
            raise InputError(
                f"cannot use {folder} for results: {error.strerror}; "
                "choose another folder with --out"
            ) from None
        yield
