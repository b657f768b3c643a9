"""The `frontporch` command. Each module in `commands` is one sub-command."""

import argparse
import os
import pkgutil
import signal
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module

from . import commands


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 if all checks passed, 1 if one failed, 2 if it could not run."""
    # No model multiplies large matrices, and starting a thread for each core only costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from frontporch.models.errors import FrontporchError
    from frontporch.tb.sim.interrupts import raising

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    options = _parser().parse_args(arguments)
    try:
        with raising(KeyboardInterrupt, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            status: int = options.run(options)
        return status
    except FrontporchError as error:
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
    return 2


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print(f"frontporch {version('frontporch')}")
        parser.exit()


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
