"""The variables and rules of a Makefile, as text. No command is run, not even by `$(shell)`."""

import contextlib
import glob
import itertools
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from frontporch.models.errors import InputError

from .project import Stated, read_settings

MAX_EXPANSION = 1 << 22
"""The characters that all expansions together may make."""
_MAX_NESTING = 32
_MAX_WORDS = 2000
_WILDCARD_COST = MAX_EXPANSION // 1000
_ASSIGNMENT = re.compile(r"(?>(?:(?:export|override)\s++)*)([\w.-]++)\s*+(:{0,2}|[?+!])=\s*+(.*)")
_CONDITION = re.compile(r"(else\b\s*+)?(?:(ifn?eq|ifn?def)\b\s*+(.*))?")
UNKNOWN = "$?"
"""Stands for what only running something would tell."""


@dataclass
class Rule:
    """All its texts are expanded."""

    target: str
    needs: str
    place: str
    recipe: list[tuple[str, str]] = field(default_factory=list)
    """Each line, with its place."""


def _patsubst(pattern: str, to: str, words: str) -> str:
    start, _, end = pattern.strip().partition("%")

    def replaced(word: str) -> str:
        fits = word.startswith(start) and word.endswith(end)
        return to.replace("%", word[len(start) : len(word) - len(end)], 1) if fits else word

    return " ".join(map(replaced, words.split()[:_MAX_WORDS]))


def _without(patterns: str, words: str) -> str:
    for pattern in patterns.split()[:_MAX_NESTING]:
        kept = (word for word in words.split() if word != pattern)
        words = _patsubst(pattern, "", words) if "%" in pattern else " ".join(kept)
    return words


def _each(change: Callable[[str], str]) -> Callable[[str], str]:
    return lambda words: " ".join(map(change, words.split()))


_FUNCTIONS: dict[str, tuple[int, Callable[..., str]]] = {
    "patsubst": (3, _patsubst),
    "addprefix": (2, lambda start, words: _patsubst("%", f"{start.strip()}%", words)),
    "addsuffix": (2, lambda end, words: _patsubst("%", f"%{end.strip()}", words)),
    "filter-out": (2, _without),
    "basename": (1, _each(lambda word: os.path.splitext(word)[0])),  # noqa: PTH122
    "notdir": (1, _each(os.path.basename)),
    **dict.fromkeys(("strip", "sort", "abspath", "realpath"), (1, str.strip)),
}
"""Each with the number of its arguments."""


class Makefile:
    """Reads `path` and what it includes, taking conditions as they are with no arguments."""

    def __init__(self, path: Path) -> None:
        self._folder, self._budget = path.parent, MAX_EXPANSION
        self._variables = {"CURDIR": Stated(".", ""), "PWD": Stated(".", "")}
        self._seen: set[Path] = set()
        self.rules: list[Rule] = []
        self._read(path, 0)
        for rule in self.rules:
            first = next(iter(rule.needs.split()), "")
            for name, value in {"@": rule.target, "^": rule.needs, "<": first}.items():
                self._variables[name] = Stated(value, "")
            rule.recipe = [(self._expand(line), place) for line, place in rule.recipe]

    def stated(self, name: str) -> Stated | None:
        """A variable's value, and where it is set."""
        found = self._variables.get(name)
        return Stated(self._expand(found.value).strip(), found.place) if found else None

    def _read(self, path: Path, depth: int) -> None:
        self._seen.add(path.resolve())
        rule = None
        for line, place in self._live(path):
            if line.startswith("\t") and rule:
                rule.recipe.append((line.strip(), place))
            elif assignment := _ASSIGNMENT.fullmatch(line := line.partition("#")[0].strip()):
                self._assign(assignment[1], assignment[2], assignment[3], place)
            elif include := re.match(r"[-s]?include\s(.*)", line):
                for name in self._expand(include[1]).split():
                    file = self._folder / name
                    with contextlib.suppress(InputError, OSError, RuntimeError):
                        if depth < _MAX_NESTING and file.resolve() not in self._seen:
                            self._read(file, depth + 1)
            elif ":" in (line := self._expand(line)):
                target, _, needs = line.partition(":")
                self.rules.append(rule := Rule(target.strip(), needs.strip(": "), place))

    def _live(self, path: Path) -> Iterator[tuple[str, str]]:
        """The lines that conditions leave, with continued ones joined."""
        # For each open condition: whether this branch is live, and whether no later one can be.
        stack: list[tuple[bool, bool]] = [(True, True)]
        parts: list[str] = []
        for number, part in enumerate(read_settings(path).split("\n"), 1):
            parts.append(part.removesuffix("\\"))
            if part.endswith("\\"):
                continue
            line, place, parts = " ".join(parts), f"{path}:{number - len(parts) + 1}", []
            bare = line.partition("#")[0].strip()
            if bare and (match := _CONDITION.fullmatch(bare)):
                is_done = stack.pop()[1] if match[1] and len(stack) > 1 else not stack[-1][0]
                holds = not is_done and (not match[2] or self._holds(match[2], match[3]))
                stack.append((holds, holds or is_done))
            elif bare == "endif" and len(stack) > 1:
                stack.pop()
            elif stack[-1][0] and bare:
                yield line, place

    def _holds(self, test: str, text: str) -> bool:
        text = self._expand(text).strip()
        if test.endswith("def"):
            return (text in self._variables) == (test == "ifdef")
        sides = text[1:-1].split(",", 1) if text.startswith("(") else text.split()
        return (len({side.strip(" \t\"'") for side in sides}) == 1) == (test == "ifeq")

    def _assign(self, name: str, how: str, value: str, place: str) -> None:
        old = self._variables.get(name)
        if how == "+" and old:
            value = self._charged(f"{old.value} {value}")
        elif how.startswith(":"):
            value = self._expand(value)
        if how != "?" or not old:
            self._variables[name] = Stated(UNKNOWN if how == "!" else value, place)

    def _charged(self, text: str) -> str:
        self._budget -= len(text) + 1
        return text if self._budget > 0 else UNKNOWN

    def _expand(self, text: str, depth: int = 0) -> str:
        if depth > _MAX_NESTING or self._budget <= 0:
            return UNKNOWN
        # What is gathered for each reference that is open; a plain bracket opens one too.
        stack: list[list[str]] = [[""]]
        for token in re.findall(r"\$.?|[(){}]|[^$(){}]++", text):
            if token in ("$(", "${") or (token in "({" and 1 < len(stack) < _MAX_NESTING):
                stack.append([token])
            elif token in ")}" and len(stack) > 1:
                opening, *inside = stack.pop()
                body = "".join(inside)
                value = self._value(body, depth) if opening[0] == "$" else opening + body + token
                stack[-1].append(self._charged(value))
            elif token[0] == "$" and token[1:] in self._variables:
                stack[-1].append(self._charged(self._value(token[1:], depth)))
            else:
                stack[-1].append(token)
        return "".join(stack[0])

    def _wildcard(self, patterns: list[str]) -> str:
        """At most two parts of a path may be patterns, so that the search is short."""
        found: list[str] = []
        for pattern in patterns:
            self._budget -= _WILDCARD_COST
            if len(re.findall(r"[*?[][^/]*+", pattern)) <= 2 and len(pattern) < _MAX_WORDS:
                names = glob.iglob(pattern, root_dir=self._folder)  # noqa: PTH207
                found += sorted(itertools.islice(names, _MAX_WORDS))
        return " ".join(found)

    def _value(self, reference: str, depth: int) -> str:
        name, _, rest = reference.partition(" ")
        if name == "wildcard":
            return self._wildcard(rest.split()[:_MAX_NESTING])
        if name in _FUNCTIONS and rest:
            count, function = _FUNCTIONS[name]
            arguments = rest.split(",", count - 1)
            is_small = all(len(argument) < _MAX_WORDS for argument in arguments[:-1])
            return function(*arguments) if len(arguments) == count and is_small else UNKNOWN
        name, colon, change = reference.partition(":")
        if name not in self._variables:
            # By custom, $(YOSYS) is the tool of that name even where nothing here sets it.
            return UNKNOWN if rest else name.lower() if name in ("YOSYS", "NEXTPNR") else ""
        value = self._expand(self._variables[name].value, depth + 1)
        old, _, new = change[:_MAX_WORDS].partition("=")
        prefix = "" if "%" in old else "%"
        return _patsubst(prefix + old, prefix + new, value) if colon else value
