"""Sets up what a make target needs: `python3 scripts/bootstrap.py [--out=DIR] NEED...`.

A need is a simulator, an outside program that the tests use, or an extra of the package. This
runs before anything is installed, so it uses the standard library alone. DIR is where the target
will write its results: an earlier pass there is taken back first, in case it never gets so far.
"""

import hashlib
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"

# A need's program, and the Debian and Homebrew packages that have it.
PROGRAMS = {
    "icarus": ("iverilog", "iverilog", "icarus-verilog"),
    "verilator": (os.environ.get("CXX") or "g++", "g++", "gcc"),
    "ghdl": ("ghdl", "ghdl", "ghdl"),
    "edid-decode": ("edid-decode", "edid-decode", "edid-decode"),
    "chromium": ("chromium", "chromium", "chromium"),
}
EXTRAS = ("test", "lint", "fpga", "dask", "bench")
OLDEST_VERILATOR = (5, 36)


def stop(message: str) -> NoReturn:
    print(f"frontporch: error: {message}", file=sys.stderr)
    sys.exit(2)


def succeeds(*command: "str | Path", quiet: bool = False) -> bool:
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    output = subprocess.DEVNULL if quiet else None
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=environment
        )
    except OSError:
        return False
    return done.returncode == 0


def missing_packages(needs: "list[str]") -> "list[str]":
    """The system's packages that are needed and not there."""
    wanted = [PROGRAMS[need] for need in needs if need in PROGRAMS]
    column = 2 if sys.platform == "darwin" else 1
    packages = [entry[column] for entry in wanted if not shutil.which(entry[0])]
    # Debian and Ubuntu split these from Python. cocotb loads the shared library.
    if Path(sys.base_prefix) == Path("/usr") and shutil.which("apt-get"):
        version = f"{sys.version_info[0]}.{sys.version_info[1]}"
        if not PYTHON.exists() and find_spec("ensurepip") is None:
            packages.append(f"python{version}-venv")
        folder = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH") or "")
        if not any(folder.glob(f"libpython{version}.so*")):
            packages.append(f"libpython{version}")
    return packages


def install_packages(packages: "list[str]") -> None:
    """Install them if that takes no password; otherwise print the line that does it."""
    if sys.platform == "darwin":
        line = ["brew", "install", *packages]
        done = succeeds(*line)
    elif shutil.which("apt-get"):
        line = ["sudo", "apt-get", "install", *packages]
        sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
        done = succeeds(*sudo, "true", quiet=True)
        if done:
            print(f"installing {' '.join(packages)}", file=sys.stderr)
            succeeds(*sudo, "apt-get", "update", quiet=True)
            done = succeeds(*sudo, "apt-get", "install", "-y", "-qq", *packages, quiet=True)
    else:
        stop(f"install {', '.join(packages)} with your package manager, then run make again")
    if not done:
        stop(f"system packages are missing. Run this, then make again:\n{shlex.join(line)}")


def verilator_on_path() -> bool:
    """Whether PATH has a Verilator that is new enough for cocotb."""
    if not shutil.which("verilator"):
        return False
    answer = subprocess.run(["verilator", "--version"], capture_output=True, text=True).stdout
    version = re.search(r"Verilator (\d+)\.(\d+)", answer)
    return version is not None and (int(version[1]), int(version[2])) >= OLDEST_VERILATOR


def install_project(extras: "set[str]") -> None:
    """Make .venv, and install into it unless it has these extras of this pyproject.toml."""
    stamp = VENV / "frontporch-installed"
    project = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    installed = stamp.read_text().split() if stamp.exists() else []
    if installed[:1] == [project]:
        if extras <= set(installed[1:]):
            return
        extras = extras | set(installed[1:])
    if not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        if not succeeds(sys.executable, "-m", "venv", VENV):
            stop(f"cannot create {VENV}; see the message above")
    target = f".[{','.join(sorted(extras))}]" if extras else "."
    print(f"installing {target} into .venv", file=sys.stderr)
    os.chdir(ROOT)
    if not succeeds(
        PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", target
    ):
        stop("pip could not install the project; see the message above")
    stamp.write_text(" ".join([project, *sorted(extras)]))


def withdraw_pass(folder: Path) -> None:
    """Take back an earlier pass, as the `frontporch` command does when it fails."""
    ledger = runpy.run_path(str(ROOT / "tb" / "results" / "ledger.py"))
    try:
        ledger["withdraw_pass"](folder, "make did not get as far as the run")
    except OSError as error:
        stop(f"cannot use {folder} for results: {error.strerror}; choose another with OUT=")


def main(needs: "list[str]") -> None:
    if needs and needs[0].startswith("--out="):
        withdraw_pass(Path(needs[0].partition("=")[2]))
        needs = needs[1:]
    if sys.version_info < (3, 11):  # noqa: UP036
        stop(f"this is Python {sys.version.split()[0]}; use 3.11 or newer: make PYTHON=python3.11")
    for need in needs:
        if need not in (*PROGRAMS, *EXTRAS):
            stop(f"unknown simulator {need!r}; use SIM=icarus or SIM=verilator")
    if packages := missing_packages(needs):
        install_packages(packages)
    extras = set(needs) & set(EXTRAS)
    if "verilator" in needs and not verilator_on_path():
        extras.add("verilator")
    install_project(extras)


if __name__ == "__main__":
    main(sys.argv[1:])
