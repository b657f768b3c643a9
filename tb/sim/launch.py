"""The command and the environment that run a cocotb module on a design.

This is cocotb's documented custom flow. Its Python runner keys builds on timestamps, lets the
caller's environment override its arguments, and gives no hold on a simulator that hangs.
"""

import os
import sys
from dataclasses import dataclass, field
from pathlib import Path

from frontporch.models.errors import FrontporchError, one_of

from . import icarus, tools, verilator
from .cache import cached
from .design import Design
from .process import run_tool

_COCOTB_SETTINGS = ("COCOTB_", "GPI_", "PYGPI_", "MODULE", "TESTCASE", "TOPLEVEL", "RANDOM_SEED")


@dataclass(frozen=True)
class Launch:
    """A simulator that is ready to start, and the wave file that it will write, if any."""

    command: list[str]
    environment: dict[str, str] = field(default_factory=lambda: dict(os.environ))
    waves: Path | None = None


def seen_from(design: Design, scratch: Path) -> Path:
    """`scratch` as the simulator should name it. Icarus opens no path that is not ASCII."""
    return scratch if design.folder else Path()


def cocotb_launch(
    design: Design, module: str, sim: str, scratch: Path, *, waves: bool, seed: int = 1
) -> Launch:
    """Build `design` for cocotb. The results will be in `scratch`/results.xml."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(_COCOTB_SETTINGS)}
    environment |= {
        "COCOTB_TOPLEVEL": design.top,
        "COCOTB_TEST_MODULES": module,
        "COCOTB_RANDOM_SEED": str(seed),
        "COCOTB_RESULTS_FILE": str(scratch / "results.xml"),
        "COCOTB_ANSI_OUTPUT": "0",
        "GPI_USERS": f"{_config('--libpython')};{_config('--pygpi-entry-point')}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
    }
    if one_of("simulator", sim, tools.SIMULATORS) == "icarus":
        name = "waves.fst"
        command = [str(tools.icarus("vvp")), "-n", "-m", _config("--lib-entry", "vpi", "icarus")]
        command.append(str(icarus.build(design)))
        dump = f"+frontporch_waves={seen_from(design, scratch) / name}"
        command += ["-fst", dump] if waves else ["-none"]
    else:
        name = f"waves.{verilator.wave_format()}" if waves else ""
        main = Path(_config("--share"), "lib", "verilator", "verilator.cpp").read_text()
        folder = _config("--lib-dir")
        libraries = ["-Xlinker", "-rpath", "-Xlinker", folder, f"-L{folder}"]
        libraries.append("-lcocotbvpi_verilator")
        options = ["--vpi", "--public-flat-rw", "--timing"]
        program = verilator.build(design, main, waves=waves, options=options, libraries=libraries)
        command = [str(program), *(["--trace", "--trace-file", str(scratch / name)] * waves)]
        environment["COCOTB_TRUST_INERTIAL_WRITES"] = "1"
    return Launch(command, environment, scratch / name if waves else None)


def _config(*question: str) -> str:
    """What `cocotb-config` answers. It takes a while to start, so its answers are cached."""
    from importlib.metadata import version

    def ask(folder: Path) -> None:
        command = [sys.executable, "-m", "cocotb_tools.config", *question]
        try:
            (folder / "answer").write_bytes(run_tool(command, doing="cocotb-config").strip())
        except FrontporchError as error:
            raise FrontporchError(
                f"{error}\ncocotb needs Python's shared library; on Debian and Ubuntu run: "
                "sudo apt-get install libpython3-dev"
            ) from None

    key = [sys.executable, sys.version, version("cocotb"), *question]
    return os.fsdecode(cached("answer", key, ask).read_bytes())
