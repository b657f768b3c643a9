"""What joins models and RTL: simulators, the scoreboard, benches and cocotb parts."""

from typing import TYPE_CHECKING

from .lazy import lazy_getattr

if TYPE_CHECKING:
    from .bench import bench_names
    from .result import Result, Run
    from .runner import run_benches
    from .scoreboard import Scoreboard

__all__ = ["Result", "Run", "Scoreboard", "bench_names", "run_benches"]

_HOMES = {
    "Result": "result",
    "Run": "result",
    "Scoreboard": "scoreboard",
    "bench_names": "bench",
    "run_benches": "runner",
}

# A simulator that runs one cocotb part should not wait for the rest.
__getattr__ = lazy_getattr(__name__, _HOMES)
