"""Writes the design out as one text that behaves in a simulator as it would on an FPGA.

Includes and macros are expanded, and `line directives keep the user's files and lines. Delays are
dropped, as synthesis drops them, and so are the slips that vendors' tools forgive. System tasks are
rewritten by tasks.py. A simulator that has X also gets an initial value for every register, and a
nudge that makes each combinational block run at time zero.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from pyslang import ast, parsing, syntax

from .parse import Parsed, children
from .stand_ins import KINDS, stand_ins
from .survey import Survey
from .tasks import Tasks
from .tree import each, plain
from .wrapper import TOP, module_name

_WAKE = f"{TOP}.wake"

_Kind = syntax.SyntaxKind
_DROPPED = (_Kind.DelayControl, _Kind.Delay3, _Kind.TimeUnitsDeclaration, _Kind.SpecifyBlock)
_Token = parsing.TokenKind
_HINTS = (_Token.UniqueKeyword, _Token.Unique0Keyword, _Token.PriorityKeyword)
"""Where one is not true, one simulator stops and another goes on."""
_MOST_BLANK_LINES = 8
"""A longer gap takes a `line directive."""
_LISTS = (
    _Kind.AnsiPortList,
    _Kind.NonAnsiPortList,
    _Kind.ParameterPortList,
    _Kind.ParameterValueAssignment,
)
_SCOPES = (_Kind.ModuleDeclaration, _Kind.GenerateBlock, _Kind.GenerateRegion)
_SYSTEMVERILOG_WORDS = frozenset(
    """
    alias assert assume before bind bins binsof bit break byte chandle checker class clocking
    const constraint context continue cover covergroup coverpoint cross dist do enum eventually
    expect export extends extern final foreach global iff implements implies import inside int
    interconnect interface intersect let local logic longint matches modport nettype new
    nexttime null package packed priority program property protected pure rand randc ref
    restrict return sequence shortint shortreal soft solve static string strong struct super
    tagged this throughout timeprecision timeunit type typedef union unique until untyped var
    virtual void weak wildcard with within
    """.split()  # noqa: SIM905
)


def flattened(survey: Survey, tasks: Tasks, forced: Iterable[str], *, four_state: bool) -> str:
    """The modules under the top, and whatever is not a module. The paths `forced` stay valid."""
    parsed = survey.parsed
    before: dict[Any, str] = defaultdict(str)
    after: dict[Any, str] = defaultdict(str)
    if four_state:
        _start_at_zero(survey.registers, after)
    _name_blocks(survey.unnamed_blocks, list(forced), before, after)
    module_names = _uses_of(parsed, "TOP")
    pieces: list[str] = []
    list_ends: set[Any] = set()
    here = ("", 0)

    def write(token: Any) -> None:
        nonlocal here
        text, location = "" if token.kind in _HINTS else token.rawText, token.location
        if location in list_ends and text == ")" and pieces[-1] == ",":
            pieces.pop()
        if token.kind == _Token.Identifier:
            text = f"\\{text}" if text in _SYSTEMVERILOG_WORDS else text
            text = module_name(text) if location in module_names else text
            text += " " * text.startswith("\\")
        if token.rawText and token.trivia:
            place = parsed.place(location)
            if place[0] == here[0] and 0 <= place[1] - here[1] < _MOST_BLANK_LINES:
                pieces.append("\n" * (place[1] - here[1]) or " ")
            else:
                name = re.sub(r'["\\\n]', "_", place[0])
                pieces.append(f'\n`line {place[1]} "{name}" 0\n')
            here = place
        if text:
            pieces.append(before.get(location, "") + text + after.get(location, ""))

    def visit(node: Any) -> object:
        if isinstance(node, parsing.Token):
            write(node)
        elif node.kind in _DROPPED or _is_spare_semicolon(node):
            pieces.append(" ")
            return ast.VisitAction.Skip
        elif node.kind in KINDS and (node.kind, node.getFirstToken().location) in replaced:
            first, last = node.getFirstToken().location, node.getLastToken().location
            pieces.append(
                f" {before.get(first, '')}{replaced[node.kind, first]}{after.get(last, '')} "
            )
            return ast.VisitAction.Skip
        elif (parts := tasks.rewritten(node)) is not None:
            # What was to follow the node's last token now follows all that stands for it.
            ending = after.pop(node.getLastToken().location, "")
            for part in (*parts, ending):
                if isinstance(part, str):
                    pieces.append(part)
                elif isinstance(part, parsing.Token):
                    write(part)
                else:
                    part.visit(visit)
            return ast.VisitAction.Skip
        elif node.kind == _Kind.HierarchicalInstance and _lacks_a_name(node, parsed):
            pieces.append(f" frontporch_unnamed_{len(pieces)} ")
        elif _may_end_in_a_comma(node):
            list_ends.add(node.closeParen.location)
        elif four_state and node.kind == _Kind.AlwaysBlock:
            _wake(node.statement, before, after)
        return None

    used = _used_modules(parsed)
    for member in parsed.tree.root.members:
        if member.kind != _Kind.ModuleDeclaration or member.header.name.valueText in used:
            name, line = here = parsed.place(member.getFirstToken().location)
            pieces.append('\n`line {} "{}" 0\n'.format(line, re.sub(r'["\\\n]', "_", name)))
            is_module = member.kind == _Kind.ModuleDeclaration
            replaced = stand_ins(survey, member) if is_module else {}
            member.visit(visit)
    return "".join(pieces) + "\n"


def _uses_of(parsed: Parsed, name: str) -> set[Any]:
    """The locations at which a module is named."""
    if not (module := parsed.modules.get(name)):
        return set()
    tokens = [node.type for node in each(parsed.tree.root, _Kind.HierarchyInstantiation)]
    tokens += [module.header.name, module.getLastToken()]
    return {token.location for token in tokens if token.valueText == name}


def _name_blocks(
    blocks: Sequence[Any], paths: Sequence[str], before: dict[Any, str], after: dict[Any, str]
) -> None:
    """Write out the names of the generate blocks on some paths, as the standard numbers them."""
    on_a_path = (
        b
        for b in blocks
        if any(p.startswith((f"{b.hierarchicalPath}.", f"{b.hierarchicalPath}[")) for p in paths)
    )
    for block in {block.location: block for block in on_a_path}.values():
        name, text = block.hierarchicalPath.rpartition(".")[2], block.syntax
        text = text.block if text.kind == _Kind.LoopGenerate else text
        if text.kind != _Kind.GenerateBlock:
            before[text.getFirstToken().location] += f" begin : {name} "
            after[text.getLastToken().location] += " end "
        elif not (text.beginName or text.label):
            after[text.begin.location] += f" : {name} "


def _lacks_a_name(instance: Any, parsed: Parsed) -> bool:
    """Quartus takes an instance of a module with no name, as the standard does only a gate's."""
    is_of_a_module = instance.parent.kind == _Kind.HierarchyInstantiation
    return not instance.decl and is_of_a_module and instance.parent.type.valueText in parsed.modules


def _may_end_in_a_comma(node: Any) -> bool:
    """Whether a last comma is a slip. Among ports that are connected in order, it skips one."""
    if node.kind == _Kind.HierarchicalInstance:
        return any(part.kind == _Kind.NamedPortConnection for part in node.connections)
    return node.kind in _LISTS


def _is_spare_semicolon(node: Any) -> bool:
    """As in `end;` or `endmodule;`."""
    return node.kind == _Kind.EmptyMember and node.parent.kind in (*_SCOPES, _Kind.CompilationUnit)


def _used_modules(parsed: Parsed) -> set[str]:
    used, todo = set(), [parsed.name]
    while todo:
        if (name := todo.pop()) not in used and name in parsed.modules:
            used.add(name)
            todo += children(parsed.modules[name])
    return used


def _wake(statement: Any, before: dict[Any, str], after: dict[Any, str]) -> None:
    """Make a combinational `always` run once, though its inputs keep their initial values."""
    if statement.kind != _Kind.TimingControlStatement:
        return
    control = statement.timingControl
    if control.kind == _Kind.ImplicitEventControl:
        after[control.getLastToken().location] += f" begin if ({_WAKE}) begin end "
        after[statement.getLastToken().location] += " end "
    elif control.kind == _Kind.EventControlWithExpression:
        edges: list[str] = []
        kind = _Kind.SignalEventExpression
        control.visit(lookup_table={kind: lambda event: edges.append(event.edge.rawText)})
        if not any(edges) and control.getLastToken().rawText == ")":
            before[control.getLastToken().location] += f" or {_WAKE}"


def _start_at_zero(registers: Sequence[Any], after: dict[Any, str]) -> None:
    done = set()
    for symbol in registers:
        declarator, kind = symbol.syntax, symbol.type
        if not declarator or declarator.kind != _Kind.Declarator or symbol.initializer:
            continue
        if symbol.kind.name != "Variable" or symbol.location in done:
            continue
        done.add(symbol.location)
        if kind.isUnpackedArray:
            if declarator.parent.parent.kind in _SCOPES and kind.isFourState:
                end = declarator.parent.getLastToken().location
                after[end] += _memory_at_zero(symbol.name, declarator.dimensions, len(done))
        elif kind.isIntegral:
            holder, name = declarator.parent, f"\\{symbol.name} "
            if holder.kind == _Kind.ImplicitAnsiPort:
                holder = holder.parent.parent
            if holder.kind in (_Kind.ModuleHeader, _Kind.PortDeclaration):
                # Icarus 11 takes no initial value in a list of ports.
                clear = f" initial if (^{name} === 1'bx) {name} = {_zero(kind)}; "
                after[holder.getLastToken().location] += clear
            else:
                after[symbol.location] += f" = {_zero(kind)}"


def _zero(kind: Any) -> str:
    if not kind.isEnum:
        return "0"
    values = list(kind.canonicalType)
    first = next((value for value in values if not int(value.value.value)), values[0])
    package = re.match(r"\w+::", first.lexicalPath)
    return f"{package[0] if package else ''}{first.name}"


def _memory_at_zero(name: str, dimensions: Sequence[Any], number: int) -> str:
    """A block that clears the words of a memory which the design's own `initial` left unknown."""
    loops, word, counters = "", f"\\{name} ", []
    for axis, dimension in enumerate(dimensions):
        selector, n = dimension.specifier.selector, f"frontporch_{axis}"
        if selector.kind == _Kind.SimpleRangeSelect:
            left, right = (f"({plain(side)})" for side in (selector.left, selector.right))
        else:
            left, right = "0", f"({plain(selector.expr)} - 1)"
        low, high = (f"({left} {order} {right} ? {left} : {right})" for order in "<>")
        loops += f"for ({n} = {low}; {n} <= {high}; {n} = {n} + 1) "
        word += f"[{n}]"
        counters.append(n)
    return (
        f" initial begin : frontporch_clear_{number} integer {', '.join(counters)}; "
        f"#0 {loops}if (^{word} === 1'bx) {word} = 0; end "
    )
