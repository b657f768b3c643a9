"""Rewrites the system tasks that simulators would each treat in their own way.

`$error`, `$finish`, a failed assertion and their kin print a record, and the simulation goes on.
A task that opens a file prints a record with the name, and waits for the path to use. The records
are read in console.py. Each has the number of its `Site`, the time, and fields of its own.
"""

import re
from dataclasses import dataclass
from typing import Any

from pyslang import ast, syntax

from frontporch.models.errors import InputError

from ..sim.simulator import Simulator
from .cells.unconnected import Unconnected
from .parse import Parsed
from .survey import Survey

START, FIELD, END = b"\001frontporch ", b"\002", b"\003"
ANSWERS = "../answers"
"""A pipe, as seen from the design's folder. A number `n` from it stands for the path `../n`."""
PACKAGE = f"""\
package frontporch_files;
  function string path(input string request);
    integer file, status, number;
    $write("%0s", request);
    $fflush;
    file = $fopen("{ANSWERS}", "r");
    status = $fscanf(file, "%d", number);
    $fclose(file);
    path = $sformatf("../%0d", number);
  endfunction
endpackage
"""

ASSERTION = "assertion"
ENDS = ("$finish", "$stop")
INIT_FILE = "ram_init_file"
"""Quartus's attribute, which loads a plain array."""
LOADS = {"$readmemh": 4, "$readmemb": 1, INIT_FILE: 4}
"""With the bits in a digit."""
_SEVERITIES = ("$info", "$warning", "$error", "$fatal")
_FILE_TASKS = (*LOADS, "$writememh", "$writememb", "$fopen")

_NOTHING = " begin end "
"""Icarus takes no bare semicolon after `always`."""

_Kind = syntax.SyntaxKind
_IMMEDIATE = (_Kind.ImmediateAssertStatement, _Kind.ImmediateAssumeStatement)
_CONCURRENT = (_Kind.AssertPropertyStatement, _Kind.AssumePropertyStatement)
_COVERS = (_Kind.ImmediateCoverStatement, _Kind.CoverPropertyStatement)
_ASSERTION_MEMBERS = (_Kind.ConcurrentAssertionMember, _Kind.ImmediateAssertionMember)
_NEED_A_MEMBER = (_Kind.IfGenerate, _Kind.ElseClause, _Kind.LoopGenerate, _Kind.StandardCaseItem)
_FOR_ASSERTIONS = (
    _Kind.PropertyDeclaration,
    _Kind.SequenceDeclaration,
    _Kind.DefaultDisableDeclaration,
    _Kind.ClockingDeclaration,
    _Kind.DefaultClockingReference,
)
_AT_POWER_ON = (_Kind.InitialBlock, _Kind.ElabSystemTask, _Kind.TaskDeclaration)
_VARIABLES = (ast.ExpressionKind.NamedValue, ast.ExpressionKind.HierarchicalValue)

Parts = list[Any]
"""Text, tokens and nodes, to be written in a node's place."""


@dataclass(frozen=True)
class Site:
    """A place in the user's text that prints records."""

    task: str
    file: str
    line: int
    is_initial: bool
    """Whether it is meant to run at power-on, as a check of parameters is."""
    text: str = ""
    """The condition of an assertion, or the expression that names a file."""
    is_hex: bool = False
    """Whether a file's name comes as hexadecimal digits."""
    is_vendors: bool = False
    """Whether a vendor's tool would read the file, which may then be in the vendor's formats."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Tasks:
    """The rewriting for one simulator. It leaves the `sites`, and `notes` on what was left out."""

    def __init__(self, parsed: Parsed, survey: Survey, simulator: Simulator) -> None:
        self._parsed, self._survey = parsed, survey
        self._concurrent = simulator.has_concurrent_assertions
        self.sites: list[Site] = []
        self.notes: list[str] = []
        self.unchecked: list[str] = []
        """The places of the assertions that this simulator cannot check."""
        unconnected = Unconnected(parsed)
        self._rewriters = {
            _Kind.HierarchicalInstance: unconnected.instance,
            _Kind.NetPortHeader: unconnected.port,
            _Kind.ExpressionStatement: self._statement,
            _Kind.DataDeclaration: self._array_with_file,
            _Kind.InvocationExpression: self._file_task,
            _Kind.ElabSystemTask: lambda n: [" initial", *self._report(n, n.name.rawText, n)],
            **dict.fromkeys((*_IMMEDIATE, *_CONCURRENT), self._assertion),
            **dict.fromkeys(_COVERS, lambda _: [_NOTHING]),
            **dict.fromkeys(_ASSERTION_MEMBERS, self._assertion_member),
            **dict.fromkeys(_FOR_ASSERTIONS, lambda _: None if self._concurrent else [" "]),
        }

    def rewritten(self, node: Any) -> Parts | None:
        """What to write for a syntax node, or None to write it as it is."""
        rewriter = self._rewriters.get(node.kind)
        return rewriter(node) if rewriter else None

    def _record(
        self,
        node: Any,
        task: str,
        text: str = "",
        *,
        is_hex: bool = False,
        is_initial: bool = False,
    ) -> str:
        """Enter a site. Returns the start of a format string, whose first argument is `$time`."""
        holder = node
        while holder is not None and holder.kind not in _AT_POWER_ON:
            holder = holder.parent
        file, line = self._parsed.place(node.getFirstToken().location)
        is_initial = is_initial or holder is not None
        in_a_cell = self._parsed.is_in_a_cell(node.getFirstToken().location)
        is_vendors = task == INIT_FILE or (task in LOADS and in_a_cell)
        self.sites.append(Site(task, file, line, is_initial, text, is_hex, is_vendors))
        return rf"\001frontporch {len(self.sites) - 1} %0d "

    def _statement(self, node: Any) -> Parts | None:
        task = node.expr.getFirstToken().rawText
        if task == "$dumpfile":
            place = self._parsed.where(node.getFirstToken().location)
            self.notes.append(f"{place}: $dumpfile is left out, so it writes no waves")
        if task.startswith("$dump"):
            return [_NOTHING]
        return self._report(node, task, node.expr) if task in (*_SEVERITIES, *ENDS) else None

    def _report(self, node: Any, task: str, call: Any = None, text: str = "") -> Parts:
        arguments = [] if task in ENDS else _arguments(call)
        if task == "$fatal" and arguments and re.fullmatch("[012]", _text(arguments[0])):
            arguments = arguments[2:]  # Its first argument says how much the simulator prints.
        message = [" $write(", *arguments, ");"] if arguments else []
        # A constant function may not ask the time, so whatever it reports is put at power-on.
        is_constant = node.getFirstToken().location in self._survey.constant_calls
        record = self._record(node, task, text, is_initial=is_constant)
        start = f' begin $write("{record}", {0 if is_constant else "$time"});'
        flush = " $fflush;" if task in ENDS else ""
        return [start, *message, rf' $write("\003");{flush} end ']

    def _assertion_member(self, node: Any) -> Parts | None:
        is_checked = node.statement.kind in (*_IMMEDIATE, *_CONCURRENT)
        if is_checked and self._concurrent:
            return None
        if is_checked:
            self._assertion(node.statement)
        return [_NOTHING if node.parent.kind in _NEED_A_MEMBER else " "]

    def _assertion(self, node: Any) -> Parts:
        is_immediate = node.kind in _IMMEDIATE
        is_plain = is_immediate and not node.delay
        if not is_plain and not self._concurrent:
            self.unchecked.append(self._parsed.where(node.keyword.location))
            return [_NOTHING]
        condition = node.expr if is_immediate else node.propertySpec
        failed = [node.action.elseClause.clause] if node.action.elseClause else []
        if not any(task in str(clause) for clause in failed for task in _SEVERITIES):
            failed = [*self._report(node, ASSERTION, text=_text(condition)), *failed]
        action = [" begin", node.action.statement or "", " end else begin", *failed, " end "]
        if is_plain:
            return [" if ", condition, *action]
        if is_immediate:
            return [" assert final ", condition, *action]
        return [" assert property (", condition, ")", *action]

    def _file_task(self, node: Any) -> Parts | None:
        task = node.getFirstToken().rawText
        if task not in _FILE_TASKS or not (arguments := _arguments(node)):
            return None
        name, rest = arguments[0], arguments[1:]
        call = self._survey.calls.get(node.getFirstToken().location)
        # Icarus ends a string at a zero byte, as in {"rom/", NAME} where NAME has spare bits.
        is_hex = call is not None and call.arguments[0].type.isIntegral
        fields: list[tuple[str, Parts]] = []
        if task == "$fopen":
            fields += [("%0s", [mode]) for mode in rest[1:]]
        elif task in LOADS and call and _is_plain_memory(call):
            fields, rest = _whole_memory(rest[1], rest[3::2])
        return [node.left, "(", *self._path(node, task, name, fields, is_hex=is_hex), *rest, ")"]

    def _array_with_file(self, node: Any) -> Parts | None:
        """A declaration with `INIT_FILE` as an attribute, or in a comment before its semicolon."""
        specs = [spec for attribute in node.attributes for spec in list(attribute.specs)[::2]]
        names = [s.value.expr for s in specs if s.name.valueText.lower() == INIT_FILE and s.value]
        comments = "".join(trivia.getRawText() for trivia in node.semi.trivia)
        names += re.findall(rf'(?i)\b{INIT_FILE}\s*=\s*("[^"\n]*")', comments)
        arrays = [one for one in list(node.declarators)[::2] if len(one.dimensions)]
        if not names or not arrays:
            return None
        name, parts = _text(names[0]), [*node.modifiers, node.type, *node.declarators, node.semi]
        name = re.sub(r"\\+", "/", name)
        for array in arrays:
            if len(array.dimensions) > 1:
                raise InputError(
                    f"{self._parsed.where(array.name.location)}: {INIT_FILE} loads only an array "
                    "of one dimension; declare it so"
                )
            fields, rest = _whole_memory(f"\\{array.name.valueText} ", [])
            path = self._path(node, INIT_FILE, name, fields, is_hex=True)
            parts += [" initial $readmemh(", *path, *rest, "); "]
        return parts

    def _path(
        self, node: Any, task: str, name: Any, details: list[tuple[str, Parts]], *, is_hex: bool
    ) -> Parts:
        """An expression that asks for the file `name`, and gives the path to use for it."""
        fields = [("%h", ["(", name, ") | 1'b0"]) if is_hex else ("%0s", [name]), *details]
        record = self._record(node, task, _text(name), is_hex=is_hex)
        form = r"\002".join(["%m", *(form for form, _ in fields)])
        values = [part for _, value in fields for part in (",", *value)]
        request = [rf'$sformatf("{record}{form}\003", $time', *values, ")"]
        return ["frontporch_files::path(", *request, ")"]


def _whole_memory(memory: Any, addresses: Parts) -> tuple[list[tuple[str, Parts]], Parts]:
    """The fields that give a memory's shape, and the arguments that load all of it."""
    low, high = ["$low(", memory, ")"], ["$high(", memory, ")"]
    numbers = [["$bits(", memory, "[", *low, "])"], low, high, *([n] for n in addresses)]
    return [("%0d", number) for number in numbers], [",", memory, ",", *low, ",", *high]


def _arguments(call: Any) -> Parts:
    """The arguments of a call, with the commas between them."""
    arguments = getattr(call, "arguments", None)
    return list(arguments.parameters) if arguments else []


def _text(node: Any) -> str:
    return " ".join(str(node).split())


def _is_plain_memory(call: Any) -> bool:
    """Whether a load fills a whole array of one dimension, whose bounds any simulator can give."""
    if len(call.arguments) < 2:
        return False
    memory = getattr(call.arguments[1], "left", call.arguments[1])
    kind = memory.type
    is_array = memory.kind in _VARIABLES and kind.isUnpackedArray and kind.hasFixedRange
    return bool(is_array and kind.arrayElementType.isIntegral)
