"""Progress and summaries for people. Progress goes to standard error, the rest to the output."""

import sys
import time
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, Self

from frontporch.models.finding import finding_text
from frontporch.tb.results.result import Result, Run

_STATUS = {"pass": 0, "fail": 1, "error": 2}
_SECONDS_BETWEEN_LINES = 3


_SAID_BY_THE_SUMMARY = ("custom-mode", "assumed-timing", "vsync-alignment")
"""Rules whose notes say no more than the lines above them, or are of no account in a pass."""


def axis_text(timing: Mapping[str, Any], axis: str, assumed: Collection[str] = ()) -> str:
    """One axis of a timing object: `640/16/96/48 -`. An assumed figure has a star."""
    keys = (f"{axis}_{part}" for part in ("active", "front", "sync", "back", "polarity"))
    *counts, polarity = (f"{timing[key]}{'*' if key in assumed else ''}" for key in keys)
    return f"{'/'.join(counts)} {polarity}"


def _timing_text(run: Run, timing: Mapping[str, Any]) -> str:
    text = run.mode or "custom"
    if hz := timing["pixel_clock_hz"]:
        text += f" at {hz / 1e6:g}{'*' if 'pixel_clock_hz' in run.assumed else ''} MHz"
    text += f": h {axis_text(timing, 'h', run.assumed)}, v {axis_text(timing, 'v', run.assumed)}"
    return f"{text}, interlaced" if timing["interlaced"] else text


def _rates_text(rates: Mapping[str, float]) -> str:
    units = {"line_hz": (1e3, "kHz lines"), "frame_hz": (1, "frames a second")}
    return ", ".join(f"{hz / units[name][0]:.5g} {units[name][1]}" for name, hz in rates.items())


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
            state = f": {100 * done // total} %" if done and total else " ..."
            print(f"{label}{state}", file=sys.stderr)

    def show_run(self, run: Run, *, brief: bool = False, verbose: bool = True) -> None:
        """The summary of one run; if `brief`, only its first line.

        Unless `verbose`, a run that passed leaves its notes to the report.
        """
        self._clear()
        how = f" under {run.simulator}" if run.simulator else ""
        verdict = "pass" if run.passed else "FAIL"
        print(f"{run.name}: {verdict}, {run.cycles_checked} cycles checked{how}")
        if brief:
            return
        in_full = verbose or not run.passed
        for name, text in self._rows(run, in_full):
            print(f"  {name:8} {text}")
        for finding in run.findings:
            if verbose or finding.severity != "note":
                print(finding_text(finding))
            elif finding.rule not in _SAID_BY_THE_SUMMARY:
                print(finding_text(finding).partition("\n")[0])
        if not run.passed and run.rerun:
            print(f"rerun: {run.rerun}")

    def _rows(self, run: Run, in_full: bool) -> Iterator[tuple[str, str]]:
        if in_full:
            yield from (("note", note) for note in run.notes)
        elif run.pins:
            yield "pins", run.pins
        timing = [_timing_text(run, run.timing)] if run.timing else []
        if text := "; ".join(filter(None, [*timing, _rates_text(run.rates)])):
            yield "timing", text
        is_starred = run.timing and run.timing.keys() & set(run.assumed)
        if run.assumptions or is_starred:
            yield (
                "assumed*" if is_starred else "assumed",
                "; ".join(run.assumptions) or "as the mode has them",
            )
        for name, value in run.measurements.items():
            yield name, f"{value:.5g}" if isinstance(value, float) else str(value)
        for name, files in (
            ("picture", run.frames),
            ("figures", run.figures),
            ("waves", run.waves),
        ):
            if files:
                first, *others = (self._folder / file for file in files)
                beside = (
                    path.name if path.parent == first.parent else str(path) for path in others
                )
                yield name, ", ".join([str(first), *beside])

    def conclude(self, result: Result) -> int:
        """Print the verdict and where the results are, and return the exit status."""
        files = [self._folder / name for name in ("result.json", "report.html")]
        print(f"{result.verdict.upper()}: {', '.join(str(f) for f in files if f.exists())}")
        return _STATUS[result.verdict]

    def _clear(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None
