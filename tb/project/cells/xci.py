"""Reads the settings in an `.xci` file, which is XML up to Vivado 2022.1 and JSON after it."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from frontporch.models.errors import InputError

from ..files import read_text

_REMEDY = "save the IP core again in Vivado"
_IDENTIFIER = r"[A-Za-z_]\w{0,200}"
_SECTIONS = {"PROJECT_PARAM": "project_parameters", "PARAM_VALUE": "component_parameters"}
"""What the user chose, by its name in XML and in JSON."""

Module = tuple[list[str], list[str]]
"""The declarations of ports, and the statements."""


@dataclass(frozen=True)
class Xci:
    """A configured core. A setting's name is in any letter case."""

    path: Path
    name: str
    kind: str
    version: str
    settings: Mapping[str, str]

    def text(self, key: str, default: str | None = None, form: str = ".*") -> str:
        """A setting, which must match the pattern `form`."""
        value = self.settings.get(key.lower()) or default
        if value is None:
            raise InputError(f"{self.path}: there is no setting {key}; {_REMEDY}")
        if not re.fullmatch(form, value, re.ASCII):
            raise InputError(f"{self.path}: {key} cannot be {value[:80]!r}; {_REMEDY}")
        return value

    def port(self, key: str, default: str) -> str:
        """A setting that names a port."""
        return self.text(key, default, _IDENTIFIER)

    def number(self, key: str, default: str | None = None) -> str:
        """A setting that is a decimal number, as it is written."""
        return self.text(key, default, r"-?\d{1,9}(\.\d{1,20})?")

    def count(self, key: str, default: int | None = None) -> int:
        """A setting that is a whole number above 0."""
        return int(self.text(key, str(default) if default else None, r"[1-9]\d{0,7}"))

    def is_on(self, key: str, *, default: bool = False) -> bool:
        """A setting that is true or false."""
        return self.text(key, str(default)).lower() in ("true", "1")

    def choice(self, key: str, *modelled: str) -> str:
        """A setting of which only some values have a model. The first is the default."""
        value = self.text(key, modelled[0])
        if found := [one for one in modelled if one.lower() == value.lower()]:
            return found[0]
        raise InputError(
            f"{self.path}: {key} = {value[:80]} is not modelled; "
            f"set it to {' or '.join(modelled)}, or add a plain model of {self.name}"
        )


def by_name(connections: Mapping[str, object]) -> str:
    """Ports or parameters, as an instance lists them."""
    return ", ".join(f".{name}({value})" for name, value in connections.items())


def read_xci(path: Path) -> Xci:
    """The core that a file describes."""
    text = read_text(path, _REMEDY).strip()
    try:
        name, kind, version, settings = (_json if text.startswith("{") else _xml)(text)
    except (ValueError, SyntaxError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path}: this is not an .xci file in XML or JSON; {_REMEDY}") from None
    if not re.fullmatch(_IDENTIFIER, name, re.ASCII):
        raise InputError(f"{path}: {name[:80]!r} cannot be a module's name; {_REMEDY}")
    return Xci(path, name, kind, version, {k.lower(): v.strip() for k, v in settings.items()})


def _json(text: str) -> tuple[str, str, str, dict[str, str]]:
    core = json.loads(text)["ip_inst"]
    sections = [core["parameters"].get(section, {}) for section in _SECTIONS.values()]
    settings = {key: str(value[0]["value"]) for one in sections for key, value in one.items()}
    kind, version = core["component_reference"].split(":")[2:4]
    return str(core["xci_name"]), kind, version, settings


def _xml(text: str) -> tuple[str, str, str, dict[str, str]]:
    if "<!ENTITY" in text:
        raise ValueError("entities can grow without bound")
    root = ElementTree.fromstring(text)

    def attributes(element: ElementTree.Element) -> dict[str, str]:
        return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}

    settings = {}
    for element in root.iterfind(".//{*}configurableElementValue"):
        section, _, key = attributes(element)["referenceId"].partition(".")
        if section in _SECTIONS:
            settings[key] = element.text or ""
    reference = attributes(root.findall(".//{*}componentRef")[0])
    name = root.findtext(".//{*}instanceName", "").strip()
    return name, reference["name"], reference.get("version", ""), settings
