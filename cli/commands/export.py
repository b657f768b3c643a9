"""Write a core as one self-contained Verilog file, whose top module has the core's name."""

import argparse
import os
import sys
from pathlib import Path

from frontporch.models.errors import InputError

from ..options import add_parameters, assignments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("core", nargs="?", metavar="CORE", help="`frontporch list` shows them")
    what.add_argument("--all", type=Path, metavar="DIR", help="write every core into DIR")
    add_parameters(parser, "core")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="a file, or a folder for CORE.v; default: print it"
    )


def run(options: argparse.Namespace) -> int:
    from frontporch.rtl import core_names, export_verilog, make_core
    from frontporch.tb.results.files import write_generated

    files = {options.core: _file(options.core, options.output)}
    if options.all:
        if options.parameter or options.output:
            raise InputError("--all writes each core with its defaults; leave out -p and -o")
        files = {name: options.all / f"{name}.v" for name in core_names()}
    for name, path in files.items():
        text = export_verilog(make_core(name, **assignments("-p", options.parameter)))
        if path is None:
            sys.stdout.write(text)
        else:
            write_generated(path, text)
            print(f"wrote {path}", file=sys.stderr)
    return 0


def _file(core: str, output: str | None) -> Path | None:
    if output is None:
        return None
    path = Path(output)
    return path / f"{core}.v" if output.endswith(os.sep) or path.is_dir() else path
