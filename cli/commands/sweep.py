"""Run a bench over seeds, modes and parameters, on local processes or a Dask cluster.

Every combination is one case. After an interruption, the same command resumes.
"""

import argparse
import re
from collections.abc import Iterable

from frontporch.models.errors import InputError

from ..options import add_output, add_stimulus, assignments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bench", metavar="BENCH", help="`frontporch list` shows them")
    parser.add_argument("--seeds", default="1", metavar="S", help="20 (1 to 20), 5-9 or 3,7,10-12")
    parser.add_argument("--mode", action="append", default=[], metavar="M", help="may be repeated")
    parser.add_argument("--sim", action="append", metavar="S", help="may be repeated")
    parser.add_argument(
        "-p",
        "--parameter",
        action="append",
        default=[],
        metavar="NAME=A,B",
        help="the values of one of the bench's parameters; may be repeated",
    )
    add_stimulus(parser)
    parser.add_argument("--jobs", type=int, metavar="N", help="processes; default: one a core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on")
    add_output(parser)


def run(options: argparse.Namespace) -> int:
    from frontporch.tb import Run
    from frontporch.tb.sweep import run_sweep

    from ..report import REPORTS
    from ..terminal import Terminal

    def show_failure(run: Run) -> None:
        if not run.passed:
            terminal.show_run(run)

    with Terminal(options.out) as terminal:
        result = run_sweep(
            options.bench,
            seeds=parse_seeds(options.seeds),
            modes=options.mode,
            sims=options.sim or ["icarus"],
            parameters=_values(options.parameter),
            image=options.image,
            frames=options.frames,
            short=options.short,
            jobs=options.jobs,
            scheduler=options.scheduler,
            out=options.out,
            reports=REPORTS,
            on_progress=terminal.progress,
            on_run=show_failure,
        )
    passed = sum(run.passed for run in result.runs)
    cycles = sum(run.cycles_checked for run in result.runs)
    print(f"{options.bench}: {passed} of {len(result.runs)} cases passed, {cycles} cycles checked")
    for group, bins in result.coverage.items():
        empty = [name for name, hits in bins.items() if not hits]
        missed = f"; not hit: {', '.join(empty)}" if empty else ""
        print(f"  {group}: {len(bins) - len(empty)} of {len(bins)} bins{missed}")
    return terminal.conclude(result)


def parse_seeds(text: str) -> list[int]:
    """The seeds that `--seeds` names. A lone number is a count."""
    from frontporch.tb.sweep.sweep import MAX_CASES

    seeds: list[int] = []
    for part in text.split(","):
        span = re.fullmatch(r"\s*([0-9]{1,18})(?:-([0-9]{1,18}))?\s*", part)
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (1, 0)
        if span and not span[2] and "," not in text:
            first = 1
        if not 0 <= last - first < MAX_CASES - len(seeds):
            raise InputError(
                f"cannot use --seeds {text!r}; give a count (20), a range (5-9) or a list "
                f"(3,7,10-12), of 1 to {MAX_CASES} seeds"
            )
        seeds += range(first, last + 1)
    return seeds


def _values(texts: Iterable[str]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for text in texts:
        ((name, listed),) = assignments("-p", [text]).items()
        # A value that is itself a list of settings, such as a=1,b=2, stays whole.
        values.setdefault(name, []).extend([listed] if "=" in listed else listed.split(","))
    return values
