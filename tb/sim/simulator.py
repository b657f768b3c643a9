"""What every simulator has. The rest of the code asks these, and never looks at a name."""

import os
import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from .tools import cocotb_config

if TYPE_CHECKING:
    from .design import Design

BUILD_LOG = "build.log"
"""What the compiler printed. It lies beside the program in the cache."""

_COCOTB_SETTINGS = ("COCOTB_", "GPI_", "PYGPI_", "MODULE", "TESTCASE", "TOPLEVEL", "RANDOM_SEED")


@dataclass(frozen=True)
class Launch:
    """A simulator that is ready to start, and the wave file that it will write, if any."""

    program: Path
    """The compiled design."""
    command: list[str]
    environment: dict[str, str] = field(default_factory=lambda: dict(os.environ))
    waves: Path | None = None


class Simulator(ABC):
    """One simulator. Making the object looks for no program."""

    name: str
    transports: tuple[str, ...]
    """The ways in which blocks can reach it, the fastest first."""
    has_x: bool
    has_concurrent_assertions: bool
    macro: str
    """The macro that it defines."""
    start_cycles: int
    """How long to wait for a first sign of life. The vertical blanking of 1080p must fit."""
    sync_timeout_cycles: int
    """How long to wait for a sync in a design that shows other signs of life."""
    build_warning: re.Pattern[str]
    """A line in which its compiler warns of more than style. It has `place` and `words`."""
    complaint: re.Pattern[str]
    """Likewise, a line in which it complains while it runs."""

    @abstractmethod
    def identity(self) -> str:
        """Text that changes with its version. Raises `NotInstalled` if a program is missing."""

    @abstractmethod
    def _with_cocotb(self, design: "Design", scratch: Path, *, waves: bool) -> Launch:
        """Build `design` so that it loads cocotb. The environment holds only what is to add."""

    def build_warnings(self, log: str) -> Iterator[tuple[str, str]]:
        """The `file:line` and the words of each warning, other than of frontporch's own text."""
        found = self.build_warning.finditer(log)
        return ((m["place"], m["words"]) for m in found if not m["place"].startswith("frontporch_"))

    def complaints(self, log: str) -> Iterator[tuple[str, str]]:
        """The `file:line` and the words of each complaint in the output of a run."""
        return ((m["place"] or self.name, m["words"]) for m in self.complaint.finditer(log))

    def never_settles(self, log: str) -> bool:
        """Whether it gave up on a combinational loop. One that cannot tell just hangs."""
        return False

    def cocotb_launch(
        self, design: "Design", module: str, scratch: Path, *, waves: bool, seed: int = 1
    ) -> Launch:
        """Build `design` for the cocotb tests in `module`, which write `scratch`/results.xml.

        This is cocotb's documented custom flow. Its Python runner keys builds on timestamps, lets
        the caller's environment override its arguments, and cannot end a simulator that hangs.
        """
        launch = self._with_cocotb(design, scratch, waves=waves)
        environment = {k: v for k, v in os.environ.items() if not k.startswith(_COCOTB_SETTINGS)}
        environment |= {
            "COCOTB_TOPLEVEL": design.top,
            "COCOTB_TEST_MODULES": module,
            "COCOTB_RANDOM_SEED": str(seed),
            "COCOTB_RESULTS_FILE": str(scratch / "results.xml"),
            "COCOTB_ANSI_OUTPUT": "0",
            "GPI_USERS": f"{cocotb_config('--libpython')};{cocotb_config('--pygpi-entry-point')}",
            "PYGPI_PYTHON_BIN": sys.executable,
            "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
        }
        return replace(launch, environment=environment | launch.environment)
