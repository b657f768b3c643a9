"""Small questions about slang's tree of an elaborated design."""

from typing import Any

from pyslang import ast, parsing, syntax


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


def as_text(value: Any) -> str:
    """The string that a constant spells, if it spells one."""
    try:
        return str(value.convertToStr().value)
    except UnicodeDecodeError:
        return ""


def defparams(node: Any) -> list[tuple[str, str]]:
    """The instance and the parameter that each `defparam` in some syntax sets."""
    names = (one.name for one in each(node, syntax.SyntaxKind.DefParamAssignment))
    scoped = (name for name in names if name.kind == syntax.SyntaxKind.ScopedName)
    return [(n.left.getLastToken().valueText, n.right.getLastToken().valueText) for n in scoped]


def plain(node: Any) -> str:
    """The text of some syntax, on one line and with no comments."""
    pieces: list[str] = []
    node.visit(
        lambda part: (
            pieces.append(" " * bool(part.trivia) + part.rawText)
            if isinstance(part, parsing.Token)
            else None
        )
    )
    return "".join(pieces)
