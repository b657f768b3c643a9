-- 640x480 at 60 Hz from a 25.175 MHz clock: colour bars above a grey ramp, four bits a colour.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity vga is
    port (
        clk, rst_n          : in  std_logic;
        vga_hs, vga_vs      : out std_logic;
        vga_r, vga_g, vga_b : out std_logic_vector(3 downto 0));
end entity;

architecture rtl of vga is
    signal x : natural range 0 to 799;
    signal y : natural range 0 to 524;
begin
    count : process (clk, rst_n)
    begin
        if rst_n = '0' then
            x <= 0;
            y <= 0;
        elsif rising_edge(clk) then
            x <= (x + 1) mod 800;
            if x = 655 then -- A line starts with its sync.
                y <= (y + 1) mod 525;
            end if;
        end if;
    end process;

    draw : process (clk)
        variable bar  : unsigned(2 downto 0);
        variable grey : std_logic_vector(3 downto 0);
    begin
        if rising_edge(clk) then
            vga_hs <= '1';
            vga_vs <= '1';
            if x >= 656 and x < 752 then
                vga_hs <= '0';
            end if;
            if y >= 490 and y < 492 then
                vga_vs <= '0';
            end if;

            if x >= 640 or y >= 480 then
                vga_r <= x"0";
                vga_g <= x"0";
                vga_b <= x"0";
            elsif y < 360 then
                bar := to_unsigned(x / 80, 3);
                vga_r <= (others => not bar(1));
                vga_g <= (others => not bar(2));
                vga_b <= (others => not bar(0));
            else
                grey := std_logic_vector(to_unsigned(x / 40, 4));
                vga_r <= grey;
                vga_g <= grey;
                vga_b <= grey;
            end if;
        end if;
    end process;
end architecture;
