"""Runs cocotb code that drives a design's pins itself. Running no test is never a pass."""

import os
import pickle
import subprocess
import tempfile
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from xml.etree import ElementTree

from frontporch.models.errors import FrontporchError, InputError

from .design import Design
from .launch import cocotb_launch
from .process import ToolError, ending, log_tail, started

__all__ = ["CocotbFailure", "run_cocotb"]

T = TypeVar("T")


class CocotbFailure(AssertionError):
    """A cocotb test failed. The message has the end of the simulator's log."""


def run_cocotb(
    design: Design,
    tests: Path | str,
    *,
    sim: str = "icarus",
    seed: int = 1,
    on_waves: Callable[[Path], object] | None = None,
    timeout_s: float = 600,
) -> int:
    """Run the cocotb tests in the Python file `tests`, and return how many passed.

    Raises `CocotbFailure` if one fails, and `FrontporchError` if the build fails, the simulator
    crashes or runs past `timeout_s`, or no test runs. `on_waves` is as for `Simulation`.
    """
    file = Path(tests).absolute()
    if not file.is_file():
        raise InputError(f"there is no file {str(tests)!r}; name the one with the cocotb tests")
    with tempfile.TemporaryDirectory(prefix="frontporch-") as scratch:
        job = _Job(design, sim, Path(scratch), seed, on_waves, timeout_s)
        return job.run(file.stem, search_first=file.parent)


def call_cocotb(
    design: Design,
    function: Callable[..., Awaitable[T]],
    arguments: Mapping[str, Any] | None = None,
    *,
    sim: str = "icarus",
    seed: int = 1,
    on_waves: Callable[[Path], object] | None = None,
    timeout_s: float = 600,
) -> T:
    """Await `function(dut, **arguments)` in the simulator, and return what it returns.

    The function must be importable, and its arguments and result fit for `pickle`. A
    `FrontporchError` that it raises is raised here; anything else is a `CocotbFailure`.
    """
    with tempfile.TemporaryDirectory(prefix="frontporch-") as scratch:
        call = Path(scratch, "call")
        call.write_bytes(pickle.dumps((function, dict(arguments or {}))))
        job = _Job(design, sim, Path(scratch), seed, on_waves, timeout_s)
        job.run("frontporch.tb.sim.in_simulator.call", FRONTPORCH_CALL=str(call))
        outcome: T = pickle.loads(call.read_bytes())
    if isinstance(outcome, FrontporchError):
        raise outcome
    return outcome


@dataclass(frozen=True)
class _Job:
    design: Design
    sim: str
    scratch: Path
    seed: int
    on_waves: Callable[[Path], object] | None
    timeout_s: float

    def run(self, module: str, search_first: Path | None = None, **settings: str) -> int:
        waves = self.on_waves is not None
        launch = cocotb_launch(
            self.design, module, self.sim, self.scratch, waves=waves, seed=self.seed
        )
        environment = launch.environment | settings
        if search_first:
            environment["PYTHONPATH"] = f"{search_first}{os.pathsep}{environment['PYTHONPATH']}"
        folder = self.design.folder or self.scratch
        with (
            (self.scratch / "simulator.log").open("wb") as log,
            started(launch.command, cwd=folder, env=environment, stdout=log) as process,
        ):
            try:
                status = process.wait(self.timeout_s)
            except subprocess.TimeoutExpired:
                raise ToolError(self._told(f"did not finish in {self.timeout_s:g} s")) from None
        if self.on_waves and launch.waves and launch.waves.exists():
            self.on_waves(launch.waves)
        return self._passed(status)

    def _passed(self, status: int) -> int:
        try:
            cases = list(ElementTree.parse(self.scratch / "results.xml").iter("testcase"))
        except (OSError, ElementTree.ParseError):
            cases = []
        ran = [case for case in cases if case.find("skipped") is None]
        failed = [c for c in ran if c.find("failure") is not None or c.find("error") is not None]
        if failed:
            raise CocotbFailure(self._told(f"failed {', '.join(c.attrib['name'] for c in failed)}"))
        if status:
            raise ToolError(self._told(f"crashed ({ending(status)})"))
        if not ran:
            raise ToolError(self._told("ran no test; mark one with @cocotb.test()"))
        return len(ran)

    def _told(self, what: str) -> str:
        tail = log_tail(self.scratch / "simulator.log", 60)
        return f"{self.design.top} under {self.sim} {what}\n{tail}".strip()
