"""An Amaranth component as a source."""

import contextlib
import inspect
import runpy
import sys
from collections.abc import Mapping
from pathlib import Path

from amaranth.lib import wiring

from frontporch.models.errors import InputError, one_of

from ..interfaces.expression import parse_number
from ..sim.design import cached_verilog
from .files import Sources, existing


def load_component(path: Path, top: str | None, parameters: Mapping[str, int | str]) -> object:
    """Run a Python file, and make its component. `parameters` go to the constructor."""
    file, folder = str(existing(path)), str(path.absolute().parent)
    sys.path.insert(0, folder)
    try:
        module = runpy.run_path(file, run_name="design")
    except (Exception, SystemExit) as error:
        raise _failure(f"running {path}", error) from None
    finally:
        sys.path.remove(folder)
    found = {
        name: value
        for name, value in module.items()
        if isinstance(value, wiring.Component)
        or (inspect.isclass(value) and issubclass(value, wiring.Component))
    }
    own = [name for name, value in found.items() if value.__module__ == "design"]
    if top is None and len(own) != 1:
        choices = " or ".join(f"--top {name}" for name in own)
        raise InputError(
            f"{path} has several components; pass {choices}"
            if own
            else f"{path} defines no component; make the design a wiring.Component"
        )
    chosen = found[one_of("component", top or own[0], found)]
    if not inspect.isclass(chosen):
        if parameters:
            raise InputError(f"{top} is already made, and takes no -p; name its class with --top")
        return chosen
    arguments = dict(parameters)
    for name, value in parameters.items():
        with contextlib.suppress(InputError):
            arguments[name] = parse_number(value) if isinstance(value, str) else value
    try:
        return chosen(**arguments)
    except Exception as error:
        raise _failure(f"making {chosen.__name__} (pass its arguments with -p)", error) from None


def component_sources(component: object) -> Sources:
    """The Verilog of a component, as a module named after its class."""
    name = type(component).__name__
    if not isinstance(component, wiring.Component):
        raise InputError(f"cannot check a {name}; pass paths, or an Amaranth wiring.Component")
    try:
        return Sources(texts={f"{name} (generated)": cached_verilog(component, name)})
    except Exception as error:
        raise _failure(f"elaborating {name}", error) from None


def _failure(doing: str, error: BaseException) -> InputError:
    """The user's exception, with the last line of theirs that it passed through."""
    import traceback

    frames = traceback.extract_tb(error.__traceback__)[1:]
    theirs = [f for f in frames if "site-packages" not in f.filename and f.filename[0] != "<"]
    place = f"{theirs[-1].filename}:{theirs[-1].lineno}: " if theirs else ""
    return InputError(f"{doing} failed:\n{place}{type(error).__name__}: {error}")
