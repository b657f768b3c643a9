"""Stands in for the operators of the standard packages that GHDL 2.0 lacks, or gets wrong.

Each is written with those of `numeric_std.signed`, which it has right.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from itertools import product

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
HELPERS = """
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
function quotient(a, b : signed) return signed is
  constant n : natural := larger(a'length, b'length) + 1;
  begin return resize(a, n) / resize(b, n); end;
function remainder(a, b : signed) return signed is begin return a - quotient(a, b) * b; end;
function modulus(a, b : signed) return signed is begin
  if not (remainder(a, b) = 0) and a(a'left) /= b(b'left) then return remainder(a, b) + b; end if;
  return remainder(a, b); end;
function power(a, b : integer) return integer is variable r : integer := 1; begin
  for i in 1 to 31 loop if i <= b then r := r * a; end if; end loop; return r; end;
function fold(x : std_logic_vector; how : character) return std_ulogic is
  variable r : std_ulogic := '0'; begin
  for i in x'range loop
    if how = 'x' then r := r xor x(i); elsif how = 'o' then r := r or x(i); else r := r or not x(i);
    end if; end loop;
  if how = 'a' then return not r; end if; return r; end;
"""
_WORDS = ("abs", "mod", "rem", "nand", "nor", "xnor")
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
        is_operator = not self.name[0].isalpha() or self.name in _WORDS
        return f'"{self.name}"' if is_operator else self.name


def _arithmetic(package: str, name: str, signature: str) -> Operator:
    """An operator on two numbers, with the result's width as `package` defines it."""
    *kinds, returns = list(signature)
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

    def cut_to_size(number: str) -> str:
        low = f"low({number}, {left})"
        return low if is_signed else f"signed(resize(unsigned({low}), {left} + 1))"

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
        values = [cut_to_size(v) if k == "I" else v for v, k in zip(values, kinds, strict=True)]
        value = f"low({values[0]} * {values[1]}, {left} + {right})"
    else:
        value = f" {name} ".join(f"low({one}, larger({left}, {right}))" for one in values)
    result = f"{_TYPES[returns].format(package)}({value})"
    # GHDL cuts an integer to size before it divides but not before it multiplies, and it
    # adds for `integer - signed`.
    is_wrong = (name in (*_DIVISIONS, "*") and "I" in kinds) or (name == "-" and kinds[0] == "I")
    return Operator(package, name, signature, result, is_wrong)


@cache
def operators() -> list[Operator]:
    """All that can stand in."""
    found: list[Operator] = []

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
    add("numeric_std", "*", "UIU IUU SIS ISS")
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
    plain("standard", "**", "III", "power(a, b)")
    return found
