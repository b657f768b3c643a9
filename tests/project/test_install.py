"""A wheel and a git URL each give a package that works away from the checkout."""

import ast
import json
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = ["models", "rtl", "tb", "cli"]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def package_files(root):
    files = (file for layer in LAYERS for file in (root / layer).rglob("*"))
    return [file for file in files if file.is_file() and "__pycache__" not in file.parts]


@pytest.fixture
def source(tmp_path):
    """A copy to build in, so that the checkout gets no build files."""
    for file in [*package_files(ROOT), ROOT / "pyproject.toml", ROOT / "README.md"]:
        copy = tmp_path / "source" / file.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    return tmp_path / "source"


def wheel(source):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", "..", ".", cwd=source)
    (built,) = source.parent.glob("*.whl")
    names = {name for name in zipfile.ZipFile(built).namelist() if ".dist-info/" not in name}
    assert names == {f"frontporch/{file.relative_to(ROOT)}" for file in package_files(ROOT)}
    return built


def git_url(source):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in ["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Test"]:
        run("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize(("origin", "sim"), [(wheel, "verilator"), (git_url, "icarus")])
def test_an_install_runs_a_bench(source, tmp_path, origin, sim):
    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=tmp_path)
    pip = [sys.executable, "-m", "pip", "--python", "env/bin/python"]
    run(*pip, "install", "--no-deps", origin(source), cwd=tmp_path)
    shutil.rmtree(source)
    # The dependencies are borrowed. A path in a .pth file does not bring the editable install.
    (site,) = tmp_path.glob("env/lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run("env/bin/frontporch", "sim", "display", "--short", "--sim", sim, cwd=tmp_path)
    assert json.loads((tmp_path / "out" / "result.json").read_text())["verdict"] == "pass"
    where = run(
        "env/bin/python", "-c", "import frontporch.tb as t; print(t.__file__)", cwd=tmp_path
    )
    assert Path(where.strip()).resolve().is_relative_to(site.resolve())


def imports(layer):
    for file in (ROOT / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way_and_are_declared(layer):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    lines = project["dependencies"] + extras["fpga"] + extras["dask"]
    declared = {re.match(r"[\w-]+", line)[0] for line in lines}
    barred = {"models": ("amaranth", "cocotb"), "rtl": ("cocotb",)}.get(layer, ())
    barred += tuple(f"frontporch.{above}" for above in LAYERS[LAYERS.index(layer) + 1 :])
    owners = packages_distributions()
    for name in set(imports(layer)):
        assert not name.startswith(barred)
        if (top := name.partition(".")[0]) not in {"frontporch", *sys.stdlib_module_names}:
            assert declared & {owner.lower().replace("_", "-") for owner in owners[top]}, name
