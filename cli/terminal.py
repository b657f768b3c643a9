"""Progress and summaries for people. Progress goes to standard error, the rest to the output."""

import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from frontporch.models.finding import finding_text
from frontporch.tb.results.result import Result, Run

_STATUS = {"pass": 0, "fail": 1, "error": 2}
_SECONDS_BETWEEN_LINES = 3


def axis_text(timing: Mapping[str, Any], axis: str) -> str:
    """One axis of a timing object: `640/16/96/48 -`."""
    parts = (timing[f"{axis}_{part}"] for part in ("active", "front", "sync", "back"))
    return f"{'/'.join(map(str, parts))} {timing[f'{axis}_polarity']}"


class Terminal:
    """Shows a command's work, for use in a `with` statement. Its files are in `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._bar: Any = None
        self._last_line = -float("inf")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def progress(self, label: str, done: int, total: int) -> None:
        """A bar on a terminal; in a log, a line every few seconds."""
        if sys.stderr.isatty():
            if self._bar is None:
                from rich.console import Console
                from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

                columns = TextColumn("{task.description}", markup=False), BarColumn()
                self._bar = Progress(
                    *columns, TaskProgressColumn(), console=Console(stderr=True), transient=True
                )
                self._task = self._bar.add_task(label, total=None)
                self._bar.start()
            self._bar.update(self._task, description=label, completed=done, total=total or None)
        elif time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._last_line = time.monotonic()
            state = f"{100 * done // total} %" if done and total else "starting"
            print(f"{label}: {state}", file=sys.stderr)

    def show_run(self, run: Run, *, brief: bool = False) -> None:
        """The summary of one run; if `brief`, only its first line."""
        self._clear()
        how = f" under {run.simulator}" if run.simulator else ""
        verdict = "pass" if run.passed else "FAIL"
        print(f"{run.name}: {verdict}, {run.cycles_checked} cycles checked{how}")
        if brief:
            return
        rows = [("note", note) for note in run.notes]
        if timing := run.timing:
            clock = (
                f" at {timing['pixel_clock_hz'] / 1e6:g} MHz" if timing["pixel_clock_hz"] else ""
            )
            axes = f"h {axis_text(timing, 'h')}, v {axis_text(timing, 'v')}"
            axes += ", interlaced" * timing["interlaced"]
            rows.append(("timing", f"{run.mode or 'custom'}{clock}: {axes}"))
        for name, value in run.measurements.items():
            rows.append((name, f"{value:.5g}" if isinstance(value, float) else str(value)))
        rows += [("picture", str(self._folder / name)) for name in run.frames]
        if run.figures:
            first, *others = (self._folder / name for name in run.figures)
            beside = (path.name if path.parent == first.parent else str(path) for path in others)
            rows.append(("figures", ", ".join([str(first), *beside])))
        rows += [("waves", str(self._folder / name)) for name in run.waves]
        for name, text in rows:
            print(f"  {name:8} {text}")
        for finding in run.findings:
            print(finding_text(finding))
        if not run.passed and run.rerun:
            print(f"rerun: {run.rerun}")

    def conclude(self, result: Result) -> int:
        """Print the verdict and where the results are, and return the exit status."""
        files = [self._folder / name for name in ("result.json", "report.html")]
        print(f"{result.verdict.upper()}: {', '.join(str(f) for f in files if f.exists())}")
        return _STATUS[result.verdict]

    def _clear(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
