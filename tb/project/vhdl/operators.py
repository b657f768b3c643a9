"""Stands in for the operators of the standard packages that GHDL 2.0 lacks, or gets wrong.

Each is written with those of `numeric_std.signed`, which it has right. An alias in a design unit
hides the package's own operator, so the user's expressions stay as they are.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product

from .text import Edit, edited, masked, pattern

_TYPES = {
    "U": "ieee.{}.unsigned",
    "S": "ieee.{}.signed",
    "V": "ieee.std_logic_1164.std_logic_vector",
    "L": "ieee.std_logic_1164.std_ulogic",
    "I": "integer",
    "B": "boolean",
}
"""The letters of a signature, which has the operands and then the result."""
_RELATIONS = ("=", "/=", "<", "<=", ">", ">=")
_HELPERS = """
function larger(a, b : integer) return integer is begin
  if a > b then return a; end if; return b; end;
function low(x : signed; n : natural) return signed is begin
  return signed(resize(unsigned(resize(x, larger(n, x'length))), n)); end;
function of_bit(x : std_ulogic) return signed is variable r : signed(1 downto 0) := "00"; begin
  r(0) := x; return r; end;
function signed_resize(x : signed; n : natural) return signed is
  variable r : signed(n - 1 downto 0); begin
  if n > 0 then r := low(x, n); r(n - 1) := x(x'left); end if; return r; end;
function magnitude(x : signed) return signed is begin
  if x(x'left) = '1' then return -x; end if; return x; end;
function quotient(a, b : signed) return signed is constant n : natural := larger(a'length, b'length) + 1;
  begin return resize(a, n) / resize(b, n); end;
function remainder(a, b : signed) return signed is begin return a - quotient(a, b) * b; end;
function modulus(a, b : signed) return signed is begin
  if not (remainder(a, b) = 0) and a(a'left) /= b(b'left) then return remainder(a, b) + b; end if;
  return remainder(a, b); end;
function fold(x : std_logic_vector; how : character) return std_ulogic is
  variable r : std_ulogic := '0'; begin
  for i in x'range loop
    if how = 'x' then r := r xor x(i); elsif how = 'o' then r := r or x(i); else r := r or not x(i);
    end if; end loop;
  if how = 'a' then return not r; end if; return r; end;
"""
_DIVISIONS = {"/": "quotient", "rem": "remainder", "mod": "modulus"}


@dataclass(frozen=True)
class Operator:
    """A function of `package`, whose operands are `a` and `b`."""

    package: str
    name: str
    signature: str
    result: str
    is_wrong: bool = False

    @property
    def types(self) -> list[str]:
        """Of the operands and the result."""
        return [_TYPES[letter].format(self.package) for letter in self.signature]

    @property
    def designator(self) -> str:
        """Its name in a declaration."""
        return (
            self.name
            if len(self.name) > len("xnor") or self.name in ("ext", "sxt", "shl", "shr")
            else f'"{self.name}"'
        )


def _arithmetic(package: str, name: str, signature: str) -> Operator:
    """An operator on two numbers, with the result's width as `package` defines it."""
    *kinds, returns = signature
    is_signed = "S" in kinds or package == "std_logic_signed"
    is_mixed = sorted(kinds) == ["S", "U"]
    values, widths = [], []
    for operand, kind in zip("ab", kinds, strict=True):
        if kind in "IL":
            values.append(f"to_signed({operand}, 32)" if kind == "I" else f"of_bit({operand})")
        elif kind == "S" or (kind == "V" and is_signed):
            values.append(f"signed({operand})")
            widths.append(f"{operand}'length")
        else:
            values.append(f"signed(resize(unsigned({operand}), {operand}'length + 1))")
            widths.append(f"({operand}'length + {int(is_mixed)})")
    left, right = widths[0], widths[-1]
    if name in _RELATIONS:
        if package != "numeric_std" and "I" in kinds:  # Synopsys cuts the integer to size.
            at = kinds.index("I")
            values[at] = f"low({values[at]}, {left} + {int(not is_signed)})"
        test = f"{values[0]} {'=' if name == '/=' else name} {values[1]}"
        is_wrong = "I" in kinds  # GHDL cuts the integer to the width of the vector.
        return Operator(
            package, name, signature, f"not ({test})" if name == "/=" else test, is_wrong
        )
    if name in _DIVISIONS:
        cut = "signed_resize" if is_signed and "I" in kinds else "low"
        value = (
            f"{cut}({_DIVISIONS[name]}({values[0]}, {values[1]}), {left if name == '/' else right})"
        )
    elif name == "*":
        value = f"low({values[0]} * {values[1]}, {left} + {right})"
    else:
        value = f" {name} ".join(f"low({one}, larger({left}, {right}))" for one in values)
    result = f"{_TYPES[returns].format(package)}({value})"
    # GHDL cuts an integer to size before it divides, and adds for `integer - signed`.
    is_wrong = (name in _DIVISIONS and "I" in kinds) or (name == "-" and kinds[0] == "I")
    return Operator(package, name, signature, result, is_wrong)


@cache
def operators() -> list[Operator]:
    """All that can stand in."""
    found = []

    def add(package: str, names: Collection[str], signatures: str) -> None:
        found.extend(_arithmetic(package, *one) for one in product(names, signatures.split()))

    def plain(
        package: str, name: str, signature: str, value: str, *, is_wrong: bool = False
    ) -> None:
        result = _TYPES[signature[-1]].format(package)
        value = f"{result}({value})" if signature[-1] in "USV" else value
        found.append(Operator(package, name, signature, value, is_wrong))

    add("numeric_std", _RELATIONS, "UUB SSB UIB IUB SIB ISB")
    add("numeric_std", ["+", "-", *_DIVISIONS], "UUU SSS UIU IUU SIS ISS")
    plain("numeric_std", "resize", "SIS", "signed_resize(a, b)", is_wrong=True)
    plain("numeric_std", "abs", "SS", "magnitude(a)")
    arith = "std_logic_arith"
    add(arith, _RELATIONS, "UUB SSB USB SUB UIB IUB SIB ISB")
    add(arith, "+-*", "UUU SSS USS SUS UUV SSV USV SUV")
    add(arith, "+-", "UIU IUU SIS ISS ULU LUU SLS LSS UIV IUV SIV ISV ULV LUV SLV LSV")
    numbers = {"U": "signed(resize(unsigned(a), a'length + 1))", "S": "signed(a)", "L": "of_bit(a)"}
    for kind, number in numbers.items():
        plain(arith, "conv_integer", f"{kind}I", f"to_integer({number})")
    for kind, number in (numbers | {"I": "to_signed(a, 32)"}).items():
        for name, result in (("unsigned", "U"), ("signed", "S"), ("std_logic_vector", "V")):
            plain(arith, f"conv_{name}", f"{kind}I{result}", f"low({number}, b)")
    plain(arith, "ext", "VIV", "resize(unsigned(a), b)")
    plain(arith, "sxt", "VIV", "low(signed(a), b)")
    for package, kind in (("std_logic_unsigned", "unsigned"), ("std_logic_signed", "signed")):
        add(package, _RELATIONS, "VVB VIB IVB")
        add(package, "+-", "VVV VIV IVV VLV LVV")
        add(package, "*", "VVV")
        plain(package, "conv_integer", "VI", f"to_integer({kind}(a))")
    for gate, inverse in (("and", "nand"), ("or", "nor"), ("xor", "xnor")):
        plain("std_logic_misc", f"{gate}_reduce", "VL", f"fold(a, '{gate[0]}')")
        plain("std_logic_misc", f"{inverse}_reduce", "VL", f"not fold(a, '{gate[0]}')")
        plain("std_logic_1164", inverse, "LLL", f"not (a {gate} b)")
        plain("std_logic_1164", inverse, "VVV", f"not (a {gate} b)")
    plain("standard", "abs", "II", "larger(a, -a)")
    plain("standard", "+", "II", "a")
    return found


def group_for(message: str) -> str | None:
    """The package of the operator that one of GHDL's errors says it cannot synthesize."""
    if not (found := re.search(r"unhandled.*IIR_PREDEFINED_(\w+)", message)):
        return None
    name = (
        found[1]
        .lower()
        .replace("ieee_1164", "std_logic_1164")
        .replace("integer_", "standard_", 1 if found[1].startswith("INTEGER") else 0)
    )
    return next((one.package for one in operators() if one.package in name), None)


def with_operators(
    texts: dict[str, str], groups: Collection[str], *, in_packages: bool
) -> dict[str, str]:
    """`texts` with aliases for these groups of operators, and a text for what the aliases name.

    An alias in a package's declaration is seen by its users too, so it is put there only on need.
    """
    everything = "\n".join(texts.values()).lower()
    chosen = {
        f"f{number}": one
        for number, one in enumerate(operators())
        if one.package in groups or (one.is_wrong and one.package in everything)
    }
    if not chosen:
        return texts
    headings = {
        name: f"function {name}({'; '.join(f'{n} : {t}' for n, t in zip('ab', one.types[:-1], strict=False))}) return {one.types[-1]}"
        for name, one in chosen.items()
    }
    bodies = (
        f"{headings[name]} is begin return {one.result}; end;\n" for name, one in chosen.items()
    )
    package = (
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n"
        f"package frontporch_operators is {'; '.join(headings.values())}; end;\n"
        f"package body frontporch_operators is {_HELPERS}{''.join(bodies)}end;\n"
    )

    def aliases(text: str) -> Iterator[Edit]:
        code = masked(text).lower()
        # An architecture that is apart from its entity has the entity's packages.
        context = code if re.search(r"\b(entity|package)\s+\w+\s+is\b", code) else everything
        declarations = "".join(
            f" alias {one.designator} is work.frontporch_operators.{name}"
            f"[{', '.join(one.types[:-1])} return {one.types[-1]}];"
            for name, one in chosen.items()
            if one.package == "standard" or re.search(rf"\b{one.package}\s*\.\s*all\b", context)
        )
        unit = r"package" if in_packages else r"package\s+body"
        heading = rf"\b(?:architecture\s+\w+\s+of|{unit})\s+(?!frontporch)\w+\s+is\b(?!\s+(?:new|generic)\b)"
        for found in pattern(heading).finditer(code):
            yield found.end(), found.end(), declarations

    return {name: edited(text, aliases(text)) for name, text in texts.items()} | {
        "operators.vhd": package
    }
