"""Runs cocotb code that drives a design's pins itself. Running no test is never a pass."""

import os
import pickle
import subprocess
import tempfile
from collections.abc import Awaitable, Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar
from xml.etree import ElementTree

from frontporch.models.errors import FrontporchError, InputError

from .design import Design
from .process import ToolError, ending, log_tail, started
from .simulators import simulator_named

__all__ = ["CocotbFailure", "run_cocotb"]

T = TypeVar("T")
_CALLER = "frontporch.tb.sim.in_simulator.call"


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
        return _run(design, file.stem, sim, Path(scratch), seed, on_waves, timeout_s, file.parent)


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
        _run(design, _CALLER, sim, Path(scratch), seed, on_waves, timeout_s)
        outcome: T = pickle.loads(call.read_bytes())
    if isinstance(outcome, FrontporchError):
        raise outcome
    return outcome


def _run(
    design: Design,
    module: str,
    sim: str,
    scratch: Path,
    seed: int,
    on_waves: Callable[[Path], object] | None,
    timeout_s: float,
    search_first: Path | None = None,
) -> int:
    def told(what: str) -> str:
        return f"{design.top} under {sim} {what}\n{log_tail(scratch / 'simulator.log', 60)}".strip()

    simulator, waves = simulator_named(sim), on_waves is not None
    launch = simulator.cocotb_launch(design, module, scratch, waves=waves, seed=seed)
    environment = launch.environment | {"FRONTPORCH_CALL": str(scratch / "call")}
    if search_first:
        environment["PYTHONPATH"] = f"{search_first}{os.pathsep}{environment['PYTHONPATH']}"
    with (
        (scratch / "simulator.log").open("wb") as log,
        started(launch.command, cwd=design.folder or scratch, env=environment, stdout=log) as child,
    ):
        try:
            status = child.wait(timeout_s)
        except subprocess.TimeoutExpired:
            raise ToolError(told(f"did not finish in {timeout_s:g} s")) from None
    if on_waves and launch.waves and launch.waves.exists():
        on_waves(launch.waves)
    try:
        cases = list(ElementTree.parse(scratch / "results.xml").iter("testcase"))
    except (OSError, ElementTree.ParseError):
        cases = []
    ran = [case for case in cases if case.find("skipped") is None]
    if failed := [c for c in ran if c.find("failure") is not None or c.find("error") is not None]:
        raise CocotbFailure(told(f"failed {', '.join(c.attrib['name'] for c in failed)}"))
    if status:
        raise ToolError(told(f"crashed ({ending(status)})"))
    if not ran:
        raise ToolError(told("ran no test; mark one with @cocotb.test()"))
    return len(ran)
