"""The words of Tcl commands, as data. Only `set` with a plain value has any effect."""

import re
from collections.abc import Iterator

from .units import Lines

MAX_WORD = 4096
"""A variable's value is cut here, so that one which doubles itself cannot fill the memory."""

_TOKEN = re.compile(r'\\\n|\\.?|[][{}";\n]|[^\S\n]++|[^][{}";\s\\]++')
_VARIABLE = re.compile(r"\$(?:\{(\w++)\}|(\w++))")
_CLOSING = {"{": "}", "[": "]", '"': '"'}


def commands(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each command's line and words. A word loses its quotes or braces, but not its brackets."""
    lines, variables = Lines(text), dict[str, str]()
    for position, raw in _split(text):
        words = [_value(word, variables) for word in raw]
        if len(words) == 3 and words[0] == "set":
            variables[words[1]] = words[2][:MAX_WORD]
        yield lines.at(position), words


def inner(word: str) -> list[str]:
    """The words of the command in `[...]`; none if the word is not such."""
    is_command = word.startswith("[") and word.endswith("]")
    return next(commands(word[1:-1]), (0, []))[1] if is_command else []


def option(words: list[str], name: str) -> str:
    """The word after an option; "" if there is none."""
    return words[words.index(name) + 1] if name in words[:-1] else ""


def _split(text: str) -> Iterator[tuple[int, list[str]]]:
    words: list[str] = []
    waiting: list[str] = []
    start = first = position = 0
    while token := _TOKEN.match(text, position):
        mark, position = token[0], token.end()
        if waiting:
            if mark == waiting[-1]:
                waiting.pop()
            elif mark == "{" != waiting[-1] != '"' or (mark in '["' and waiting[-1] == "]"):
                waiting.append(_CLOSING[mark])
            elif mark == "\n" and waiting[-1] == '"':  # A quote left open spoils only its line.
                waiting, words, start = [], [], position
        elif mark.isspace() or mark in (";", "\\\n"):
            if token.start() > start:
                first = first if words else start
                words.append(text[start : token.start()])
            start = position
            if mark in ";\n" and words:
                yield first, words
                words = []
        elif mark[0] == "#" and token.start() == start:
            end = text.find("\n", position)
            start = position = end if end >= 0 else len(text)
        elif mark == "[" or (mark in _CLOSING and token.start() == start):
            waiting.append(_CLOSING[mark])
    if not waiting and (words or start < len(text)):
        yield first if words else start, [*words, *filter(None, [text[start:]])]


def _value(word: str, variables: dict[str, str]) -> str:
    if word[0] == "{" and word[-1] == "}":
        return word[1:-1].strip()
    if word[0] == word[-1] == '"':
        word = word[1:-1].replace('\\"', '"')
    if len(word) > MAX_WORD:
        return word
    return _VARIABLE.sub(lambda match: variables.get(match[1] or match[2], match[0]), word)
