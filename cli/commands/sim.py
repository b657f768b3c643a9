"""Run benches, with every cycle checked.

With no BENCH, carry a picture through the `display` bench, then make a short pass of the others.
"""

import argparse

from ..options import add_output, add_parameters, add_simulator, add_stimulus, assignments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("benches", nargs="*", metavar="BENCH", help="`frontporch list` shows them")
    add_simulator(parser)
    add_stimulus(parser)
    parser.add_argument("--mode", metavar="M", help="a video mode, as for `frontporch modes`")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="default: 1")
    add_parameters(parser, "bench")
    parser.add_argument("--waves", action="store_true", help="keep waves for GTKWave or Surfer")
    parser.add_argument("--transport", metavar="T", help="under Verilator, compiled or cocotb")
    parser.add_argument("--netlist", metavar="F", help="run the cores as built for ice40 or ecp5")
    add_output(parser)


def run(options: argparse.Namespace) -> int:
    from frontporch.tb import Run, run_benches
    from frontporch.tb.bench.runner import MAIN_BENCH

    from ..report import REPORTS
    from ..terminal import Terminal

    def show(run: Run) -> None:
        terminal.show_run(run, brief=run.passed and not options.benches and run.name != MAIN_BENCH)

    with Terminal(options.out) as terminal:
        result = run_benches(
            options.benches,
            sim=options.sim,
            image=options.image,
            mode=options.mode,
            frames=options.frames,
            seed=options.seed,
            parameters=assignments("-p", options.parameter),
            short=options.short,
            waves=options.waves,
            transport=options.transport,
            netlist=options.netlist,
            out=options.out,
            reports=REPORTS,
            on_progress=terminal.progress,
            on_run=show,
        )
    return terminal.conclude(result)
