import contextlib
import json
import shlex
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from frontporch.cli.commands.sweep import parse_seeds
from frontporch.cli.main import main
from frontporch.models import InputError
from frontporch.tb import Result
from frontporch.tb.bench.bench import Settings
from frontporch.tb.bench.rig import Rig
from frontporch.tb.sweep import case, sweep
from tests.cli.support import COMMAND, alive, frontporch, running, stored, wait_until
from tests.tb.support import rewired

SMALL = "25 16 18 20 22 4 5 6 8"


def finished(folder):
    return sorted((folder / "out" / "unfinished-sweep").glob("*.json"))


def test_every_combination_runs_once_and_is_merged(tmp_path):
    maps = "pixel_map=vesa-24,jeida-18,vesa-24"
    done = frontporch("sweep", "display", "--seeds=4-5", "--mode", SMALL, "-p", maps, cwd=tmp_path)
    runs = stored(tmp_path / "out")["runs"]
    assert [(run["seed"], "jeida-18" in run["rerun"]) for run in runs] == [
        (4, False),
        (5, False),
        (4, True),
        (5, True),
    ]
    assert "4 of 4 cases passed" in done.stdout
    assert not finished(tmp_path)


def test_a_failure_comes_with_the_command_that_replays_it(tmp_path, monkeypatch, capsys):
    def in_this_process(cases, image, jobs):
        yield from ((one, case.run_case(one, image)) for one in cases)

    def spoiled(name, bench, settings):
        fault = rewired("cdk3404", inputs={"blank_n": "1'b1"}) if settings.seed == 2 else None
        return Rig(name, bench, settings, substitute=fault)

    monkeypatch.setattr(sweep, "on_processes", in_this_process)
    monkeypatch.setattr(case, "Rig", spoiled)
    assert main(["sweep", "cdk3404", "--seeds=2", "--mode", SMALL, f"--out={tmp_path}"]) == 1
    printed = capsys.readouterr().out
    (rerun,) = (line[7:] for line in printed.splitlines() if line.startswith("rerun: "))
    frontporch(*shlex.split(rerun)[1:], cwd=tmp_path)
    (replayed,), result = stored(tmp_path / "out")["runs"], Result.load(tmp_path / "result.json")
    assert (replayed["seed"], replayed["coverage"]) == (2, result.runs[1].coverage)
    assert "cdk3404.sync_and_blank: 4 of 4 bins" in printed
    assert sum(result.coverage["cdk3404.sync_and_blank"].values()) == 2 * 6000


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_leaves_nothing_running_and_resumes(tmp_path, how):
    arguments = ["sweep", "cdk3404", "--short", "--seeds=4", "--jobs=1"]
    with running(*arguments, cwd=tmp_path) as first:
        wait_until(lambda: finished(tmp_path), "a case has finished")
        children = psutil.Process(first.pid).children(recursive=True)
        first.send_signal(how)
        first.wait(60)
    wait_until(lambda: not any(map(alive, children)), "the workers have ended")
    assert stored(tmp_path / "out")["verdict"] == "error"
    kept = len(finished(tmp_path))
    assert 1 <= kept < 4

    frontporch("sweep", "cdk3404", "--mode=nonsense", cwd=tmp_path, status=2)
    assert f"({kept} resumed)" in frontporch(*arguments, cwd=tmp_path).stderr
    assert [run["seed"] for run in stored(tmp_path / "out")["runs"]] == [1, 2, 3, 4]


@contextlib.contextmanager
def dask(role, folder, *arguments):
    folder.mkdir()
    command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--host=127.0.0.1"]
    command += ["--no-dashboard", "--dashboard-address=127.0.0.1:0", *arguments]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield psutil.Process(process.pid)
        finally:
            process.kill()


def test_a_cluster_loses_no_case_when_a_worker_is_killed(tmp_path):
    Image.fromarray(np.full((12, 40, 3), 90, np.uint8)).save(tmp_path / "grey.png")
    contact = tmp_path / "scheduler" / "contact.json"

    def address():
        with contextlib.suppress(OSError, ValueError):
            return json.loads(contact.read_text())["address"]

    with contextlib.ExitStack() as stack:
        stack.enter_context(
            dask("scheduler", contact.parent, "--port=0", f"--scheduler-file={contact}")
        )
        scheduler = wait_until(address, "the scheduler listens")
        victim, _ = (
            stack.enter_context(
                dask("worker", tmp_path / name, scheduler, "--nthreads=1", "--no-nanny")
            )
            for name in ("one", "two")
        )
        arguments = ["sweep", "cdk3404", "--short", "--seeds=10", "--image=grey.png"]
        command = [*COMMAND, *arguments, f"--scheduler={scheduler}"]
        client = stack.enter_context(subprocess.Popen(command, cwd=tmp_path))
        stack.callback(client.kill)
        wait_until(lambda: finished(tmp_path) and victim.children(), "the victim is simulating")
        victim.kill()
        assert client.wait(300) == 0
    assert [run["seed"] for run in stored(tmp_path / "out")["runs"]] == list(range(1, 11))


def test_a_worker_with_other_code_is_refused():
    result = case.run_case(case.Case("cdk3404", Settings(), "another"), None)
    assert (result.verdict, "another version" in result.error) == ("error", True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--seeds=0"], "--seeds '0'"),
        (["--seeds=100000", "--sim=icarus", "--sim=verilator"], "number of cases is 200000"),
        (["--sim=xsim"], "unknown simulator 'xsim'"),
        (["-p", "colour=1"], "'colour'"),
        (["-p", "pixel_map=vesa-42"], "1 of 1 cases could not be run"),
        (["--image=missing.png"], "missing.png"),
        (["--jobs=0"], "jobs is 0"),
        (["--scheduler=bogus://"], "no Dask scheduler answers"),
    ],
)
def test_bad_input(tmp_path, capsys, arguments, message):
    assert main(["sweep", "display", "--short", f"--out={tmp_path}", *arguments]) == 2
    assert message in capsys.readouterr().err


def test_seeds():
    assert parse_seeds("3") == [1, 2, 3]
    assert parse_seeds("3, 7,10-12") == [3, 7, 10, 11, 12]


@given(st.text("0123456789-, ²x", max_size=25))
def test_any_text_gives_seeds_or_a_clear_error(text):
    try:
        assert parse_seeds(text)
    except InputError as error:
        assert repr(text) in str(error)
