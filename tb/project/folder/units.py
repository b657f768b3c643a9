"""What a light scan finds in a source, whether or not that would compile."""

import bisect
import re
from dataclasses import dataclass, field
from pathlib import Path

TRANSLATE = re.compile(
    r"\W{2,}(?:synthesis|synopsys|pragma|altera|exemplar|xilinx|rtl_synthesis)[ \t]+"
    r"(?:translate|synthesis)[_ ](off|on)\b",
    re.IGNORECASE,
)
"""A comment that hides code from synthesis, or ends that."""


@dataclass(eq=False)
class Unit:
    """A module or an entity, or something that those use: a package, an architecture, ..."""

    name: str
    path: Path
    line: int
    kind: str = "module"
    """`module` for an entity too, `package` for all else that is used by its name, and `body`
    for an architecture or a package's body, whose name is that of its owner."""
    is_vhdl: bool = False
    span: tuple[int, int] = (0, 0)
    ports: dict[str, str] = field(default_factory=dict)
    """Each with `in`, `out` or `inout`."""
    has_other_ports: bool = False
    """Whether it may have more, which a macro or an interface hides."""
    instances: dict[str, None] = field(default_factory=dict)
    mentions: set[str] = field(default_factory=set)
    """Names that may be those of packages or interfaces."""
    packages: set[str] = field(default_factory=set)
    """In Verilog, those of `mentions` that stand before `::`."""
    parameters: set[str] = field(default_factory=set)
    libraries: dict[str, str] = field(default_factory=dict)
    """In VHDL, the library through which a name was reached."""
    is_empty: bool = False
    is_encrypted: bool = False
    is_conditional: bool = False
    """Whether it is under an `ifdef that the scan could not decide."""

    @property
    def place(self) -> str:
        """`file:line`."""
        return f"{self.path}:{self.line}"

    @property
    def is_bench(self) -> bool:
        """Whether it has no outputs."""
        return not (self.outputs or self.has_other_ports)

    @property
    def outputs(self) -> list[str]:
        """The ports that it may drive."""
        return [name for name, direction in self.ports.items() if direction != "in"]


@dataclass(eq=False)
class Scan:
    """A file's units, and what ties it to other files."""

    path: Path
    text: str
    units: list[Unit] = field(default_factory=list)
    includes: dict[str, int] = field(default_factory=dict)
    """Each name, with where it stands in the text."""
    defines: set[str] = field(default_factory=set)
    macros: set[str] = field(default_factory=set)
    """Those that it expands."""
    tested: set[str] = field(default_factory=set)
    """The macros after `ifdef and its kin."""
    declares: set[str] = field(default_factory=set)
    """The types, constants and functions outside any unit."""
    binds: bool = False
    """Whether it puts a module into another from outside, as is done with assertions."""
    secrets: list[tuple[int, int]] = field(default_factory=list)
    """Where the text is encrypted."""

    @property
    def is_encrypted(self) -> bool:
        """Whether any of it is."""
        return bool(self.secrets)


class Lines:
    """Turns a position in a text into the number of its line."""

    def __init__(self, text: str) -> None:
        self._ends = [end.start() for end in re.finditer("\n", text)]

    def at(self, position: int) -> int:
        """The first line is 1."""
        return bisect.bisect_left(self._ends, position) + 1


def blank(text: str) -> str:
    """Spaces in place of a text, so that what follows keeps its line and column."""
    return "\n".join(" " * len(line) for line in text.split("\n"))
