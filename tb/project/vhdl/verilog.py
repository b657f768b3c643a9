"""What the Verilog side of a mixed design declares, and what it asks of the VHDL side."""

import re
from pathlib import Path
from typing import Any

import pyslang
from pyslang import ast, parsing, syntax

from ..cells.library import cell_files
from ..files import Sources
from ..includes import Includes
from ..search import Finder


class Verilog:
    """The Verilog that `sources` has at first. Its errors are left for `Parsed` to report."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self.texts = dict(sources.texts)
        self._bodies: dict[str, Any] = {}
        self._alive: list[Any] = []  # slang's symbols are views of these.

    def spelling(self, name: str) -> str | None:
        """The user's module of that name, in any letter case; the very name comes first."""
        texts = self.texts.values()
        names = [
            m for text in texts for m in re.findall(rf"(?i)\bmodule\s+({re.escape(name)})\b", text)
        ]
        return name if name in names else next(iter(names), None)

    def body(self, name: str) -> Any:
        """A module or a cell's model, in any letter case, elaborated with its own defaults."""
        if name not in self._bodies:
            cells = {cell.lower(): cell for cell in cell_files()}
            self._bodies[name] = None
            if module := self.spelling(name):
                self._bodies[name] = self.elaborate(module, self.texts, {})
            elif module := cells.get(name.lower()):
                file = cell_files()[module]
                self._bodies[name] = self.elaborate(module, {str(file): file.read_text()}, {})
        return self._bodies[name]

    def elaborate(self, top: str, texts: dict[str, str], parameters: dict[str, str]) -> Any:
        """The body of `top`, if it has one. `parameters` are in Verilog."""
        folders = [*self._sources.includes, Path(), *(Path(name).parent for name in self.texts)]
        includes = Includes(Finder(folders, {}))
        texts = {name: includes.prepared(text, Path(name)) for name, text in texts.items()}
        manager = pyslang.SourceManager()
        preprocessor = parsing.PreprocessorOptions()
        preprocessor.additionalIncludePaths = folders
        preprocessor.predefines = [f"{n}={value}" for n, value in self._sources.defines.items()]
        options = ast.CompilationOptions()
        options.flags = (
            ast.CompilationFlags.AllowUseBeforeDeclare | ast.CompilationFlags.DisableInstanceCaching
        )
        options.topModules = {top}
        options.paramOverrides = [f"{name}={value}" for name, value in parameters.items()]
        bag = pyslang.Bag([preprocessor, options])
        for name in includes.texts.keys() - texts.keys():
            manager.assignText(name, f"{includes.texts[name]}\n")
        buffers = [manager.assignText(name, f"{text}\n") for name, text in texts.items()]
        tree = syntax.SyntaxTree.fromBuffers(buffers, manager, bag)
        compilation = ast.Compilation(bag)
        compilation.addSyntaxTree(tree)
        self._alive += [top, manager, options, bag, tree, compilation]
        return next((instance.body for instance in compilation.getRoot().topInstances), None)
