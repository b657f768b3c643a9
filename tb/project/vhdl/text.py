"""Finds its way about VHDL text, as far as is needed to choose files and to mend copies of them.

GHDL is the parser. Nothing here refuses a text, and no edit moves a line.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

_STRING = r'"[^"\n]*"'
_CHARACTER = r"(?<![\w)])'[^\n]'"
_COMMENT = r"--[^\n]*|/\*.*?\*/"
_PRAGMA = r"--[ \t]*(?:pragma|synthesis|synopsys|altera|xilinx)[ \t]+(?:translate|synthesis)[_ ]"
_NOT_SYNTHESIZED = rf"{_PRAGMA}off\b.*?(?:{_PRAGMA}on\b[^\n]*|\Z)"

Edit = tuple[int, int, str]
"""A span of a text, and what takes its place."""


def pattern(text: str) -> re.Pattern[str]:
    """A regular expression for VHDL, which minds neither letter case nor line ends."""
    return re.compile(text, re.IGNORECASE | re.DOTALL)


def without_comments(text: str) -> str:
    """What synthesis reads, in Latin-1, and with no tabs to upset GHDL's columns."""

    def keep(found: re.Match[str]) -> str:
        return found[1] or " " + "\n" * found[0].count("\n")

    text = pattern(f"({_STRING}|{_CHARACTER})|{_NOT_SYNTHESIZED}|{_COMMENT}").sub(keep, text)
    return re.sub(r"[\t\f\v\xa0]", " ", text).encode("latin-1", "replace").decode("latin-1")


def masked(text: str) -> str:
    """A text of the same length, with nothing in its strings and characters to take for code."""
    return re.sub(
        f"{_STRING}|{_CHARACTER}",
        lambda found: found[0][0] + re.sub(r"\D", "?", found[0][1:-1]) + found[0][0],
        text,
    )


def edited(text: str, edits: Iterable[Edit]) -> str:
    """`text` after edits that do not overlap. What follows each stays on its line."""
    parts, done = [], 0
    for start, end, new in sorted(set(edits)):
        parts += [text[done:start], new.replace("\n", " "), "\n" * text.count("\n", start, end)]
        done = end
    return "".join([*parts, text[done:]])


def line_at(text: str, offset: int) -> int:
    """The line of an offset, from 1."""
    return text.count("\n", 0, offset) + 1


def offset_at(text: str, line: int, column: int) -> int:
    """The offset of a place in one of GHDL's messages."""
    return sum(len(one) + 1 for one in text.split("\n")[: line - 1]) + column - 1


def items(code: str, opening: int, separator: str) -> list[tuple[int, int]]:
    """The spans of the list whose bracket is at `opening`, in masked text."""
    spans, depth, start = [], 0, opening + 1
    for mark in re.compile(f"[(){separator}]").finditer(code, opening):
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
        if depth == 0 or (depth == 1 and mark[0] == separator):
            spans.append((start, mark.start()))
            start = mark.end()
        if depth == 0:
            return spans
    return [*spans, (start, len(code))]


def begin_after(code: str, declaration: int) -> int:
    """The offset after the `begin` of the architecture, block or process that has a declaration."""
    subprograms = 0
    words = pattern(r'\b(?:begin\b|(?:function|procedure)\s+(?:\w+|"\?+")\s*(?=\(|return\b|is\b))')
    for word in words.finditer(code, declaration):
        if word[0].lower() != "begin":
            end = items(code, word.end(), ";")[-1][1] if code[word.end()] == "(" else word.end()
            subprograms += bool(pattern(r"[^;]*?\bis\b(?!\s+new\b)").match(code, end))
        elif subprograms:
            subprograms -= 1
        else:
            return word.end()
    return len(code)


@dataclass(frozen=True)
class Declaration:
    """One generic or port. Those that are declared together share their `span`."""

    name: str
    subtype: str
    default: str
    span: tuple[int, int]


def interface(text: str, start: int) -> tuple[list[Declaration], list[Declaration]]:
    """The generics and the ports that are declared from `start`, which is after `entity X is`."""
    code, lists = masked(text), []
    one = pattern(
        r"\s*(?:(?:constant|signal)\s)?([\w\s,]+):\s*(?:(?:in|out|inout|buffer)\s)?(.*?)(?::=(.*))?"
    )
    for word in ("generic", "port"):
        found = []
        if opening := pattern(rf"[\s;)]*{word}\s*\(").match(code, start):
            for span in items(code, opening.end() - 1, ";"):
                start = span[1]
                if parts := one.fullmatch(text, *span):
                    subtype, default = parts[2].strip(), (parts[3] or "").strip()
                    names = re.findall(r"\w+", parts[1])
                    found += [Declaration(name, subtype, default, span) for name in names]
        lists.append(found)
    return lists[0], lists[1]


@dataclass(frozen=True)
class Instance:
    """An instantiation. Its maps hold formals and actuals; by position, the formal is empty."""

    unit: str
    library: str
    """As it is named before the unit, in lower case; or else empty."""
    span: tuple[int, int]
    """Of all that names the unit."""
    end: int
    """The offset after its maps."""
    generics: list[tuple[str, str]]
    ports: list[tuple[str, str]]


def instances(text: str) -> Iterator[Instance]:
    """Each instantiation that has a generic map or a port map."""
    code = masked(text)
    heading = pattern(
        r":\s*((?:(?:entity|component|configuration)\s+)?(?:(\w+)\s*\.\s*)?(?:\w+\.)?(\w+)"
        r"(?:\s*\(\s*\w+\s*\))?)\s*\b(?=(?:generic|port)\s+map\b)"
    )
    for found in heading.finditer(code):
        maps: dict[str, list[tuple[str, str]]] = {"generic": [], "port": []}
        end = found.end()
        while opening := pattern(r"[\s)]*(generic|port)\s+map\s*\(").match(code, end):
            for start, end in items(code, opening.end() - 1, ","):
                named = pattern(r"\s*(\w+\s*(?:\([^=]*\))?)\s*=>").match(code, start, end)
                actual = text[named.end() if named else start : end].strip()
                maps[opening[1].lower()].append((named[1].strip() if named else "", actual))
        library = (found[2] or "").lower()
        yield Instance(found[3], library, found.span(1), end + 1, maps["generic"], maps["port"])
