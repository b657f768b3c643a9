"""Child processes that never outlive their use, whatever ends it."""

import contextlib
import os
import shutil
import signal
import subprocess
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from frontporch.models.errors import FrontporchError

Command = Sequence[str | Path]

_running: set[subprocess.Popen[bytes]] = set()


class ToolError(FrontporchError):
    """An outside tool failed. `output` is what it printed."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(message)
        self.output = output


class CompileError(ToolError):
    """A simulator refused a design's text."""


@cache
def _die_with_parent() -> tuple[str, ...]:
    """A prefix that has Linux end a child even when this process is killed outright."""
    prefix = ("setpriv", "--pdeathsig", "KILL")
    if shutil.which(prefix[0]):
        if subprocess.run([*prefix, "true"], capture_output=True, check=False).returncode == 0:
            return prefix
    return ()


@contextlib.contextmanager
def started(command: Command, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Start `command`, and on leaving kill it along with all that it started."""
    with subprocess.Popen(
        [*_die_with_parent(), *command],
        stdin=subprocess.DEVNULL,
        stderr=subprocess.STDOUT,
        start_new_session=True,
        **options,
    ) as process:
        _running.add(process)
        try:
            yield process
        finally:
            _running.discard(process)
            _kill(process)


def kill_all() -> None:
    """Kill every child, so that the threads which wait on them can end."""
    for process in list(_running):
        _kill(process)


def _kill(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)


def run_tool(
    command: Command, *, doing: str, timeout_s: float = 900, fails: type = ToolError, **options: Any
) -> bytes:
    """Run `command` to its end and return what it printed. `doing` names the job in errors."""
    with started(command, stdout=subprocess.PIPE, **options) as process:
        try:
            output, _ = process.communicate(timeout=timeout_s)
        except subprocess.TimeoutExpired:
            raise ToolError(f"{doing} did not finish within {timeout_s:g} s") from None
    if process.returncode:
        text = output.decode(errors="replace").strip()
        shown = "\n".join(line[:300] for line in text.splitlines()[:30])
        raise fails(f"{doing} failed ({ending(process.returncode)}):\n{shown}", text)
    return output


def ending(status: int) -> str:
    """How a process ended, in words."""
    return f"exit status {status}" if status >= 0 else signal.strsignal(-status) or "a signal"


def log_tail(log: Path, lines: int = 15) -> str:
    """The end of a log of any size."""
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 200 * lines))
        return "\n".join(file.read().decode(errors="replace").strip().splitlines()[-lines:])
