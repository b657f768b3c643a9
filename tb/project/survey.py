"""What the elaborated design says about its inputs, registers and files."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from pyslang import ast

from frontporch.models.errors import InputError

from .boxes import find_boxes
from .cells.remarks import refuse_unknown_names
from .parse import Parsed
from .tree import as_text, assigned_in, each, targets
from .wiring import Net, Wiring, wires

_LOADS = ("$readmemh", "$readmemb")
_EDGES = {ast.EdgeKind.PosEdge: 1, ast.EdgeKind.NegEdge: 0}


def _named(node: Any) -> set[str]:
    return {value.symbol.hierarchicalPath for value in each(node, ast.ExpressionKind.NamedValue)}


def _pulled_constants(instances: list[Any]) -> Iterator[tuple[Any, int]]:
    for connection in (c for instance in instances for c in instance.portConnections):
        net = getattr(connection.port, "internalSymbol", None)
        if net and net.kind == ast.SymbolKind.Net and net.netType.name in ("tri0", "tri1"):
            value = connection.expression
            while value and value.kind == ast.ExpressionKind.Conversion:
                value = value.operand
            if value and value.syntax and value.kind == ast.ExpressionKind.IntegerLiteral:
                yield value.syntax, net.type.bitWidth


class Survey:
    """One walk over the design. Signals are known by their hierarchical paths."""

    def __init__(self, parsed: Parsed) -> None:
        self.parsed, self.wiring = parsed, Wiring(parsed)
        refuse_unknown_names(parsed, self.wiring)
        self.boxes = find_boxes(parsed, self.wiring)
        self.registers: list[Any] = []
        """The variables that hold state: they start at 0 on an FPGA."""
        self._clocks: set[str] = set()
        self._resets: dict[str, int] = {}
        """The signals, as far back as wires go, that clock a register and that reset one."""
        self.unnamed_blocks: list[Any] = []
        """The generate blocks to which each simulator would give a name of its own."""
        self._driven: set[str] = set()
        self._instances = {one.hierarchicalPath: one for one in self.wiring.instances}
        self.implicit_nets: set[Any] = set()
        """The locations of the names that declare a wire by being used."""
        self.local_constants: dict[Any, set[str]] = defaultdict(set)
        """The values that each whole-number `localparam` has in its instances, by its location."""
        self.pulled_constants = list(_pulled_constants(self.wiring.instances))
        """The syntax of each constant that is wired to a `tri0` or `tri1`, and the port's width."""
        self.calls: dict[Any, Any] = {}
        """The calls of system tasks, by their location."""
        self.constant_calls: set[Any] = set()
        """The locations of the calls within functions that work out a parameter."""
        handlers: dict[Any, Callable[[Any], object]] = {
            ast.SymbolKind.ProceduralBlock: self._procedure,
            ast.SymbolKind.Net: self._declaration,
            ast.SymbolKind.Variable: self._declaration,
            ast.SymbolKind.Parameter: self._parameter,
            ast.SymbolKind.Subroutine: self._subroutine,
            ast.SymbolKind.GenerateBlock: self._block,
            ast.SymbolKind.GenerateBlockArray: self._block,
            ast.ExpressionKind.Assignment: self._assignment,
            ast.ExpressionKind.Call: self._call,
        }

        def visit(node: Any) -> object:
            handler = handlers.get(getattr(node, "kind", None))
            return handler(node) if handler else None

        parsed.top.body.visit(visit)
        self._read = _named(parsed.top.body)
        if not parsed.understood:
            variables = each(parsed.top.body, ast.SymbolKind.Variable)
            self.registers += [v for v in variables if v.hierarchicalPath not in self._driven]

    def clock_inputs(self) -> list[str]:
        """The inputs, and the outputs of modules with no body, whose edges clock a register."""
        inputs = [port.name for port in self.parsed.ports if port.is_input]
        inputs += [signal.name for box in self.boxes for signal in box.outputs]
        return [name for name in inputs if self.parsed.path(name) in self._clocks]

    def asynchronous_resets(self) -> dict[str, int]:
        """The inputs that reset a register at once, and the level at which each does."""
        paths = {p.name: self.parsed.path(p.name) for p in self.parsed.ports if p.is_input}
        return {name: self._resets[path] for name, path in paths.items() if path in self._resets}

    def is_read(self, port: str) -> bool:
        """Whether anything looks at an input."""
        return self.parsed.path(port) in self._read or not self.parsed.understood

    def is_driven(self, port: str) -> bool:
        """Whether anything gives an output a value."""
        return self.wiring.is_driven(Net(self.parsed.path(port))) or not self.parsed.understood

    def files_that_pass(self, name: str, scope: str) -> list[str]:
        """The sources that hand a file's name down to `scope` as a parameter, outermost first.

        `scope` is as a simulator prints `%m`, in which the top is called `dut`.
        """
        files: list[str] = []
        path = f"{self.parsed.name}.{scope.rpartition('.dut.dut.')[2]}"
        while "." in path:
            if instance := self._instances.get(path):
                given = (p for p in instance.body.parameters if p.isValue and p.isOverridden)
                texts = (as_text(parameter.value).replace("\\", "/") for parameter in given)
                if not any(len(text) > 1 and text in name for text in texts):
                    break
                files.insert(0, self.parsed.place(instance.location)[0])
            path = path.rpartition(".")[0]
        return files

    def _block(self, block: Any) -> object:
        if getattr(block, "isUninstantiated", False):
            return ast.VisitAction.Skip
        if re.search(r"\.genblk\d+$", block.hierarchicalPath):
            self.unnamed_blocks.append(block)
        return None

    def _declaration(self, symbol: Any) -> None:
        if getattr(symbol, "isImplicit", False):
            self.implicit_nets.add(symbol.location)
        if symbol.initializer:
            self._driven.add(symbol.hierarchicalPath)

    def _assignment(self, assignment: Any) -> None:
        self._driven |= {symbol.hierarchicalPath for symbol in targets(assignment.left)}

    def _parameter(self, parameter: Any) -> None:
        self._constant(parameter.initializer)
        kind, value = parameter.type, parameter.value
        if parameter.isLocalParam and kind.isIntegral and not kind.isEnum and value:
            bits = f"{int(value.value) % (1 << kind.bitWidth):x}" if not value.hasUnknown() else "x"
            self.local_constants[parameter.location].add(
                f"{kind.bitWidth}'{'s' if kind.isSigned else ''}h{bits}"
            )

    def _constant(self, node: Any) -> None:
        for call in each(node, ast.ExpressionKind.Call) if node is not None else ():
            if call.sourceRange.start not in self.constant_calls:
                self.constant_calls.add(call.sourceRange.start)
                if not call.isSystemCall:
                    self._constant(call.subroutine)

    def _subroutine(self, subroutine: Any) -> None:
        own = f"{subroutine.hierarchicalPath}."
        self.registers += [s for s in assigned_in(subroutine) if own not in s.hierarchicalPath]

    def _procedure(self, block: Any) -> None:
        events = each(block, ast.TimingControlKind.SignalEvent)
        waits = events or each(block, ast.TimingControlKind.ImplicitEvent)
        endless = block.procedureKind == ast.ProceduralBlockKind.Always or each(
            block, ast.StatementKind.ForeverLoop
        )
        if endless and not waits and each(block, ast.TimingControlKind.Delay):
            raise InputError(
                f"{self.parsed.where(block.location)}: this makes a clock from # delays, which "
                "are ignored here; make that clock an input, or dump a VCD and check that"
            )
        edges = [event for event in events if event.edge in _EDGES]
        if not edges:
            return
        self.registers += assigned_in(block)
        tested = (
            _named(block.body.stmt) if len(edges) > 1 and hasattr(block.body, "stmt") else set()
        )
        for event in edges:
            [(net, flip), *_] = wires(event.expr) or [(None, 0)]
            origin, inverted = self.wiring.origin(net) if net else (None, 0)
            if net and origin and net.path in tested:
                self._resets[origin.path] = _EDGES[event.edge] ^ flip ^ inverted
            elif origin:
                self._clocks.add(origin.path)

    def _call(self, call: Any) -> None:
        if call.isSystemCall:
            self.calls[call.sourceRange.start] = call
        if call.subroutineName in _LOADS and len(call.arguments) > 1:
            memory = call.arguments[1]
            self.registers += targets(getattr(memory, "left", memory))
