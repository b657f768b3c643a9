"""Sets an entity's generics from `-p` or from a Verilog parent, as defaults in a copy of it.

GHDL 2.0's own `-g` takes no real, and no number for a vector.
"""

import re
from collections.abc import Mapping

from frontporch.models.errors import InputError, one_of

from ...interfaces.expression import parse_number
from .text import Declaration, edited, interface, masked, pattern

Value = int | float | str


def header(text: str, entity: str) -> tuple[list[Declaration], list[Declaration]]:
    """The generics and ports of an entity in `text`."""
    heading = pattern(rf"\bentity\s+{entity}\s+is\b").search(masked(text))
    return interface(text, heading.end()) if heading else ([], [])


def with_generics(text: str, entity: str, values: Mapping[str, Value]) -> str:
    """`text`, where the entity's generics have these values. Their names are in any letter case."""
    generics, _ = header(text, entity)
    spellings = {generic.name.lower(): generic.name for generic in generics}
    values = {
        one_of(f"generic of {entity}", spellings.get(name.lower(), name), spellings.values()): value
        for name, value in values.items()
    }
    edits = []
    for span in {generic.span for generic in generics if generic.name in values}:
        parts = []
        for one in (generic for generic in generics if generic.span == span):
            default = _literal(one, values[one.name]) if one.name in values else one.default
            parts.append(f"{one.name} : {one.subtype}{f' := {default}' if default else ''}")
        edits.append((*span, "; ".join(parts)))
    return edited(text, edits)


def _literal(generic: Declaration, value: Value) -> str:
    """A value in the generic's type."""
    kind = re.split(r"[\s(]", generic.subtype.lower())[0]
    text = str(value).strip('"')
    if kind == "string":
        return '"' + text.replace('"', '""') + '"'
    if re.fullmatch(r"[A-Za-z]\w*|'.'|[\d.]+ *[fpnum]s", text, re.ASCII):
        return text  # Of an enumeration, or a time.
    if kind == "real" and re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", text) and text.count(".") < 2:
        return f"{float(text):.17e}"
    try:
        number = int(text) if re.fullmatch(r"-\d+", text) else parse_number(text.removesuffix(".0"))
    except InputError:
        raise InputError(
            f"cannot set the generic {generic.name}, a {kind}, to {text[:80]!r}; give it a number"
        ) from None
    if kind == "boolean":
        return "true" if number else "false"
    if kind in ("bit", "std_logic", "std_ulogic"):
        return f"'{number}'"
    if kind.endswith(("_vector", "signed")):
        bounds = pattern(r"\w+\s*\((.*)\b(?:downto|to)\b(.*)\)").fullmatch(generic.subtype)
        width = (
            f"abs(({bounds[1]}) - ({bounds[2]})) + 1" if bounds else max(number.bit_length(), 32)
        )
        digits = f"{number % 2 ** (number.bit_length() + 1):b}".zfill(number.bit_length() + 1)
        bits = f'ieee.numeric_std.resize(ieee.numeric_std.signed\'("{digits}"), {width} + 1)'
        bits = f"ieee.numeric_std.resize(ieee.numeric_std.unsigned({bits}), {width})"
        if kind == "bit_vector":
            return f"ieee.std_logic_1164.to_bitvector(ieee.std_logic_1164.std_logic_vector({bits}))"
        return f"{kind}({bits})"
    return str(number)
