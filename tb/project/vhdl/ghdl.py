"""Has GHDL synthesize copies of the user's files, and mends the copies until it does."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from frontporch.models.errors import InputError

from ...sim.cache import cached
from ...sim.process import ToolError, run_tool
from ...sim.tools import identity, on_path
from ..files import read_text
from ..search import Finder
from .addresses import has_mixed_widths, mend_addresses, widen_offsets
from .aliases import ALIAS, package_for, with_operators
from .liberties import through_a_signal
from .loops import SIGNALS
from .netlist import Module, Net, Place, Unsupported, read_generics, read_netlist
from .repairs import default_inputs, keep_latch, repair, rewritten
from .text import Edit, edited, masked, offset_at, pattern
from .unassigned import drive_ports, fill_signals

_STANDARDS = ("08", "93c")
_OPTIONS = (
    *("-fsynopsys", "-fexplicit", "-frelaxed", "--latches", "--no-formal"),
    *("-fno-caret-diagnostics", "-fmax-errors=200"),
    "-de",  # Leaves an index as one gate, and not a tree of multiplexers.
)
_NO_MEMORIES = "-dm2"
"""Leaves each array as one wide register, which is slower."""
_MOST_ROUNDS = 40
_TIMEOUT_S = 300
_ERROR = re.compile(
    r"^(\S+):(\d+):(\d+):(?!warning|note|\(\w+ (?:note|warning))(?:error:)? ?(.*)", re.MULTILINE
)
_CRASH = re.compile(r"^\w+: (cannot handle \w+) \((\S+):(\d+):(\d+)\)", re.MULTILINE)
_ORDERING = re.compile(
    r"^(\S+):(\d+):(\d+):warning: comparing non-numeric vector(?!.*comparing non-numeric)",
    re.MULTILINE | re.DOTALL,
)


class _Refused(Exception):
    """GHDL failed. Its `errors` each have a file, a line, a column and a message."""

    def __init__(self, output: str) -> None:
        self.output = output
        found = [*_ERROR.findall(output), *((*at, why) for why, *at in _CRASH.findall(output))]
        if not found and "synth-vhdl_oper" in output:  # It crashed just after this warning.
            why = (
                "vectors of unequal length cannot be ordered; make both unsigned, or of one length"
            )
            found = [(*at, why) for at in _ORDERING.findall(output)]
        self.errors = [(name, int(line), int(column), why) for name, line, column, why in found]


class Synthesis:
    """The `modules` of the entity `top`. `files` has the user's file for each copy's name."""

    def __init__(self, texts: Mapping[Path, str], top: str, finder: Finder) -> None:
        self._program = on_path("ghdl", "GHDL, which reads VHDL,", debian="ghdl", homebrew="ghdl")
        self._top, self._finder = top, finder
        self.files = {f"source{number}.vhd": file for number, file in enumerate(texts)}
        refusals = []
        for self._standard in _STANDARDS:
            self._texts = {name: rewritten(texts[file]) for name, file in self.files.items()}
            self._data: dict[str, str] = {}
            self._packages: set[str] = set()
            self._in_packages = False
            self._more: tuple[str, ...] = ()
            try:
                self.modules = self._complete(self._mended())
            except _Refused as refusal:
                refusals.append(refusal)
            except Unsupported as error:
                raise self.refusal(error) from None
            else:
                return
        # The standard that the design is written in is likely the one with the fewest errors.
        raise self._failure(min(refusals, key=lambda refusal: len(refusal.errors)))

    def refusal(self, error: Unsupported) -> InputError:
        """The error, at the user's line that is nearest to its gate."""
        near = [error.gate, *(net.driver for net in error.gate.inputs)]
        for name, line, _ in filter(None, (gate.place for gate in near)):
            if name in self.files:
                return InputError(f"{self.files[name]}:{line}: {error}")
        return InputError(f"in {self._top} or below it: {error}")

    def _run(self, form: str, *more: str) -> str:
        self._given = with_operators(self._texts, self._packages, in_packages=self._in_packages)
        options = [f"--std={self._standard}", *_OPTIONS, *self._more, *more, f"--out={form}"]
        arguments = ["--synth", *options, *self._given, "-e", self._top]
        files = self._given | self._data

        def build(folder: Path) -> None:
            for name, text in files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_text(text, "latin-1", "replace")
            try:
                command = [str(self._program), *arguments]
                output = b"+" + run_tool(command, doing="GHDL", timeout_s=_TIMEOUT_S, cwd=folder)
            except ToolError as error:
                if not error.output:
                    raise
                output = b"-" + error.output.encode()
            (folder / "ghdl.out").write_bytes(output)

        key = [identity(self._program), *arguments, *(p for file in files.items() for p in file)]
        output = cached("ghdl.out", key, build).read_text("latin-1")
        if output[0] == "-":
            raise _Refused(output[1:])
        return output[1:]

    def _offset(self, name: str, line: int, column: int) -> int:
        """Where a place in the text that GHDL was given is in ours, which has no aliases."""
        given = self._given[name]
        before = given[: offset_at(given, line, column)]
        return len(ALIAS.sub("", before))

    def _mended(self) -> str:
        """The dump, after as many runs as GHDL's errors have repairs."""
        for _ in range(_MOST_ROUNDS):
            try:
                return self._run("dump")
            except _Refused as refusal:
                if "must be connected" in refusal.output:
                    texts = {name: default_inputs(text) for name, text in self._texts.items()}
                    if texts != self._texts:
                        self._texts = texts
                        continue
                if "netlists-memories" in refusal.output and not self._more:  # It crashed there.
                    self._more = (_NO_MEMORIES,)
                    continue
                before = self._texts | self._data, set(self._packages), self._in_packages
                self._answer(refusal)
                if before == (self._texts | self._data, self._packages, self._in_packages):
                    raise
        return self._run("dump")

    def _answer(self, refusal: _Refused) -> None:
        edits: dict[str, list[Edit]] = defaultdict(list)
        for name, line, column, message in refusal.errors:
            if missing := re.match(r"cannot open file:? (.*)", message):
                self._supply(missing[1], name, line)
            elif name in self._texts:
                code, offset = masked(self._texts[name]), self._offset(name, line, column)
                edits[name] += repair(self._texts[name], offset, message)
                if port := re.match(r'bounds or direction of actual .* "(\w+)"', message):
                    texts = self._texts.values()
                    edits[name] += through_a_signal(self._texts[name], offset, port[1], texts)
                if package := package_for(message):
                    self._packages.add(package)
                    units = pattern(r"\b(architecture|package\s+body|package)\s+\w+\s+(?:is|of)\b")
                    last = "".join(units.findall(code, 0, offset)[-1:])
                    self._in_packages |= last.lower() == "package"
        self._edit(edits)

    def _edit(self, edits: Mapping[str, list[Edit]]) -> None:
        self._texts |= {name: edited(self._texts[name], edits[name]) for name in edits}

    def _supply(self, name: str, source: str, line: int) -> None:
        """Put a file that the design reads where GHDL will find it."""
        naming = [self.files[one] for one, text in self._texts.items() if f'"{name}"' in text]
        reader = self.files.get(source, Path(source))
        if not (found := self._finder.find(name, *(file.parent for file in (*naming, reader)))):
            raise InputError(
                f"{reader}:{line}: there is no file {name[:200]!r}; put it beside the source, "
                "or name its folder with -I"
            )
        if Path(name).is_absolute() or ".." in Path(name).parts:
            copy = f"d{len(self._data)}".ljust(len(name), "_")
            self._texts = {n: t.replace(f'"{name}"', f'"{copy}"') for n, t in self._texts.items()}
            name = copy
        self._data[name] = read_text(found, "VHDL can read only text here")

    def _complete(self, dump: str) -> list[Module]:
        """Synthesize again, if a latch or the default of an output may have been lost."""
        modules, kept = read_netlist(dump), set[tuple[str, int, str]]()
        for _ in range(_MOST_ROUNDS):
            edits: dict[str, list[Edit]] = defaultdict(list)
            for (name, line, column), signal, kind in set(_lost(modules)):
                if name in self._texts and (name, line, signal) not in kept:
                    kept.add((name, line, signal))
                    code = masked(self._texts[name])
                    reader = list(keep_latch(code, self._offset(name, line, column)))
                    edits[name] += reader
                    if not reader and kind in SIGNALS:
                        raise InputError(
                            f"{self.files[name]}:{line}: {signal} may be a latch, which GHDL would "
                            "lose; assign it in every branch, and declare it in an architecture"
                        )
            for name, edit in drive_ports(self._texts, dump):
                edits[name].append(edit)
            if not any(edits.values()):
                break
            self._edit(edits)
            modules = read_netlist(dump := self._run("dump"))
        if any(has_mixed_widths(gate) for module in modules for gate in module.gates):
            self._more = (_NO_MEMORIES,)
            modules = read_netlist(dump := self._run("dump"))
        fill_signals(modules, dump)
        widen_offsets(modules)
        mend_addresses(modules, lambda: read_netlist(self._run("dump", _NO_MEMORIES)))
        if any(module.generics for module in modules):
            read_generics(self._run("verilog"), modules)
        return modules

    def _failure(self, refusal: _Refused) -> InputError:
        lines = [f"{name}:{line}: {message[:300]}" for name, line, _, message in refusal.errors]
        if not lines:
            said = re.findall(r"^(?:raised |\S*ghdl\S*:)(.*)", refusal.output, re.MULTILINE)
            lines = [f"in {self._top} or below it: {line[:300]}" for line in said]
        text = "\n".join(["GHDL cannot synthesize the VHDL:", *list(dict.fromkeys(lines))[:10]])
        return InputError(re.sub(r"source\d+\.vhd", lambda m: str(self.files.get(m[0])), text))


def _lost(modules: list[Module]) -> Iterator[tuple[Place, str, str]]:
    """The place, name and kind of each signal or variable of which a part is a constant X."""

    def has_x(net: Net) -> bool:
        parts = net.driver.inputs if net.driver.kind.startswith("concat") else []
        return net.driver.kind == "const_X" or any(map(has_x, parts))

    for gate in (gate for module in modules for gate in module.gates):
        if gate.kind in (*SIGNALS, "inout", "iinout") and gate.place:
            if (source := gate.pins.get("i")) and has_x(source):
                yield gate.place, gate.name, gate.kind
