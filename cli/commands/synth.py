"""Place and route a core, and print its LUTs, flip-flops and Fmax against the target.

With no CORE, build every core and the link's variants. For xilinx, only synthesize.
"""

import argparse

from ..options import add_parameters, assignments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("core", nargs="?", metavar="CORE", help="`frontporch list` shows them")
    parser.add_argument("--fpga", metavar="F", help="ice40, ecp5 or xilinx (default: all three)")
    add_parameters(parser, "core")


def run(options: argparse.Namespace) -> int:
    from frontporch.models.finding import finding_text
    from frontporch.tb.fpga import Placement, synthesis_table

    parameters = assignments("-p", options.parameter)
    rows = synthesis_table(options.core, fpga=options.fpga, parameters=parameters)
    failed = 0
    for count, row in enumerate(rows, 1):
        if count == 1:
            print(f"{'core':30} {'FPGA':6} {'LUTs':>5} {'flip-flops':>10}  Fmax")
        result = row.result
        name = " ".join([row.core, *(f"{key}={value}" for key, value in row.parameters.items())])
        if isinstance(result, Placement):
            speed = ", ".join(
                f"{clock.name} {clock.fmax_mhz:.1f} MHz (target {clock.target_mhz:g})"
                for clock in result.clocks
            )
        else:
            speed = f"not placed, {result.latches or 'no'} latches"
        print(f"{name:30} {row.fpga:6} {result.luts:5} {result.flip_flops:10}  {speed}")
        if options.core and isinstance(result, Placement):
            for path in result.crossings:
                delay = f"{path.delay_ns:.2f} ns (limit {path.limit_ns:.2f})"
                print(f"{'':56}{path.source} to {path.target} {delay}")
        for finding in result.findings:
            print(finding_text(finding))
        failed += bool(result.findings)
    print(f"FAIL: {failed} of {count} builds" if failed else "PASS")
    return 1 if failed else 0
