"""The words of a file list, by simulators' rules. To a shell, 8'hFF would open a quotation."""

import os
import re
from collections.abc import Iterator

from frontporch.models.errors import InputError

_TOKEN = re.compile(
    r"""
    (?://|\#).* | /\*(?s:.*?)\*/ | \\$        # a comment, or a mark that the line goes on
    | (?P<word>(?: \\"[^"\n]*\\" | "[^"\n]*" | (?!\\$|(?<![/:])//\s)[^\s"] )+)
    | (?P<stray>")
    """,
    re.VERBOSE | re.MULTILINE,
)
_VARIABLE = re.compile(r"\$(?:\{(\w+)\}|\((\w+)\)|([A-Za-z_]\w*))")
_NUMBER = re.compile(r"\d[\d_.]*|\d*'[sS]?[bodhBODH][\w?]+")

IGNORED = re.compile(
    r"""
    -(sv|sverilog|sv20\d\d|v2k|vlog\w+|g\d{4}(-sv)?|full64|64(bit)?|quiet|q|nologo|lint|incr|mfcu)
    | -(W[\w-]+|O\d?|debug\S*|timescale=.*|kdb|suppress\S+|-sv|-cc|-exe|-build|-binary|-assert)
    | --(lint-only|trace\S*|(no-)?timing|relative-includes|quiet\S*|relax)
    | \+(v2k|sv|acc.*|lint=.*|warn=.*|notimingchecks?|nospecify|librescan|liborder|timescale\+.*)
    | \+(systemverilog|verilog\d+|\d{4}-\d{4})ext\+.*
    """,
    re.VERBOSE,
)
"""Options for a simulator's language, messages, timing or debugging: none changes the design."""
IGNORED_WITH_VALUE = frozenset(
    """-timescale --timescale -work --work -L -l -o -access -suppress --Mdir -Mdir
    --default-language --language -j""".split()  # noqa: SIM905
)


def words(text: str, name: str) -> Iterator[tuple[str, str]]:
    """Each word with its quotation marks, and its place as `file:line`."""
    line, counted = 1, 0
    for token in _TOKEN.finditer(text):
        line, counted = line + text.count("\n", counted, token.start()), token.start()
        if token["stray"]:
            raise InputError(f"{name}:{line}: a quotation mark is not closed; close it")
        if token["word"]:
            yield token["word"].replace('\\"', '"'), f"{name}:{line}"


def path_in(word: str, place: str) -> str:
    """A word as a path: without quotation marks, and with `$NAME`, `${NAME}` and `$(NAME)` set."""

    def value(match: re.Match[str]) -> str:
        name = match[1] or match[2] or match[3]
        if name not in os.environ:
            raise InputError(f"{place}: the variable {name[:80]} is not set; export it")
        return os.environ[name]

    return _VARIABLE.sub(value, word).replace('"', "").replace("\\", "/")


def plus_parts(word: str) -> list[str]:
    """The values in `+option+one+two`. A plus between quotation marks parts nothing."""
    return re.findall(r'(?:"[^"]*"|[^+])+', word)[1:]


def macro_in(word: str) -> tuple[str, str]:
    """The name and the text of `NAME=TEXT`. A string keeps its quotation marks."""
    name, equals, text = word.partition("=")
    if name.startswith('"'):  # All of it is quoted, for the sake of a space.
        name, text = name.strip('"'), text.removesuffix('"')
    text = re.sub(r"""^'(".*")'$""", r"\1", text)
    text = _VARIABLE.sub(lambda m: os.environ.get(m[1] or m[2] or m[3], m[0]), text)
    if _NUMBER.fullmatch(text.strip('"')):
        text = text.strip('"')
    return name, text if equals else "1"
