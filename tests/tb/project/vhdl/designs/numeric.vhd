-- The operators of numeric_std, and of integers.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity numeric is
    port (
        clk, rst, en : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        n : in std_logic_vector(3 downto 0);
        logic : out std_logic_vector(47 downto 0);
        reduced : out std_logic_vector(2 downto 0);
        sums : out std_logic_vector(39 downto 0);
        products : out std_logic_vector(43 downto 0);
        by_integer : out std_logic_vector(31 downto 0);
        unsigned_division : out std_logic_vector(23 downto 0);
        signed_division : out std_logic_vector(23 downto 0);
        constant_division : out std_logic_vector(31 downto 0);
        integers : out std_logic_vector(79 downto 0);
        integer_constants : out std_logic_vector(95 downto 0);
        shifts : out std_logic_vector(31 downto 0);
        shift_operators : out std_logic_vector(23 downto 0);
        rotations : out std_logic_vector(31 downto 0);
        resized : out std_logic_vector(31 downto 0);
        order : out std_logic_vector(7 downto 0);
        wide_order : out std_logic_vector(5 downto 0);
        extremes : out std_logic_vector(47 downto 0);
        wide : out std_logic_vector(71 downto 0);
        wide_sum : out std_logic_vector(39 downto 0));
end;

architecture rtl of numeric is
    subtype v is std_logic_vector;
    signal ua, ub : unsigned(7 downto 0) := x"01";
    signal sa, sb : signed(7 downto 0) := x"01";
    signal i : integer range -128 to 127 := 1;
    signal j : integer range -128 to 127 := 1;
    signal k : natural range 0 to 15;
    function b2(x : boolean) return std_logic is
    begin
        if x then return '1'; else return '0'; end if;
    end;
    function w(x : integer) return v is
    begin
        return v(to_signed(x, 16));
    end;
begin
    logic <= (a and b) & (a or b) & (a xor b) & (a nand b) & (a nor b) & (a xnor not b);
    reduced <= (and n) & (or n) & (xor a);
    sums <= v(ua + ub) & v(sa - sb) & v(-sa) & v(abs sa) & v(sa + signed(n));
    products <= v(ua * ub) & v(sa * sb) & v(sa * signed(n));
    by_integer <= v(sa * (-3)) & v(ua * 5);
    unsigned_division <= v(ua / ub) & v(ua mod ub) & v(ua rem ub);
    signed_division <= v(sa / sb) & v(sa mod sb) & v(sa rem sb);
    constant_division <= v(sa / 4) & v(sa mod 8) & v(ua / 10) & v(sa rem 4);
    integers <= w(i + j) & w(i * j) & w(i / j) & w(i mod j) & w(i rem j);
    integer_constants <= w(i / 4) & w(i mod 8) & w(i rem 8) & w(abs i) & w(-i) & w(i mod 5);
    shifts <= v(shift_left(ua, k)) & v(shift_right(ua, k)) & v(shift_right(sa, k)) & v(shift_left(sa, k));
    shift_operators <= v(ua sll 3) & v(ua srl 2) & v(shift_right(sa, 2));
    rotations <= v(rotate_left(ua, k)) & v(rotate_right(ua, k)) & v(rotate_left(ua, 3)) & v(rotate_right(ua, 1));
    resized <= v(resize(sa, 12)) & v(resize(ua, 12)) & v(resize(ua, 4)) & v(resize(sa, 4));
    order <= b2(sa < sb) & b2(sa >= sb) & b2(ua <= ub) & b2(ua > ub) & b2(i < j) & b2(i > -5) & b2(sa < -3) & b2(k = 3);
    wide_order <= b2(unsigned(n) < 20) & b2(unsigned(n) = 19) & b2(signed(n) > -20) & b2(unsigned(n) < ua) & b2(signed(n) <= sa) & b2(a < b);
    extremes <= v(minimum(ua, ub)) & v(maximum(sa, sb)) & w(minimum(i, j)) & w(maximum(i, j));
    wide <= (a & b & a & b & a & b & a & b & a) xor x"0123456789ABCDEF5A";
    wide_sum <= v(resize(sa, 40) + to_signed(-70000, 40));

    ua <= unsigned(a);
    ub <= unsigned(b) or x"01";
    sa <= signed(a);
    sb <= signed(b) or x"02";
    i <= to_integer(sa);
    j <= to_integer(sb);
    k <= to_integer(unsigned(n));
end;
