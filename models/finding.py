"""Rules, and the findings that report them broken. Every checker speaks in these."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

Severity = Literal["error", "warning", "note"]
"""Only an error fails a run. A note says what was not checked."""


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One broken rule. The place is that of the first occurrence, and `count` says how many."""

    rule: str
    severity: Severity
    message: str
    signal: str | None = None
    time_ns: float | None = None
    cycle: int | None = None
    frame: int | None = None
    line: int | None = None
    pixel: int | None = None
    measured: int | float | str | None = None
    expected: int | float | str | None = None
    source: str | None = None
    cause: str | None = None
    count: int = 1


@dataclass(frozen=True)
class Rule:
    """Something that a checker enforces. Declare it as a module constant beside its checker.

    `name` is stable, since users waive by it. `summary` is the rule's line in the manual, and
    `source` the datasheet table or the standard that lays it down.
    """

    name: str
    summary: str
    source: str | None = None
    severity: Severity = "error"

    def broken(self, message: str, **details: Any) -> Finding:
        """A finding of this rule. `details` are further fields of `Finding`."""
        defaults: dict[str, Any] = {"severity": self.severity, "source": self.source}
        return Finding(rule=self.name, message=message, **defaults | details)


_FIGURE = re.compile(r"\b(?:0x[0-9a-f]+|[0-9A-F]{2}\b(?!\.\d)|\d[\d.]*(?:x\d+)?)|-(?=\d)|s\b")
"""What may differ between two reports of one fault: numbers, hex words and plurals."""


class FindingLog:
    """Collects findings, and folds the repeats of one fault into the first.

    Two findings are of one fault if they agree in rule, severity and signal, and their messages'
    first lines differ in nothing but figures.
    """

    def __init__(self) -> None:
        self._first: dict[tuple[str, str, str | None, str], Finding] = {}

    def add(self, finding: Finding) -> None:
        """Record `finding`, or add its count to the like one before it."""
        wording = _FIGURE.sub("", finding.message.partition("\n")[0])
        key = (finding.rule, finding.severity, finding.signal, wording)
        first = self._first.get(key)
        self._first[key] = replace(first, count=first.count + finding.count) if first else finding

    def extend(self, findings: Iterable[Finding]) -> None:
        """Record each of `findings`."""
        for finding in findings:
            self.add(finding)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._first.values())

    def __len__(self) -> int:
        return len(self._first)


def finding_text(finding: Finding, *, with_place: bool = False) -> str:
    """A finding as a few lines. `with_place` is for a log that has no result.json beside it."""
    first, *rest = finding.message.splitlines() or [""]
    repeated = finding.count > 1
    times = f" ({finding.count} times)" if repeated and (with_place or not rest) else ""
    details = {
        "first at" if repeated else "at": with_place and _place(finding),
        "likely cause": finding.cause,
        "source": finding.source,
    }
    rest += [f"{label}: {text}" for label, text in details.items() if text]
    return "\n".join([f"{finding.severity} [{finding.rule}] {first}{times}", *rest])


def _place(finding: Finding) -> str:
    places = [] if finding.time_ns is None else [f"{finding.time_ns:.3f} ns"]
    for unit in ("cycle", "frame", "line", "pixel"):
        if (index := getattr(finding, unit)) is not None:
            places.append(f"{unit} {index}")
    return ", ".join(places)
