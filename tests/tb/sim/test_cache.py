import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from frontporch.models import FrontporchError
from frontporch.tb.sim import verilator
from frontporch.tb.sim.cache import cached
from frontporch.tb.sim.process import run_tool


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FRONTPORCH_CACHE", str(tmp_path / "cache"))


def writes(text):
    return lambda folder: (folder / "product").write_text(text)


def test_the_key_decides():
    assert cached("product", ["a", "b"], writes("first")).read_text() == "first"
    assert cached("product", ["a", "b"], writes("second")).read_text() == "first"
    assert cached("product", ["ab"], writes("third")).read_text() == "third"


def test_parallel_users_share_one_whole_build():
    builds = []

    def slow(folder):
        builds.append(folder)
        (folder / "product").write_text("half")
        time.sleep(0.2)
        (folder / "product").write_text("whole")

    with ThreadPoolExecutor(4) as pool:
        seen = list(pool.map(lambda _: cached("product", ["k"], slow).read_text(), range(4)))
    assert (seen, len(builds)) == (["whole"] * 4, 1)


@pytest.mark.parametrize("end", ["raise KeyboardInterrupt", "os.kill(os.getpid(), 9)"])
def test_an_interrupted_build_is_made_again(end):
    script = f"""if True:
        import os
        from frontporch.tb.sim.cache import cached
        def build(folder):
            (folder / "product").write_text("half")
            {end}
        cached("product", ["k"], build)"""
    with pytest.raises(FrontporchError):
        run_tool([sys.executable, "-c", script], doing="building")
    assert cached("product", ["k"], writes("whole")).read_text() == "whole"


def test_a_cache_that_cannot_be_written_names_the_remedy(tmp_path):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(FrontporchError, match="set FRONTPORCH_CACHE"):
        cached("product", ["k"], writes("x"))


@pytest.mark.parametrize(("version", "taken"), [("5.006", False), ("5.036", True)])
def test_a_verilator_on_path_is_taken_only_if_new_enough(version, taken, tmp_path, monkeypatch):
    program = tmp_path / "verilator"
    program.write_text(f"#!/bin/sh\necho Verilator {version} 2025-01-01\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(verilator, "find_spec", lambda _: os.__spec__)
    assert (verilator.Verilator().find().program == program) == taken
