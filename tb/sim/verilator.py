"""Builds a design with Verilator, around a given C++ main program.

The C++ is compiled here and not by Verilator's makefile. That one refuses folders with spaces,
rebuilds the runtime library for every design, and in PyPI's package names tools that are not there.
"""

import re
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from . import tools
from .cache import cached
from .design import Design
from .process import ToolError, kill_all, run_tool

_OPTIONS = ("--cc", "--prefix", "Vtop", "--timescale", "1ns/1ps", "-O3")
_LENIENT = ("-Wno-fatal", "-Wno-lint", "-Wno-style")
_LINK: tuple[str, ...] = ("-pthread",)
if sys.platform == "darwin":
    _LINK += ("-Wl,-U,__Z15vl_time_stamp64v,-U,__Z13sc_time_stampv,-U,_vlog_startup_routines",)


@cache
def wave_format() -> str:
    """`fst` where the headers that Verilator's writer needs are installed, otherwise `vcd`."""
    probe = ["-E", "-x", "c++", "-include", "lz4.h", "-include", "zlib.h", "/dev/null"]
    try:
        run_tool([tools.compiler(), *probe], doing="looking for lz4.h and zlib.h")
    except ToolError:
        return "vcd"
    return "fst"


def build(
    design: Design,
    main: str,
    *,
    waves: bool = False,
    options: Sequence[str] = (),
    libraries: Sequence[str] = (),
) -> Path:
    """The program made of the design, as the class `Vtop`, and the C++ text `main`."""
    verilator = tools.verilator()
    trace = wave_format() if waves else None
    options = [*_OPTIONS, *_LENIENT, "--top-module", design.top, *options]
    options += [f"-G{name}={value}" for name, value in design.parameters.items()]
    options += {None: [], "vcd": ["--trace"], "fst": ["--trace-fst"]}[trace]
    libraries = [*libraries, *_LINK, *(["-llz4", "-lz"] if trace == "fst" else [])]
    sources = {"frontporch_sources.sv": _preprocessed(design, verilator)} if design.files else {}
    sources |= {name: text.encode() for name, text in design.texts.items()}
    main = f"#define VM_TRACE {int(waves)}\n#define VM_TRACE_FST {int(trace == 'fst')}\n{main}"
    compiler = _Compiler(verilator)

    def build_into(folder: Path) -> None:
        for name, text in sources.items():
            (folder / name).write_bytes(text)
        run_tool(
            [verilator.program, *options, "--Mdir", "cpp", *sources],
            doing=f"compiling {design.top} with Verilator",
            cwd=folder,
            env=verilator.environment(),
        )
        compiler.link(folder, main, libraries)

    return cached("sim", [*compiler.key, *options, *libraries, main, *sources.values()], build_into)


def _preprocessed(design: Design, verilator: tools.Verilator) -> bytes:
    """The files with all that they include. Building from this text makes it the whole key."""
    command = [str(verilator.program), "-E", "--relative-includes", "-Wno-fatal", "-Wno-REDEFMACRO"]
    command += ["-Wno-DEFOVERRIDE", "-Wno-BSSPACE", *design.source_arguments()]
    doing = f"reading {design.top} with Verilator"
    try:
        return run_tool(command, doing=doing, timeout_s=60, env=verilator.environment())
    except ToolError as error:
        messages = "\n".join(re.findall(r"%Error.*", error.output)[:10])
        raise (ToolError(f"{doing} failed:\n{messages}", messages) if messages else error) from None


class _Compiler:
    """Compiles Verilator's output. The runtime library and its header are compiled only once."""

    def __init__(self, verilator: tools.Verilator) -> None:
        self._include = verilator.root / "include"
        self._command = [str(tools.compiler()), "-std=c++20", "-w", "-DVERILATOR=1"]
        self._command += [f"-I{self._include}", f"-I{self._include / 'vltstd'}", "-O2"]
        self.key = [verilator.identity(), tools.identity(tools.compiler()), *self._command]

    def link(self, folder: Path, main: str, libraries: Sequence[str]) -> None:
        """Make `folder`/sim from the files in `folder`/cpp and `main`."""
        generated = folder / "cpp"
        listing = (generated / "Vtop_classes.mk").read_text()
        runtime = re.findall(r"^\s+(verilated\w*) \\$", listing, re.MULTILINE)
        # One translation unit: the headers are read once, and the loop can inline the design.
        unit = [f'#include "{file.name}"\n' for file in sorted(generated.glob("*.cpp"))]
        (generated / "main.cc").write_text("".join(unit) + main)
        with ThreadPoolExecutor(2) as pool:
            try:
                jobs = [pool.submit(self._runtime, runtime[0]), pool.submit(self._unit, folder)]
                jobs += [pool.submit(self._runtime, name) for name in runtime[1:]]
                objects = [job.result() for job in jobs]
            except BaseException:
                pool.shutdown(wait=False, cancel_futures=True)
                kill_all()
                raise
        self._run(folder, "-o", "sim", *objects, *libraries)
        (folder / "main.o").unlink()

    def _run(self, folder: Path, *arguments: str | Path) -> None:
        run_tool([*self._command, *arguments], doing="compiling Verilator's C++", cwd=folder)

    def _runtime(self, name: str) -> Path:
        arguments = ("-c", str(self._include / f"{name}.cpp"), "-o", "runtime.o", "-O1")
        return cached("runtime.o", [*self.key, *arguments], lambda at: self._run(at, *arguments))

    def _unit(self, folder: Path) -> Path:
        def precompile(at: Path) -> None:
            (at / "header.h").write_text('#include "verilated.h"\n')
            self._run(at, "-x", "c++-header", "header.h", "-o", "header.h.gch")

        header = cached("header.h", self.key, precompile)
        self._run(folder, "-include", header, "-c", "cpp/main.cc", "-o", "main.o")
        return folder / "main.o"
