"""How a part fails a test."""

from collections.abc import Iterable

from frontporch.models.finding import Finding, Rule

TIMED_OUT = Rule("timed-out", "What a test waits for comes in time.")
NOTHING_SEEN = Rule("nothing-seen", "A part has had something to check.")

STILL_NS = 100_000
"""A clock that stands still for so long is taken to be dead, unless a wait has its own limit."""

DEAD_CLOCK = "the clock was never started, or the design holds it; a longer wait needs timeout_ns"


class PartFailure(AssertionError):
    """A part found errors, or waited in vain. `findings` has the details."""

    def __init__(self, part: str, findings: Iterable[Finding]) -> None:
        self.findings = list(findings)
        super().__init__("\n".join([f"{part} failed", *map(describe, self.findings)]))


def describe(finding: Finding) -> str:
    """A finding for a simulator's log, with its place in the run."""
    places = [] if finding.time_ns is None else [f"{finding.time_ns:.3f} ns"]
    for unit in ("cycle", "frame", "line", "pixel"):
        if (index := getattr(finding, unit)) is not None:
            places.append(f"{unit} {index}")
    details = {
        "first at" if finding.count > 1 else "at": ", ".join(places),
        "times": finding.count > 1 and finding.count,
        "likely cause": finding.cause,
        "source": finding.source,
    }
    lines = [f"  {label}: {text}" for label, text in details.items() if text]
    return "\n".join([f"{finding.severity} [{finding.rule}] {finding.message}", *lines])
