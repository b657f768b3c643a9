"""What joins models and RTL: simulators, the scoreboard, benches and cocotb parts."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .bench.bench import bench_names
    from .bench.runner import run_benches
    from .compare.scoreboard import Scoreboard
    from .results.result import Result, Run

__all__ = ["Result", "Run", "Scoreboard", "bench_names", "run_benches"]


def _lazy_getattr(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A `__getattr__` for `package` that imports each name, from its module in `homes`, on use."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes[name]}"), name)

    return find


# A simulator that runs one cocotb part should not wait for the rest.
__getattr__ = _lazy_getattr(
    __name__,
    {
        "Result": "results.result",
        "Run": "results.result",
        "Scoreboard": "compare.scoreboard",
        "bench_names": "bench.bench",
        "run_benches": "bench.runner",
    },
)
