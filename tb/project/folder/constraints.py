"""The ports and the clocks' frequencies that constraint files name."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import tcl
from .project import read_settings
from .tree import suffix
from .units import Lines, blank

MIN_HZ, MAX_HZ = 1e3, 1e10
_ROUNDING = 2e-4
"""A period of 83.33 ns stands for 12 MHz: this is how far off a whole MHz may be written."""
_HERTZ = {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_SECONDS = {"ps": 1e-12, "ns": 1e-9, "us": 1e-6, "ms": 1e-3}
_NUMBER = r"(?:\d{1,12}(?:\.\d{0,20})?|\.\d{1,20})(?:e[-+]?\d{1,2})?"
_QUANTITY = rf"({_NUMBER}(?: ?(?:[kmg]?hz|[pnum]s)\b)?)"
_NAME = r'"?([^\s";|=]++)"?'


@dataclass
class Constraints:
    """What one file states."""

    path: Path
    ports: set[str] = field(default_factory=set)
    """Those that are given a pin, in lower case and without an index."""
    clocks: list[tuple[str, float, str]] = field(default_factory=list)
    """A port or a pattern with `*`, its hertz, and the file and line."""
    unread: list[tuple[str, str]] = field(default_factory=list)
    """The port and the place of each clock whose frequency could not be read."""

    def pin(self, port: str) -> None:
        """Note a port that has a pin."""
        self.ports.add(re.split(r"[\[<(\\]", port)[0].lower())

    def clock(self, port: str, rate: str, unit: str, line: int) -> None:
        """Note a clock. `unit` is that of a bare number."""
        if hz := hertz(rate, unit):
            self.clocks.append((port, hz, f"{self.path}:{line}"))
        else:
            self.unread.append((port, f"{self.path}:{line}"))


def hertz(text: str, unit: str) -> float:
    """The frequency in a period or a frequency, such as `20.0` or `50 MHz`; 0 if there is none."""
    match = re.fullmatch(rf"({_NUMBER})(?: ?/ ?({_NUMBER}))? ?([a-z]*)", text.strip().lower())
    if not match or not float(match[1]) or not float(match[2] or 1):
        return 0.0
    value, unit = float(match[1]) / float(match[2] or 1), match[3] or unit
    hz = value * _HERTZ.get(unit, 0)
    if unit in _SECONDS:
        hz = 1 / (value * _SECONDS[unit])
        hz = round(hz, -6) if abs(round(hz, -6) - hz) <= _ROUNDING * hz else hz
    return round(hz, 3) if MIN_HZ <= hz <= MAX_HZ else 0.0


def read_constraints(path: Path) -> Constraints:
    """Read a file in the language that its name says."""
    found = Constraints(path)
    _READERS.get(suffix(path), _tcl)(read_settings(path), found)
    return found


def _tcl(text: str, found: Constraints) -> None:
    """XDC, SDC, PDC and Quartus settings. Gowin's SDC has comments that begin with `//`."""
    for line, words in tcl.commands(_without(r"//[^\n]*+", text)):
        if words[0] == "create_clock":
            period = tcl.option(words, "-period")
            if (expression := tcl.inner(period))[:1] == ["expr"]:
                period = " ".join(expression[1:])
            for port in _targets(words):
                found.clock(port, period, "ns", line)
        elif words[0] == "set_location_assignment":
            found.pin(tcl.option(words, "-to"))
        elif words[0] in ("set_property", "ldc_set_location"):
            for port in _objects(words[-1]):
                found.pin(port)


def _targets(words: list[str]) -> Iterator[str]:
    for before, word in itertools.pairwise(words):
        if before not in ("-name", "-period", "-waveform") and not word.startswith("-"):
            yield from _objects(word) if word.startswith("[") else word.split()


def _objects(word: str) -> list[str]:
    command = tcl.inner(word)
    if command[:1] not in (["get_ports"], ["get_nets"], ["get_port"]):
        return []
    return [name for word in command[1:] if word[:1] != "-" for name in word.split()]


def _pcf(text: str, found: Constraints) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        match line.partition("#")[0].split():
            case ["set_frequency", port, megahertz]:
                found.clock(port, megahertz, "mhz", number)
            case ["set_io", *words]:
                plain = [w for w in words if w[0] != "-" and w not in ("yes", "no")]
                found.pin(plain[0] if plain else "")


def _lpf(text: str, found: Constraints) -> None:
    """Lattice's preferences. Gowin's `.cst` files have the same statements and comments."""
    for line, statement in _statements(text):
        if match := re.match(rf"(?i)(?:LOCATE COMP|IO_LOC) {_NAME}", statement):
            found.pin(match[1])
        elif match := re.match(rf"(?i)(FREQUENCY|PERIOD) (?:PORT|NET) {_NAME} ?(.*)", statement):
            rate = re.match(f"(?i){_QUANTITY}", match[3])
            unit = "ns" if match[1].upper() == "PERIOD" else "mhz"
            # Diamond calls the net behind an input buffer after the port, with `_c`.
            for port in dict.fromkeys([match[2], match[2].removesuffix("_c")]):
                found.clock(port, rate[1] if rate else "", unit, line)


def _ucf(text: str, found: Constraints) -> None:
    groups: dict[str, str] = {}
    periods = []
    for line, statement in _statements(text):
        if net := re.match(rf"(?i)NET {_NAME}", statement):
            if re.search(r"(?i)\bLOC ?=", statement):
                found.pin(net[1])
            if group := re.search(rf"(?i)\bTNM(?:_NET)? ?= ?{_NAME}", statement):
                groups[group[1]] = net[1]
            if period := re.search(rf'(?i)\bPERIOD ?= ?"?{_QUANTITY}', statement):
                found.clock(net[1], period[1], "ns", line)
        elif spec := re.match(rf"(?i)TIMESPEC {_NAME} ?= ?PERIOD {_NAME} {_QUANTITY}", statement):
            periods.append((spec[2], spec[3], line))
    for name, rate, line in periods:
        found.clock(groups.get(name, name), rate, "ns", line)


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """What stands between semicolons, with its line, without comments and with single spaces."""
    lines = Lines(text)
    text = _without(r"(?:#|//)[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)", text)
    for match in re.finditer(r"[^;\s][^;]*+", text):
        yield lines.at(match.start()), " ".join(match[0].split())


def _without(comments: str, text: str) -> str:
    return re.sub(comments, lambda match: blank(match[0]), text)


_READERS: dict[str, Callable[[str, Constraints], None]] = {
    ".pcf": _pcf,
    ".lpf": _lpf,
    ".cst": _lpf,
    ".ucf": _ucf,
}
