"""Has GHDL synthesize copies of the user's files, and mends the copies until it does."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from frontporch.models.errors import InputError

from ...sim.cache import cached
from ...sim.process import ToolError, run_tool
from ...sim.tools import identity, on_path
from ..files import read_text
from ..search import Finder
from .loops import SIGNALS
from .netlist import Module, Net, read_generics, read_netlist
from .repairs import keep_latch, repair, rewritten
from .text import Edit, edited, masked, offset_at

_STANDARDS = ("08", "93c")
_OPTIONS = (
    *("-fsynopsys", "-fexplicit", "-frelaxed", "--latches", "--no-formal"),
    *("-fno-caret-diagnostics", "-fmax-errors=200"),
    "-de",  # Leaves an index as one gate, and not a tree of multiplexers.
)
_MOST_ROUNDS = 40
_TIMEOUT_S = 300
_MESSAGE = re.compile(
    r"^(\S+):(\d+):(\d+):(?!warning|note|\(\w+ (?:note|warning))(?:error:)? ?(.*)", re.M
)


@dataclass
class _Answer:
    output: str
    failed: bool


class Synthesis:
    """The `modules` of the entity `top`. `files` has the user's file for each copy's name."""

    def __init__(self, texts: Mapping[Path, str], top: str, finder: Finder) -> None:
        self._program = on_path("ghdl", "GHDL, which reads VHDL,", debian="ghdl", homebrew="ghdl")
        self._top, self._finder = top, finder
        self.files = {f"source{number}.vhd": file for number, file in enumerate(texts)}
        failures = []
        for standard in _STANDARDS:
            self._standard = standard
            self._texts = {name: rewritten(texts[file]) for name, file in self.files.items()}
            self._data: dict[str, str] = {}
            answer = self._mend()
            if not answer.failed:
                self.modules = self._with_latches(answer)
                return
            failures.append(answer.output)
        raise self._failure(min(failures, key=_distance))

    def _run(self, form: str) -> _Answer:
        command = [f"--std={self._standard}", *_OPTIONS, f"--out={form}", *self._texts]
        command += ["-e", self._top]
        files = self._texts | self._data

        def build(folder: Path) -> None:
            for name, text in files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_text(text, "latin-1", "replace")
            try:
                output = b"+" + run_tool(
                    [self._program, "--synth", *command],
                    doing="GHDL",
                    timeout_s=_TIMEOUT_S,
                    cwd=folder,
                )
            except ToolError as error:
                if not error.output:
                    raise
                output = b"-" + error.output.encode()
            (folder / "ghdl.out").write_bytes(output)

        key = [identity(self._program), *command, *(p for file in files.items() for p in file)]
        output = cached("ghdl.out", key, build).read_text("latin-1")
        return _Answer(output[1:], failed=output[0] == "-")

    def _mend(self) -> _Answer:
        """Run GHDL for as long as its errors have repairs."""
        for _ in range(_MOST_ROUNDS):
            answer = self._run("dump")
            if not answer.failed:
                break
            before = self._texts | self._data
            edits: dict[str, list[Edit]] = defaultdict(list)
            for name, line, column, message in _MESSAGE.findall(answer.output):
                if missing := re.match(r"cannot open file:? (.*)", message):
                    self._supply(missing[1], name, line)
                elif text := self._texts.get(name):
                    edits[name] += repair(
                        masked(text), offset_at(text, int(line), int(column)), message
                    )
            self._edit(edits)
            if self._texts | self._data == before:
                break
        return answer

    def _edit(self, edits: Mapping[str, list[Edit]]) -> None:
        self._texts |= {name: edited(self._texts[name], edits[name]) for name in edits}

    def _supply(self, name: str, source: str, line: str) -> None:
        """Put a file that the design reads where GHDL will find it."""
        naming = [self.files[one] for one, text in self._texts.items() if f'"{name}"' in text]
        reader = self.files.get(source, Path(source))
        if not (found := self._finder.find(name, *(file.parent for file in (*naming, reader)))):
            raise InputError(
                f"{reader}:{line}: there is no file {name[:200]!r}; put it beside the source, "
                "or name its folder with -I"
            )
        if Path(name).is_absolute() or ".." in Path(name).parts:
            copy = f"data{len(self._data)}".ljust(len(name), "_")
            self._texts = {n: t.replace(f'"{name}"', f'"{copy}"') for n, t in self._texts.items()}
            name = copy
        self._data[name] = read_text(found, "VHDL can read only text here")

    def _with_latches(self, answer: _Answer) -> list[Module]:
        """Synthesize again, with a reader for each signal that may be a latch which was lost."""
        modules, kept = read_netlist(answer.output), set()
        while lost := {
            place
            for place in _lost(modules)
            if place[0] in self._texts and place[:2] + place[3:] not in kept
        }:
            edits: dict[str, list[Edit]] = defaultdict(list)
            for name, line, column, signal in lost:
                text = self._texts[name]
                edits[name] += keep_latch(masked(text), offset_at(text, line, column))
                kept.add((name, line, signal))
            self._edit(edits)
            modules = read_netlist(self._passed("dump"))
        if any(module.generics for module in modules):
            read_generics(self._passed("verilog"), modules)
        return modules

    def _passed(self, form: str) -> str:
        answer = self._run(form)
        if answer.failed:
            raise self._failure(answer.output)
        return answer.output

    def _failure(self, output: str) -> InputError:
        lines = [
            f"{self.files.get(name, name)}:{line}: {message[:300]}"
            for name, line, _, message in _MESSAGE.findall(output)
        ]
        if not lines:
            rest = [
                line for line in output.splitlines() if re.search(r"raised|^\S*ghdl|rror", line)
            ]
            lines = [f"in {self._top} or below it: {line[:300]}" for line in rest]
        text = "\n".join(["GHDL cannot synthesize the VHDL:", *list(dict.fromkeys(lines))[:10]])
        return InputError(
            re.sub(r"source\d+\.vhd", lambda m: str(self.files.get(m[0], m[0])), text)
        )


def _distance(output: str) -> int:
    """How far a failed run was from success, to tell which standard the design is written in."""
    return len(_MESSAGE.findall(output))


def _lost(modules: list[Module]) -> Iterator[tuple[str, int, int, str]]:
    """The place and name of each signal or variable of which a part is a constant X."""

    def has_x(net: Net) -> bool:
        gate = net.driver
        return gate.kind == "const_X" or (
            gate.kind.startswith("concat") and any(map(has_x, gate.inputs))
        )

    for gate in (gate for module in modules for gate in module.gates):
        if gate.kind in SIGNALS and gate.place and (source := gate.pins.get("i")) and has_x(source):
            yield *gate.place, gate.name
