"""Puts the functions of `operators.py` in the place of the standard packages' own.

An alias in a design unit hides the package's operator, so the user's expressions stay as they are.
"""

import re
from collections.abc import Collection, Iterator

from .operators import HELPERS, Operator, operators
from .text import Edit, edited, masked, pattern

ALIAS = re.compile(r" alias \S+ is work\.frontporch_operators[^;]*;")
_CLAUSES = r"((?:\b(?:library|use|context)\s[^;]*;\s*)*)"
_RIVALS = ("std_logic_unsigned", "std_logic_signed")
"""These give the same operators two meanings."""


def package_for(message: str) -> str | None:
    """The package of the operator that one of GHDL's errors says it cannot synthesize."""
    if re.search(r"non-constant exponentiation|IIR_PREDEFINED_INTEGER", message):
        return "standard"
    name = message.partition("IIR_PREDEFINED_")[2].lower().replace("1164", "std_logic_1164")
    return next((one.package for one in operators() if one.package in name), None)


def with_operators(
    texts: dict[str, str], packages: Collection[str], *, in_packages: bool
) -> dict[str, str]:
    """`texts` with aliases for the wrong operators and for all of `packages`, and one text more.

    An alias in a package's declaration is seen by its users too, so it is put there only on need.
    """
    codes = {name: masked(text).lower() for name, text in texts.items()}
    everything = "\n".join(codes.values())
    chosen = {
        f"f{number}": one
        for number, one in enumerate(operators())
        if one.package in packages or (one.is_wrong and one.package in everything)
    }
    unit = r"package" if in_packages else r"package\s+body"
    heading = pattern(
        rf"{_CLAUSES}\b(?:architecture\s+\w+\s+of|{unit})\s+(?!frontporch)(\w+)\s+is\b"
        r"(?!\s+(?:new|generic)\b)"
    )

    def aliases(code: str) -> Iterator[Edit]:
        for found in heading.finditer(code):
            primary = pattern(rf"{_CLAUSES}\b(?:entity|package)\s+{found[2]}\s+is\b")
            context = found[1] + "".join(primary.findall(code) or primary.findall(everything))
            used = {"standard", *re.findall(r"(\w+)\s*\.\s*all\b", context)}
            used -= set(_RIVALS) if used.issuperset(_RIVALS) else set()
            if "context" in context or re.search(r"numeric_std\s*\.", code):
                used.add("numeric_std")
            declarations = "".join(
                f" alias {one.designator} is work.frontporch_operators.{name}"
                f"[{', '.join(one.types[:-1])} return {one.types[-1]}];"
                for name, one in chosen.items()
                if one.package in used
            )
            yield found.end(), found.end(), declarations

    if not chosen:
        return texts
    changed = {name: edited(text, aliases(codes[name])) for name, text in texts.items()}
    return changed | {"operators.vhd": _package(chosen)}


def _package(functions: dict[str, Operator]) -> str:
    headings, bodies = "", ""
    for name, one in functions.items():
        *operands, result = one.types
        formals = "; ".join(f"{n} : {kind}" for n, kind in zip("ab", operands, strict=False))
        heading = f"function {name}({formals}) return {result}"
        headings += f"{heading};\n"
        bodies += f"{heading} is begin return {one.result}; end;\n"
    return (
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n"
        f"package frontporch_operators is\n{headings}end;\n"
        f"package body frontporch_operators is {HELPERS}{bodies}end;\n"
    )
