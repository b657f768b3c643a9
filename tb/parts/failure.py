"""How a part fails a test."""

import logging
from collections.abc import Iterable

from frontporch.models.finding import Finding, Rule, finding_text

TIMED_OUT = Rule("timed-out", "What a test waits for comes in time.")
NOTHING_SEEN = Rule("nothing-seen", "A part has had something to check.")

STILL_NS = 100_000
"""A clock that stands still for so long is taken to be dead, unless a wait has its own limit."""

DEAD_CLOCK = "the clock was never started, or the design holds it; a longer wait needs timeout_ns"

_LEVELS = {"error": logging.ERROR, "warning": logging.WARNING, "note": logging.INFO}


class PartFailure(AssertionError):
    """A part found errors, or waited in vain. `findings` has the details."""

    def __init__(self, part: str, findings: Iterable[Finding]) -> None:
        self.findings = list(findings)
        texts = (finding_text(finding, with_place=True) for finding in self.findings)
        super().__init__("\n".join([f"{part} failed", *texts]))


def judge(
    part: str, log: logging.Logger, findings: Iterable[Finding], waive: Iterable[str]
) -> list[Finding]:
    """Log and return the findings whose rules are not waived, and fail the test on an error."""
    waived = {waive} if isinstance(waive, str) else set(waive)
    kept = [finding for finding in findings if finding.rule not in waived]
    for finding in kept:
        log.log(_LEVELS[finding.severity], "%s", finding_text(finding, with_place=True))
    if errors := [finding for finding in kept if finding.severity == "error"]:
        raise PartFailure(part, errors)
    return kept
