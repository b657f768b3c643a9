"""Finds cores by name: every `Core` in the `__all__` of a sub-package is in the catalog."""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from frontporch.models.errors import InputError, one_of

from .core import Core

_LONGEST = 500
_TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


@cache
def _cores() -> dict[str, type[Core]]:
    found = {}
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.ispkg:
            package = import_module(f"{__package__}.{module.name}")
            for item in (getattr(package, name) for name in package.__all__):
                if isinstance(item, type) and issubclass(item, Core):
                    found[item.name] = item
    return found


def core_names() -> list[str]:
    """The names of all the cores, sorted."""
    return sorted(_cores())


def core_class(name: str) -> type[Core]:
    """The class of the core with that name."""
    return _cores()[one_of("core", name, core_names())]


def make_core(name: str, /, **parameters: Any) -> Core:
    """Construct a core by name. A parameter may be given as text, as on a command line."""
    core = core_class(name)
    return core(**read_parameters(name, core.defaults(), parameters))


def read_parameters(owner: str, defaults: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Check the names in `given`, and turn each text into the type of its default."""
    if given and not defaults:
        raise InputError(f"{owner} has no parameters; leave out {', '.join(map(repr, given))}")
    return {
        name: _read(name, value, defaults[one_of(f"{owner} parameter", name, defaults)])
        for name, value in given.items()
    }


def _read(name: str, value: Any, default: Any) -> Any:
    if isinstance(value, str) and len(value) > _LONGEST:
        raise InputError(f"{name} is {value[:20]!r}...; keep it to {_LONGEST} characters")
    if not isinstance(value, str) or not isinstance(default, int | float):
        return value
    if isinstance(default, bool):
        return _TRUTH[one_of(f"value of {name}", value.lower(), _TRUTH)]
    try:
        return int(value, 0) if isinstance(default, int) else float(value)
    except ValueError:
        raise InputError(f"{name} is {value!r}; use a number, such as {default}") from None
