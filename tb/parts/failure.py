"""How a part fails a test."""

import logging
from collections.abc import Iterable
from typing import Any

from frontporch.models.finding import Finding, Rule, finding_text

from ..results.rules import waived_rules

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


def judge(part: Any, log: logging.Logger, waive: Iterable[str]) -> list[Finding]:
    """Log and return a part's findings that are not waived, and fail the test on an error."""
    # A user's subclass of a part may have rules of its own.
    is_ours = type(part).__module__.startswith("frontporch.")
    findings = part.finish()
    rules = waived_rules(waive, allow_unknown=not is_ours)
    kept = [finding for finding in findings if finding.rule not in rules]
    for finding in kept:
        log.log(_LEVELS[finding.severity], "%s", finding_text(finding, with_place=True))
    if errors := [finding for finding in kept if finding.severity == "error"]:
        raise PartFailure(part.name, errors)
    return kept
