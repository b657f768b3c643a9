"""What the elaborated design says about its inputs, registers and files."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from pyslang import ast

from frontporch.models.errors import InputError

from .parse import Parsed, children

_LOADS = ("$readmemh", "$readmemb")
_EDGES = {ast.EdgeKind.PosEdge: 1, ast.EdgeKind.NegEdge: 0}


def each(node: Any, kind: Any) -> list[Any]:
    """The nodes of one kind within `node`."""
    found: list[Any] = []
    node.visit(lookup_table={kind: found.append})
    return found


def targets(expression: Any) -> list[Any]:
    """The symbols that the left side of an assignment names."""
    if expression.kind == ast.ExpressionKind.Concatenation:
        return [symbol for part in expression.operands for symbol in targets(part)]
    symbol = expression.getSymbolReference()
    return [symbol] if symbol else []


def assigned_in(node: Any) -> list[Any]:
    """The symbols that are assigned, or counted up or down, within `node`."""
    sides = [assignment.left for assignment in each(node, ast.ExpressionKind.Assignment)]
    sides += [
        op.operand for op in each(node, ast.ExpressionKind.UnaryOp) if "crement" in op.op.name
    ]
    return [symbol for side in sides for symbol in targets(side)]


def _named(node: Any) -> set[str]:
    return {value.symbol.hierarchicalPath for value in each(node, ast.ExpressionKind.NamedValue)}


class Survey:
    """One walk over the design. Signals are known by their hierarchical paths."""

    def __init__(self, parsed: Parsed) -> None:
        self._parsed = parsed
        self.registers: list[Any] = []
        """The variables that hold state: they start at 0 on an FPGA."""
        self._copies: dict[str, list[tuple[str, int]]] = defaultdict(list)
        """For each signal, those that it is a wire from, and 1 if the wire inverts."""
        self._clocks: set[str] = set()
        self._resets: dict[str, int] = {}
        self._driven: set[str] = set()
        self._instances: dict[str, Any] = {}
        self.calls: dict[Any, Any] = {}
        """The calls of system tasks, by their location."""
        self.constant_calls: set[Any] = set()
        """The locations of the calls within functions that work out a parameter."""
        handlers: dict[Any, Callable[[Any], object]] = {
            ast.SymbolKind.Instance: self._instance,
            ast.SymbolKind.UninstantiatedDef: self._missing,
            ast.SymbolKind.ProceduralBlock: self._procedure,
            ast.SymbolKind.ContinuousAssign: self._assign,
            ast.SymbolKind.Net: self._declaration,
            ast.SymbolKind.Variable: self._declaration,
            ast.SymbolKind.Parameter: lambda parameter: self._constant(parameter.initializer),
            ast.SymbolKind.Subroutine: self._subroutine,
            ast.SymbolKind.GenerateBlock: lambda block: (
                ast.VisitAction.Skip if block.isUninstantiated else None
            ),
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
        """The inputs whose edges clock a register."""
        origins = {path for clock in self._clocks for path in self._origins(clock)}
        return [p.name for p in self._parsed.ports if p.is_input and self._path(p.name) in origins]

    def asynchronous_resets(self) -> dict[str, int]:
        """The inputs that reset a register at once, and the level at which each does."""
        levels = {
            path: level ^ inverted
            for reset, level in self._resets.items()
            for path, inverted in self._origins(reset).items()
        }
        inputs = (port.name for port in self._parsed.ports if port.is_input)
        return {name: levels[self._path(name)] for name in inputs if self._path(name) in levels}

    def is_read(self, port: str) -> bool:
        """Whether anything looks at an input."""
        return self._path(port) in self._read or not self._parsed.understood

    def is_driven(self, port: str) -> bool:
        """Whether anything gives an output a value."""
        paths = self._origins(self._path(port))
        return any(path in self._driven for path in paths) or not self._parsed.understood

    def files_that_pass(self, name: str, scope: str) -> list[str]:
        """The sources that hand a file's name down to `scope` as a parameter, outermost first.

        `scope` is as a simulator prints `%m`, in which the top is called `dut`.
        """
        files: list[str] = []
        path = f"{self._parsed.name}.{scope.rpartition('.dut.dut.')[2]}"
        while "." in path:
            if instance := self._instances.get(path):
                given = (p for p in instance.body.parameters if p.isValue and p.isOverridden)
                texts = (_as_text(parameter.value) for parameter in given)
                if not any(len(text) > 1 and text in name for text in texts):
                    break
                files.insert(0, self._parsed.place(instance.location)[0])
            path = path.rpartition(".")[0]
        return files

    def _path(self, port: str) -> str:
        return self._parsed.paths.get(port, "")

    def _origins(self, path: str) -> dict[str, int]:
        found, todo = {path: 0}, [path]
        while todo:
            here = todo.pop()
            for source, inverted in self._copies.get(here, ()):
                if source not in found:
                    found[source] = found[here] ^ inverted
                    todo.append(source)
        return found

    def _wire(self, target: Any, source: Any) -> None:
        inverted = 0
        while source.kind in (ast.ExpressionKind.Conversion, ast.ExpressionKind.UnaryOp):
            inverted ^= source.kind == ast.ExpressionKind.UnaryOp
            source = source.operand
        if symbol := source.getSymbolReference():
            self._copies[target.hierarchicalPath].append((symbol.hierarchicalPath, inverted))

    def _instance(self, instance: Any) -> None:
        self._instances[instance.hierarchicalPath] = instance
        for connection in instance.portConnections:
            port, outside = connection.port, connection.expression
            if isinstance(port, ast.PortSymbol) and port.internalSymbol and outside:
                if port.direction == ast.ArgumentDirection.In:
                    self._wire(port.internalSymbol, outside)

    def _missing(self, instance: Any) -> None:
        parsed, name = self._parsed, instance.definitionName
        if name not in parsed.modules:
            inner = sorted(children(parsed.modules[parsed.name]) & set(parsed.modules))
            hint = f" ({' or '.join(f'--top {module}' for module in inner)})" if inner else ""
            raise InputError(
                f"{parsed.where(instance.location)}: there is no module {name}. If it is yours, "
                "add its file. If it is a vendor primitive such as a PLL or a serialiser, check "
                f"the module that it serves{hint}, or add a file with a plain model of it"
            )

    def _declaration(self, symbol: Any) -> None:
        if symbol.initializer:
            self._driven.add(symbol.hierarchicalPath)
            if symbol.kind == ast.SymbolKind.Net:
                self._wire(symbol, symbol.initializer)

    def _assign(self, statement: Any) -> None:
        if statement.assignment.kind == ast.ExpressionKind.Assignment:
            for target in targets(statement.assignment.left):
                self._wire(target, statement.assignment.right)

    def _assignment(self, assignment: Any) -> None:
        self._driven |= {symbol.hierarchicalPath for symbol in targets(assignment.left)}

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
                f"{self._parsed.where(block.location)}: this makes a clock from # delays, which "
                "are ignored here; make that clock an input, or dump a VCD and check that"
            )
        edges = {
            symbol.hierarchicalPath: _EDGES[event.edge]
            for event in events
            if event.edge in _EDGES and (symbol := event.expr.getSymbolReference())
        }
        if not edges:
            return
        self.registers += assigned_in(block)
        tested = _named(block.body.stmt) if len(edges) > 1 and hasattr(block.body, "stmt") else ()
        for path, level in edges.items():
            if path in tested:
                self._resets[path] = level
            else:
                self._clocks.add(path)

    def _call(self, call: Any) -> None:
        if call.isSystemCall:
            self.calls[call.sourceRange.start] = call
        if call.subroutineName in _LOADS and len(call.arguments) > 1:
            memory = call.arguments[1]
            self.registers += targets(getattr(memory, "left", memory))


def _as_text(value: Any) -> str:
    """The string that a constant spells, if it spells one."""
    try:
        return str(value.convertToStr().value).replace("\\", "/")
    except UnicodeDecodeError:
        return ""
