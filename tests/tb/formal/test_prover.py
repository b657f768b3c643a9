"""A quick part of the proofs, and every way in which one must not pass."""

from dataclasses import replace

import psutil
import pytest

from frontporch.cli.main import main
from frontporch.models.errors import FrontporchError
from frontporch.tb.formal import proof_names, run_proofs, sby
from frontporch.tb.formal.catalog import PROOFS


@pytest.fixture
def alter(monkeypatch):
    """Makes the proof `altered`, from `registers` with some fields changed."""

    def change(**fields):
        proof = replace(PROOFS["registers"](), **fields)
        monkeypatch.setitem(PROOFS, "altered", lambda: proof)

    return change


@pytest.mark.parametrize(
    ("name", "covers", "caught_by"),
    [
        ("link_words_21", 7, "returns_the_word"),
        ("timing_small_interlaced", 2, "vsync_width_and_period"),
    ],
)
def test_a_proof_closes_reaches_its_covers_and_catches_its_fault(name, covers, caught_by):
    (result,) = run_proofs(name)
    assert result.passed and result.proved and result.trace is None
    assert (result.covers, result.caught_by) == (covers, (caught_by,))


def test_the_command_fails_a_broken_core_and_keeps_the_trace_until_it_is_mended(
    alter, tmp_path, capsys
):
    real, trace = PROOFS["registers"](), tmp_path / "formal/altered.vcd"
    alter(cores=real.broken, broken=real.cores, search_steps=3)
    assert main(["formal", "altered", "--out", str(tmp_path)]) == 1
    text = capsys.readouterr().out
    assert "[proof-refuted] altered: some inputs break changes_only_when_written" in text
    assert "[proof-cover-missed]" in text and "[proof-fault-missed]" in text
    assert "unbounded" not in text and text.endswith("FAIL: 1 of 1 proofs\n")
    assert "$enddefinitions" in trace.read_text()

    alter()
    assert main(["formal", "altered", "--out", str(tmp_path)]) == 0
    text = capsys.readouterr().out
    assert "unbounded" in text and "14 reached" in text
    assert "caught by changes_only_when_written" in text and text.endswith("PASS\n")
    assert not trace.exists()


def test_a_fault_too_deep_for_the_base_case_is_no_proof(monkeypatch):
    real = PROOFS["timing_small"]()
    monkeypatch.setitem(PROOFS, "deep", lambda: replace(real, cores=real.broken))
    (result,) = run_proofs("deep")
    assert not result.proved and not result.passed
    assert [finding.rule for finding in result.findings] == ["proof-not-closed"]


def test_a_variant_that_does_not_build_is_not_a_caught_one():
    proof = replace(PROOFS["registers"](), broken=PROOFS["timing_small"]().cores)
    with pytest.raises(FrontporchError, match=r"(?s)the job failed.*vsp3200_registers"):
        sby.run_task(proof, "broken", doing="the job", timeout_s=600)


def test_a_time_out_is_an_error_and_leaves_nothing_running(tmp_path, capsys):
    before = set(psutil.Process().children(recursive=True))
    assert main(["formal", "link_7x", "--timeout", "1", "--out", str(tmp_path)]) == 2
    printed = capsys.readouterr()
    assert "the prove task of link_7x did not finish within 1 s" in printed.err
    assert not printed.out
    assert set(psutil.Process().children(recursive=True)) <= before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["registers", "register"], "unknown proof 'register' (did you mean registers?)"),
        (["--timeout", "0"], "the time-out is 0.0; use a number above 0"),
    ],
)
def test_bad_input_is_refused_before_any_proof_runs(arguments, message, capsys):
    assert main(["formal", *arguments]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out


def test_the_list_names_every_proof_and_each_has_a_variant_that_differs(capsys):
    assert main(["formal", "--list"]) == 0
    assert capsys.readouterr().out.split() == proof_names()
    for proof in (make() for make in PROOFS.values()):
        good, bad = ([(type(c), c.parameters) for c in cs] for cs in (proof.cores, proof.broken))
        assert good != bad
