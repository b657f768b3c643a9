import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "cocotb_parts"
PYTEST = [sys.executable, "-m", "pytest", "-q"]


@pytest.fixture
def copy(tmp_path):
    built = shutil.ignore_patterns("sim_build", "results.xml", "__pycache__")
    return shutil.copytree(EXAMPLE, tmp_path / "example", ignore=built)


def run(command, folder, **settings):
    """Run as a user would who has activated the virtual environment, and is in no other make."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS"))}
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    return subprocess.run(
        command, cwd=folder, env=environment | settings, capture_output=True, text=True, timeout=600
    )


def test_it_passes_from_pytest(copy, sim):
    done = run(PYTEST, copy, SIM=sim)
    assert done.returncode == 0, done.stdout
    assert "1 passed" in done.stdout


def test_it_passes_from_its_makefile(copy, sim):
    # Without the optimizer, Verilator's library compiles in half the time.
    done = run(["make", f"SIM={sim}"], copy, BUILD_ARGS="OPT_GLOBAL=-O0 OPT_FAST=-O0")
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"running on {sim}" in done.stdout.lower()
    [case] = ElementTree.parse(copy / "results.xml").iter("testcase")
    assert case.find("failure") is None


def test_it_fails_on_a_broken_design(copy):
    design = copy / "negative.v"
    design.write_text(design.read_text().replace("in_hsync == in_vsync", "in_hsync != in_vsync"))
    done = run(["make", "SIM=icarus"], copy)
    assert done.returncode != 0
    assert "FAIL=1" in done.stdout
