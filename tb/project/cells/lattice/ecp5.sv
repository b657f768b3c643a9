// The I/O logic and clock cells of Lattice's ECP5 and MachXO2. D0 goes first.

module VLO (output Z); assign Z = 0; endmodule
module VHI (output Z); assign Z = 1; endmodule
module IB (input I, output O); assign O = I; endmodule
module IBPU (input I, output O); assign O = I; endmodule
module IBPD (input I, output O); assign O = I; endmodule
module OB (input I, output O); assign O = I; endmodule
module OBZ (input I, T, output O); assign O = T ? 1'bz : I; endmodule
module BB (input I, T, output O, inout B); assign B = T ? 1'bz : I, O = B; endmodule
module ILVDS (input A, AN, output Z); assign Z = A; endmodule
module OLVDS (input A, output Z, ZN); assign Z = A, ZN = ~A; endmodule

module PUR #(parameter RST_PULSE = 1) (input tri1 PUR);
endmodule

module TRELLIS_IO #(parameter DIR = "INPUT") (inout B, input I, T, output O);
  if (DIR == "OUTPUT" || DIR == "BIDIR") assign B = T ? 1'bz : I;
  else if (DIR != "INPUT") frontporch_refuse #("DIR must be INPUT, OUTPUT or BIDIR") direction ();
  assign O = B;
endmodule

module DELAYG #(parameter DEL_MODE = "USER_DEFINED", DEL_VALUE = 0) (input A, output Z);
  if (DEL_MODE != "USER_DEFINED" || DEL_VALUE != 0) frontporch_note #("the delay of DEL_MODE and DEL_VALUE is left out") delay ();
  assign Z = A;
endmodule

// The data comes out two cycles after the edge that takes it.
module ODDRX1F #(parameter GSR = "ENABLED") (input SCLK, RST, D0, D1, output Q);
  wire first, second;
  frontporch_pipeline #(2, 2, 1) delay ({first, second}, SCLK, 1'b1, RST, {D0, D1});
  frontporch_ddr #(.ASYNC(1)) register (Q, SCLK, 1'b1, RST, 1'b0, first, second);
endmodule

module ODDRXE #(parameter GSR = "ENABLED") (input D0, D1, SCLK, RST, output Q);
  wire first, second;
  frontporch_pipeline #(2, 1, 1) delay ({first, second}, SCLK, 1'b1, RST, {D0, D1});
  frontporch_ddr #(.ASYNC(1)) register (Q, SCLK, 1'b1, RST, 1'b0, first, second);
endmodule

module ODDRX2F #(parameter GSR = "ENABLED") (input SCLK, ECLK, RST, D3, D2, D1, D0, output Q);
  frontporch_serializer #(4) data (Q, ECLK, SCLK, 1'b1, RST, {D3, D2, D1, D0});
endmodule

module ODDR71B #(parameter GSR = "ENABLED") (input SCLK, ECLK, RST, D6, D5, D4, D3, D2, D1, D0, output Q);
  frontporch_serializer #(7) data (Q, ECLK, SCLK, 1'b1, RST, {D6, D5, D4, D3, D2, D1, D0});
endmodule

module ODDRX71A #(parameter GSR = "ENABLED") (input ECLK, SCLK, D0, D1, D2, D3, D4, D5, D6, RST, output Q);
  frontporch_serializer #(7) data (Q, ECLK, SCLK, 1'b1, RST, {D6, D5, D4, D3, D2, D1, D0});
endmodule

module ECLKSYNCA (input ECLKI, STOP, output ECLKO); frontporch_gate gate (ECLKO, ECLKI, !STOP); endmodule
module ECLKSYNCB (input ECLKI, STOP, output ECLKO); frontporch_gate gate (ECLKO, ECLKI, !STOP); endmodule
module DCCA (input CLKI, input tri1 CE, output CLKO); frontporch_gate gate (CLKO, CLKI, CE); endmodule

// ALIGNWD, which moves the output's phase, is not read.
module CLKDIVF #(parameter GSR = "DISABLED", DIV = "2.0") (input CLKI, RST, ALIGNWD, output CDIVX);
  if (DIV != "2.0" && DIV != "3.5") frontporch_refuse #("DIV must be 2.0 or 3.5, as a string") range ();
  frontporch_divider #(DIV == "3.5" ? 7 : 4, DIV == "3.5" ? 4 : 2) divider (CDIVX, CLKI, RST);
endmodule

module CLKDIVC #(parameter GSR = "DISABLED", DIV = "2.0") (input RST, CLKI, ALIGNWD, output CDIV1, CDIVX);
  if (DIV != "2.0" && DIV != "3.5" && DIV != "4.0") frontporch_refuse #("DIV must be 2.0, 3.5 or 4.0, as a string") range ();
  frontporch_divider #(DIV == "3.5" ? 7 : DIV == "4.0" ? 8 : 4, DIV == "2.0" ? 2 : 4) divider (CDIVX, CLKI, RST);
  assign CDIV1 = CLKI;
endmodule

module OFS1P3DX #(parameter GSR = "ENABLED") (input D, input tri1 SP, input SCLK, CD, output Q);
  frontporch_flop #(.ASYNC(1)) flop (Q, SCLK, SP, CD, D);
endmodule

module OFS1P3BX #(parameter GSR = "ENABLED") (input D, input tri1 SP, input SCLK, PD, output Q);
  frontporch_flop #(.INIT(1), .RESET_TO(1), .ASYNC(1)) flop (Q, SCLK, SP, PD, D);
endmodule

module FD1P3DX #(parameter GSR = "ENABLED") (input D, input tri1 SP, input CK, CD, output Q);
  frontporch_flop #(.ASYNC(1)) flop (Q, CK, SP, CD, D);
endmodule

module FD1S3BX #(parameter GSR = "ENABLED") (input D, CK, PD, output Q);
  frontporch_flop #(.INIT(1), .RESET_TO(1), .ASYNC(1)) flop (Q, CK, 1'b1, PD, D);
endmodule
