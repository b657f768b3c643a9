// AMD's clock and I/O buffers. BUFG, IBUF, OBUF and IOBUF serve Gowin too.

module BUFG (output O, input I); assign O = I; endmodule
module BUFGP (output O, input I); assign O = I; endmodule
module BUFH (output O, input I); assign O = I; endmodule
module BUFIO (output O, input I); assign O = I; endmodule
module BUFMR (output O, input I); assign O = I; endmodule
module BUF (output O, input I); assign O = I; endmodule

module BUFIO2FB #(parameter DIVIDE_BYPASS = "TRUE") (output O, input I);
  if (DIVIDE_BYPASS != "TRUE") frontporch_refuse #("DIVIDE_BYPASS must be TRUE") divided ();
  assign O = I;
endmodule

module BUFGCE #(
    parameter CE_TYPE = "SYNC", SIM_DEVICE = "ULTRASCALE", STARTUP_SYNC = "FALSE",
    parameter [0:0] IS_CE_INVERTED = 0, IS_I_INVERTED = 0
) (output O, input tri1 CE, input I);
  wire clock;
  frontporch_invert #(IS_I_INVERTED) polarity (clock, I);
  BUFHCE #(.CE_TYPE(CE_TYPE), .IS_CE_INVERTED(IS_CE_INVERTED)) buffer (O, CE, clock);
endmodule

module BUFHCE #(
    parameter CE_TYPE = "SYNC",
    parameter [0:0] INIT_OUT = 0, IS_CE_INVERTED = 0
) (output O, input tri1 CE, input I);
  if (CE_TYPE == "ASYNC") assign O = CE ^ IS_CE_INVERTED ? I : INIT_OUT;
  else frontporch_gate #(INIT_OUT) gate (O, I, CE ^ IS_CE_INVERTED);
endmodule

module BUFGCTRL #(
    parameter CE_TYPE_CE0 = "SYNC", CE_TYPE_CE1 = "SYNC", PRESELECT_I0 = "FALSE", PRESELECT_I1 = "FALSE",
    parameter SIM_DEVICE = "ULTRASCALE", STARTUP_SYNC = "FALSE",
    parameter [0:0] INIT_OUT = 0, IS_CE0_INVERTED = 0, IS_CE1_INVERTED = 0, IS_I0_INVERTED = 0,
    parameter [0:0] IS_I1_INVERTED = 0, IS_IGNORE0_INVERTED = 0, IS_IGNORE1_INVERTED = 0,
    parameter [0:0] IS_S0_INVERTED = 0, IS_S1_INVERTED = 0
) (output O, input CE0, CE1, I0, I1, IGNORE0, IGNORE1, S0, S1);
  wire [1:0] gated;
  frontporch_gate #(INIT_OUT)
      gate0 (gated[0], I0 ^ IS_I0_INVERTED, (S0 ^ IS_S0_INVERTED) & (CE0 ^ IS_CE0_INVERTED)),
      gate1 (gated[1], I1 ^ IS_I1_INVERTED, (S1 ^ IS_S1_INVERTED) & (CE1 ^ IS_CE1_INVERTED));
  assign O = INIT_OUT ? &gated : |gated;
endmodule

module BUFGMUX #(parameter CLK_SEL_TYPE = "SYNC") (output O, input I0, I1, S);
  assign O = S ? I1 : I0;
endmodule

module BUFGMUX_1 #(parameter CLK_SEL_TYPE = "SYNC") (output O, input I0, I1, S);
  assign O = S ? I1 : I0;
endmodule

module BUFGMUX_CTRL (output O, input I0, I1, S); assign O = S ? I1 : I0; endmodule

module BUFR #(parameter BUFR_DIVIDE = "BYPASS", SIM_DEVICE = "7SERIES") (output O, input tri1 CE, input CLR, I);
  localparam integer DIVIDE = BUFR_DIVIDE == "BYPASS" ? 1 : BUFR_DIVIDE - "0";
  if (BUFR_DIVIDE == "BYPASS") assign O = I;
  else if (DIVIDE < 1 || DIVIDE > 8) frontporch_refuse #("BUFR_DIVIDE must be BYPASS, or 1 to 8 as a string") range ();
  else BUFGCE_DIV #(.BUFGCE_DIVIDE(DIVIDE)) buffer (O, CE, CLR, I);
endmodule

module BUFGCE_DIV #(
    parameter integer BUFGCE_DIVIDE = 1,
    parameter CE_TYPE = "SYNC", HARDSYNC_CLR = "FALSE", SIM_DEVICE = "ULTRASCALE", STARTUP_SYNC = "FALSE",
    parameter [0:0] IS_CE_INVERTED = 0, IS_CLR_INVERTED = 0, IS_I_INVERTED = 0
) (output O, input tri1 CE, input CLR, I);
  wire clock, gated;
  if (BUFGCE_DIVIDE < 1 || BUFGCE_DIVIDE > 8) frontporch_refuse #("BUFGCE_DIVIDE must be 1 to 8") range ();
  frontporch_invert #(IS_I_INVERTED) polarity (clock, I);
  frontporch_gate gate (gated, clock, CE ^ IS_CE_INVERTED);
  // An odd division is high for one cycle less than it is low.
  frontporch_divider #(2 * BUFGCE_DIVIDE, BUFGCE_DIVIDE == 1 ? 1 : BUFGCE_DIVIDE / 2 * 2)
      divider (O, gated, CLR ^ IS_CLR_INVERTED);
endmodule

module BUFPLL #(parameter integer DIVIDE = 1, parameter ENABLE_SYNC = "TRUE") (
    output IOCLK, LOCK, SERDESSTROBE, input GCLK, LOCKED, PLLIN
);
  reg [2:0] count = 0;
  if (DIVIDE < 1 || DIVIDE > 8) frontporch_refuse #("DIVIDE must be 1 to 8") range ();
  always @(posedge PLLIN) count <= count == DIVIDE - 1 ? 0 : count + 1;
  assign IOCLK = PLLIN, LOCK = LOCKED, SERDESSTROBE = count == DIVIDE - 1;
endmodule

module BUFIO2 #(
    parameter DIVIDE_BYPASS = "TRUE", I_INVERT = "FALSE", USE_DOUBLER = "FALSE", parameter integer DIVIDE = 1
) (output DIVCLK, IOCLK, SERDESSTROBE, input I);
  if (USE_DOUBLER != "FALSE") frontporch_refuse #("USE_DOUBLER must be FALSE") doubler ();
  frontporch_invert #(I_INVERT == "TRUE") polarity (IOCLK, I);
  if (DIVIDE_BYPASS == "TRUE" || DIVIDE == 1) assign DIVCLK = I, SERDESSTROBE = 1;
  else begin : divided
    frontporch_divider #(2 * DIVIDE, DIVIDE / 2 * 2) divider (DIVCLK, IOCLK, 1'b0);
    BUFPLL #(.DIVIDE(DIVIDE)) strobe (.SERDESSTROBE(SERDESSTROBE), .PLLIN(IOCLK));
  end
endmodule

`define FRONTPORCH_AMD_INPUT parameter CAPACITANCE = "DONT_CARE", CCIO_EN = "TRUE", IOSTANDARD = "DEFAULT", \
    IBUF_DELAY_VALUE = "0", IBUF_LOW_PWR = "TRUE", IFD_DELAY_VALUE = "AUTO"
`define FRONTPORCH_AMD_PAIR parameter DIFF_TERM = "FALSE", DQS_BIAS = "FALSE", CCIO_EN_M = "TRUE", CCIO_EN_S = "TRUE"
`define FRONTPORCH_AMD_OUTPUT parameter CAPACITANCE = "DONT_CARE", DRIVE = 12, IOSTANDARD = "DEFAULT", SLEW = "SLOW"

module IBUF #(`FRONTPORCH_AMD_INPUT) (output O, input I); assign O = I; endmodule
module IBUFG #(`FRONTPORCH_AMD_INPUT) (output O, input I); assign O = I; endmodule

// Only the true side of a pair is read, so only that one has to be driven.
module IBUFDS #(`FRONTPORCH_AMD_INPUT, `FRONTPORCH_AMD_PAIR) (output O, input I, IB); assign O = I; endmodule
module IBUFGDS #(`FRONTPORCH_AMD_INPUT, `FRONTPORCH_AMD_PAIR) (output O, input I, IB); assign O = I; endmodule

module OBUF #(`FRONTPORCH_AMD_OUTPUT) (output O, input I); assign O = I; endmodule
module OBUFT #(`FRONTPORCH_AMD_OUTPUT) (output O, input I, T); assign O = T ? 1'bz : I; endmodule
module OBUFDS #(`FRONTPORCH_AMD_OUTPUT) (output O, OB, input I); assign O = I, OB = ~I; endmodule

module OBUFTDS #(`FRONTPORCH_AMD_OUTPUT) (output O, OB, input I, T);
  assign O = T ? 1'bz : I, OB = T ? 1'bz : ~I;
endmodule

// OEN is Gowin's name for T.
module IOBUF #(`FRONTPORCH_AMD_INPUT, parameter DRIVE = 12, SLEW = "SLOW") (output O, inout IO, input I, T, OEN);
  assign IO = T | OEN ? 1'bz : I, O = IO;
endmodule

module IOBUFDS #(`FRONTPORCH_AMD_INPUT, `FRONTPORCH_AMD_PAIR, parameter SLEW = "SLOW") (
    output O, inout IO, IOB, input I, T
);
  assign IO = T ? 1'bz : I, IOB = T ? 1'bz : ~I, O = IO;
endmodule
