"""Plans a sweep, keeps its finished cases so that it can resume, and merges them."""

import contextlib
import hashlib
import itertools
import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from frontporch.models.errors import FrontporchError, InputError, in_range
from frontporch.models.video import load_picture, parse_mode
from frontporch.rtl.catalog import read_parameters

from ..bench.bench import Settings, find_bench
from ..bench.rig import Progress
from ..results.output import Renderer, recording
from ..results.result import Result, Run
from .case import Case, code_mark
from .workers import on_cluster, on_processes

MAX_CASES = 100_000
_JOURNAL = "unfinished-sweep"


def run_sweep(
    bench: str,
    *,
    seeds: Sequence[int] = (1,),
    modes: Sequence[str] = (),
    sims: Sequence[str] = ("icarus",),
    parameters: Mapping[str, Sequence[Any]] | None = None,
    image: Path | str | None = None,
    frames: int | None = None,
    short: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: Path | str | None = None,
    reports: Mapping[str, Renderer] | None = None,
    on_progress: Progress | None = None,
    on_run: Callable[[Run], object] | None = None,
) -> Result:
    """Run `bench` for every combination of seed, mode, simulator and parameter values.

    Cases run on `jobs` local processes (one a core by default), or on the Dask cluster whose
    `scheduler` is given. Until the sweep is complete its finished cases are kept in `out`, and a
    later sweep of the same code takes them from there. The runs are in the order of the cases.
    """
    journal = [] if out is None else list(Path(out, _JOURNAL).glob("*.json"))
    with recording(out, reports, inputs=[*journal, *([image] if image else [])]) as (
        result,
        output,
    ):
        common = Settings(image=Path(image) if image else None, frames=frames, short=short)
        cases = _plan(bench, common, seeds, modes, sims, parameters or {})
        picture = None
        if image:
            load_picture(image)
            picture = Path(image).read_bytes()
        if scheduler is not None and jobs is not None:
            raise InputError("--jobs is for local processes; leave it out with --scheduler")
        jobs = (os.cpu_count() or 1) if jobs is None else in_range("jobs", jobs, 1, 1024)

        shared = hashlib.sha256(code_mark().encode() + (picture or b"")).digest()
        entries = {case.command: _entry(shared, case) for case in cases}
        done = {
            command: Result.load(path)
            for command, name in entries.items()
            if (path := output.find(name))
        }
        label = f"{bench}, {len(cases)} cases" + (f" ({len(done)} resumed)" if done else "")

        def announce(outcome: Result) -> None:
            if on_run:
                for run in outcome.runs:
                    on_run(run)
            if on_progress:
                on_progress(label, len(done), len(cases))

        announce(Result(runs=[run for outcome in done.values() for run in outcome.runs]))
        left = [case for case in cases if case.command not in done]
        if scheduler is None:
            finished = on_processes(left, picture, jobs)
        else:
            finished = on_cluster(left, picture, scheduler)
        try:
            with contextlib.closing(finished):
                for case, outcome in finished:
                    if outcome.error is None:
                        output.write(entries[case.command], outcome.to_json())
                    done[case.command] = outcome
                    announce(outcome)
        finally:
            result.runs = [
                run for command in entries if command in done for run in done[command].runs
            ]

        errors = [(command, done[command].error) for command in entries if done[command].error]
        if errors:
            listed = "".join(f"\n{command}\n  {error}" for command, error in errors[:5])
            raise FrontporchError(f"{len(errors)} of {len(cases)} cases could not be run:{listed}")
        output.remove(lambda path: path.parent.name == _JOURNAL)
    return result


def _entry(shared: bytes, case: Case) -> str:
    """The name of the file that keeps a finished case."""
    return f"{_JOURNAL}/{hashlib.sha256(shared + os.fsencode(case.command)).hexdigest()[:32]}.json"


def _plan(
    bench: str,
    common: Settings,
    seeds: Sequence[int],
    modes: Sequence[str],
    sims: Sequence[str],
    parameters: Mapping[str, Sequence[Any]],
) -> list[Case]:
    """Every combination once, with all that can be checked here checked."""
    axes: list[Sequence[Any]] = [sims, modes or [None], *parameters.values(), seeds]
    if any(isinstance(axis, str) for axis in axes):
        raise InputError("each axis of a sweep is a list of values; put a single one in a list")
    in_range("the number of cases", math.prod(map(len, axes)), 1, MAX_CASES)
    defaults = dict(find_bench(bench).parameters)
    for name, values in parameters.items():
        for value in values:
            read_parameters(bench, defaults, {name: value})
    for text in modes:
        parse_mode(text)
    cases = (
        Case(
            bench,
            replace(
                common,
                sim=sim,
                mode=mode,
                seed=seed,
                parameters=dict(zip(parameters, values, strict=True)),
            ),
            code_mark(),
        )
        for sim, mode, *values, seed in itertools.product(*axes)
    )
    return list({case.command: case for case in cases}.values())
