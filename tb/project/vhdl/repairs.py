"""Mends copies of VHDL that vendors' tools accept and GHDL 2.0 refuses, or gets wrong."""

import re
from collections.abc import Callable, Iterator

from .text import Edit, begin_after, masked, pattern

_REWRITES = {
    # VHDL-87's files, as in AMD's templates for a ROM.
    r"(\bfile\s+\w+\s*:\s*\w+\s+)is\s+in\b": r"\1 open read_mode is ",
    # Elaboration must write to none of the user's files.
    r"(\bopen\s+|,\s*|\bopen_kind\s*=>\s*)(?:write|append)_mode\b": r"\1 read_mode",
    r"\bnot\s+(\w+)\s*'\s*stable\b(?!\s*\()": r"\1'event",
    # Such a process runs only when the clock changes, so its level is an edge.
    r"(\bprocess\s*\(\s*(\w+)\s*\)(?:(?!\bbegin\b).)*\bbegin\s+if)[\s(]*(\2\s*=\s*'[01]')[\s)]*then\b": r"\1 \2'event and \3 then",
    r"\bwait\s+(?:on\s+\w+\s+)?until[\s(]+(\w+)\s*(=\s*'[01]')[\s)]*;": r"wait until \1'event and \1 \2;",
}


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
    return text


def keep_latch(code: str, offset: int) -> Iterator[Edit]:
    """Read the signal or variable that is declared at `offset`, to no effect.

    GHDL puts an X for a latch that only multiplexers read. Any other reader makes it keep the loop.
    """
    name = re.compile(r"\w*").match(code, offset)
    kind = pattern(r"\b(signal|variable)\s[\w\s,]*$").search(code, max(0, offset - 2000), offset)
    if name and kind and (begin := begin_after(code, offset)) < len(code):
        reader = f" if {name[0]} = {name[0]} then null; end if; "
        if kind[1].lower() == "signal":
            reader = f" process ({name[0]}) begin {reader} end process; "
        yield begin, begin, reader


def _add_others(code: str, offset: int) -> Iterator[Edit]:
    """Vendors' tools know only 0 and 1, so they ask for no choice for 'U', 'X' and the rest."""
    starts = list(pattern(r"\b(case|with)\b").finditer(code, 0, offset + len("case")))
    if starts and starts[-1][1].lower() == "with":
        end = code.find(";", offset)
        yield end, end, ", unaffected when others"
    elif starts:
        depth = 0
        for word in pattern(r"\b(end\s+)?case\b").finditer(code, starts[-1].start()):
            depth += -1 if word[1] else 1
            if not depth:
                yield word.start(), word.start(), " when others => null; "
                return


_REPAIRS: dict[str, Callable[[str, int], Iterator[Edit]]] = {
    r"no choices? for|missing choice": _add_others,
}


def repair(code: str, offset: int, message: str) -> Iterator[Edit]:
    """What answers one of GHDL's errors, at `offset` of masked text. Often nothing does."""
    for form, mend in _REPAIRS.items():
        if re.search(form, message):
            yield from mend(code, offset)
