"""Turns the VHDL of a design into Verilog texts, which join the design's other sources.

An entity is synthesized once for each set of generics that it is given from outside VHDL. For a
Verilog parent, a module with the entity's name picks among those by its parameters.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from frontporch.models.errors import FrontporchError, InputError, one_of

from ..files import Sources
from ..search import Finder
from .foreign import Foreign
from .generics import Value, header, with_generics
from .ghdl import Synthesis
from .netlist import Gate, Module, Unsupported
from .parents import Parents, Variant
from .repairs import clocked_twice
from .text import Declaration, line_at, masked, pattern
from .units import Unit, Units
from .verilog import Verilog
from .writer import Target, Writer, directions

_MOST_LEVELS = 16
"""Of Verilog in VHDL in Verilog, and so on."""


def as_verilog(
    sources: Sources, top: str | None, parameters: Mapping[str, int | str]
) -> tuple[Sources, str, Mapping[str, int | str]]:
    """The sources with their VHDL as Verilog, the top as it is spelt, and what is left to set."""
    converter = _Converter(replace(sources, texts=dict(sources.texts)))
    units, verilog = converter.units, converter.verilog
    top = top or sources.top
    if not top:
        raise InputError("name the top entity or module with --top")
    if verilog.spelling(top) != top and (entity := units.entity(top)):
        converter.convert(entity, entity.name, {**sources.parameters, **parameters})
        top, parameters = entity.name, {}
        converter.sources.parameters = {}
    elif not verilog.spelling(top):
        one_of("top entity", top, units.entities())
    parents = Parents(units, verilog, converter.sources)
    for _ in range(_MOST_LEVELS):
        if not parents.serve(
            top, {**converter.sources.parameters, **parameters}, converter.convert
        ):
            return converter.sources, top, parameters
    raise InputError(f"VHDL and Verilog hold each other more than {_MOST_LEVELS} deep in {top}")


@dataclass
class _Converter:
    sources: Sources

    def __post_init__(self) -> None:
        self.units = Units(self.sources.vhdl, self.sources.notes)
        self.verilog = Verilog(self.sources)
        beside = [file.parent for file in self.sources.vhdl]
        self.sources.library_folders = [*self.sources.library_folders, *beside]
        self._finder = Finder(
            [*self.sources.includes, Path(), *beside], self.sources.notes, self.sources.elsewhere
        )

    def convert(self, entity: Unit, name: str, generics: Mapping[str, Value]) -> Variant:
        """Add the module `name`, which is the entity with these generics, and all below it."""
        try:
            return self._convert(entity, name, generics)
        except (FrontporchError, OSError):
            raise
        except Exception as error:  # GHDL's dump has no specification, so it may hold anything.
            raise InputError(
                f"{self.units.where(entity)}: the entity {entity.name} cannot be converted from "
                f"VHDL, by a fault of frontporch's ({error!r:.200}); name a part of it with --top"
            ) from error

    def _convert(self, entity: Unit, name: str, generics: Mapping[str, Value]) -> Variant:
        texts, top = self.units.copies(entity), self.units.name_in_work(entity)
        texts[entity.file] = with_generics(texts[entity.file], top, generics)
        for file, text in texts.items():
            if clash := clocked_twice(text):
                raise InputError(
                    f"{file}:{line_at(text, clash.start(1))}: {clash[1]} is assigned under two "
                    "tests of one clock edge, and GHDL would drop the first; use one `if`"
                )
            if found := pattern(r"\battribute\s+ram_init_file\s+of\s+(\w+)").search(masked(text)):
                raise InputError(
                    f"{file}:{line_at(text, found.start())}: the attribute ram_init_file is not "
                    f"read, so {found[1]} would be empty; give {found[1]} an initial value in its "
                    "place, or use an altsyncram with an init_file"
                )
        foreign = Foreign(self.verilog)
        synthesis = Synthesis(foreign.declared(texts), top, self._finder)
        self._note_assertions(texts)
        modules = {module.name: module for module in synthesis.modules}
        root, *below = (module for module in synthesis.modules if module.gates)
        for module in below:
            if modules[module.name] is not module:
                raise InputError(
                    f"{self.units.where(entity)}: the design uses two architectures of "
                    f"{module.name}, which GHDL does not tell apart; make each an entity"
                )

        def target(gate: Gate) -> Target:
            module = modules[gate.kind]
            if not module.gates:
                return foreign.target(gate, module)
            inouts = {port for port, way in directions(module).items() if way == "inout"}
            return Target(f"{module.name}_in_{name}", inouts=inouts)

        _, ports = header(texts[entity.file], top)
        places = {port.name.lower(): at for at, port in enumerate(ports)}
        order = sorted(root.widths, key=lambda p: places.get(p.partition("[")[0].lower(), 0))
        try:
            parts = [Writer(root, synthesis.files, target, _ranges(root, ports)).text(name, order)]
            for module in below:
                writer = Writer(module, synthesis.files, target)
                parts.append(writer.text(f"{module.name}_in_{name}", list(module.widths)))
        except Unsupported as error:
            raise synthesis.refusal(error) from None
        self.sources.texts[f"{entity.file}.{name}.sv"] = "".join(parts)
        ways = directions(root)
        return Variant(name, {port: (ways[port], root.widths[port]) for port in order})

    def _note_assertions(self, texts: Mapping[Path, str]) -> None:
        for file, text in texts.items():
            if found := pattern(r"\bassert\b").search(masked(text)):
                place = f"{file}:{line_at(text, found.start())}"
                note = f"VHDL assertions are not checked, such as the one at {place}"
                self.sources.notes.setdefault("VHDL assertions", note)


def _ranges(module: Module, ports: list[Declaration]) -> dict[str, str]:
    """The bounds of the ports that are not `downto 0`, so that a pin has the user's index."""
    declared, found = {port.name.lower(): port.subtype for port in ports}, {}
    vector = r"(?:\w+_vector|\w*signed)\s*\(\s*"
    for port, width in module.widths.items():
        subtype = declared.get(port.lower(), "")
        if low := pattern(rf"{vector}.*\bdownto\s+([1-9]\d*)\s*\)").fullmatch(subtype):
            found[port] = f"[{int(low[1]) + width - 1}:{low[1]}] "
        elif low := re.match(rf"(?i){vector}(\d+)\s+to\b", subtype):
            found[port] = f"[{low[1]}:{int(low[1]) + width - 1}] "
    return found
