"""A tolerant scan of Verilog and SystemVerilog, in time that is linear in the text's length."""

import re
from pathlib import Path

from .preprocess import Macros, State, pieces
from .units import Lines, Scan, Unit, blank

# A group is repeated as (?>(?:...)*), since Python before 3.11.5 gets (?:...)*+ wrong.
_NAME = r"(?<![\w$`'.\\])[A-Za-z_][\w$]*+"
_BOUNDARY = re.compile(
    r"(?<![\w$`.])(?:(?P<kind>(?:macro)?module|primitive|package|interface)\s++"
    r"(?:(?:automatic|static)\s++)?(?P<name>[A-Za-z_][\w$]*+)(?=\s*+(?:[#(;`\0]|import\b))"
    r"|end(?:module|primitive|package|interface)\b)"
)
_INSTANCE = re.compile(rf"({_NAME})(?=\s*+(?:#|([A-Za-z_`\\][\w$]*+)\s*+(?:\[[^][;]*+\]\s*+)?\())")
_UNNAMED = re.compile(r"(?:;|\bend\w*+)\s*+([A-Za-z_][\w$]*+)\s*+\(")
"""Some tools take an instance with no name. The call of a task looks the same, and does no harm."""
_PACKAGE = re.compile(rf"({_NAME})\s*+::")
_PORT_TYPE = re.compile(rf"({_NAME})(?=(?:\.\w++)?\s++[A-Za-z_]\w*+\s*+[,)[])")
_DECLARATION = re.compile(
    r"\b(input|output|inout)\b((?>(?:\[[^][;]*+\]|(?!\b(?:input|output|inout)\b)[^;)])*))"
)
_LABEL = re.compile(r"[ \t]*+:[ \t]*+\w++")
_OUTER = re.compile(r"\b(?:typedef|parameter|localparam|function)\b")
_LOGIC = re.compile(r"\b(?:assign|always\w*|initial|table|n?and|x?n?or|not|buf|supply[01])\b|`")
_ASSIGNMENT = re.compile(
    rf"(\b(?:parameter|localparam|input|output|inout)\b|;)|(?:({_NAME})\s*+)?="
)
_KEYWORDS = frozenset(
    """always always_comb always_ff always_latch and assert assign assume automatic begin bit buf
    byte case casex casez cover default defparam do else end endcase endfunction endgenerate
    endtask for foreach forever function generate if initial inout input int integer interface
    localparam logic macromodule module nand negedge nor not or output parameter posedge
    primitive priority property real reg repeat return signed static task unique unsigned void
    wait while wire xnor xor""".split()  # noqa: SIM905
)
_DIRECTIONS = {"input": "in", "output": "out", "inout": "inout"}
_SECRET = "\0"
"""Stands where encrypted text began. No source holds it."""


def scan_verilog(path: Path, text: str, macros: Macros) -> Scan:
    """What `text` declares and uses. Both sides of an `ifdef that cannot be decided count."""
    scan = Scan(path, text)
    code, undecided = _code(scan, macros)
    scan.macros |= set(re.findall(r"`(\w+)", code))
    lines, outer, position = Lines(text), [], 0
    opened: re.Match[str] | None = None

    def close(start: re.Match[str], end: int) -> None:
        kind = "package" if start["kind"] in ("package", "interface") else "module"
        unit = Unit(start["name"], path, lines.at(start.start()), kind, span=(start.start(), end))
        unit.is_conditional = bool(undecided[start.start()])
        _describe(unit, code[start.end() : end])
        scan.units.append(unit)

    for match in _BOUNDARY.finditer(code):
        if opened and match["name"] == opened["name"]:  # Two headers, under an `ifdef.
            continue
        if opened:
            position = match.start() if match["kind"] else match.end()
            close(opened, position)
        elif match["kind"]:
            outer.append(code[position : match.start()])
        elif match[0] == "endmodule" and not scan.units:
            # Its header is broken. As a root it gets the parser's error, and is not passed over.
            scan.units.append(Unit(path.stem, path, 1, span=(0, match.end())))
            _describe(scan.units[0], f"(`;{code[: match.end()]}")
        opened = match if match["kind"] else None
    if opened:
        close(opened, len(code))
    else:
        outer.append(code[position:])
    if _OUTER.search(rest := " ".join(outer)):
        scan.declares = set(re.findall(rf"({_NAME})\s*+[=;(,}}]", rest)) - _KEYWORDS
    scan.binds = bool(re.search(r"\bbind\s", rest))
    imported = set(_PACKAGE.findall(rest))
    for unit in scan.units:
        unit.packages |= imported
        unit.mentions |= unit.packages
        # Gowin leaves a plain wrapper around an encrypted module with an escaped name.
        unit.is_encrypted |= scan.is_encrypted and any(not n.strip("_") for n in unit.instances)
    return scan


def _code(scan: Scan, macros: Macros) -> tuple[str, bytearray]:
    """The text with only its live code left, and a 1 for each character that may not be live."""
    kept, undecided = [], bytearray()
    for piece, match, state in pieces(scan.text, macros):
        is_live = state in (State.READ, State.MAYBE)
        undecided += bytes([state is State.MAYBE]) * len(piece)
        if match and match["tested"]:
            scan.tested.add(match["tested"])
        if not is_live:
            kept.append(" " * len(piece))
        elif not match:
            kept.append(piece)
        elif piece[0] == "\\":
            is_plain = re.fullmatch(_NAME, piece[1:]) and piece[1:] not in _KEYWORDS
            kept.append(f" {piece[1:]}" if is_plain else "_" * len(piece))
        else:
            kept.append((_SECRET if match["secret"] else " ").ljust(len(piece)))
            if match["secret"]:
                scan.secrets.append(match.span())
            elif match["defined"]:
                scan.defines.add(match["defined"])
                scan.macros.update(re.findall(r"`(\w+)", piece[1:]))
            elif match["included"]:
                scan.includes[match["included"]] = match.start()
    return "".join(kept), undecided


def _describe(unit: Unit, code: str) -> None:
    """Fill in a unit from its code, which begins after its name."""
    unit.is_encrypted = _SECRET in code
    found = (pair for pair in _INSTANCE.findall(code) if _KEYWORDS.isdisjoint(pair))
    unit.instances = dict.fromkeys(module for module, _ in found)
    unit.instances |= {name: None for name in _UNNAMED.findall(code) if name not in _KEYWORDS}
    unit.packages = set(_PACKAGE.findall(code)) if "::" in code else set()
    start = re.match(r"(?>(?:\s*+import\b[^;]*+;)*)[^;]*+", code)
    header = start[0] if start else ""
    unit.mentions = set(_PORT_TYPE.findall(header)) - _KEYWORDS
    listed = set(re.findall(_NAME, header))
    for direction, names in _DECLARATION.findall(code):
        for item in re.sub(r"\[[^][]*+\]|\{[^{}]*+\}", " ", names).split(","):
            words = re.findall(_NAME, item.partition("=")[0])
            if words and words[-1] in listed:
                unit.ports.setdefault(words[-1], _DIRECTIONS[direction])
    unit.has_other_ports = bool(unit.mentions or re.search(r"(?:^|[(,])\s*+`", header))
    if header.count("(") > header.count(")"):  # A stray semicolon hides the rest of its ports.
        unit.has_other_ports = True
    has_values, is_parameter = False, code.lstrip().startswith("#")
    for keyword, name in _ASSIGNMENT.findall(code):
        if keyword:
            is_parameter = keyword in ("parameter", "localparam")
        elif is_parameter:
            unit.parameters.add(name)
        else:
            has_values = True
    unit.is_empty = not (unit.instances or has_values or _LOGIC.search(code))


def without(scan: Scan, units: list[Unit]) -> str:
    """A file's text with some of its units blanked out, and all that is encrypted."""
    kept, position = [], 0
    for start, end in sorted([*(unit.span for unit in units), *scan.secrets]):
        if end > position:
            label = _LABEL.match(scan.text, end)
            start, end = max(start, position), label.end() if label else end
            kept += [scan.text[position:start], blank(scan.text[start:end])]
            position = end
    return "".join([*kept, scan.text[position:]])
