"""Prove properties of the link, the syncs and the registers with SymbiYosys.

Each proof must close by induction, reach its covers, and fail on a broken variant of its core.
"""

import argparse

from ..options import add_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("proofs", nargs="*", metavar="NAME", help="default: all of them")
    parser.add_argument("--list", action="store_true", help="only print the proofs' names")
    parser.add_argument(
        "--timeout", type=float, default=900, metavar="S", help="for each task (default: 900 s)"
    )
    add_output(parser)


def run(options: argparse.Namespace) -> int:
    from frontporch.models.finding import finding_text
    from frontporch.tb.formal import proof_names, run_proofs

    if options.list:
        print(*proof_names(), sep="\n")
        return 0
    passed = []
    for result in run_proofs(options.proofs, out=options.out / "formal", timeout_s=options.timeout):
        print(f"{result.name}: {'pass' if result.passed else 'FAIL'}")
        caught = f"caught by {', '.join(result.caught_by)}" if result.caught_by else "not caught"
        for label, text in (
            ("claim", result.claim),
            ("assumes", result.assumes),
            ("proof", "unbounded, by induction" if result.proved else "none"),
            ("covers", f"{result.covers} reached"),
            ("broken", f"{result.fault}: {caught}"),
            ("trace", result.trace),
        ):
            if text:
                print(f"  {label:8} {text}")
        for finding in result.findings:
            print(finding_text(finding))
        passed.append(result.passed)
    print("PASS" if all(passed) else f"FAIL: {passed.count(False)} of {len(passed)} proofs")
    return 0 if all(passed) else 1
