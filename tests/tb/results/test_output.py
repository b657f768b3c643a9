import json

import pytest

from frontporch.models import Finding, FrontporchError, InputError
from frontporch.tb import Result, Run
from frontporch.tb.results.output import recording

REPORTS = {"report.html": lambda result, folder: result.verdict}


def record_pass(folder, name="a/frame.png", **options):
    with recording(folder, REPORTS, **options) as (result, output):
        result.runs.append(Run(name="a", cycles_checked=1, frames=output.write(name, b"picture")))


def verdict(folder):
    return json.loads((folder / "result.json").read_text())["verdict"]


def test_no_earlier_pass_survives_the_start_of_a_run(tmp_path):
    record_pass(tmp_path)
    assert verdict(tmp_path) == (tmp_path / "report.html").read_text() == "pass"
    with pytest.raises(FrontporchError), recording(tmp_path, REPORTS):
        assert verdict(tmp_path) == "error"
        assert not (tmp_path / "report.html").exists()
        raise FrontporchError("the build failed")
    assert Result.load(tmp_path / "result.json") == Result(error="the build failed")
    assert not (tmp_path / "a").exists()


@pytest.mark.parametrize("name", ["result.json", "report.html", "a/frame.png"])
@pytest.mark.parametrize("was_ours", [False, True])
def test_a_file_that_is_not_ours_is_never_replaced(tmp_path, name, was_ours):
    if was_ours:
        record_pass(tmp_path)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="is in the way"):
        record_pass(tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_stale_files_go_but_the_users_and_the_inputs_stay(tmp_path):
    record_pass(tmp_path, "a/input.png")
    (tmp_path / "a" / "notes.txt").write_text("mine")
    record_pass(tmp_path, "a/old.png", inputs=[tmp_path / "a" / "input.png"])
    record_pass(tmp_path, "a/new.png", inputs=[tmp_path / "a" / "input.png"])
    assert {f.name for f in (tmp_path / "a").iterdir()} == {"input.png", "new.png", "notes.txt"}


def test_two_runs_cannot_share_a_folder(tmp_path):
    with recording(tmp_path), pytest.raises(InputError, match="another run is writing"):
        record_pass(tmp_path)


@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        ([], "error"),
        ([Run(name="a")], "fail"),
        (
            [
                Run(
                    name="a",
                    cycles_checked=1,
                    findings=[Finding(rule="r", severity="error", message="")],
                )
            ],
            "fail",
        ),
        (
            [
                Run(
                    name="a",
                    cycles_checked=1,
                    findings=[Finding(rule="r", severity="warning", message="")],
                )
            ],
            "pass",
        ),
    ],
)
def test_verdicts_survive_storage(tmp_path, runs, expected):
    (tmp_path / "result.json").write_text(Result(runs=runs).to_json())
    assert verdict(tmp_path) == expected
    assert Result.load(tmp_path / "result.json") == Result(runs=runs)


def test_the_least_that_format_1_holds_opens_whole(tmp_path):
    finding = {"rule": "h-sync-width", "severity": "warning", "message": "..."}
    run = {"name": "display", "simulator": "icarus", "seed": 1, "cycles_checked": 420000}
    run |= {"mode": "640x480@60", "timing": {"h_active": 640}, "frames": ["display/frame-0000.png"]}
    stored = {"format": 1, "verdict": "pass", "runs": [run | {"findings": [finding], "later": 1}]}
    (tmp_path / "result.json").write_text(json.dumps(stored))
    assert Result.load(tmp_path / "result.json").runs == [Run(**run, findings=[Finding(**finding)])]


@pytest.mark.parametrize("text", ["", "[]", '{"format": 1}', '{"format": 2, "runs": []}'])
def test_other_files_are_refused(tmp_path, text):
    (tmp_path / "result.json").write_text(text)
    with pytest.raises(InputError, match=r"result\.json"):
        Result.load(tmp_path / "result.json")
