"""The standard packages' operators, on signals and on constants, against GHDL's simulation."""

import pytest

from frontporch.tb.project.vhdl.operators import operators
from tests.tb.project.vhdl.support import both, differences

SIGNALS = {
    "U": ("unsigned(a)", "unsigned(b)"),
    "S": ("signed(a)", "signed(b)"),
    "V": ("a", "b"),
    "L": ("a(0)", "b(0)"),
    "I": ("i", "i"),
}
CONSTANTS = {
    "U": ("unsigned(c)", "unsigned(d)"),
    "S": ("signed(c)", "signed(d)"),
    "V": ("c", "d"),
    "L": ("c(0)", "d(1)"),
    "I": ("70", "19"),
}
USES = {
    "std_logic_unsigned": "use ieee.std_logic_unsigned.all;",
    "std_logic_signed": "use ieee.std_logic_signed.all;",
    "std_logic_arith": "use ieee.std_logic_arith.all;",
    "std_logic_misc": "use ieee.std_logic_misc.all;",
    "numeric_std": "use ieee.numeric_std.all;",
}


def calls(package, operands):
    """A statement for each operator, which puts its result on an output."""
    for one in operators():
        if one.package == package:
            *kinds, result = one.signature
            values = [operands[kind][at] for at, kind in enumerate(kinds)]
            if one.name in ("resize", "ext", "sxt") or (one.name[:5] == "conv_" and kinds[1:]):
                sizes = [[values[0], size] for size in ("3", "9")]
            elif package == "std_logic_1164" or (one.name in ("abs", "+") and not kinds[1:]):
                sizes = [[values[0], f"not {values[0]}"][: len(kinds)]]
            else:
                sizes = [values]
            for arguments in sizes:
                if one.name in ("rem", "mod") and kinds[0] == "I":  # Or numeric_std itself fails.
                    arguments[0] = f"({arguments[0]} mod 8)"
                if one.name == "**":
                    arguments = ["3", f"{arguments[1]} mod 8"]
                call = f"{one.name}({', '.join(arguments)})"
                if one.designator != one.name and kinds[1:]:
                    call = f"({arguments[0]}) {one.name} ({arguments[1]})"
                call = f"{one.types[-1]}'({call})"
                yield (
                    f"{one.name} {one.signature}",
                    {
                        "B": f"of_boolean({call})",
                        "L": f"of_boolean({call} = '1')",
                        "I": f"std_logic_vector(ieee.numeric_std.to_signed({call}, 20))",
                    }.get(result, f"fit(std_logic_vector({call}))"),
                )


@pytest.mark.parametrize("operands", [SIGNALS, CONSTANTS], ids=["signals", "constants"])
@pytest.mark.parametrize("package", sorted({one.package for one in operators()}))
def test_operators(package, operands, tmp_path):
    names, values = zip(*calls(package, operands), strict=True)
    outputs = ", ".join(f"y{at}" for at in range(len(names)))
    lines = "\n".join(f"y{at} <= {value};" for at, value in enumerate(values))
    (tmp_path / "t.vhd").write_text(f"""
        library ieee; use ieee.std_logic_1164.all; {USES.get(package, "")}
        entity t is port (clk : std_logic; a : std_logic_vector(5 downto 0);
            n : std_logic_vector(2 downto 0); m : std_logic_vector(6 downto 0);
            {outputs} : out std_logic_vector(19 downto 0));
        end;
        architecture r of t is
            constant c : std_logic_vector(5 downto 0) := "101101";
            constant d : std_logic_vector(3 downto 0) := "0101";
            signal b : std_logic_vector(3 downto 0) := "0001";
            signal i : integer := 1;
            function of_boolean(x : boolean) return std_logic_vector is begin
                if x then return x"00001"; else return x"00000"; end if;
            end;
            function fit(x : std_logic_vector) return std_logic_vector is
                variable r : std_logic_vector(19 downto 0) := x"00000";
            begin
                r(x'length downto 0) := '1' & x;
                return r;
            end;
        begin
            b <= n & '1';
            i <= ieee.numeric_std.to_integer(ieee.numeric_std.unsigned(m)) + 1;
            {lines}
        end;""")
    results = both(tmp_path, [tmp_path / "t.vhd"], "t", rows=150 if operands is SIGNALS else 1)
    assert {names[int(y[1:])]: row for y, row in differences(results).items()} == {}
    assert all(not theirs[-1].strip("01") for theirs, _ in results.values())
