// Cells that two vendors call by one name. Each has the ports of both, AMD's or Lattice's first, and
// the ports that a design leaves out are 0.

// AMD: Q, C, CE, D1, D2, R, S. Gowin: Q0, Q1, D0, D1, TX, CLK.
module ODDR #(
    parameter DDR_CLK_EDGE = "OPPOSITE_EDGE", SRTYPE = "SYNC", MSGON = "TRUE", XON = "TRUE",
    parameter [0:0] INIT = 0, IS_C_INVERTED = 0, IS_D1_INVERTED = 0, IS_D2_INVERTED = 0, TXCLK_POL = 0
) (output Q, input C, input tri1 CE, input D1, D2, R, S, output Q0, Q1, input D0, TX, CLK);
  if (DDR_CLK_EDGE != "OPPOSITE_EDGE" && DDR_CLK_EDGE != "SAME_EDGE")
    frontporch_refuse #("DDR_CLK_EDGE must be OPPOSITE_EDGE or SAME_EDGE") edges ();
  frontporch_ddr #(1, INIT, DDR_CLK_EDGE == "SAME_EDGE", SRTYPE == "ASYNC", IS_C_INVERTED)
      amd (Q, C, CE, R, S, D1 ^ IS_D1_INVERTED, D2 ^ IS_D2_INVERTED);
  ODDRC #(.TXCLK_POL(TXCLK_POL), .INIT(INIT)) gowin (Q0, Q1, D0, D1, TX, CLK, 1'b0);
endmodule

// Lattice: GSR. Gowin: GSRI. Every register starts at its initial value, and that is all.
module GSR (input tri1 GSR, GSRI);
endmodule

// AMD and Gowin: G.
module GND (output G); assign G = 0; endmodule

// AMD: P. Gowin: V.
module VCC (output P, V); assign P = 1, V = 1; endmodule

// AMD and Gowin: O, I. Lattice: Z, A.
module INV (output O, input I, output Z, input A); assign O = ~I, Z = ~A; endmodule

// AMD: O. Gowin: F.
module LUT1 #(parameter [1:0] INIT = 0) (output O, input I0, output F);
  frontporch_lut #(1, INIT) lut (O, I0);
  assign F = O;
endmodule

module LUT2 #(parameter [3:0] INIT = 0) (output O, input I0, I1, output F);
  frontporch_lut #(2, INIT) lut (O, {I1, I0});
  assign F = O;
endmodule

module LUT3 #(parameter [7:0] INIT = 0) (output O, input I0, I1, I2, output F);
  frontporch_lut #(3, INIT) lut (O, {I2, I1, I0});
  assign F = O;
endmodule

// Lattice: Z, from A to D. Diamond spells the parameter `init`.
module LUT4 #(parameter [15:0] INIT = 0, init = 0) (output O, input I0, I1, I2, I3, output F, Z, input A, B, C, D);
  frontporch_lut #(4, INIT | init) lut (O, {I3, I2, I1, I0} | {D, C, B, A});
  assign F = O, Z = O;
endmodule

module LUT5 #(parameter [31:0] INIT = 0) (output O, input I0, I1, I2, I3, I4, output F);
  frontporch_lut #(5, INIT) lut (O, {I4, I3, I2, I1, I0});
  assign F = O;
endmodule

module LUT6 #(parameter [63:0] INIT = 0) (output O, input I0, I1, I2, I3, I4, I5, output F);
  frontporch_lut #(6, INIT) lut (O, {I5, I4, I3, I2, I1, I0});
  assign F = O;
endmodule

module frontporch_lut #(parameter INPUTS = 4, parameter [2**INPUTS-1:0] TABLE = 0) (output out, input [INPUTS-1:0] in);
  assign out = TABLE[in];
endmodule
