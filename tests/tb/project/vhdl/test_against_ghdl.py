"""A converted design does what GHDL's own simulation of the original does."""

import pytest

from tests.tb.check.support import written
from tests.tb.project.vhdl.support import DESIGNS, both, differences, entity


@pytest.mark.parametrize(
    ("design", "std"),
    [("numeric", "08"), ("synopsys", "93c"), ("storage", "08"), ("latches", "93c")],
)
def test_every_output_agrees(design, std, tmp_path):
    results = both(tmp_path, [DESIGNS / f"{design}.vhd"], design, std=std)
    assert differences(results) == {}
    for name, (theirs, ours) in results.items():
        assert len({value for value in theirs if not value.strip("01")}) > 1, name
        assert not any("x" in value for value in ours), name


@pytest.mark.parametrize(
    ("declarations", "body"),
    [
        (
            'constant digits : unsigned(0 to 63) := x"0123456789ABCDEF";',
            "Y <= digits(8 * i to 8 * i + 7);",
        ),
        (
            """type pair is record x : unsigned(7 downto 0); b : boolean; end record;
            type pairs is array (0 to 3) of pair; signal m : pairs := (others => (x"05", true));""",
            """process (Clk) begin if rising_edge(Clk) then
            m(i).x <= m(3 - i).x + A; m(3 - i).b <= A(2) = '1'; if m(i).b then Y <= m(i).x; end if;
            end if; end process;""",
        ),
    ],
    ids=["slice", "records"],
)
def test_arrays_that_ghdl_can_make_no_memory_of(declarations, body, tmp_path):
    index = "signal i : natural range 0 to 3;"
    text = entity(f"i <= to_integer(A(1 downto 0)); {body}", index + declarations)
    results = both(tmp_path, [written(tmp_path, text, "top.vhd")], "Top", clock="Clk")
    assert differences(results) == {} and len(set(results["Y"][0])) > 3
