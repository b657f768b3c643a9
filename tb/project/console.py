"""What a running design prints: its own text, the records of tasks.py, and the simulator's."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from frontporch.models.finding import Finding, Rule

from ..results.output import Output
from ..sim.simulator import Simulator
from .sandbox import Sandbox
from .tasks import ASSERTION, END, ENDS, FIELD, START, Site

DESIGN_ERROR = Rule("design-error", "The design calls neither `$error` nor `$fatal`.")
DESIGN_ASSERTION = Rule("design-assertion", "The design's own assertions hold.")
DESIGN_WARNING = Rule("design-warning", "The design does not call `$warning`.", None, "warning")
SIMULATOR_WARNING = Rule(
    "simulator-warning", "The simulator has no complaint while the design runs.", None, "warning"
)

MAX_LOG_BYTES = 1 << 20
MAX_MESSAGES = 20
"""The most places that are reported, for each kind of message."""
ROW_NS = 40
"""How long a row lasts in the simulator. The first begins at 1 ns."""

_RULES = {
    "$error": DESIGN_ERROR,
    "$fatal": DESIGN_ERROR,
    "$warning": DESIGN_WARNING,
    ASSERTION: DESIGN_ASSERTION,
}
_RECORD = re.compile(START + rb"(\d+) (\d+) (.*?)" + END, re.DOTALL)
_LONGEST_MESSAGE = 500


@dataclass
class _Calls:
    """The calls of one site: the first one's text and row, and how many lie in the rows read."""

    text: str
    row: int
    count: int = 0
    ahead: list[int] = field(default_factory=list)


class Console:
    """Reads the output of one simulation.

    The simulator works ahead, so a call counts only once its row has been `read`. One that comes
    before the end of a reset is a note, since the design was not yet in order. Cycles are
    numbered from `first_row`.
    """

    def __init__(
        self,
        sites: Sequence[Site],
        simulator: Simulator,
        sandbox: Sandbox,
        first_row: int,
        *,
        has_reset: bool,
    ) -> None:
        self._sites, self._simulator, self._sandbox = sites, simulator, sandbox
        self._first_row, self._counts_from = first_row, first_row if has_reset else 0
        self._rows = 0
        self._unfinished = self._line = b""
        self._log, self._is_cut = bytearray(), False
        self._calls: dict[tuple[Site, bool], _Calls] = {}
        """By site, and by whether they came too early to count."""
        self._complaints: dict[str, str] = {}
        self._has_failed = False
        self._end: tuple[Site, int] | None = None

    def feed(self, data: bytes) -> bytes:
        """Take the next output, and return it as a person would read it."""
        data, self._unfinished = self._unfinished + data, b""
        start = data.rfind(START[:1])
        if start > data.rfind(END) and len(data) - start < MAX_LOG_BYTES:
            if START.startswith(data[start : start + len(START)]):
                data, self._unfinished = data[:start], data[start:]
        text = _RECORD.sub(self._record, data)
        lines, _, self._line = (self._line[-_LONGEST_MESSAGE:] + text).rpartition(b"\n")
        for place, words in self._simulator.complaints(lines.decode(errors="replace")):
            if len(self._complaints) < MAX_MESSAGES:
                self._complaints.setdefault(place, words[:_LONGEST_MESSAGE])
        self._is_cut |= len(self._log) + len(text) > MAX_LOG_BYTES
        self._log += text[: MAX_LOG_BYTES - len(self._log)]
        self._sandbox.trim()
        return text

    def read(self, rows: int) -> None:
        """Count the calls in the next rows."""
        self._rows += rows
        for calls in self._calls.values():
            reached = bisect_left(calls.ahead, self._rows)
            calls.count += reached
            del calls.ahead[:reached]

    def ended_at(self, *, ahead: bool = False) -> Site | None:
        """The `$finish` or `$stop` in the rows read, unless the design had reported a failure."""
        return self._end[0] if self._end and (ahead or self._end[1] < self._rows) else None

    def findings(self, *, with_cycle: bool) -> Iterator[Finding]:
        """One for each place. `with_cycle` says that rows are cycles."""
        counted = [(*key, calls) for key, calls in self._calls.items() if calls.count]
        counted.sort(key=lambda c: (c[1], _RULES[c[0].task].severity != "error", c[2].row))
        for site, is_early, calls in counted[:MAX_MESSAGES]:
            rule = _RULES[site.task]
            when = " (not counted: it came before the design was running)" if is_early else ""
            is_timed = with_cycle and calls.row >= self._first_row
            yield rule.broken(
                f"{site}: {calls.text}{when}",
                severity="note" if is_early else rule.severity,
                cycle=calls.row - self._first_row if is_timed else None,
                count=calls.count,
            )
        for place, words in self._complaints.items():
            yield SIMULATOR_WARNING.broken(f"{place}: {words}")

    def keep(self, output: Output, name: str) -> Iterator[str]:
        """Store what was printed, and yield a note of it."""
        if self._log.strip() and output.write(name, bytes(self._log)):
            cut = f"the first {MAX_LOG_BYTES >> 20} MB of " if self._is_cut else ""
            yield f"{cut}what the design printed is in {output.folder}/{name}"

    def _record(self, record: re.Match[bytes]) -> bytes:
        site, row = self._sites[int(record[1])], (int(record[2]) - 1) // ROW_NS
        if site.task not in (*_RULES, *ENDS, "$info"):
            self._sandbox.serve(site, record[3].split(FIELD))
            return b""
        is_early = row < self._counts_from and not (site.is_initial and row < 0)
        if site.task in ENDS:
            if not (is_early or self._has_failed or self._end):
                self._end = site, row
            return b""
        text = f"assertion failed: {site.text}" if site.task == ASSERTION else site.task
        if message := record[3].decode(errors="replace").strip():
            text += f": {message[:_LONGEST_MESSAGE]}"
        if site.task in _RULES and not self._end:
            self._calls.setdefault((site, is_early), _Calls(text, row)).ahead.append(row)
            self._has_failed |= _RULES[site.task].severity == "error" and not is_early
        return f"{site}: {text}\n".encode(errors="replace")
