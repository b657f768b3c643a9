"""Turns the labels of a capture's channels into signals that can be found and given in `--pin`."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

from frontporch.models.block import Block

from ..interfaces.expression import WORD, Bit, Expression, Signal
from .wave import Wave

_RANGE = re.compile(r"(.+?)\s*[\[<](\d{1,6})(?:(?::|\.\.)(\d{1,6}))?[\]>](~\w+)?")
_ROOT = "capture"
"""The scope of the signals of a file that has none."""


@dataclass(frozen=True)
class Probe:
    """A signal, and the number and width of each variable in it, least significant first."""

    signal: Signal
    parts: tuple[tuple[int, int], ...]

    def read(self, block: Block, name: str) -> Block:
        """Its columns under `name`, from a block of `Wave.rows`."""
        bits = [Bit(str(number), place) for number, width in self.parts for place in range(width)]
        columns, unknown = {}, {}
        for word, column in enumerate(replace(self.signal, name=name).columns()):
            part = Expression(name, tuple(bits[word * WORD : (word + 1) * WORD]))
            columns[column], mask = part.evaluate(block)
            if mask is not None:
                unknown[column] = mask
        return Block(columns, unknown)


class _Part(NamedTuple):
    number: int
    width: int
    bounds: tuple[int, int] | None


def split_range(label: str) -> tuple[str, tuple[int, int] | None]:
    """`r[7:0]`, `r[7..0]`, `r<3>` or Quartus's `r[3]~reg0`, as a name and its bounds."""
    if match := _RANGE.fullmatch(label):
        return match[1] + (match[4] or ""), (int(match[2]), int(match[3] or match[2]))
    return label, None


def probes(wave: Wave) -> dict[str, Probe]:
    """The signals of `wave` by their full names.

    The pins of a probe list may lie anywhere in the design. So each signal of a capture is in its
    own scope, and also in the outermost under the shortest end of its path that is its alone.
    """
    found: dict[str, Probe] = {}
    if wave.has_plain_names:
        for number, v in wave.variables.items():
            probe = Probe(Signal(v.name, v.width, bounds=v.bounds), ((number, v.width),))
            found.setdefault(f"{v.scope}.{v.name}" if v.scope else v.name, probe)
        return found
    signals = dict(_joined(wave))
    endings = Counter((root, path[start:]) for root, path in signals for start in range(len(path)))
    for (root, path), probe in signals.items():
        found[".".join([root, *path])] = probe
    for (root, path), probe in signals.items():
        if len(path) > 1:
            shortest_first = (path[start:] for start in reversed(range(len(path))))
            name = "_".join(next((e for e in shortest_first if endings[root, e] == 1), path))
            renamed = replace(probe, signal=replace(probe.signal, name=name))
            found.setdefault(f"{root}.{name}", renamed)
    return found


def _joined(wave: Wave) -> Iterator[tuple[tuple[str, tuple[str, ...]], Probe]]:
    """Each signal's outer scope and its path from there, with the bits of a bus put together."""
    scopes = {v.scope: _path(v.scope) for v in wave.variables.values()}
    levels = zip(*scopes.values(), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    buses: dict[tuple[str, tuple[str, ...]], list[_Part]] = defaultdict(list)
    for number, variable in wave.variables.items():
        label, bounds = split_range(variable.name)
        if bounds and abs(bounds[0] - bounds[1]) + 1 != variable.width:
            label, bounds = variable.name, None
        scope = scopes[variable.scope]
        depth = shared if wave.is_on_chip else len(scope)
        path = (*scope[depth:], *(_path(label) or [f"signal_{number}"]))
        buses[".".join(scope[:depth]) or _ROOT, path].append(_Part(number, variable.width, bounds))
    taken = set(buses)
    for (root, path), parts in buses.items():
        if bus := _bus(path[-1], parts):
            yield (root, path), bus
            continue
        names = []
        for count, part in enumerate(parts, 1):
            name = f"{path[-1]}_{part.bounds[0] if part.bounds else count}"
            while (root, (*path[:-1], name)) in taken:
                name += "_"
            taken.add((root, (*path[:-1], name)))
            names.append(name)
            signal = Signal(name, part.width, bounds=part.bounds)
            yield (root, (*path[:-1], name)), Probe(signal, ((part.number, part.width),))
        wave.note(f"the channels named {path[-1]} make no one bus, and are {', '.join(names)}")


def _bus(name: str, parts: list[_Part]) -> Probe | None:
    """The one signal that `parts` make, if they leave no gap and do not overlap."""
    widest = max(parts, key=lambda part: part.width)
    if len(parts) == 1:
        bounds = widest.bounds or (widest.width - 1, 0)
        return Probe(Signal(name, widest.width, bounds=bounds), ((widest.number, widest.width),))
    if not all(part.bounds for part in parts):
        return None
    spans = sorted((min(part.bounds or ()), part) for part in parts)
    low, high = spans[0][0], max(start + part.width for start, part in spans) - 1
    if widest.width == high - low + 1 > 1:  # Signal Tap lists a bus, and then its bits.
        bits = [part for part in parts if part.width == 1]
        if len(bits) == len(parts) - 1:
            return _bus(name, bits if len(bits) == widest.width else [widest])
    place = low
    for start, part in spans:
        if start != place or part.bounds != (start + part.width - 1, start):
            return None
        place += part.width
    listed = tuple((part.number, part.width) for _, part in spans)
    return Probe(Signal(name, high - low + 1, bounds=(high, low)), listed)


def _path(label: str) -> list[str]:
    """The steps of a hierarchy, each made an identifier."""
    if "|" in label:  # Quartus writes each step as entity:instance.
        label = re.sub(r"[^|:]*:(?=[^|]*\|)", "", label)
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
    steps = ("_".join(re.findall(r"\w+", step)) for step in re.split(r"[/|:.]", plain))
    return [f"D{step}" if step[0].isdigit() else step for step in steps if step]
