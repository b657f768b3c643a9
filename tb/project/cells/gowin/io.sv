// Gowin's I/O logic and clock cells. D0 goes first.

module TLVDS_OBUF (output O, OB, input I); assign O = I, OB = ~I; endmodule
module ELVDS_OBUF (output O, OB, input I); assign O = I, OB = ~I; endmodule
module TLVDS_TBUF (output O, OB, input I, OEN); assign O = OEN ? 1'bz : I, OB = OEN ? 1'bz : ~I; endmodule
module ELVDS_TBUF (output O, OB, input I, OEN); assign O = OEN ? 1'bz : I, OB = OEN ? 1'bz : ~I; endmodule
module TLVDS_IBUF (output O, input I, IB); assign O = I; endmodule
module ELVDS_IBUF (output O, input I, IB); assign O = I; endmodule
module TBUF (output O, input I, OEN); assign O = OEN ? 1'bz : I; endmodule
module BUFS (output O, input I); assign O = I; endmodule

module IODELAY #(parameter C_STATIC_DLY = 0, DYN_DLY_EN = "FALSE", ADAPT_EN = "FALSE") (
    output DO, DF, input DI, SDTAP, VALUE, SETN, input [7:0] DLYSTEP
);
  if (C_STATIC_DLY != 0) frontporch_note #("the delay of C_STATIC_DLY is left out") delay ();
  assign DO = DI, DF = 0;
endmodule

// The data comes out two cycles after the edge that takes it.
module ODDRC #(parameter [0:0] TXCLK_POL = 0, INIT = 0) (output Q0, Q1, input D0, D1, TX, CLK, CLEAR);
  wire first, second, off, early;
  frontporch_pipeline #(3, 2, 1, {3{INIT}}, 0) delay ({first, second, off}, CLK, 1'b1, CLEAR, {D0, D1, TX});
  frontporch_ddr #(.INIT(INIT), .ASYNC(1)) register (Q0, CLK, 1'b1, CLEAR, 1'b0, first, second);
  frontporch_flop #(INIT, 0, 1, TXCLK_POL) tristate (Q1, CLK, 1'b1, CLEAR, off);
endmodule

module OSER4 #(parameter GSREN = "false", LSREN = "true", HWL = "false", TXCLK_POL = 0) (
    output Q0, Q1, input D0, D1, D2, D3, TX0, TX1, PCLK, FCLK, RESET
);
  frontporch_serializer #(4)
      data (Q0, FCLK, PCLK, 1'b1, RESET && LSREN == "true", {D3, D2, D1, D0}),
      tristate (Q1, FCLK, PCLK, 1'b1, RESET && LSREN == "true", {TX1, TX1, TX0, TX0});
endmodule

module OVIDEO #(parameter GSREN = "false", LSREN = "true") (
    output Q, input D0, D1, D2, D3, D4, D5, D6, PCLK, FCLK, RESET
);
  frontporch_serializer #(7) data (Q, FCLK, PCLK, 1'b1, RESET && LSREN == "true", {D6, D5, D4, D3, D2, D1, D0});
endmodule

module OSER8 #(parameter GSREN = "false", LSREN = "true", HWL = "false", TXCLK_POL = 0) (
    output Q0, Q1, input D0, D1, D2, D3, D4, D5, D6, D7, TX0, TX1, TX2, TX3, PCLK, FCLK, RESET
);
  frontporch_serializer #(8)
      data (Q0, FCLK, PCLK, 1'b1, RESET && LSREN == "true", {D7, D6, D5, D4, D3, D2, D1, D0}),
      tristate (Q1, FCLK, PCLK, 1'b1, RESET && LSREN == "true", {TX3, TX3, TX2, TX2, TX1, TX1, TX0, TX0});
endmodule

module OSER10 #(parameter GSREN = "false", LSREN = "true") (
    output Q, input D0, D1, D2, D3, D4, D5, D6, D7, D8, D9, PCLK, FCLK, RESET
);
  frontporch_serializer #(10)
      data (Q, FCLK, PCLK, 1'b1, RESET && LSREN == "true", {D9, D8, D7, D6, D5, D4, D3, D2, D1, D0});
endmodule

// CALIB, which moves the output's phase, is not read.
module CLKDIV #(parameter DIV_MODE = "2", GSREN = "false") (output CLKOUT, input CALIB, HCLKIN, input tri1 RESETN);
  localparam integer HALVES = DIV_MODE == "3.5" ? 7 : 2 * (DIV_MODE > 8 ? DIV_MODE - "0" : DIV_MODE);
  if (HALVES < 2 || HALVES > 16) frontporch_refuse #("DIV_MODE must be 3.5, or 1 to 8") range ();
  else frontporch_divider #(HALVES, HALVES == 2 ? 1 : (HALVES + 2) / 4 * 2) divider (CLKOUT, HCLKIN, ~RESETN);
endmodule

module CLKDIV2 #(parameter GSREN = "false") (output CLKOUT, input HCLKIN, input tri1 RESETN);
  frontporch_divider #(4) divider (CLKOUT, HCLKIN, ~RESETN);
endmodule

module DQCE (output CLKOUT, input CLKIN, input tri1 CE); frontporch_gate gate (CLKOUT, CLKIN, CE); endmodule
module DCE (output CLKOUT, input CLKIN, input tri1 CE); frontporch_gate gate (CLKOUT, CLKIN, CE); endmodule

// This CE is active low.
module DHCEN (output CLKOUT, input CLKIN, CE); frontporch_gate gate (CLKOUT, CLKIN, !CE); endmodule

module DCS #(parameter DCS_MODE = "RISING") (output CLKOUT, input CLK0, CLK1, CLK2, CLK3, input [3:0] CLKSEL, input SELFORCE);
  if (DCS_MODE != "RISING" && DCS_MODE != "FALLING") frontporch_refuse #("DCS_MODE must be RISING or FALLING") mode ();
  assign CLKOUT = |(CLKSEL & {CLK3, CLK2, CLK1, CLK0});
endmodule
