"""Runs benches and stores their result: what `frontporch sim` does."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..results.output import Renderer, recording
from ..results.result import Result, Run
from .bench import Settings, bench_names, find_bench
from .rig import Progress, Rig

MAIN_BENCH = "display"


def run_benches(
    benches: str | Sequence[str] = (),
    *,
    sim: str = "icarus",
    image: Path | str | None = None,
    mode: str | None = None,
    frames: int | None = None,
    seed: int = 1,
    parameters: Mapping[str, Any] | None = None,
    short: bool = False,
    waves: bool = False,
    transport: str | None = None,
    netlist: str | None = None,
    out: Path | str | None = None,
    reports: Mapping[str, Renderer] | None = None,
    on_progress: Progress | None = None,
    on_run: Callable[[Run], object] | None = None,
) -> Result:
    """Run the named benches. With no name, run `display` in full and a short pass of the others.

    A failed check is in the result; a run that cannot be made raises `FrontporchError`. Either
    way result.json is written to `out` if there is one, with `reports` rendered beside it.
    With `netlist`, `ice40` or `ecp5`, each core runs as Yosys synthesizes it for that family.
    """
    names = [benches] if isinstance(benches, str) else list(dict.fromkeys(benches))
    with recording(out, reports, inputs=[image] if image else []) as (result, output):
        common: dict[str, Any] = {"sim": sim, "seed": seed, "waves": waves, "transport": transport}
        common["netlist"] = netlist
        chosen = Settings(
            image=None if image is None else Path(image),
            mode=mode,
            frames=frames,
            parameters=parameters or {},
            short=short,
            **common,
        )
        plan = dict.fromkeys(names or [MAIN_BENCH], chosen)
        if not names:
            others = [name for name in bench_names() if name != MAIN_BENCH]
            plan |= dict.fromkeys(others, Settings(short=True, **common))
        rigs = [
            Rig(name, find_bench(name), settings, output=output, progress=on_progress)
            for name, settings in plan.items()
        ]
        for rig in rigs:
            result.runs.append(rig.execute())
            if on_run:
                on_run(rig.run)
    return result
