"""A tolerant scan of VHDL, in time that is linear in the text's length.

Names that are used are in lower case; those that are declared keep their spelling.
"""

import itertools
import re
from pathlib import Path

from .units import TRANSLATE, Lines, Scan, Unit

_PIECE = re.compile(
    r"""--[^\n]*+ | /\*(?s:.*?)(?:\*/|\Z) | (?<![\w)])'.' | "[^"\n]*+"?
    | (?P<secret>`protect\s++begin_protected(?s:.*?)(?:`protect\s++end_protected|\Z))""",
    re.VERBOSE,
)
_UNIT = re.compile(
    r"\b(?:(?P<kind>entity|package|context)\s++(?P<body>body\s++)?(?P<name>\w++)"
    r"|(?P<of>architecture|configuration)\s++(?P<own>\w++)\s++of\s++(?:\w++\.)?(?P<owner>\w++))"
    r"\s++is\b",
    re.IGNORECASE,
)
_INSTANCE = re.compile(
    r"(?::|\buse)\s*+(?:entity|configuration)\s++(?:(\w++)\.)?(\w++)"
    r"|:\s*+(?:component\s++)?(?:\w++\.){0,2}(\w++)\s++(?:generic|port)\s++map\b"
)
_SELECTED = re.compile(r"(?<![\w.])([a-z]\w*+)\.(\w++)")
_LIBRARY = re.compile(r"\blibrary\s++([\w\s,]++)")
_CONTEXT = re.compile(r"\s*+(?:library|use|context)\b")
_PORT = re.compile(r"([\w\s,]++):\s*+(?:(in|out|inout|buffer)\b)?", re.IGNORECASE)
_NO_STATEMENTS = re.compile(r"\bbegin\s++end\b[\w\s]*+;\s*+\Z")
_TOOLS_LIBRARIES = frozenset(
    """ieee std synopsys unisim unimacro xpm xilinxcorelib altera altera_mf lpm
    """.split()  # noqa: SIM905
)


def scan_vhdl(path: Path, text: str) -> Scan:
    """What `text` declares and uses, outside `translate_off`."""
    code = _code(text)
    lower = code.encode("ascii", "replace").decode().lower()
    scan, lines = Scan(path, text), Lines(text)
    scan.secrets = [mark.span() for mark in re.finditer("\0", code)]
    named = (name for names in _LIBRARY.findall(lower) for name in re.findall(r"\w+", names))
    libraries = {"work", *named} - _TOOLS_LIBRARIES
    starts = list(_UNIT.finditer(code))
    edges = [0]
    for before, match in itertools.pairwise(starts):
        edges.append(_with_context(lower, before.end(), match.start()))
    for match, start, end in zip(starts, edges, [*edges[1:], len(code)], strict=False):
        name, kind = _named(match)
        unit = Unit(name, path, lines.at(match.start()), kind, is_vhdl=True)
        part = lower[start:end]
        for library, entity, component in _INSTANCE.findall(part):
            if library not in _TOOLS_LIBRARIES:
                unit.instances[entity or component] = None
        if match["own"] and kind == "package":
            unit.instances[match["owner"].lower()] = None
        unit.libraries = {n: lib for lib, n in _SELECTED.findall(part) if lib in libraries}
        unit.mentions = set(unit.libraries) - {"all"}
        unit.is_encrypted = "\0" in part
        unit.is_empty = kind == "body" and bool(_NO_STATEMENTS.search(part))
        if kind == "module":
            generics, *ports = re.split(r"(?i)\bport\s*+\(", code[match.end() : end], maxsplit=1)
            unit.parameters = set(_declared(generics.partition("(")[2]))
            unit.ports = _declared("".join(ports))
        scan.units.append(unit)
    return scan


def _code(text: str) -> str:
    """The text with spaces for all but its live code, and a NUL where it is encrypted."""
    kept, position, is_hidden = [], 0, False
    for match in _PIECE.finditer(text):
        between = text[position : match.start()]
        kept.append(" " * len(between) if is_hidden else between)
        kept.append(("\0" if match["secret"] else " ").ljust(len(match[0])))
        position = match.end()
        if match[0].startswith("--") and (pragma := TRANSLATE.match(match[0])):
            is_hidden = pragma[1].lower() == "off"
    return "".join([*kept, "" if is_hidden else text[position:]])


def _named(match: re.Match[str]) -> tuple[str, str]:
    """A unit's name and kind."""
    if (match["of"] or "").lower() == "architecture":
        return match["owner"], "body"
    if match["body"]:
        return match["name"], "body"
    is_entity = (match["kind"] or "").lower() == "entity"
    return match["name"] or match["own"], "module" if is_entity else "package"


def _with_context(code: str, low: int, start: int) -> int:
    """Where the unit at `start` begins, with the `library` and `use` clauses before it."""
    edge = code.rfind(";", low, start)
    while edge > 0 and (before := code.rfind(";", low, edge)) > 0:
        if not _CONTEXT.match(code, before + 1):
            break
        edge = before
    return edge + 1 if edge > 0 else start


def _declared(code: str) -> dict[str, str]:
    """The names and directions in a list of ports or generics."""
    ports: dict[str, str] = {}
    for item in code.split(";"):
        if not (match := _PORT.match(item)):
            break
        direction = (match[2] or "in").lower().replace("buffer", "out")
        ports |= {n: direction for n in re.findall(r"\w+", match[1]) if n.lower() != "signal"}
    return ports
