"""XML as a flat list of elements, each with its line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from frontporch.models.errors import InputError

from .project import REMEDY, read_settings

MAX_NESTING = 64


@dataclass
class Element:
    """Tags and attributes' names are without their namespace."""

    tag: str
    attributes: dict[str, str]
    place: str
    children: list["Element"] = field(default_factory=list)

    def __getitem__(self, name: str) -> str:
        return self.attributes.get(name, "")

    def all(self, tag: str) -> Iterator["Element"]:
        """The elements with that tag, at any depth below this one."""
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.all(tag)


def read_xml(path: Path) -> Element:
    """The document. One that declares entities is refused, since they can grow without bound."""
    # The text is decoded already, and Gowin writes a declaration that is not XML 1.0.
    text = re.sub(r"\A(\s*+)<\?xml[^>\n]*+>", r"\1", read_settings(path))
    parser = expat.ParserCreate()
    stack = [Element("", {}, f"{path}:1")]

    def start(tag: str, attributes: dict[str, str]) -> None:
        place = f"{path}:{parser.CurrentLineNumber}"
        if len(stack) > MAX_NESTING:
            raise InputError(f"{place}: elements lie more than {MAX_NESTING} deep; {REMEDY}")
        named = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        stack[-1].children.append(element := Element(tag.rpartition(":")[2], named, place))
        stack.append(element)

    def refuse(*_: object) -> None:
        raise InputError(f"{path}:{parser.CurrentLineNumber}: an entity is declared; {REMEDY}")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(re.sub(r"&(?!#?\w++;)", "&amp;", text), True)
    except expat.ExpatError as error:
        why = expat.ErrorString(error.code)
        raise InputError(f"{path}:{error.lineno}: this is not XML ({why}); {REMEDY}") from None
    return stack[0]
