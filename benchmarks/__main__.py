"""Prints the tables of docs/performance.md. Only the ratios carry over to another machine."""

import argparse
import os
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from frontporch.models import FrontporchError
from frontporch.models.video import encode_png, make_card
from frontporch.tb.sim import Design
from frontporch.tb.sim.pin_level import call_cocotb
from frontporch.tb.sim.simulators import SIMULATORS

from . import plain_cocotb
from .bench import bench_rate, command_cost, workload
from .check import JOBS, check_rate, loop_rate
from .limit import limit_rate

# Frames of 640x480, for a few seconds of each.
FRAMES = {
    "cdk3404": {"icarus": 2, "verilator": 120},
    "ths8134": {"icarus": 1, "verilator": 120},
    "display": {"icarus": 1, "verilator": 20},
}
LOOP_CYCLES = 30_000


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(title: str, *cells: str) -> None:
    print(f"\n{title}\n")
    row(*cells)
    print("|---" * len(cells) + "|")


def rate(cycles_a_second: float) -> str:
    large = cycles_a_second >= 1e6
    return f"{cycles_a_second / (1e6 if large else 1e3):.3g} {'M' if large else 'k'}"


def medians(repeats: int, *measures: Callable[[], float]) -> list[float]:
    """Taken in turn, so that a slow spell of the machine falls on all of them."""
    rounds = [[measure() for measure in measures] for _ in range(repeats)]
    return [statistics.median(values) for values in zip(*rounds, strict=True)]


def dvi_rate(sim: str) -> float:
    design = Design(top="registers", texts={"registers.v": plain_cocotb.REGISTERS})
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "card.png")
        picture.write_bytes(encode_png(make_card(640, 480)))
        arguments = {"picture": picture, "cycles": LOOP_CYCLES}
        return call_cocotb(design, plain_cocotb.cocotbext_dvi, arguments, sim=sim)


def bench_row(bench: str, sim: str, repeats: int) -> None:
    work, frames = workload(bench), FRAMES[bench][sim]
    design, stimulus = work.design, work.stimulus.cut(200_000, 200_000 + LOOP_CYCLES)
    lanes = [port.name for port in design.outputs if port.per_cycle > 1]

    def loop_rate(lanes: list[str]) -> float:
        arguments = {
            "clocks": dict(design.clocks),
            "inputs": {port.name: stimulus[port.name].tolist() for port in design.inputs},
            "outputs": [port.name for port in design.outputs],
            "lanes": lanes,
        }
        return call_cocotb(design, plain_cocotb.minimal_loop, arguments, sim=sim)

    ours, limit, dvi, *loops = medians(
        repeats,
        lambda: bench_rate(bench, sim, frames),
        lambda: limit_rate(work, sim, frames),
        lambda: dvi_rate(sim),
        lambda: loop_rate([]),
        *([lambda: loop_rate(lanes)] if lanes else []),
    )
    rates = rate(ours), rate(limit), " / ".join(map(rate, loops)), rate(dvi)
    against_loops = " / ".join(f"{ours / loop:.1f}x" for loop in loops)
    row(f"`{bench}`", sim, *rates, f"{ours / limit:.0%}", against_loops, f"{ours / dvi:.1f}x")


def speed(repeats: int) -> None:
    rates = "Checked", "Simulator alone", "Minimal cocotb loop", "cocotbext-dvi"
    ratios = "Share of the simulator", "Against the loop", "Against cocotbext-dvi"
    title = "Cycles a second. Of two figures, the second has one await for each bit of the lanes."
    heading(title, "Bench", "Simulator", *rates, *ratios)
    for bench in FRAMES:
        for sim in SIMULATORS:
            bench_row(bench, sim, repeats)


def check(repeats: int) -> None:
    heading("Frames a second of `frontporch check`", "Design", "Checked", "Plain loop", "Share")
    for name, job in JOBS.items():
        ours, plain = medians(repeats, partial(check_rate, job), partial(loop_rate, job))
        row(name, f"{ours:.3g}", f"{plain:.3g}", f"{ours / plain:.0%}")


def start_up(repeats: int) -> None:
    heading("Seconds for `frontporch sim display --short`", "Simulator", "Cold", "Cached")
    for sim in SIMULATORS:
        with tempfile.TemporaryDirectory() as cache:
            environment = {**os.environ, "FRONTPORCH_CACHE": cache}
            cold, *cached = (
                command_cost("display", "--short", f"--sim={sim}", environment=environment)[0]
                for _ in range(1 + repeats)
            )
        row(sim, f"{cold:.1f}", f"{statistics.median(cached):.1f}")


def scale(_: int) -> None:
    heading("`frontporch sim display --sim verilator`", "Mode", "Frames", "Seconds", "Megabytes")
    for mode, counts in ("1920x1080@60", (2, 20)), ("3840x2160@30", (1,)):
        arguments = "display", "--sim=verilator", f"--mode={mode}"
        command_cost(*arguments)  # Builds it.
        for frames in counts:
            seconds, megabytes = command_cost(*arguments, f"--frames={frames}")
            row(mode, frames, f"{seconds:.1f}", f"{megabytes:.0f}")


def main() -> int:
    # Memory comes first: a child's peak is never less than the size of the process that started it.
    parts = {"scale": scale, "start-up": start_up, "speed": speed, "check": check}
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", choices=parts, help="print one table")
    parser.add_argument("--repeats", type=int, choices=range(1, 10), default=1, help="for a median")
    options = parser.parse_args()
    try:
        for name in [options.only] if options.only else parts:
            parts[name](options.repeats)
    except FrontporchError as error:
        print(f"frontporch: error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
