"""Parses and elaborates sources with slang, and finds the top module."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pyslang
from pyslang import ast, parsing, syntax

from frontporch.models.errors import InputError, one_of

from ..interfaces.expression import Signal, parse_number
from .cells.library import FOLDER as CELLS
from .files import Sources
from .includes import Includes
from .search import Finder

_FLAGS = (
    ast.CompilationFlags.AllowUseBeforeDeclare
    | ast.CompilationFlags.RelaxEnumConversions
    | ast.CompilationFlags.RelaxStringConversions
    | ast.CompilationFlags.AllowMergingAnsiPorts
    | ast.CompilationFlags.AllowHierarchicalConst
    | ast.CompilationFlags.AllowTopLevelIfacePorts
    | ast.CompilationFlags.DisableInstanceCaching
)
_FATAL = ("UndeclaredIdentifier", "TypoIdentifier", "UnknownPackage", "UnknownClassOrPackage")
"""Other errors of meaning are left to the simulator, since slang is stricter than most tools."""
_OTHER_DEFINITIONS = (
    syntax.SyntaxKind.InterfaceDeclaration,
    syntax.SyntaxKind.ProgramDeclaration,
    syntax.SyntaxKind.UdpDeclaration,
    syntax.SyntaxKind.CheckerDeclaration,
)
_KEYWORDS = (None, "1364-2005")
"""Older Verilog may use `bit`, `logic` or `final` as a name."""


class Parsed:
    """The sources, elaborated under `top`, with the signals of its `ports`."""

    def __init__(
        self, sources: Sources, top: str | None, parameters: Mapping[str, int | str]
    ) -> None:
        for folder in sources.includes:
            if not folder.is_dir():
                raise InputError(f"there is no include folder {str(folder)!r}; check the path")
        beside = [Path(name).parent for name in sources.texts]
        folders = [*sources.includes, Path(), *beside, *sources.library_folders]
        self.finder = Finder(folders, sources.notes, sources.elsewhere)
        self.clocks = sources.clocks
        """The frequencies that the project states for its ports."""
        self.absent = {name.lower(): why for name, why in sources.absent.items()}
        """Why some modules have no body, by their names in lower case."""
        self._read(sources)
        top = top or sources.top
        self.name = one_of("top module", top, self.modules) if top else self._only_top()
        self.parameters = {
            n: _literal(value) for n, value in {**sources.parameters, **parameters}.items()
        }
        options = ast.CompilationOptions()
        options.flags = _FLAGS
        options.topModules = {self.name}
        options.paramOverrides = [f"{name}={value}" for name, value in self.parameters.items()]
        self._options = pyslang.Bag([options])  # slang keeps views of the names in it.
        self._compilation = ast.Compilation(self._options)
        self._compilation.addSyntaxTree(self.tree)
        tops = self._compilation.getRoot().topInstances
        diagnostics = self._compilation.getSemanticDiagnostics()
        fatal = [d for d in diagnostics if str(d.code)[len("DiagCode(") : -1] in _FATAL]
        if fatal or not tops:
            raise self._failure(fatal or diagnostics)
        self.top = tops[0]
        self.assigned_wires = {
            d.location for d in diagnostics if str(d.code) == "DiagCode(AssignToNet)"
        }
        """The locations at which a process assigns a wire."""
        self.understood = not any(diagnostic.isError() for diagnostic in diagnostics)
        """If not, slang has passed over some statements that a simulator may well accept."""
        for name in parameters:
            free = [p.name for p in self.top.body.parameters if not p.isLocalParam]
            one_of(f"parameter of {self.name}", name, free)
        ports = [port for port in self.top.body.portList if port.name]  # Not a trailing comma.
        self.ports = [self._port(port) for port in ports]
        inner = ((port.name, port.internalSymbol) for port in ports)
        self.paths = {name: symbol.hierarchicalPath for name, symbol in inner if symbol}
        """The hierarchical path of the signal behind each port."""
        if all(port.is_input for port in self.ports):
            raise InputError(
                f"{self.name} has no outputs; name the design with --top or, if this is a test "
                "bench, run it yourself with $dumpvars and check the VCD"
            )

    def path(self, name: str) -> str:
        """The hierarchical path of a port, or of a signal that is named from the top."""
        return self.paths.get(name, f"{self.top.hierarchicalPath}.{name}")

    def attributes(self, symbol: Any) -> list[Any]:
        """What is written before a symbol as `(* name = value *)`."""
        return list(self._compilation.getAttributes(symbol))

    def is_in_a_cell(self, location: Any) -> bool:
        """Whether a location lies in a model of ours, and not in the user's sources."""
        return Path(self.place(location)[0]).resolve().is_relative_to(CELLS.resolve())

    def place(self, location: Any) -> tuple[str, int]:
        """The user's file and line of a location."""
        location = self.manager.getFullyExpandedLoc(location)
        name = self.manager.getFileName(location)
        name = str(Path(name).resolve()) if name.startswith("../..") else name
        return name, self.manager.getLineNumber(location)

    def where(self, location: Any) -> str:
        """A location as `file:line`."""
        return "{}:{}".format(*self.place(location))

    def _read(self, sources: Sources) -> None:
        """Parse, and again while that shows more to read: a library, or what a macro includes."""
        includes = Includes(self.finder, sources.defines if sources.is_project else None)
        texts: dict[str, str] = {}
        while True:
            for name, text in sources.texts.items():
                if name not in texts:
                    texts[name] = includes.prepared(text, Path(name))
            failure = self._parse(texts, includes, sources.defines)
            self.modules = {
                member.header.name.valueText: member
                for member in self.tree.root.members
                if member.kind == syntax.SyntaxKind.ModuleDeclaration
            }
            self.declared = set(self.modules) | {
                getattr(member, "header", member).name.valueText
                for member in self.tree.root.members
                if member.kind in _OTHER_DEFINITIONS
            }
            known = len(includes.texts) + len(sources.texts)
            for include in self.tree.getIncludeDirectives():
                if include.buffer and (path := self.manager.getFullPath(include.buffer.id)):
                    includes.add(Path(path))
            for name in sorted(children(self.tree.root) - set(self.modules)):
                sources.add_missing(name)
            if len(includes.texts) + len(sources.texts) == known:
                break
        if failure:
            raise failure

    def _parse(
        self, texts: dict[str, str], includes: Includes, defines: dict[str, str]
    ) -> InputError | None:
        failures = []
        for keywords in _KEYWORDS:
            self.manager = pyslang.SourceManager()
            options = parsing.PreprocessorOptions()
            options.additionalIncludePaths = self.finder.folders
            options.predefines = [f"{name}={value}" for name, value in defines.items()]
            for name in includes.texts.keys() - texts.keys():
                self.manager.assignText(name, f"{includes.texts[name]}\n")
            buffers = []
            for name, text in sorted(texts.items(), key=_after_packages):
                if keywords and not name.lower().endswith((".sv", ".svh")):
                    text = f'`begin_keywords "{keywords}" {text}\n`end_keywords'
                buffers.append(self.manager.assignText(name, f"{text}\n"))
            self.tree: Any = syntax.SyntaxTree.fromBuffers(
                buffers, self.manager, pyslang.Bag([options])
            )
            errors = [d for d in self.tree.diagnostics if d.isError()]
            if not errors:
                return None
            failures.append((len(errors), self._failure(errors)))
        return min(failures, key=lambda failure: failure[0])[1]

    def _failure(self, diagnostics: Iterable[Any]) -> InputError:
        engine = pyslang.DiagnosticEngine(self.manager)
        lines = [f"{self.where(d.location)}: {engine.formatMessage(d)}" for d in diagnostics]
        return InputError("\n".join(["the sources do not compile:", *lines[:10]]))

    def _only_top(self) -> str:
        """For sources in which no scan finds the top, as when macros make their modules."""
        if not self.modules:
            raise InputError("the sources hold no module; name the design's files")
        held = {name for module in self.modules.values() for name in children(module)}
        tops = [name for name in self.modules if name not in held] or list(self.modules)
        if len(tops) > 1:
            flags = " or ".join(f"--top {name}" for name in tops)
            raise InputError(f"several modules could be the top; pass {flags}")
        return tops[0]

    def _port(self, port: Any) -> Signal:
        kind = port.type if isinstance(port, ast.PortSymbol) else None
        unpacked = bool(kind and kind.isUnpackedArray)
        if not kind or not (kind.arrayElementType if unpacked else kind).isIntegral:
            raise InputError(
                f"{self.where(port.location)}: port {port.name} is not made of plain bits; "
                f"wrap {self.name} in a module whose ports are"
            )
        is_input = port.direction == ast.ArgumentDirection.In
        bounds = kind.fixedRange.left, kind.fixedRange.right
        return Signal(port.name, kind.bitstreamWidth, is_input, bounds, unpacked)


def children(module: Any) -> set[str]:
    """The names of the modules that a module's text instantiates."""
    found: set[str] = set()
    kind = syntax.SyntaxKind.HierarchyInstantiation
    module.visit(lookup_table={kind: lambda node: found.add(node.type.valueText)})
    return found


def _after_packages(source: tuple[str, str]) -> bool:
    """Simulators need a package before its use, and a shell lists files by their names."""
    return not re.search(r"\bendpackage\b", source[1])


def _literal(value: int | str) -> str:
    """A parameter's value as Verilog: a number if it reads as one, and otherwise a string."""
    text = str(int(value) if isinstance(value, int) else value)
    if re.fullmatch(r"-?\d{1,9}(\.\d{1,20})?", text, re.ASCII):
        return text
    try:
        number = parse_number(text)
    except InputError:
        text = text[1:-1] if re.fullmatch(r'".*"', text) else text
        if not re.fullmatch(r"[ !#-\[\]-~]*", text):
            raise InputError(
                f"cannot pass {text[:80]!r} as a parameter; use a number, or ASCII text with no "
                "quotes or backslashes"
            ) from None
        return f'"{text}"'
    size, based, _ = text.strip().partition("'")
    return f"{size if based and size else max(number.bit_length(), 32)}'d{number}"
