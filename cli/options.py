"""Options that several commands share."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

from frontporch.models.errors import InputError

_USUAL_OUT = Path("out")


def add_parameters(parser: argparse.ArgumentParser, what: str) -> None:
    """`-p NAME=VALUE`, as `options.parameter`."""
    parser.add_argument(
        "-p",
        "--parameter",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=f"set a parameter of the {what}; `frontporch list` shows them",
    )


def add_simulator(parser: argparse.ArgumentParser, default: str | None = "icarus") -> None:
    """`--sim`."""
    parser.add_argument("--sim", default=default, metavar="S", help="icarus or verilator")


def add_stimulus(parser: argparse.ArgumentParser) -> None:
    """`--image`, `--frames` and `--short`: what a bench sends, and for how long."""
    parser.add_argument("--image", type=Path, metavar="FILE", help="default: a test card")
    parser.add_argument("--frames", type=int, metavar="N", help="how many frames in each run")
    parser.add_argument("--short", action="store_true", help="make each run a pass of seconds")


def add_output(parser: argparse.ArgumentParser) -> None:
    """`--out`."""
    parser.add_argument(
        "--out", type=Path, default=_USUAL_OUT, metavar="DIR", help="for results (default: out)"
    )


def output_named(arguments: Sequence[str]) -> Path:
    """The folder that `--out` gives, in a command line whose other words may all be wrong."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--out", type=Path, nargs="?")
    return parser.parse_known_args(arguments)[0].out or _USUAL_OUT


def assignments(flag: str, texts: Iterable[str]) -> dict[str, str]:
    """The NAME=VALUE pairs that were given with `flag`."""
    pairs: dict[str, str] = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not name or not equals:
            raise InputError(f"cannot read {flag} {text!r}; write it as NAME=VALUE")
        if pairs.setdefault(name, value) != value:
            raise InputError(f"{flag} sets {name} to both {pairs[name]!r} and {value!r}; keep one")
    return pairs
