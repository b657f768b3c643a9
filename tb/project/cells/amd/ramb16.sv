// The block RAM of AMD's Spartan-3. A width of 9, 18 or 36 has a parity bit for each byte.

`define FRONTPORCH_RAMB16_PARAMETERS parameter [255:0] INIT_00 = 0, INIT_01 = 0, INIT_02 = 0, INIT_03 = 0, \
    INIT_04 = 0, INIT_05 = 0, INIT_06 = 0, INIT_07 = 0, INIT_08 = 0, INIT_09 = 0, INIT_0A = 0, INIT_0B = 0, \
    INIT_0C = 0, INIT_0D = 0, INIT_0E = 0, INIT_0F = 0, INIT_10 = 0, INIT_11 = 0, INIT_12 = 0, INIT_13 = 0, \
    INIT_14 = 0, INIT_15 = 0, INIT_16 = 0, INIT_17 = 0, INIT_18 = 0, INIT_19 = 0, INIT_1A = 0, INIT_1B = 0, \
    INIT_1C = 0, INIT_1D = 0, INIT_1E = 0, INIT_1F = 0, INIT_20 = 0, INIT_21 = 0, INIT_22 = 0, INIT_23 = 0, \
    INIT_24 = 0, INIT_25 = 0, INIT_26 = 0, INIT_27 = 0, INIT_28 = 0, INIT_29 = 0, INIT_2A = 0, INIT_2B = 0, \
    INIT_2C = 0, INIT_2D = 0, INIT_2E = 0, INIT_2F = 0, INIT_30 = 0, INIT_31 = 0, INIT_32 = 0, INIT_33 = 0, \
    INIT_34 = 0, INIT_35 = 0, INIT_36 = 0, INIT_37 = 0, INIT_38 = 0, INIT_39 = 0, INIT_3A = 0, INIT_3B = 0, \
    INIT_3C = 0, INIT_3D = 0, INIT_3E = 0, INIT_3F = 0, INITP_00 = 0, INITP_01 = 0, INITP_02 = 0, INITP_03 = 0, \
    INITP_04 = 0, INITP_05 = 0, INITP_06 = 0, INITP_07 = 0
`define FRONTPORCH_RAMB16_DATA {INIT_3F, INIT_3E, INIT_3D, INIT_3C, INIT_3B, INIT_3A, INIT_39, INIT_38, INIT_37, \
    INIT_36, INIT_35, INIT_34, INIT_33, INIT_32, INIT_31, INIT_30, INIT_2F, INIT_2E, INIT_2D, INIT_2C, INIT_2B, \
    INIT_2A, INIT_29, INIT_28, INIT_27, INIT_26, INIT_25, INIT_24, INIT_23, INIT_22, INIT_21, INIT_20, INIT_1F, \
    INIT_1E, INIT_1D, INIT_1C, INIT_1B, INIT_1A, INIT_19, INIT_18, INIT_17, INIT_16, INIT_15, INIT_14, INIT_13, \
    INIT_12, INIT_11, INIT_10, INIT_0F, INIT_0E, INIT_0D, INIT_0C, INIT_0B, INIT_0A, INIT_09, INIT_08, INIT_07, \
    INIT_06, INIT_05, INIT_04, INIT_03, INIT_02, INIT_01, INIT_00}
`define FRONTPORCH_RAMB16_PARITY {INITP_07, INITP_06, INITP_05, INITP_04, INITP_03, INITP_02, INITP_01, INITP_00}
`define FRONTPORCH_DATA_BITS(width) ((width) - (width) / 9)
`define FRONTPORCH_DATA(width) [`FRONTPORCH_DATA_BITS(width)-1:0]
`define FRONTPORCH_PARITY(width) [((width) < 9 ? 0 : (width) / 9 - 1):0]
`define FRONTPORCH_ADDRESS(width) [13-$clog2(`FRONTPORCH_DATA_BITS(width)):0]

// The data and the parity are two memories. INIT and SRVAL have the parity on top.
module frontporch_ramb16 #(
    parameter A = 9, B = 9, MODE_A = "WRITE_FIRST", MODE_B = "WRITE_FIRST", DATA = 0, PARITY = 0,
    parameter [35:0] INIT_A = 0, INIT_B = 0, SRVAL_A = 0, SRVAL_B = 0
) (
    output `FRONTPORCH_DATA(A) q_a, output `FRONTPORCH_PARITY(A) qp_a, input `FRONTPORCH_ADDRESS(A) address_a,
    input clock_a, input `FRONTPORCH_DATA(A) d_a, input `FRONTPORCH_PARITY(A) dp_a, input enable_a, reset_a, write_a,
    output `FRONTPORCH_DATA(B) q_b, output `FRONTPORCH_PARITY(B) qp_b, input `FRONTPORCH_ADDRESS(B) address_b,
    input clock_b, input `FRONTPORCH_DATA(B) d_b, input `FRONTPORCH_PARITY(B) dp_b, input enable_b, reset_b, write_b
);
  localparam DA = `FRONTPORCH_DATA_BITS(A), DB = `FRONTPORCH_DATA_BITS(B), PA = A < 9 ? 1 : A / 9, PB = B < 9 ? 1 : B / 9;
  localparam A_MODE = MODE_A == "READ_FIRST" ? "OLD" : MODE_A == "NO_CHANGE" ? "HOLD" : "NEW";
  localparam B_MODE = MODE_B == "READ_FIRST" ? "OLD" : MODE_B == "NO_CHANGE" ? "HOLD" : "NEW";
  localparam A_BITS = 11 - $clog2(PA), B_BITS = 11 - $clog2(PB);
  frontporch_ram #(
      .A_WIDTH(DA), .A_BITS(14 - $clog2(DA)), .A_MODE(A_MODE), .A_INIT(INIT_A), .A_RESET_TO(SRVAL_A),
      .B_WIDTH(DB), .B_BITS(14 - $clog2(DB)), .B_MODE(B_MODE), .B_INIT(INIT_B), .B_RESET_TO(SRVAL_B),
      .INIT_BITS(16384), .INIT(DATA)
  ) data (
      clock_a, enable_a, enable_a && reset_a, address_a, {DA{enable_a && write_a}}, d_a, q_a,
      clock_b, enable_b, enable_b && reset_b, address_b, {DB{enable_b && write_b}}, d_b, q_b
  );
  frontporch_ram #(
      .A_WIDTH(PA), .A_BITS(A_BITS), .A_MODE(A_MODE), .A_INIT(INIT_A >> DA), .A_RESET_TO(SRVAL_A >> DA),
      .B_WIDTH(PB), .B_BITS(B_BITS), .B_MODE(B_MODE), .B_INIT(INIT_B >> DB), .B_RESET_TO(SRVAL_B >> DB),
      .INIT_BITS(2048), .INIT(PARITY)
  ) parity (
      clock_a, enable_a, enable_a && reset_a, address_a[A_BITS-1:0], {PA{A >= 9 && enable_a && write_a}}, dp_a, qp_a,
      clock_b, enable_b, enable_b && reset_b, address_b[B_BITS-1:0], {PB{B >= 9 && enable_b && write_b}}, dp_b, qp_b
  );
endmodule

`define FRONTPORCH_RAMB16_ONE(W) #(parameter INIT = 0, SRVAL = 0, WRITE_MODE = "WRITE_FIRST", `FRONTPORCH_RAMB16_PARAMETERS) ( \
    output `FRONTPORCH_DATA(W) DO, output `FRONTPORCH_PARITY(W) DOP, input `FRONTPORCH_ADDRESS(W) ADDR, input CLK, \
    input `FRONTPORCH_DATA(W) DI, input `FRONTPORCH_PARITY(W) DIP, input EN, SSR, WE); \
  frontporch_ramb16 #(W, W, WRITE_MODE, WRITE_MODE, `FRONTPORCH_RAMB16_DATA, `FRONTPORCH_RAMB16_PARITY, INIT, 0, SRVAL) \
      ram (DO, DOP, ADDR, CLK, DI, DIP, EN, SSR, WE, , , ADDR, 1'b0, DI, DIP, 1'b0, 1'b0, 1'b0);

`define FRONTPORCH_RAMB16_TWO(A, B) #( \
    parameter INIT_A = 0, INIT_B = 0, SRVAL_A = 0, SRVAL_B = 0, WRITE_MODE_A = "WRITE_FIRST", WRITE_MODE_B = "WRITE_FIRST", \
    parameter SIM_COLLISION_CHECK = "ALL", `FRONTPORCH_RAMB16_PARAMETERS \
) ( \
    output `FRONTPORCH_DATA(A) DOA, output `FRONTPORCH_DATA(B) DOB, output `FRONTPORCH_PARITY(A) DOPA, \
    output `FRONTPORCH_PARITY(B) DOPB, input `FRONTPORCH_ADDRESS(A) ADDRA, input `FRONTPORCH_ADDRESS(B) ADDRB, \
    input CLKA, CLKB, input `FRONTPORCH_DATA(A) DIA, input `FRONTPORCH_DATA(B) DIB, input `FRONTPORCH_PARITY(A) DIPA, \
    input `FRONTPORCH_PARITY(B) DIPB, input ENA, ENB, SSRA, SSRB, WEA, WEB); \
  frontporch_ramb16 #( \
      A, B, WRITE_MODE_A, WRITE_MODE_B, `FRONTPORCH_RAMB16_DATA, `FRONTPORCH_RAMB16_PARITY, INIT_A, INIT_B, SRVAL_A, SRVAL_B \
  ) ram (DOA, DOPA, ADDRA, CLKA, DIA, DIPA, ENA, SSRA, WEA, DOB, DOPB, ADDRB, CLKB, DIB, DIPB, ENB, SSRB, WEB);

module RAMB16_S1 `FRONTPORCH_RAMB16_ONE(1) endmodule
module RAMB16_S2 `FRONTPORCH_RAMB16_ONE(2) endmodule
module RAMB16_S4 `FRONTPORCH_RAMB16_ONE(4) endmodule
module RAMB16_S9 `FRONTPORCH_RAMB16_ONE(9) endmodule
module RAMB16_S18 `FRONTPORCH_RAMB16_ONE(18) endmodule
module RAMB16_S36 `FRONTPORCH_RAMB16_ONE(36) endmodule
module RAMB16_S1_S1 `FRONTPORCH_RAMB16_TWO(1, 1) endmodule
module RAMB16_S1_S2 `FRONTPORCH_RAMB16_TWO(1, 2) endmodule
module RAMB16_S1_S4 `FRONTPORCH_RAMB16_TWO(1, 4) endmodule
module RAMB16_S1_S9 `FRONTPORCH_RAMB16_TWO(1, 9) endmodule
module RAMB16_S1_S18 `FRONTPORCH_RAMB16_TWO(1, 18) endmodule
module RAMB16_S1_S36 `FRONTPORCH_RAMB16_TWO(1, 36) endmodule
module RAMB16_S2_S2 `FRONTPORCH_RAMB16_TWO(2, 2) endmodule
module RAMB16_S2_S4 `FRONTPORCH_RAMB16_TWO(2, 4) endmodule
module RAMB16_S2_S9 `FRONTPORCH_RAMB16_TWO(2, 9) endmodule
module RAMB16_S2_S18 `FRONTPORCH_RAMB16_TWO(2, 18) endmodule
module RAMB16_S2_S36 `FRONTPORCH_RAMB16_TWO(2, 36) endmodule
module RAMB16_S4_S4 `FRONTPORCH_RAMB16_TWO(4, 4) endmodule
module RAMB16_S4_S9 `FRONTPORCH_RAMB16_TWO(4, 9) endmodule
module RAMB16_S4_S18 `FRONTPORCH_RAMB16_TWO(4, 18) endmodule
module RAMB16_S4_S36 `FRONTPORCH_RAMB16_TWO(4, 36) endmodule
module RAMB16_S9_S9 `FRONTPORCH_RAMB16_TWO(9, 9) endmodule
module RAMB16_S9_S18 `FRONTPORCH_RAMB16_TWO(9, 18) endmodule
module RAMB16_S9_S36 `FRONTPORCH_RAMB16_TWO(9, 36) endmodule
module RAMB16_S18_S18 `FRONTPORCH_RAMB16_TWO(18, 18) endmodule
module RAMB16_S18_S36 `FRONTPORCH_RAMB16_TWO(18, 36) endmodule
module RAMB16_S36_S36 `FRONTPORCH_RAMB16_TWO(36, 36) endmodule
