"""What joins models and RTL: simulators, the scoreboard, benches and cocotb parts."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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


def __getattr__(name: str) -> Any:
    """Import on first use: a simulator that runs one cocotb part should not wait for the rest."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
