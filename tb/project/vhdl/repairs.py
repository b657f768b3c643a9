"""Mends copies of VHDL that vendors' tools accept and GHDL 2.0 refuses, or gets wrong."""

import re
from collections.abc import Callable, Iterator

from .liberties import procedures_into_processes
from .text import Edit, begin_after, edited, line_at, masked, pattern

_REWRITES = {
    # VHDL-87's files, as in AMD's templates for a ROM.
    r"(\bfile\s+\w+\s*:\s*\w+\s+)is\s+in\b": r"\1 open read_mode is ",
    # Elaboration must write to none of the user's files.
    r"(\bopen\s+|,\s*|\bopen_kind\s*=>\s*)(?:write|append)_mode\b": r"\1 read_mode",
    r"\bnot\s+(\w+)\s*'\s*stable\b(?!\s*\()": r"\1'event",
    r"\bwait\s+(?:on\s+\w+\s+)?until[\s(]+(\w+)\s*(=\s*'[01]')[\s)]*;": (
        r"wait until \1'event and \1 \2;"
    ),
}


_LEVEL, _EVENT = r"\w+\s*=\s*'[01]'", r"\w+\s*'\s*event\b"
_EDGE = pattern(
    rf"\b(?:(?:rising|falling)_edge\s*\(\s*\w+\s*\)|(?=(\w+)){_EVENT}\s+and\s+(?=\1\b){_LEVEL}"
    rf"|(?=(\w+)){_LEVEL}\s+and\s+(?=\2\b){_EVENT})"
)


def rewritten(text: str) -> str:
    """`text` with the forms that are known in advance put in GHDL's terms."""
    for form, template in _REWRITES.items():
        edits = []
        for found in pattern(form).finditer(masked(text)):
            if real := pattern(form).match(text, *found.span()):
                new = real.expand(template)
                edits.append((*found.span(), new + "\n" * (real[0].count("\n") - new.count("\n"))))
        for start, end, new in reversed(edits):
            text = text[:start] + new + text[end:]
    text = edited(text, _levels_as_edges(masked(text)))
    text = edited(text, _left_bounds(masked(text), text))
    return edited(text, _edges_first(masked(text), text))


def _levels_as_edges(code: str) -> Iterator[Edit]:
    """A process that waits for one signal and tests its level is clocked, unless it has an else."""
    tests = pattern(
        r"\bprocess\s*\(\s*(\w+)\s*\)(?:(?!\bbegin\b).)*\bbegin\s+if([\s(]*\1\s*=\s*'[01]'[\s)]*)then\b"
    )
    for test in tests.finditer(code):
        depth = 0
        for word in pattern(r"\b(?:(end\s+if)|(if)|(when[^;]*?else)|els(?:e|if))\b").finditer(
            code, test.end()
        ):
            if word[1] and not depth:
                yield test.start(2), test.start(2), f" {test[1]}'event and "
            if not (depth or word[2] or word[3]):
                break
            depth += bool(word[2]) - bool(word[1])


def default_inputs(text: str) -> str:
    """Vendors' tools tie an input that is left open to 0, where VHDL wants it to have a default."""
    code, edits = masked(text), []
    inputs = pattern(r":\s*in\s+std_u?logic(_vector\s*\((?:[^();]|\([^();]*\))*\))?(?=\s*[;)])")
    for clause in pattern(r"\bport\s*\(.*?\bend\b").finditer(code):
        for port in inputs.finditer(code, *clause.span()):
            edits.append((port.end(), port.end(), " := (others => '0')" if port[1] else " := '0'"))
    return edited(text, edits)


def _left_bounds(code: str, text: str) -> Iterator[Edit]:
    """An integer with a range and no initial value starts at its left bound. GHDL gives it none."""
    declarations = pattern(
        r"\b(?:signal|variable)\s[\w\s,]+:\s*"
        r"(?:positive\s*|\w+\s+range\b([^;:]+?)\b(?:down)?to\b[^;:]+);"
    )
    for found in declarations.finditer(code):
        left = text[slice(*found.span(1))].strip() if found[1] else "1"
        end = found.end() - 1
        is_parameter = code.count("(", 0, found.start()) > code.count(")", 0, found.start())
        if left != "0" and not is_parameter:
            yield end, end, f" := {left}"


def keep_latch(code: str, offset: int) -> Iterator[Edit]:
    """Read the signal, variable or inout that is declared at `offset`, to no effect.

    GHDL puts an X for a latch that only multiplexers read. Any other reader makes it keep the loop.
    """
    name = re.compile(r"\w+").match(code, offset)
    kind = pattern(r"\b(signal|variable)\s[\w\s,]*$").search(code, max(0, offset - 2000), offset)
    if name and (begin := begin_after(code, offset)) < len(code):
        reader = f" if {name[0]} = {name[0]} then null; end if; "
        if not kind or kind[1].lower() == "signal":
            reader = f" process ({name[0]}) begin {reader} end process; "
        yield begin, begin, reader


def _add_others(code: str, _text: str, offset: int) -> Iterator[Edit]:
    """Vendors' tools know only 0 and 1, so they ask for no choice for 'U', 'X' and the rest."""
    starts = list(pattern(r"\b(case|with)\b").finditer(code, 0, offset + len("case")))
    if starts and starts[-1][1].lower() == "with":
        if target := pattern(r"[^;]*?\bselect\b([^;]*?)<=[^;]*").match(code, starts[-1].end()):
            yield target.end(), target.end(), f", {target[1]} when others"
    elif starts:
        depth = 0
        for word in pattern(r"\b(end\s+)?case\b").finditer(code, starts[-1].start()):
            depth += -1 if word[1] else 1
            if not depth:
                yield word.start(), word.start(), " when others => null; "
                return


def _as_ifs(code: str, text: str, offset: int) -> Iterator[Edit]:
    """A `case` whose choices depend on a generic, as a chain of `if`s."""
    marks = pattern(
        r"\b(end\s+case)\b|\bcase\b(?!\s*\?)(.*?)\bis\s+(?=when\b)|"
        r"\bwhen\b([^;=<>]*)=>"
    )
    open_cases: list[list[re.Match[str]]] = []
    for mark in marks.finditer(code):
        if mark[2]:
            open_cases.append([])
        if open_cases:
            open_cases[-1].append(mark)
        if mark[1] and open_cases:
            head, *arms, end = open_cases.pop()
            if head.start() <= offset < end.end():
                value = f"({text[slice(*head.span(2))]})"
                yield *head.span(), "if false then "
                for arm in arms:
                    choices = text[slice(*arm.span(3))].split("|")
                    yield (
                        *arm.span(),
                        f" elsif {' or '.join(_test(value, c) for c in choices)} then ",
                    )
                yield *end.span(), "end if"
                return


def _test(value: str, choice: str) -> str:
    if choice.strip().lower() == "others":
        return "true"
    if ends := pattern(r"(.*)\b(to|downto)\b(.*)").fullmatch(choice):
        low, high = (ends[1], ends[3]) if ends[2].lower() == "to" else (ends[3], ends[1])
        return f"({value} >= ({low}) and {value} <= ({high}))"
    return f"({value} = ({choice}))"


def _join_strings(code: str, _text: str, offset: int) -> Iterator[Edit]:
    """In VHDL-2008, `(7 downto 0 => "1" & "0")` could be one element or a slice."""
    for chain in re.finditer(r'=>\s*("[01]+"(?:\s*&\s*"[01]+")+)', code):
        if line_at(code, chain.start()) == line_at(code, offset):
            yield *chain.span(1), re.sub(r'"\s*&\s*"', "", chain[1])


def _first_value(code: str, text: str, offset: int) -> Iterator[Edit]:
    """A variable that starts from a signal starts from that signal's own first value."""
    if start := pattern(r"[^;]*?(:=\s*(\w+)\s*);").match(code, offset):
        declaration = rf"\bsignal\s[\w\s,]*?\b{start[2]}\b[\w\s,]*:[^;:]*(:=[^;]*|);"
        if signal := pattern(declaration).search(code):
            yield *start.span(1), text[slice(*signal.span(1))]


_REPAIRS: dict[str, Callable[[str, str, int], Iterator[Edit]]] = {
    r"no choices? for|missing choice": _add_others,
    r"(choice|subtype) (is not|must be) locally static": _as_ifs,
    r"type of element is ambiguous": _join_strings,
    r"signals cannot be used in default value": _first_value,
    r"(signal|port) .* is not a formal parameter": procedures_into_processes,
}


def repair(text: str, offset: int, message: str) -> Iterator[Edit]:
    """What answers one of GHDL's errors, at `offset`. Often nothing does."""
    for form, mend in _REPAIRS.items():
        if re.search(form, message):
            yield from mend(masked(text), text, offset)


def _edges_first(code: str, text: str) -> Iterator[Edit]:
    """GHDL sees a clock only at the start of a condition: not in `a and rising_edge(c) and b`."""
    for condition in pattern(r"\b(?:els)?if\b((?:(?!\bgenerate\b)[^;])*?)\bthen\b").finditer(code):
        if not (edge := _EDGE.search(code, *condition.span(1))):
            continue
        start, end = condition.span(1)
        rest = outer = f"{code[start : edge.start()]}@{code[edge.end() : end]}"
        while outer != (outer := re.sub(r"\([^()@]*\)", " ", outer)):
            pass
        is_conjunction = not pattern(r"\b(?:x?n?or|nand)\b|\bnot[\s(]*@").search(outer)
        if is_conjunction and re.search(r"\w", rest.partition("@")[0]):
            yield start, start, f" ({text[edge.start() : edge.end()]}) and ("
            yield *edge.span(), "true"
            yield end, end, ") "


def clocked_twice(text: str) -> re.Match[str] | None:
    """The second assignment to a target that one process assigns under two tests of an edge."""
    code = masked(text)
    marks = pattern(
        r"(?:(?<=;)|(?<=\bthen)|(?<=\belse)|(?<==>)|(?<=\bloop))\s*\b(?!(?:els)?if\b)(\w+(?:\s*\([^;=]*\))?)\s*<=[^;]*"
        r"|\b(?P<word>end\s+if|end\s+process|if|elsif|else)\b(?:(?<=if)(?P<test>[^;]*?)\bthen\b)?"
    )
    branches: list[tuple[int, str] | None] = []
    first: dict[tuple[str, str], int] = {}
    for mark in marks.finditer(code):
        word = " ".join((mark["word"] or "").lower().split())
        if word == "end process":
            branches, first = [], {}
        elif word:
            branches = branches if word == "if" else branches[:-1]
            if word != "end if":
                edge = _EDGE.search(text, *mark.span("test")) if mark["test"] else None
                branches.append(edge and (mark.start(), "".join(edge[0].lower().split())))
        elif clocked := next(filter(None, branches), None):
            target = "".join(mark[1].lower().split())
            if first.setdefault((target, clocked[1]), clocked[0]) != clocked[0]:
                return mark
    return None
