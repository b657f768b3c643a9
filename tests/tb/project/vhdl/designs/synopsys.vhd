-- Synopsys's packages, in VHDL-93 that is not VHDL-2008.
library ieee;
use ieee.std_logic_1164.all;
use ieee.std_logic_arith.all;
use ieee.std_logic_unsigned.all;
use ieee.std_logic_misc.all;

entity synopsys is
    port (
        clk, rst, en : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        n : in std_logic_vector(3 downto 0);
        sums : out std_logic_vector(39 downto 0);
        product : out std_logic_vector(15 downto 0);
        order : out std_logic_vector(7 downto 0);
        converted : out std_logic_vector(23 downto 0);
        extended : out std_logic_vector(23 downto 0);
        mixed : out std_logic_vector(8 downto 0);
        signed_product : out std_logic_vector(15 downto 0);
        shifted : out std_logic_vector(15 downto 0);
        reduced : out std_logic_vector(2 downto 0);
        counted : out std_logic_vector(7 downto 0));
end;

architecture rtl of synopsys is
    signal default, force : std_logic_vector(7 downto 0) := x"00";
    function b2(x : boolean) return std_logic is
    begin
        if x then return '1'; else return '0'; end if;
    end;
begin
    sums <= (a + b) & (a - 3) & (a + n) & (a + '1') & (a - en);
    product <= a * b;
    order <= b2(a < b) & b2(a >= 100) & b2(n = 3) & b2(n < a) & b2(n < 20) & b2(signed(a) < signed(n)) & b2(signed(a) > -4) & b2(a = n);
    converted <= conv_std_logic_vector(conv_integer(a) * 3, 12) & conv_std_logic_vector(conv_integer(signed(a)), 12);
    extended <= ext(a, 12) & sxt(a, 12);
    mixed <= signed(a) + unsigned(b);
    signed_product <= signed(a) * signed(b);
    shifted <= shl(a, n) & shr(a, n);
    reduced <= or_reduce(n) & and_reduce(n) & xor_reduce(a);
    counted <= default;

    force <= a;
    process begin
        wait until clk = '1';
        default <= default + force;
    end process;
end;
