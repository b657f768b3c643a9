"""List the benches and the cores, with their parameters."""

import argparse
import json
from collections.abc import Mapping
from typing import Any


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the names as JSON")


def run(options: argparse.Namespace) -> int:
    from frontporch.rtl.catalog import core_class, core_names
    from frontporch.tb.bench.bench import bench_names, find_bench

    if options.json:
        print(json.dumps({"benches": bench_names(), "cores": core_names()}))
        return 0
    print("benches")
    for name in bench_names():
        _entry(name, find_bench(name).summary, find_bench(name).parameters)
    print("\ncores")
    for name in core_names():
        core = core_class(name)
        _entry(name, (core.__doc__ or "").partition("\n")[0], core.defaults())
    return 0


def _entry(name: str, summary: str, parameters: Mapping[str, Any]) -> None:
    print(f"  {name:23} {summary}")
    if parameters:
        print(" " * 28 + " ".join(f"{key}={value}" for key, value in parameters.items()))
