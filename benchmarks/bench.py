"""Times a real bench, with all its checking on, and takes a sample of what it simulates."""

import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from frontporch.models import Block, FrontporchError
from frontporch.rtl import Core
from frontporch.tb import run_benches
from frontporch.tb.bench.bench import Settings, find_bench
from frontporch.tb.bench.rig import Rig
from frontporch.tb.sim import Design

MODE = "640x480@60"


@dataclass(frozen=True)
class Workload:
    """A design, and the stimulus with which its bench sends one frame through it."""

    design: Design
    stimulus: Block


def workload(bench: str) -> Workload:
    """The workload of the bench's first comparison, which is the one that carries the picture."""

    class Sampled(Exception):
        pass

    class Sampler(Rig):
        def compare(self, core: Core, model: Any, stimulus: Iterable[Block], **_: Any) -> None:
            names = [port.name for port in core.ports() if port.is_input]
            raise Sampled(
                Workload(self.design(core), Block.join(b.select(*names) for b in stimulus))
            )

    try:
        Sampler(bench, find_bench(bench), Settings(mode=MODE)).execute()
    except Sampled as sampled:
        found: Workload = sampled.args[0]
        return found
    raise FrontporchError(f"the bench {bench} compares nothing")


def bench_rate(bench: str, sim: str, frames: int) -> float:
    """Cycles a second, from the first block of the bench's longest comparison to its last."""
    marks = defaultdict(list)

    def note(label: str, done: int, total: int) -> None:
        if done:
            marks[label].append((done, time.perf_counter()))

    with tempfile.TemporaryDirectory() as out:
        result = run_benches(bench, sim=sim, mode=MODE, frames=frames, out=out, on_progress=note)
    if result.verdict != "pass":
        raise FrontporchError(f"the bench {bench} fails under {sim}, so its speed means nothing")
    (first, start), *_, (last, stop) = max(marks.values(), key=len)
    return (last - first) / (stop - start)


def command_cost(*arguments: str, environment: dict[str, str] | None = None) -> tuple[float, float]:
    """The seconds that `frontporch sim ARGUMENTS` takes, and its largest process in megabytes."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "frontporch.cli", "sim", *arguments, "--out", out]
        start = time.perf_counter()
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, env=environment, stdout=quiet, stderr=quiet) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise FrontporchError(f"frontporch sim {' '.join(arguments)} failed; run it to see why")
        unit = 1e6 if sys.platform == "darwin" else 1e3
        return time.perf_counter() - start, usage.ru_maxrss / unit
