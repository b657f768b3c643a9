-- Latches of every kind, and loops of buses that are none.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity latches is
    port (
        clk, rst, en : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        n : in std_logic_vector(3 downto 0);
        of_signal : out std_logic_vector(7 downto 0);
        of_case : out std_logic_vector(7 downto 0);
        of_part : out std_logic_vector(7 downto 0);
        with_start : out std_logic_vector(7 downto 0);
        of_port : out std_logic_vector(7 downto 0);
        of_variable : out std_logic_vector(7 downto 0);
        nested : out std_logic_vector(7 downto 0);
        rippled : out std_logic_vector(7 downto 0);
        by_level : out std_logic_vector(7 downto 0);
        in_generate : out std_logic_vector(1 downto 0));
end;

architecture rtl of latches is
    signal plain, cased, partly, chain : std_logic_vector(7 downto 0);
    signal started : std_logic_vector(7 downto 0) := x"42";
    signal edge : std_logic_vector(7 downto 0) := x"00";
    function same(x : std_logic_vector) return std_logic_vector is
    begin
        return x;
    end;
begin
    of_signal <= plain;
    of_case <= cased;
    of_part <= partly;
    with_start <= started;
    of_port <= a when en = '1';
    rippled <= chain;
    by_level <= edge;
    started <= same(b) when n = x"F";

    process (a, b, n, en, rst)
        variable kept : std_logic_vector(7 downto 0);
    begin
        if en = '1' then plain <= a; end if;
        case n is
            when x"1" | x"5" => cased <= a;
            when x"2" => cased <= b;
            when others => null;
        end case;
        partly(3 downto 0) <= n;
        if rst = '1' then partly(7 downto 4) <= a(3 downto 0); end if;
        if unsigned(a) > 200 then kept := b; end if;
        of_variable <= kept;
        if en = '1' then
            if unsigned(a) + unsigned(b) < 100 then nested <= b; end if;
        elsif rst = '1' then
            nested <= x"00";
        end if;
    end process;

    chain(0) <= a(0);
    ripple : for i in 1 to 7 generate
        chain(i) <= chain(i - 1) xor a(i) when en = '1' else chain(i - 1) xnor a(i);
    end generate;

    each : for i in 0 to 1 generate
        signal one : std_logic;
    begin
        one <= a(i) when n(i) = '1';
        in_generate(i) <= one;
    end generate;

    process (clk) begin
        if clk = '1' then edge <= std_logic_vector(unsigned(edge) + 1); end if;
    end process;
end;
