"""The `frontporch` command. Each module in `commands` is one sub-command."""

import argparse
import os
import pkgutil
import signal
import sys
import traceback
from collections.abc import Sequence
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path

from . import commands

_WRITE_RESULTS = ("check", "sim", "sweep")
"""The commands that leave a result.json in their `--out`."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 if all checks passed, 1 if one failed, 2 if it could not run."""
    # No model multiplies large matrices, and starting a thread for each core only costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from frontporch.models.errors import FrontporchError
    from frontporch.tb.sim.interrupts import raising

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    arguments = sys.argv[1:] if arguments is None else arguments
    why = "the command did not finish"
    try:
        with raising(KeyboardInterrupt, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            options = _parsed(arguments)
            status: int = options.run(options)
        return status
    except SystemExit as ending:
        if ending.code:  # It is 0 after --help and --version.
            _leave_no_pass(arguments, "the command line was refused")
        raise
    except FrontporchError as error:
        why = str(error)
        print(f"frontporch: error: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        print("frontporch: interrupted", file=sys.stderr)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (OSError, MemoryError) as error:
        print(f"frontporch: error: {error or 'out of memory'}", file=sys.stderr)
    except Exception:
        traceback.print_exc()
        print("frontporch: this is a fault in frontporch, not in your design", file=sys.stderr)
    _leave_no_pass(arguments, why)
    return 2


def _leave_no_pass(arguments: Sequence[str], why: str) -> None:
    """Take back the pass that a failed command would have replaced, even if it was misspelt."""
    from frontporch.tb.results.ledger import withdraw_pass

    from .options import output_named

    names = [found.name for found in pkgutil.iter_modules(commands.__path__)]
    meant = (name for word in arguments for name in get_close_matches(word, names, n=1))
    if next(meant, None) in _WRITE_RESULTS:
        folder = output_named(arguments)
        try:
            withdraw_pass(folder, why)
        except OSError as error:
            message = f"{folder} may still hold an earlier result: {error.strerror}"
            print(f"frontporch: error: {message}; remove it", file=sys.stderr)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print(f"frontporch {version('frontporch')}")
        parser.exit()


def _parsed(arguments: Sequence[str]) -> argparse.Namespace:
    """As a compiler does, `check` takes files after its flags too."""
    options, rest = _parser().parse_known_args(arguments)
    if not hasattr(options, "files") or any(word.startswith("-") for word in rest):
        return _parser().parse_args(arguments) if rest else options
    options.files += map(Path, rest)
    return options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="frontporch",
        description="Co-simulation of video and imaging hardware.",
        epilog="Exit status: 0 all checks passed, 1 a check failed, 2 the run could not be made.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = choices.add_parser(
            found.name, help=summary, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser
