// AMD's DDR output registers and serializers. The lowest D goes first.

module ODDR2 #(parameter DDR_ALIGNMENT = "NONE", SRTYPE = "SYNC", parameter [0:0] INIT = 0) (
    output Q, input C0, C1, input tri1 CE, input D0, D1, R, S
);
  reg state = INIT, waiting0 = INIT, waiting1 = INIT;
  wire forced = R | S, at_once = SRTYPE == "ASYNC" && forced;
  if (DDR_ALIGNMENT != "NONE" && DDR_ALIGNMENT != "C0" && DDR_ALIGNMENT != "C1")
    frontporch_refuse #("DDR_ALIGNMENT must be NONE, C0 or C1") alignment ();
  always @(posedge C0 or posedge at_once) if (at_once || forced) waiting1 <= !R; else if (CE) waiting1 <= D1;
  always @(posedge C1 or posedge at_once) if (at_once || forced) waiting0 <= !R; else if (CE) waiting0 <= D0;
  always @(posedge C0 or posedge C1 or posedge at_once)
    if (at_once || forced) state <= !R;
    else if (CE && C0) state <= DDR_ALIGNMENT == "C1" ? waiting0 : D0;
    else if (CE) state <= DDR_ALIGNMENT == "C0" ? waiting1 : D1;
  assign Q = state;
endmodule

module ODDRE1 #(
    parameter [0:0] IS_C_INVERTED = 0, IS_D1_INVERTED = 0, IS_D2_INVERTED = 0, SRVAL = 0,
    parameter SIM_DEVICE = "ULTRASCALE"
) (output Q, input C, D1, D2, SR);
  wire clock;
  reg [2:0] recent = 0;  // The reset lasts for three more cycles.
  wire reset = SR || recent != 0;
  frontporch_invert #(IS_C_INVERTED) polarity (clock, C);
  always @(posedge clock) recent <= {recent[1:0], SR};
  frontporch_ddr #(.INIT(SRVAL), .ASYNC(1))
      register (Q, clock, 1'b1, reset & !SRVAL, reset & SRVAL, D1 ^ IS_D1_INVERTED, D2 ^ IS_D2_INVERTED);
endmodule

module OSERDESE2 #(
    parameter DATA_RATE_OQ = "DDR", DATA_RATE_TQ = "DDR", SERDES_MODE = "MASTER",
    parameter TBYTE_CTL = "FALSE", TBYTE_SRC = "FALSE",
    parameter integer DATA_WIDTH = 4, TRISTATE_WIDTH = 4,
    parameter [0:0] INIT_OQ = 0, INIT_TQ = 0, SRVAL_OQ = 0, SRVAL_TQ = 0, IS_CLKDIV_INVERTED = 0, IS_CLK_INVERTED = 0,
    parameter [0:0] IS_D1_INVERTED = 0, IS_D2_INVERTED = 0, IS_D3_INVERTED = 0, IS_D4_INVERTED = 0,
    parameter [0:0] IS_D5_INVERTED = 0, IS_D6_INVERTED = 0, IS_D7_INVERTED = 0, IS_D8_INVERTED = 0,
    parameter [0:0] IS_T1_INVERTED = 0, IS_T2_INVERTED = 0, IS_T3_INVERTED = 0, IS_T4_INVERTED = 0
) (
    output OFB, OQ, SHIFTOUT1, SHIFTOUT2, TBYTEOUT, TFB, TQ,
    input CLK, CLKDIV, D1, D2, D3, D4, D5, D6, D7, D8, input tri1 OCE,
    input RST, SHIFTIN1, SHIFTIN2, T1, T2, T3, T4, TBYTEIN, TCE
);
  localparam DDR = DATA_RATE_OQ == "DDR", SLAVE = SERDES_MODE == "SLAVE";
  if (!DDR && DATA_RATE_OQ != "SDR") frontporch_refuse #("DATA_RATE_OQ must be SDR or DDR") rate ();
  if (!SLAVE && SERDES_MODE != "MASTER") frontporch_refuse #("SERDES_MODE must be MASTER or SLAVE") mode ();
  if (DATA_WIDTH < 2 || (DDR ? DATA_WIDTH % 2 || DATA_WIDTH == 12 || DATA_WIDTH > 14 : DATA_WIDTH > 8))
    frontporch_refuse #("DATA_WIDTH must be 2 to 8 for SDR, and 2, 4, 6, 8, 10 or 14 for DDR") width ();
  if (TBYTE_CTL != "FALSE") frontporch_refuse #("TBYTE_CTL must be FALSE") byte_group ();

  wire [7:0] d = {D8, D7, D6, D5, D4, D3, D2, D1} ^ {IS_D8_INVERTED, IS_D7_INVERTED, IS_D6_INVERTED,
      IS_D5_INVERTED, IS_D4_INVERTED, IS_D3_INVERTED, IS_D2_INVERTED, IS_D1_INVERTED};
  wire [3:0] t = {T4, T3, T2, T1} ^ {IS_T4_INVERTED, IS_T3_INVERTED, IS_T2_INVERTED, IS_T1_INVERTED};
  wire fast, slow, own;
  frontporch_invert #(IS_CLK_INVERTED) fast_polarity (fast, CLK);
  frontporch_invert #(IS_CLKDIV_INVERTED) slow_polarity (slow, CLKDIV);

  // A slave's D3 to D8 are bits 8 to 13. Each of the two sends 0 while it is the other's turn.
  wire [DATA_WIDTH-1:0] word = SLAVE ? {d[7:2], 8'b0} : d;
  frontporch_serializer #(DATA_WIDTH, DDR, INIT_OQ && !SLAVE, SRVAL_OQ && !SLAVE) data (own, fast, slow, OCE, RST, word);
  if (DATA_WIDTH > 8 && !SLAVE) assign OQ = own | (fast ? SHIFTIN1 : SHIFTIN2);
  else assign OQ = own & !SLAVE;
  assign SHIFTOUT1 = own & fast & SLAVE, SHIFTOUT2 = own & !fast & SLAVE, OFB = OQ, TFB = TQ, TBYTEOUT = 0;

  if (DATA_RATE_TQ == "BUF") assign TQ = t[0];
  else if (DATA_RATE_TQ == "DDR" && TRISTATE_WIDTH == 4)
    frontporch_serializer #(4, 1, INIT_TQ, SRVAL_TQ) tristate (TQ, fast, slow, TCE, RST, t);
  else frontporch_flop #(INIT_TQ, SRVAL_TQ, 1) tristate (TQ, fast, TCE, RST, t[0]);
endmodule

module OSERDESE3 #(
    parameter integer DATA_WIDTH = 8,
    parameter [0:0] INIT = 0, IS_CLKDIV_INVERTED = 0, IS_CLK_INVERTED = 0, IS_RST_INVERTED = 0,
    parameter ODDR_MODE = "FALSE", OSERDES_D_BYPASS = "FALSE", OSERDES_T_BYPASS = "FALSE",
    parameter SIM_DEVICE = "ULTRASCALE", SIM_VERSION = 2.0
) (output OQ, T_OUT, input CLK, CLKDIV, input [7:0] D, input RST, T);
  wire fast, slow;
  wire reset = RST ^ IS_RST_INVERTED;
  if (DATA_WIDTH != 4 && DATA_WIDTH != 8) frontporch_refuse #("DATA_WIDTH must be 4 or 8") width ();
  if (ODDR_MODE != "FALSE") frontporch_refuse #("ODDR_MODE must be FALSE") ddr ();
  if (OSERDES_D_BYPASS != "FALSE") frontporch_refuse #("OSERDES_D_BYPASS must be FALSE") bypass ();
  frontporch_invert #(IS_CLK_INVERTED) fast_polarity (fast, CLK);
  frontporch_invert #(IS_CLKDIV_INVERTED) slow_polarity (slow, CLKDIV);
  wire [DATA_WIDTH-1:0] word = D;
  frontporch_serializer #(DATA_WIDTH, 1, INIT, INIT) data (OQ, fast, slow, 1'b1, reset, word);
  frontporch_pipeline #(1, OSERDES_T_BYPASS == "TRUE" ? 0 : 2, 1, INIT) tristate (T_OUT, slow, 1'b1, reset, T);
endmodule

// Here IOCE marks the words. Of a pair, the slave has the first four bits and the master has the pin.
module OSERDES2 #(
    parameter BYPASS_GCLK_FF = "FALSE", DATA_RATE_OQ = "DDR", DATA_RATE_OT = "DDR",
    parameter OUTPUT_MODE = "SINGLE_ENDED", SERDES_MODE = "NONE",
    parameter integer DATA_WIDTH = 2, TRAIN_PATTERN = 0
) (
    output OQ, SHIFTOUT1, SHIFTOUT2, SHIFTOUT3, SHIFTOUT4, TQ, input CLK0, CLK1, CLKDIV, D1, D2, D3, D4, IOCE,
    input tri1 OCE, input RST, SHIFTIN1, SHIFTIN2, SHIFTIN3, SHIFTIN4, T1, T2, T3, T4, TCE, TRAIN
);
  localparam SLAVE = SERDES_MODE == "SLAVE", WIDE = DATA_WIDTH > 4;
  localparam FROM_SLAVE = !SLAVE && (WIDE || OUTPUT_MODE == "DIFFERENTIAL");
  if (DATA_WIDTH < 1 || DATA_WIDTH > 8) frontporch_refuse #("DATA_WIDTH must be 1 to 8") width ();
  wire second_clock = DATA_RATE_OQ == "DDR" && CLK1;
  wire [3:0] d, t;
  frontporch_pipeline #(4, BYPASS_GCLK_FF != "TRUE", 1)
      data (d, CLKDIV, OCE, RST, {D4, D3, D2, D1}), tristate (t, CLKDIV, TCE, RST, {T4, T3, T2, T1});

  reg load = 0, q = 0, off = 0;
  reg [3:0] bits = 0, offs = 0;
  wire [3:0] next_bits = !load ? {SLAVE && WIDE && SHIFTIN1, bits[3:1]} : TRAIN ? TRAIN_PATTERN : d;
  wire [3:0] next_offs = !load ? {SLAVE && WIDE && SHIFTIN2, offs[3:1]} : t;
  wire next_off = FROM_SLAVE ? SHIFTIN4 : SHIFTOUT4;
  always @(posedge CLK0 or posedge second_clock or posedge RST)
    if (RST) {load, q, bits, offs, off} <= 1;
    else begin
      load <= IOCE;
      if (OCE) {bits, q} <= {next_bits, FROM_SLAVE ? SHIFTIN3 : next_bits[0] ^ (SLAVE && OUTPUT_MODE == "DIFFERENTIAL")};
      if (TCE) {offs, off} <= {next_offs, next_off};
    end
  assign SHIFTOUT1 = bits[0], SHIFTOUT2 = offs[0], SHIFTOUT3 = next_bits[0];
  assign SHIFTOUT4 = DATA_RATE_OT == "BUF" ? T1 : next_offs[0];
  assign OQ = q, TQ = DATA_RATE_OT == "BUF" ? next_off : off;
endmodule
