"""Forms that real projects use. One that is not legal VHDL is compared with its legal twin."""

import pytest

from frontporch.models.errors import InputError
from frontporch.tb.project.vhdl import convert
from tests.tb.check.support import written
from tests.tb.project.vhdl import support
from tests.tb.project.vhdl.support import IEEE, both, converted, differences, entity

PAIR = f"{IEEE} package p is type pair is record x, y : unsigned(3 downto 0); end record; end;"
USE = "use work.p.all;"


def clocked(statements):
    return f"process (Clk) begin if rising_edge(Clk) then {statements} end if; end process;"


def parent(ports, inside, body, declarations="signal s, t, v, w : pair;"):
    return f"""{PAIR} {IEEE} {USE} entity sub is port (Clk : in std_logic; {ports}); end;
        architecture a of sub is begin {inside} end; {entity(body, declarations, uses=USE)}"""


LEGAL = {
    "records": parent(
        "a, b : in pair; c, d : out pair",
        "c <= (a.x + b.y, a.y); d <= (b.x, a.y - b.x);",
        """s <= (A, not A); t <= (A + 3, A + A); u : entity work.sub port map (Clk, s, t, v, w);
        Y <= (v.x + w.x) & (v.y xor w.y);""",
    ),
    "inout record": parent(
        "a : in unsigned(3 downto 0); q : inout pair",
        clocked("q.x <= a; q.y <= q.x;"),
        "u : entity work.sub port map (Clk, A, s); Y <= s.x & s.y;",
    ),
    "left bounds": entity(
        clocked("if n = 9 then n <= 3; else n <= n + 1; end if;")
        + "Y <= to_unsigned(n + k + p, 8);",
        "signal n : integer range 3 to 9; signal k : natural range 7 downto 0;signal p : positive;",
    ),
    "math_real": entity(
        """Y <= resize(A, 8) + integer(ceil(log2(800.0)) + floor(2.7) + round(2.5) + 2.0 ** 3
        + 50.0 * sin(1.0) + 30.0 * cos(1.0));""",
        uses="use ieee.math_real.all;",
    ),
    "last architecture": entity("Y <= A & A;")
    + "architecture other of Top is begin Y <= A & not A; end;",
}


def agree(folder, text):
    results = both(folder, [written(folder, text, "top.vhd")], "Top", clock="Clk", rows=40)
    assert differences(results) == {} and len(set(results["Y"][0])) > 3


@pytest.mark.parametrize("form", LEGAL)
def test_a_form_agrees_with_ghdl(form, tmp_path):
    agree(tmp_path, LEGAL[form])


def ranged(subtype):
    return parent(
        "a : in integer range 0 to 15; q, r : out integer",
        "q <= a + 1; r <= a + 2;",
        """i <= to_integer(A); u : entity work.sub port map (Clk, i, q => s, r => t);
        Y <= to_unsigned(s + 2 * t, 8);""",
        f"signal i : integer range 0 to 15; signal s, t : {subtype} := 1;",
    )


@pytest.mark.parametrize(
    ("loose", "legal"),
    [
        (
            entity(
                clocked("outer;"),
                "procedure put is begin Y <= A & A; end; procedure outer is begin put; end outer;",
            ),
            entity(clocked("Y <= A & A;")),
        ),
        (ranged("integer range 1 to 20"), ranged("integer")),
    ],
    ids=["procedure", "range"],
)
def test_a_liberty_does_what_its_legal_twin_does(loose, legal, tmp_path, monkeypatch):
    file = written(tmp_path, loose, "loose.vhd")
    monkeypatch.setattr(support, "converted", lambda _, top: converted([file], top))
    agree(tmp_path, legal.replace("q, r : out integer", "q, r : out integer := 0"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            entity(
                "Y <= m;",
                "signal m : unsigned(7 downto 0); attribute ram_init_file : string;"
                'attribute ram_init_file of m : signal is "m.mif";',
            ),
            "top.vhd:2: the attribute ram_init_file",
        ),
        (
            entity("""Y <= A & A when std_logic_vector(A) < "101" else x"00";"""),
            "top.vhd:3: vectors of unequal length",
        ),
        (
            parent(
                "q : inout pair",
                'q.x <= x"1";',
                "u : entity work.sub port map (Clk, s); Y <= s.x & s.y;",
            ),
            r"top.vhd:1: .*(inout record|latch)",
        ),
    ],
    ids=["ram_init_file", "ordering", "half an inout"],
)
def test_a_form_is_refused_at_its_line(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        converted([written(tmp_path, text, "top.vhd")], "Top")


def test_a_fault_of_the_conversion_names_the_entity(tmp_path, monkeypatch):
    monkeypatch.setattr(convert, "Writer", lambda *_: {}["gate"])
    with pytest.raises(InputError, match=r"entity Top cannot be converted.*KeyError"):
        converted([written(tmp_path, entity("Y <= A & A;"), "top.vhd")], "Top")


def test_a_missing_component_drives_a_net_with_the_name_of_the_port(tmp_path):
    component = "component gone port (q : out unsigned(7 downto 0)); end component;"
    file = written(tmp_path, entity("u : gone port map (Y);", component), "top.vhd")
    sources, _ = converted([file], "Top")
    assert "(\\Y_ )" in "".join(sources.texts.values())


def test_an_inout_drives_through_a_component(tmp_path):
    ports = "port (a : in unsigned(3 downto 0); io : inout unsigned(3 downto 0));"
    top = entity(
        "u : pad port map (A, s); Y <= s & A;",
        f"component pad {ports} end component; signal s : unsigned(3 downto 0);",
    )
    pad = f"{IEEE} entity pad is {ports} end; architecture a of pad is begin io <= not a; end;"
    agree(tmp_path, pad + top)


def open_input(default):
    inside = "q <= a when clear = '0' else not a;"
    ports = f"clear : in std_logic{default}; "
    ports += "a : in unsigned(3 downto 0); q : out unsigned(3 downto 0)"
    body = "u : entity work.sub port map (Clk, open, A, s); Y <= s & A;"
    return parent(ports, inside, body, "signal s : unsigned(3 downto 0);")


def multiplexer(waits_for):
    choice = "if pick = '1' then Y <= A & A; else Y <= not A & A; end if;"
    process = f"pick <= A(0); process ({waits_for}) begin {choice} end process;"
    return entity(process, "signal pick : std_logic;")


def guarded(label):
    process = clocked("Y <= A & not A;")
    return entity(f"g : if true generate {label} begin {process} end generate;")


@pytest.mark.parametrize(
    ("loose", "legal"),
    [
        (open_input(""), open_input(" := '0'")),
        (multiplexer("pick"), multiplexer("pick, A")),
        (guarded(""), guarded("signal spare : bit;")),
    ],
)
def test_the_repairs_change_no_meaning(loose, legal, tmp_path, monkeypatch):
    file = written(tmp_path, loose, "loose.vhd")
    monkeypatch.setattr(support, "converted", lambda _, top: converted([file], top))
    agree(tmp_path, legal)
