"""A command that fails before its run begins leaves no earlier pass behind."""

from pathlib import Path

import pytest

from frontporch.cli.main import main
from frontporch.cli.report import REPORTS
from frontporch.tb.results.ledger import locked
from frontporch.tb.results.output import recording
from frontporch.tb.results.result import Result, Run


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def passed(folder="out"):
    with recording(folder, REPORTS) as (result, _):
        result.runs.append(Run(name="earlier", cycles_checked=1))
    return Path(folder)


def status(line):
    try:
        return main(line.split())
    except SystemExit as ending:
        return ending.code


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("line", "folder"),
    [
        ("check a.v --tolerance some", "out"),
        ("check --out=mine", "mine"),
        ("chekc a.v --out mine", "mine"),
        ("--out mine sim", "mine"),
        ("sim --sede 3 --out mine", "mine"),
        ("sim --out", "out"),
        ("sim -p novalue", "out"),
        ("check a.v --pin hsync", "out"),
        ("sweep display --seeds many --out mine", "mine"),
    ],
)
def test_the_pass_is_taken_back(line, folder):
    out, other = passed(folder), passed({"out": "mine", "mine": "out"}[folder])
    assert status(line) == 2
    assert Result.load(out / "result.json").verdict == "error"
    assert not any((out / name).exists() for name in REPORTS)
    assert Result.load(other / "result.json").verdict == "pass"
    assert Result.load(passed(folder) / "result.json").verdict == "pass"


@pytest.mark.parametrize(
    ("line", "code"), [("check --help", 0), ("--version", 0), ("modes nonsense", 2), ("", 2)]
)
def test_what_writes_no_result_changes_nothing(line, code):
    before = content(passed())
    assert status(line) == code and content(Path("out")) == before


def test_no_folder_is_made(tmp_path):
    assert status("check --frames x") == 2 and not list(tmp_path.iterdir())


def test_files_that_are_not_ours_stay():
    out = passed()
    for name in ("result.json", "report.html"):
        (out / name).write_text("edited")
    assert status("sim --frames x") == 2
    assert (out / "result.json").read_text() == (out / "report.html").read_text() == "edited"
    assert not (out / "junit.xml").exists()


def test_a_folder_in_use_is_left_to_its_command():
    before = content(passed())
    with locked(Path("out")):
        assert status("sim --frames x") == 2
    assert content(Path("out")) == before


def test_the_reports_of_a_run_that_could_not_be_made_stay():
    assert status("check missing.vcd") == 2
    assert "missing.vcd" in Path("out/junit.xml").read_text()
