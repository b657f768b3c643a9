// AMD's flip-flops, shift registers and LUT RAM.

module FDRE #(
    parameter [0:0] INIT = 0, IS_C_INVERTED = 0, IS_D_INVERTED = 0, IS_R_INVERTED = 0
) (output Q, input C, input tri1 CE, input D, R);
  frontporch_flop #(INIT, 0, 0, IS_C_INVERTED) flop (Q, C, CE, R ^ IS_R_INVERTED, D ^ IS_D_INVERTED);
endmodule

module FDR #(parameter [0:0] INIT = 0) (output Q, input C, D, R);
  frontporch_flop #(INIT, 0, 0) flop (Q, C, 1'b1, R, D);
endmodule

module FDSE #(
    parameter [0:0] INIT = 1, IS_C_INVERTED = 0, IS_D_INVERTED = 0, IS_S_INVERTED = 0
) (output Q, input C, input tri1 CE, input D, S);
  frontporch_flop #(INIT, 1, 0, IS_C_INVERTED) flop (Q, C, CE, S ^ IS_S_INVERTED, D ^ IS_D_INVERTED);
endmodule

module FDS #(parameter [0:0] INIT = 1) (output Q, input C, D, S);
  frontporch_flop #(INIT, 1, 0) flop (Q, C, 1'b1, S, D);
endmodule

module FDCE #(
    parameter [0:0] INIT = 0, IS_C_INVERTED = 0, IS_D_INVERTED = 0, IS_CLR_INVERTED = 0
) (output Q, input C, input tri1 CE, input CLR, D);
  frontporch_flop #(INIT, 0, 1, IS_C_INVERTED) flop (Q, C, CE, CLR ^ IS_CLR_INVERTED, D ^ IS_D_INVERTED);
endmodule

module FDC #(parameter [0:0] INIT = 0) (output Q, input C, CLR, D);
  frontporch_flop #(INIT, 0, 1) flop (Q, C, 1'b1, CLR, D);
endmodule

module FDPE #(
    parameter [0:0] INIT = 1, IS_C_INVERTED = 0, IS_D_INVERTED = 0, IS_PRE_INVERTED = 0
) (output Q, input C, input tri1 CE, input D, PRE);
  frontporch_flop #(INIT, 1, 1, IS_C_INVERTED) flop (Q, C, CE, PRE ^ IS_PRE_INVERTED, D ^ IS_D_INVERTED);
endmodule

module FDP #(parameter [0:0] INIT = 1) (output Q, input C, D, PRE);
  frontporch_flop #(INIT, 1, 1) flop (Q, C, 1'b1, PRE, D);
endmodule

module FD #(parameter [0:0] INIT = 0) (output Q, input C, D);
  frontporch_flop #(INIT) flop (Q, C, 1'b1, 1'b0, D);
endmodule

module FDE #(parameter [0:0] INIT = 0) (output Q, input C, input tri1 CE, input D);
  frontporch_flop #(INIT) flop (Q, C, CE, 1'b0, D);
endmodule

module MUXF7 (output O, input I0, I1, S); assign O = S ? I1 : I0; endmodule
module MUXF8 (output O, input I0, I1, S); assign O = S ? I1 : I0; endmodule

module SRLC32E #(parameter [31:0] INIT = 0, parameter [0:0] IS_CLK_INVERTED = 0) (
    output Q, Q31, input [4:0] A, input tri1 CE, input CLK, D
);
  wire clock;
  reg [31:0] bits = INIT;
  frontporch_invert #(IS_CLK_INVERTED) polarity (clock, CLK);
  always @(posedge clock) if (CE) bits <= {bits[30:0], D};
  assign Q = bits[A], Q31 = bits[31];
endmodule

module SRL16E #(parameter [15:0] INIT = 0, parameter [0:0] IS_CLK_INVERTED = 0) (
    output Q, input A0, A1, A2, A3, input tri1 CE, input CLK, D
);
  SRLC32E #(INIT, IS_CLK_INVERTED) register (Q, , {1'b0, A3, A2, A1, A0}, CE, CLK, D);
endmodule

module SRL16 #(parameter [15:0] INIT = 0) (output Q, input A0, A1, A2, A3, CLK, D);
  SRL16E #(INIT) register (Q, A0, A1, A2, A3, 1'b1, CLK, D);
endmodule

module frontporch_lut_ram #(parameter BITS = 4, parameter [2**BITS-1:0] INIT = 0, parameter FALLING = 0) (
    output q, other_q, input [BITS-1:0] address, other_address, input d, clock, write
);
  wire c;
  reg [2**BITS-1:0] bits = INIT;
  frontporch_invert #(FALLING) polarity (c, clock);
  always @(posedge c) if (write) bits[address] <= d;
  assign q = bits[address], other_q = bits[other_address];
endmodule

module RAM16X1S #(parameter [15:0] INIT = 0, parameter [0:0] IS_WCLK_INVERTED = 0) (
    output O, input A0, A1, A2, A3, D, WCLK, WE
);
  frontporch_lut_ram #(4, INIT, IS_WCLK_INVERTED) ram (O, , {A3, A2, A1, A0}, 4'b0, D, WCLK, WE);
endmodule

module RAM16X1D #(parameter [15:0] INIT = 0, parameter [0:0] IS_WCLK_INVERTED = 0) (
    output DPO, SPO, input A0, A1, A2, A3, D, DPRA0, DPRA1, DPRA2, DPRA3, WCLK, WE
);
  frontporch_lut_ram #(4, INIT, IS_WCLK_INVERTED)
      ram (SPO, DPO, {A3, A2, A1, A0}, {DPRA3, DPRA2, DPRA1, DPRA0}, D, WCLK, WE);
endmodule

module RAM32X1S #(parameter [31:0] INIT = 0, parameter [0:0] IS_WCLK_INVERTED = 0) (
    output O, input A0, A1, A2, A3, A4, D, WCLK, WE
);
  frontporch_lut_ram #(5, INIT, IS_WCLK_INVERTED) ram (O, , {A4, A3, A2, A1, A0}, 5'b0, D, WCLK, WE);
endmodule

module RAM32X1D #(parameter [31:0] INIT = 0, parameter [0:0] IS_WCLK_INVERTED = 0) (
    output DPO, SPO, input A0, A1, A2, A3, A4, D, DPRA0, DPRA1, DPRA2, DPRA3, DPRA4, WCLK, WE
);
  frontporch_lut_ram #(5, INIT, IS_WCLK_INVERTED)
      ram (SPO, DPO, {A4, A3, A2, A1, A0}, {DPRA4, DPRA3, DPRA2, DPRA1, DPRA0}, D, WCLK, WE);
endmodule

module RAM64X1S #(parameter [63:0] INIT = 0, parameter [0:0] IS_WCLK_INVERTED = 0) (
    output O, input A0, A1, A2, A3, A4, A5, D, WCLK, WE
);
  frontporch_lut_ram #(6, INIT, IS_WCLK_INVERTED) ram (O, , {A5, A4, A3, A2, A1, A0}, 6'b0, D, WCLK, WE);
endmodule

module RAM64X1D #(parameter [63:0] INIT = 0, parameter [0:0] IS_WCLK_INVERTED = 0) (
    output DPO, SPO, input A0, A1, A2, A3, A4, A5, D, DPRA0, DPRA1, DPRA2, DPRA3, DPRA4, DPRA5, WCLK, WE
);
  frontporch_lut_ram #(6, INIT, IS_WCLK_INVERTED)
      ram (SPO, DPO, {A5, A4, A3, A2, A1, A0}, {DPRA5, DPRA4, DPRA3, DPRA2, DPRA1, DPRA0}, D, WCLK, WE);
endmodule

module RAM128X1D #(parameter [127:0] INIT = 0, parameter [0:0] IS_WCLK_INVERTED = 0) (
    output DPO, SPO, input [6:0] A, input D, input [6:0] DPRA, input WCLK, WE
);
  frontporch_lut_ram #(7, INIT, IS_WCLK_INVERTED) ram (SPO, DPO, A, DPRA, D, WCLK, WE);
endmodule
