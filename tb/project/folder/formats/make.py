"""What a Makefile gives to synthesis, picked out of its text."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from ..makefile import Makefile
from ..pll import pll_module
from ..project import Project, Stated, is_name, read_settings
from ..tree import CONSTRAINTS, VERILOG, VHDL, suffix
from . import gowin

_SYNTHESIS = re.compile(r"\bsynth_(?:ice40|ecp5|gowin|xilinx|lattice|nexus|intel\w*|machxo2)\b")
_TOOLS = re.compile(r"(?i)yosys|nextpnr|arachne|vivado|quartus|gw_sh|\bxst\b|diamondc")
_TOP_VARIABLES = ("TOP_MODULE", "TOPMODULE", "TOP_LEVEL", "TOP", "PROJECT", "PROJ", "NAME")


def is_project(path: Path) -> bool:
    """Whether it builds for an FPGA, and is not just a part of one that does."""
    if suffix(path) == ".mk":
        return False
    rules = Makefile(path).rules
    return any(_TOOLS.search(line) for rule in rules for line, _ in rule.recipe)


def read(project: Project) -> None:
    """Fill in `project`. Rules for simulation, with their macros and benches, are passed over."""
    makefile = Makefile(project.path)
    project.is_sure = False
    tops: dict[str, str] = {}
    targets = {target for rule in makefile.rules for target in rule.target.split()}
    for rule in makefile.rules:
        for line, place in rule.recipe:
            if made := pll_module(line):
                project.generated[made.name] = Stated(made.verilog, place)
                project.clocks.append(("", made.input_hz, place))
        lines = [(line, place) for line, place in rule.recipe if _TOOLS.search(line)]
        if not lines or any("write_smt2" in line or "cxxrtl" in line for line, _ in lines):
            continue
        lines += [script for line, _ in lines for script in _scripts(project, line)]
        for line, place in [(rule.needs, rule.place), *lines]:
            for word in re.split(r"""[\s;'"=]+""", line):
                if suffix(word) in (*VERILOG, *VHDL, *CONSTRAINTS) and not re.search("[%$*]", word):
                    if word not in targets or os.path.isfile(project.folder / word):  # noqa: PTH113
                        project.add(word, place)
        for line, place in lines:
            if "gw_sh" in line:
                gowin.set_macros(project)
            if "yosys" in line.lower() or _SYNTHESIS.search(line):
                _options(project, line)
                tops |= dict.fromkeys(re.findall(r"\s--?top[ =]+(\w+)(?![\w$])", line), place)
    if len(tops) == 1:
        project.set_top(*tops.popitem())
    elif not tops:
        named = (makefile.stated(name) for name in _TOP_VARIABLES)
        project.top = next((one for one in named if one and is_name(one.value)), None)


def _scripts(project: Project, line: str) -> Iterator[tuple[str, str]]:
    """Each script for Yosys that a command names, as one more command, and its place."""
    for name in re.findall(r"(?<!\S)\S{1,200}\.ys(?!\S)", line):
        if path := project.locate(name):
            yield f"yosys {' '.join(re.sub('#.*', '', read_settings(path)).split())}", str(path)


def _options(project: Project, line: str) -> None:
    """The macros, include folders and parameters in a command for Yosys."""
    project.defines["YOSYS"] = "1"
    for macro in re.findall(
        r"""(?<!\S)-D ?(\w++(?:=(?>(?:\\"[^"]*"|\d*'\w+|[^\s;'"])*))?)""", line
    ):
        project.define(macro.replace('\\"', '"'))
    for folder in re.findall(r"""(?<!\S)-I ?([^\s;'"]++)""", line):
        project.include(folder)
    for name, value in re.findall(r"""\s(?:-set|-chparam) (\w++) (\d*'\w+|[^\s;']++)""", line):
        project.set_parameter(name, value.replace('\\"', '"'))
    for name, value in re.findall(r"(?<!\S)-g(\w++)=(\w++)", line) if "ghdl" in line else ():
        project.set_parameter(name, value)
