"""The frequencies of the top's clocks, from all that state them."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence

from ...interfaces.names import is_clock
from .constraints import Constraints, hertz
from .project import Project
from .roots import pinned_share
from .units import Lines, Unit

_ICEPLL = re.compile(r"Given input frequency: ++([\d.]++) MHz")
_SAME = 1e-3
"""Two frequencies this close are one, rounded in two ways."""


def stated_clocks(
    top: Unit, project: Project, files: Sequence[Constraints]
) -> tuple[dict[str, tuple[float, str]], list[str]]:
    """For each input with a frequency, its hertz and the place; and notes. The first one counts.

    A file that gives pins to fewer of the top's ports than another does is for another board.
    """
    best = max((pinned_share(top, one) for one in files), default=0)
    files = [
        one
        for one in files
        if one.path in project.files or not one.ports or pinned_share(top, one) == best
    ]
    inputs = [name for name, direction in top.ports.items() if direction != "out"]
    clocks: dict[str, tuple[float, str]] = {}
    notes = []
    for name, hz, place in [*(clock for one in files for clock in one.clocks), *project.clocks]:
        for port in _ports(name, inputs):
            first, origin = clocks.setdefault(port, (hz, place))
            if not math.isclose(first, hz, rel_tol=_SAME):
                notes.append(
                    f"{origin} gives {port} {first / 1e6:g} MHz, but {place} gives it "
                    f"{hz / 1e6:g} MHz; the first is used, unless --clock {port}=... is passed"
                )
    for name, place in (clock for one in files for clock in one.unread):
        for port in _ports(name, inputs):
            if port not in clocks:
                notes.append(f"{place}: the frequency of {port} is not a plain number")
    return clocks, notes


def clocks_in_comments(texts: Mapping[str, str]) -> Iterator[tuple[str, float, str]]:
    """An iCE40's PLL has no parameter for its input, but icepll leaves that in a comment."""
    for name, text in texts.items():
        if (given := _ICEPLL.search(text)) and (hz := hertz(given[1], "mhz")):
            yield "", hz, f"{name}:{Lines(text).at(given.start())}"


def _ports(name: str, inputs: list[str]) -> list[str]:
    """The inputs that a constraint means. It may end in `*`, and "" is the only clock."""
    if not name:
        clocks = list(filter(is_clock, inputs))
        return clocks if len(clocks) == 1 else []
    if name.endswith("*"):
        return [port for port in inputs if port.startswith(name[:-1]) and is_clock(port)]
    return [name] if name in inputs else [port for port in inputs if port.lower() == name.lower()]
