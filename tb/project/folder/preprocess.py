"""As much of Verilog's preprocessor as a scan needs. Every text keeps its length and its lines."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from .units import TRANSLATE, blank

_PIECE = re.compile(
    r"""
    (?P<comment> //[^\n]*+ | /\*(?s:.*?)(?:\*/|\Z)
                 | \(\*(?!\s*+\))(?>(?:[^*;]|\*(?!\)))*)(?:\*\))? )
    | (?P<string> "(?>(?:[^"\\\n]|\\.)*)"? )
    | (?P<secret> `(?:pragma[ \t]++protect[ \t]++begin_protected|protected\w*+)
        (?s:.*?)(?:`pragma[ \t]++protect[ \t]++end_protected|`endprotected\w*+|\Z) )
    | `(?P<test>ifdef|ifndef|elsif)\b\s*+(?P<tested>\w*+)
    | `(?P<turn>else|endif)\b
    | `define[ \t]++(?P<defined>\w++)(?>(?:\\\n|/(?![/*])|[^\n/])*)
    | `undef[ \t]++(?P<undefined>\w++)
    | `include\s*+"(?P<included>[^"\n]*+)"
    | `(?:timescale|default_nettype|pragma|line|begin_keywords)\b(?>(?:/(?![/*])|[^\n/`;m])*)
    | `(?:resetall|celldefine|endcelldefine|end_keywords)\b
    | \\\S++
    """,
    re.VERBOSE,
)


class State(Enum):
    """What becomes of a piece of text."""

    READ = auto()
    MAYBE = auto()
    """It depends on a macro that some other file defines."""
    SKIPPED = auto()
    HIDDEN = auto()
    """By `translate_off`."""


@dataclass(frozen=True)
class Macros:
    """What is known of the macros before any file is read."""

    defined: Collection[str] = ()
    possible: Collection[str] = ()
    """Those that a file defines, which may or may not be read first."""
    is_synthesis: bool = False
    """Whether `translate_off` counts."""


def pieces(text: str, macros: Macros) -> Iterator[tuple[str, re.Match[str] | None, State]]:
    """All of `text` in order: code, with None, and each comment, string and directive."""
    own: dict[str, bool | None] = {}
    # For each open `ifdef: the state around it, and whether a branch was taken (None: perhaps).
    stack: list[tuple[State, bool | None]] = []
    state, is_hidden, position = State.READ, False, 0

    def is_defined(name: str) -> bool | None:
        if name in own:
            return own[name]
        return name in macros.defined or (None if name in macros.possible else False)

    def branch(holds: bool | None) -> State:
        around, taken = stack[-1]
        if around is State.SKIPPED or taken or holds is False:
            return State.SKIPPED
        stack[-1] = around, holds
        return around if holds and taken is False else State.MAYBE

    for match in _PIECE.finditer(text):
        shown = State.HIDDEN if is_hidden else state
        yield text[position : match.start()], None, shown
        position = match.end()
        if match["test"] in ("ifdef", "ifndef"):
            stack.append((state, False))
            holds = is_defined(match["tested"]) if match["tested"] else None
            state = branch(holds if holds is None or match["test"] == "ifdef" else not holds)
        elif stack and (match["test"] or match["turn"] == "else"):
            state = branch(is_defined(match["tested"]) if match["test"] else True)
        elif stack and match["turn"]:
            state, _ = stack.pop()
        elif (name := match["defined"] or match["undefined"]) and shown is State.READ:
            own[name] = bool(match["defined"])
        elif name and shown is State.MAYBE:
            own[name] = None
        elif match["comment"] and macros.is_synthesis and state is not State.SKIPPED:
            if pragma := TRANSLATE.match(match[0]):
                is_hidden = pragma[1].lower() == "off"
        yield match[0], match, shown
    yield text[position:], None, State.HIDDEN if is_hidden else state


def for_synthesis(text: str, defined: Collection[str]) -> str:
    """`text` without what `translate_off` hides. Its `ifdefs stay, so that they still pair up."""
    if not re.search("(?i)(?:translate|synthesis)[_ ]off", text):
        return text
    kept = []
    for piece, match, state in pieces(text, Macros(defined, is_synthesis=True)):
        is_structure = match and (match["test"] or match["turn"])
        kept.append(blank(piece) if state is State.HIDDEN and not is_structure else piece)
    return "".join(kept)
