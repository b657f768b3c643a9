"""Put single faults into the cores' netlists, and count those that the benches catch.

Mutants proved equivalent are set aside. Of the rest, 98 % must be caught for each chip.
"""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from frontporch.tb.mutate import CoreScore

_COLUMNS = "{:38} {:>9} {:>7} {:>10} {:>6} {:>8}"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cores", nargs="*", metavar="CORE", help="default: all of them")
    parser.add_argument(
        "--count", type=int, default=100, metavar="N", help="mutants of each netlist (default: 100)"
    )
    parser.add_argument(
        "--seed", type=int, default=1, metavar="N", help="for faults and stimulus (default: 1)"
    )


def run(options: argparse.Namespace) -> int:
    from frontporch.tb.mutate import run_mutants

    heading = [_COLUMNS.format("core", "cycles", "mutants", "equivalent", "caught", "survived")]

    def show(core: "CoreScore") -> None:
        counts = core.equivalent, core.caught, len(core.survivors)
        row = _COLUMNS.format(_title(core), core.cycles, sum(counts), *counts)
        print(*heading, row, sep="\n", flush=True)
        heading.clear()

    chips = run_mutants(options.cores, count=options.count, seed=options.seed, on_core=show)
    for core in (core for chip in chips for core in chip.cores):
        if not core.cycles:
            print(f"\nno bench compares {core.core} with a model")
        elif core.survivors:
            print(f"\nsurvivors in {_title(core)}")
        for survivor in core.survivors:
            print(f"  {survivor.verdict:9}  {survivor.fault}")
    print()
    for chip in chips:
        permille = 1000 * chip.caught // max(1, chip.counted)  # Never rounded up to the mark.
        share = f"{chip.caught:4} of {chip.counted:4} caught  {permille / 10:5.1f} %"
        print(f"{chip.chip:14} {share}  {'pass' if chip.passed else 'FAIL'}")
    failed = sum(not chip.passed for chip in chips)
    print(f"FAIL: {failed} of {len(chips)} chips" if failed else "PASS")
    return 1 if failed else 0


def _title(core: "CoreScore") -> str:
    return " ".join([core.core, *(f"{name}={value}" for name, value in core.parameters.items())])
