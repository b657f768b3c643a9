-- Registers, memories, and indexes that are not constant.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity storage is
    port (
        clk, rst, en : in std_logic;
        a, b : in std_logic_vector(7 downto 0);
        n : in std_logic_vector(3 downto 0);
        from_rom : out std_logic_vector(7 downto 0);
        from_font : out std_logic_vector(0 downto 0);
        from_ram : out std_logic_vector(7 downto 0);
        from_shared : out std_logic_vector(7 downto 0);
        ascending, descending, from_table, from_odd : out std_logic_vector(7 downto 0);
        late, old, unwritten : out std_logic_vector(7 downto 0);
        preset : out std_logic_vector(1 downto 0) := "10";
        from_variable : out std_logic_vector(7 downto 0);
        chosen : out std_logic_vector(7 downto 0);
        at_once : out std_logic_vector(7 downto 0);
        from_grid : out std_logic_vector(7 downto 0);
        all_bits : out std_logic_vector(16 downto 0);
        all_lanes : out std_logic_vector(39 downto 0);
        output : out std_logic_vector(35 downto 0);
        driven : out std_logic_vector(7 downto 0));
end;

architecture rtl of storage is
    subtype byte is std_logic_vector(7 downto 0);
    type bytes is array (natural range <>) of byte;
    type grid is array (0 to 3, 0 to 3) of byte;
    type state_t is (idle, run, stop);
    type pair is record
        x : byte;
        y : std_logic_vector(3 downto 0);
    end record;
    function squares return bytes is
        variable table : bytes(0 to 255);
    begin
        for i in table'range loop
            table(i) := std_logic_vector(to_unsigned(i * i / 7 mod 256, 8));
        end loop;
        return table;
    end;
    constant rom : bytes(0 to 255) := squares;
    constant font : bytes(3 to 18) := rom(103 to 118);
    signal ram, other : bytes(15 downto 0) := (3 => x"33", others => x"A5");
    signal cells : grid := (others => (others => x"11"));
    signal bits : std_logic_vector(0 to 15) := x"1234";
    signal lanes : std_logic_vector(31 downto 0) := x"89ABCDEF";
    signal state : state_t := run;
    signal held : pair := (x"5A", x"3");
    signal reg, input, wire : byte := x"C3";
    signal k : natural range 0 to 15;
    type odd_grid is array (0 to 2, 4 downto 0) of byte;
    constant sprite : odd_grid := (
        (x"01", x"02", x"03", x"04", x"05"),
        (x"06", x"07", x"08", x"09", x"0A"),
        (x"0B", x"0C", x"0D", x"0E", x"0F"));
    signal odd : odd_grid := sprite;
    signal upward : std_logic_vector(0 to 31) := x"12345678";
    signal lane : natural range 0 to 3;
    signal slow : std_logic := '0';
    shared variable both : bytes(0 to 15) := (others => x"77");
begin
    from_rom <= rom(to_integer(unsigned(a)));
    from_font <= (0 => font(k + 3)(to_integer(unsigned(a(2 downto 0)))));
    at_once <= other(to_integer(unsigned(b(3 downto 0))));
    from_grid <= cells(k / 4, k mod 4);
    all_bits <= bits & bits(k);
    all_lanes <= lanes & lanes(8 * lane + 7 downto 8 * lane);
    output <= reg & input & wire & held.x & held.y;
    driven <= a when en = '1' else (others => 'Z');
    k <= to_integer(unsigned(n));
    lane <= k / 4;
    upward <= lanes;
    ascending <= upward(k to k + 7);
    descending <= lanes(k + 9 downto k + 2);
    from_table <= sprite(k mod 3, k mod 5);
    from_odd <= odd(k mod 3, k mod 5);

    process (clk)
        variable table : bytes(0 to 15) := (others => x"42");
        variable total : unsigned(7 downto 0) := x"07";
    begin
        if clk'event and clk = '1' then
            unwritten <= table(to_integer(unsigned(a(3 downto 0)))) xor a;
            if en = '1' then
                table(k) := a;
                ram(k) <= a;
                other(k) <= b;
                both(k) := a;
                cells(to_integer(unsigned(a(1 downto 0))), k / 4) <= b;
            end if;
            from_ram <= ram(to_integer(unsigned(b(3 downto 0))));
            from_shared <= both(to_integer(unsigned(b(3 downto 0))));
            late <= table(to_integer(unsigned(b(3 downto 0)))) xor a;
            old <= other(k) xor a;
            if rst = '1' then
                bits(k) <= en;
            elsif en = '1' then
                bits(15 - k) <= a(0);
                preset <= a(1 downto 0);
            end if;
            lanes(8 * lane + 7 downto 8 * lane) <= a;
            total := total + unsigned(a);
            from_variable <= std_logic_vector(total);
            odd(lane mod 3, to_integer(unsigned(b)) mod 5) <= a;
            slow <= not slow;
            case state is
                when idle => state <= run;
                when run => held.x <= a; state <= stop;
                when stop => held.y <= n; state <= idle;
            end case;
        end if;
    end process;

    process (clk, rst, en) begin
        if rst = '1' and en = '1' then reg <= x"81";
        elsif falling_edge(clk) then reg <= reg xor a;
        end if;
    end process;

    process (clk, rst, b) begin
        if rst = '0' then input <= b;
        elsif (en = '1') and clk'event and clk = '1' and n /= x"0" then input <= a;
        end if;
    end process;

    wire <= a when rising_edge(slow);

    with n select chosen <= a when x"1" | x"2", b when x"7", x"0F" when x"C", not a when others;
end;
