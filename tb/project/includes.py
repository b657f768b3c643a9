"""Hands slang every text ready decoded, since it would read included files as bare bytes."""

import contextlib
import re
from collections.abc import Collection
from pathlib import Path

from frontporch.models.errors import InputError

from .files import read_text
from .folder.preprocess import for_synthesis
from .search import Finder

_INCLUDE = re.compile(r'(`include\s*)"([^"\n]+)"')
_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_FILE_NAME = re.compile(
    r'"[^%`"]*\.(hex|mem|vmem|bin|data?|txt|list|rom|mif|coe|init|csv|log|raw|s?vh?|h|inc)"',
    re.IGNORECASE,
)
_SEPARATOR = re.compile(r"\\+(?![0-3][0-7]{2})")
"""Backslashes that do not begin a character's octal code."""


class Includes:
    """`texts` has each file that is included, by its absolute path.

    With the macros of a `synthesis`, what `translate_off` hides is left out of every text.
    """

    def __init__(self, finder: Finder, synthesis: Collection[str] | None = None) -> None:
        self._finder, self._synthesis = finder, synthesis
        self.texts: dict[str, str] = {}

    def prepared(self, text: str, path: Path) -> str:
        """The text of `path`, with each include that can be found read, and named in full."""

        def in_full(match: re.Match[str]) -> str:
            if found := self._finder.find(match[2], path.parent):
                with contextlib.suppress(InputError):  # It may be in a comment, or an `ifdef.
                    return f'{match[1]}"{self.add(found)}"'
            return match[0]

        if self._synthesis is not None:
            text = for_synthesis(text, self._synthesis)
        return _STRING.sub(_with_slashes, _INCLUDE.sub(in_full, text))

    def add(self, path: Path) -> str:
        """Read an included file, and return its absolute path."""
        name = str(path.resolve())
        if name not in self.texts:
            self.texts[name] = text = read_text(path)
            self.texts[name] = self.prepared(text, path)
        return name


def _with_slashes(literal: re.Match[str]) -> str:
    r"""In "rom\tiles.hex" the author meant a folder, and not a tab."""
    is_path = "\\" in literal[0] and _FILE_NAME.fullmatch(literal[0])
    return _SEPARATOR.sub("/", literal[0]) if is_path else literal[0]
