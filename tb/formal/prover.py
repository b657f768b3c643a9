"""Runs proofs, each with its covers and its broken variant: what `frontporch formal` does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from frontporch.models.errors import one_of, positive
from frontporch.models.finding import Finding, Rule

from ..results.output import Output
from .catalog import PROOFS
from .proof import Proof
from .sby import Task, run_task

REFUTED = Rule("proof-refuted", "No inputs lead from power-on to a broken assertion.")
NOT_CLOSED = Rule("proof-not-closed", "A proof's induction closes, so that it holds for ever.")
COVER_MISSED = Rule("proof-cover-missed", "Every cover statement of a proof can be reached.")
FAULT_MISSED = Rule("proof-fault-missed", "A proof fails on its broken variant.")


@dataclass(frozen=True, kw_only=True)
class ProofResult:
    """What came of one proof.

    `claim` holds for ever if `proved`, given what it `assumes`. `covers` is the number that were
    reached. `caught_by` names the assertions that the variant with `fault` broke. `trace` is the
    VCD file of a proof that failed.
    """

    name: str
    claim: str
    assumes: str
    proved: bool
    covers: int
    fault: str
    caught_by: tuple[str, ...]
    findings: tuple[Finding, ...]
    trace: Path | None = None

    @property
    def passed(self) -> bool:
        """Whether the proof closed, reached every cover, and caught its broken variant."""
        return not self.findings


def proof_names() -> list[str]:
    """The names of all the proofs."""
    return list(PROOFS)


def run_proofs(
    names: str | Sequence[str] = (), *, out: Path | str | None = None, timeout_s: float = 900
) -> Iterator[ProofResult]:
    """The results of the named proofs, or of all, each worked out as it is asked for.

    A failed proof leaves NAME.vcd in `out`, if there is one. A tool that fails, or takes over
    `timeout_s` for one task, raises `FrontporchError`.
    """
    asked = [names] if isinstance(names, str) else names
    chosen = dict.fromkeys(one_of("proof", name, PROOFS) for name in asked or PROOFS)
    positive("the time-out", timeout_s)
    output = Output(None if out is None else Path(out))
    return (_run(name, PROOFS[name](), output, timeout_s) for name in chosen)


def _run(name: str, proof: Proof, output: Output, timeout_s: float) -> ProofResult:
    trace = f"{name}.vcd"
    if stale := output.find(trace):
        output.remove(lambda path: path == stale)
    tasks: tuple[Task, ...] = ("prove", "cover", "broken")
    good, cover, broken = (
        run_task(proof, task, doing=f"the {task} task of {name}", timeout_s=timeout_s)
        for task in tasks
    )
    if good.trace:
        output.write(trace, good.trace)

    findings = []
    failed, within = ", ".join(good.failed), f"within {proof.search_steps} steps"
    if good.status == "FAIL":
        findings.append(REFUTED.broken(f"{name}: some inputs break {failed}"))
    elif good.status != "PASS":
        message = (
            f"{name}: {failed} holds for {proof.induction_steps} steps from power-on, but not by "
            "induction; either a fault lies deeper, or a lemma is missing"
        )
        findings.append(NOT_CLOSED.broken(message))
    if cover.status != "PASS":
        missed = ", ".join(cover.failed)
        findings.append(COVER_MISSED.broken(f"{name}: {missed} cannot be reached {within}"))
    if broken.status != "FAIL":
        message = f"{name}: no assertion fails {within} when {proof.fault}"
        findings.append(FAULT_MISSED.broken(message))
    return ProofResult(
        name=name,
        claim=proof.claim,
        assumes=proof.assumes,
        proved=good.status == "PASS",
        covers=cover.covers,
        fault=proof.fault,
        caught_by=broken.failed,
        findings=tuple(findings),
        trace=output.find(trace),
    )
