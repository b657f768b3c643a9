// Gowin's block RAM. The X9 forms have nine bits to a byte.

`define FRONTPORCH_GOWIN_INIT_PARAMETERS INIT_RAM_00 = 0, INIT_RAM_01 = 0, INIT_RAM_02 = 0, INIT_RAM_03 = 0, INIT_RAM_04 = 0, \
    INIT_RAM_05 = 0, INIT_RAM_06 = 0, INIT_RAM_07 = 0, INIT_RAM_08 = 0, INIT_RAM_09 = 0, INIT_RAM_0A = 0, INIT_RAM_0B = 0, \
    INIT_RAM_0C = 0, INIT_RAM_0D = 0, INIT_RAM_0E = 0, INIT_RAM_0F = 0, INIT_RAM_10 = 0, INIT_RAM_11 = 0, INIT_RAM_12 = 0, \
    INIT_RAM_13 = 0, INIT_RAM_14 = 0, INIT_RAM_15 = 0, INIT_RAM_16 = 0, INIT_RAM_17 = 0, INIT_RAM_18 = 0, INIT_RAM_19 = 0, \
    INIT_RAM_1A = 0, INIT_RAM_1B = 0, INIT_RAM_1C = 0, INIT_RAM_1D = 0, INIT_RAM_1E = 0, INIT_RAM_1F = 0, INIT_RAM_20 = 0, \
    INIT_RAM_21 = 0, INIT_RAM_22 = 0, INIT_RAM_23 = 0, INIT_RAM_24 = 0, INIT_RAM_25 = 0, INIT_RAM_26 = 0, INIT_RAM_27 = 0, \
    INIT_RAM_28 = 0, INIT_RAM_29 = 0, INIT_RAM_2A = 0, INIT_RAM_2B = 0, INIT_RAM_2C = 0, INIT_RAM_2D = 0, INIT_RAM_2E = 0, \
    INIT_RAM_2F = 0, INIT_RAM_30 = 0, INIT_RAM_31 = 0, INIT_RAM_32 = 0, INIT_RAM_33 = 0, INIT_RAM_34 = 0, INIT_RAM_35 = 0, \
    INIT_RAM_36 = 0, INIT_RAM_37 = 0, INIT_RAM_38 = 0, INIT_RAM_39 = 0, INIT_RAM_3A = 0, INIT_RAM_3B = 0, INIT_RAM_3C = 0, \
    INIT_RAM_3D = 0, INIT_RAM_3E = 0, INIT_RAM_3F = 0
`define FRONTPORCH_GOWIN_INIT {INIT_RAM_3F, INIT_RAM_3E, INIT_RAM_3D, INIT_RAM_3C, INIT_RAM_3B, INIT_RAM_3A, \
    INIT_RAM_39, INIT_RAM_38, INIT_RAM_37, INIT_RAM_36, INIT_RAM_35, INIT_RAM_34, INIT_RAM_33, INIT_RAM_32, \
    INIT_RAM_31, INIT_RAM_30, INIT_RAM_2F, INIT_RAM_2E, INIT_RAM_2D, INIT_RAM_2C, INIT_RAM_2B, INIT_RAM_2A, \
    INIT_RAM_29, INIT_RAM_28, INIT_RAM_27, INIT_RAM_26, INIT_RAM_25, INIT_RAM_24, INIT_RAM_23, INIT_RAM_22, \
    INIT_RAM_21, INIT_RAM_20, INIT_RAM_1F, INIT_RAM_1E, INIT_RAM_1D, INIT_RAM_1C, INIT_RAM_1B, INIT_RAM_1A, \
    INIT_RAM_19, INIT_RAM_18, INIT_RAM_17, INIT_RAM_16, INIT_RAM_15, INIT_RAM_14, INIT_RAM_13, INIT_RAM_12, \
    INIT_RAM_11, INIT_RAM_10, INIT_RAM_0F, INIT_RAM_0E, INIT_RAM_0D, INIT_RAM_0C, INIT_RAM_0B, INIT_RAM_0A, \
    INIT_RAM_09, INIT_RAM_08, INIT_RAM_07, INIT_RAM_06, INIT_RAM_05, INIT_RAM_04, INIT_RAM_03, INIT_RAM_02, \
    INIT_RAM_01, INIT_RAM_00}

module pROM #(
    parameter READ_MODE = 0, BIT_WIDTH = 32,
    parameter RESET_MODE = "SYNC", parameter [255:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [31:0] DO, input [13:0] AD, input CLK, CE, OCE, RESET
);
  frontporch_block_ram #(8, BIT_WIDTH, BIT_WIDTH, READ_MODE, 0, 0, 0, RESET_MODE, `FRONTPORCH_GOWIN_INIT) ram (
      .clock_a(CLK), .enable_a(CE), .out_enable_a(OCE), .reset_a(RESET), .address_a(AD), .q_a(DO));
endmodule

module rROM #(
    parameter READ_MODE = 0, BIT_WIDTH = 32, BLK_SEL = 0,
    parameter RESET_MODE = "SYNC", parameter [255:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [31:0] DO, input [2:0] BLKSEL, input [13:0] AD, input CLK, CE, OCE, RESET
);
  frontporch_block_ram #(8, BIT_WIDTH, BIT_WIDTH, READ_MODE, 0, 0, 0, RESET_MODE, `FRONTPORCH_GOWIN_INIT) ram (
      .clock_a(CLK), .enable_a(CE && BLKSEL == BLK_SEL), .out_enable_a(OCE), .reset_a(RESET), .address_a(AD), .q_a(DO));
endmodule

module SP #(
    parameter READ_MODE = 0, WRITE_MODE = 0, BIT_WIDTH = 32, BLK_SEL = 0,
    parameter RESET_MODE = "SYNC", parameter [255:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [31:0] DO, input [31:0] DI, input [2:0] BLKSEL, input [13:0] AD, input WRE, CLK, CE, OCE, RESET
);
  frontporch_block_ram #(8, BIT_WIDTH, BIT_WIDTH, READ_MODE, 0, WRITE_MODE, 0, RESET_MODE, `FRONTPORCH_GOWIN_INIT) ram (
      .clock_a(CLK), .enable_a(CE && BLKSEL == BLK_SEL), .out_enable_a(OCE), .reset_a(RESET), .address_a(AD), .q_a(DO),
      .write_a(WRE), .d_a(DI));
endmodule

module SDPB #(
    parameter READ_MODE = 0, BIT_WIDTH_0 = 32, BIT_WIDTH_1 = 32, BLK_SEL_0 = 0, BLK_SEL_1 = 0,
    parameter RESET_MODE = "SYNC", parameter [255:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [31:0] DO, input [31:0] DI, input [2:0] BLKSELA, BLKSELB, input [13:0] ADA, ADB,
    input CLKA, CLKB, CEA, CEB, OCE, RESETA, RESETB, RESET
);
  frontporch_block_ram #(8, BIT_WIDTH_0, BIT_WIDTH_1, 0, READ_MODE, 0, 0, RESET_MODE, `FRONTPORCH_GOWIN_INIT) ram (
      .clock_a(CLKA), .enable_a(CEA && BLKSELA == BLK_SEL_0), .write_a(1'b1), .address_a(ADA), .d_a(DI),
      .clock_b(CLKB), .enable_b(CEB && BLKSELB == BLK_SEL_1), .out_enable_b(OCE), .reset_b(RESETB | RESET),
      .address_b(ADB), .q_b(DO));
endmodule

module DPB #(
    parameter READ_MODE0 = 0, READ_MODE1 = 0, WRITE_MODE0 = 0, WRITE_MODE1 = 0,
    parameter BIT_WIDTH_0 = 16, BIT_WIDTH_1 = 16, BLK_SEL_0 = 0, BLK_SEL_1 = 0,
    parameter RESET_MODE = "SYNC", parameter [255:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [15:0] DOA, DOB, input [15:0] DIA, DIB, input [2:0] BLKSELA, BLKSELB, input [13:0] ADA, ADB,
    input WREA, WREB, CLKA, CLKB, CEA, CEB, OCEA, OCEB, RESETA, RESETB
);
  frontporch_block_ram #(8, BIT_WIDTH_0, BIT_WIDTH_1, READ_MODE0, READ_MODE1, WRITE_MODE0, WRITE_MODE1, RESET_MODE, `FRONTPORCH_GOWIN_INIT, 16) ram (
      CLKA, CEA && BLKSELA == BLK_SEL_0, OCEA, RESETA, WREA, ADA, DIA, DOA,
      CLKB, CEB && BLKSELB == BLK_SEL_1, OCEB, RESETB, WREB, ADB, DIB, DOB);
endmodule

module pROMX9 #(
    parameter READ_MODE = 0, BIT_WIDTH = 36,
    parameter RESET_MODE = "SYNC", parameter [287:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [35:0] DO, input [13:0] AD, input CLK, CE, OCE, RESET
);
  frontporch_block_ram #(9, BIT_WIDTH, BIT_WIDTH, READ_MODE, 0, 0, 0, RESET_MODE, `FRONTPORCH_GOWIN_INIT) ram (
      .clock_a(CLK), .enable_a(CE), .out_enable_a(OCE), .reset_a(RESET), .address_a(AD), .q_a(DO));
endmodule

module rROMX9 #(
    parameter READ_MODE = 0, BIT_WIDTH = 36, BLK_SEL = 0,
    parameter RESET_MODE = "SYNC", parameter [287:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [35:0] DO, input [2:0] BLKSEL, input [13:0] AD, input CLK, CE, OCE, RESET
);
  frontporch_block_ram #(9, BIT_WIDTH, BIT_WIDTH, READ_MODE, 0, 0, 0, RESET_MODE, `FRONTPORCH_GOWIN_INIT) ram (
      .clock_a(CLK), .enable_a(CE && BLKSEL == BLK_SEL), .out_enable_a(OCE), .reset_a(RESET), .address_a(AD), .q_a(DO));
endmodule

module SPX9 #(
    parameter READ_MODE = 0, WRITE_MODE = 0, BIT_WIDTH = 36, BLK_SEL = 0,
    parameter RESET_MODE = "SYNC", parameter [287:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [35:0] DO, input [35:0] DI, input [2:0] BLKSEL, input [13:0] AD, input WRE, CLK, CE, OCE, RESET
);
  frontporch_block_ram #(9, BIT_WIDTH, BIT_WIDTH, READ_MODE, 0, WRITE_MODE, 0, RESET_MODE, `FRONTPORCH_GOWIN_INIT) ram (
      .clock_a(CLK), .enable_a(CE && BLKSEL == BLK_SEL), .out_enable_a(OCE), .reset_a(RESET), .address_a(AD), .q_a(DO),
      .write_a(WRE), .d_a(DI));
endmodule

module SDPX9B #(
    parameter READ_MODE = 0, BIT_WIDTH_0 = 36, BIT_WIDTH_1 = 36, BLK_SEL_0 = 0, BLK_SEL_1 = 0,
    parameter RESET_MODE = "SYNC", parameter [287:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [35:0] DO, input [35:0] DI, input [2:0] BLKSELA, BLKSELB, input [13:0] ADA, ADB,
    input CLKA, CLKB, CEA, CEB, OCE, RESETA, RESETB, RESET
);
  frontporch_block_ram #(9, BIT_WIDTH_0, BIT_WIDTH_1, 0, READ_MODE, 0, 0, RESET_MODE, `FRONTPORCH_GOWIN_INIT) ram (
      .clock_a(CLKA), .enable_a(CEA && BLKSELA == BLK_SEL_0), .write_a(1'b1), .address_a(ADA), .d_a(DI),
      .clock_b(CLKB), .enable_b(CEB && BLKSELB == BLK_SEL_1), .out_enable_b(OCE), .reset_b(RESETB | RESET),
      .address_b(ADB), .q_b(DO));
endmodule

module DPX9B #(
    parameter READ_MODE0 = 0, READ_MODE1 = 0, WRITE_MODE0 = 0, WRITE_MODE1 = 0,
    parameter BIT_WIDTH_0 = 18, BIT_WIDTH_1 = 18, BLK_SEL_0 = 0, BLK_SEL_1 = 0,
    parameter RESET_MODE = "SYNC", parameter [287:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [17:0] DOA, DOB, input [17:0] DIA, DIB, input [2:0] BLKSELA, BLKSELB, input [13:0] ADA, ADB,
    input WREA, WREB, CLKA, CLKB, CEA, CEB, OCEA, OCEB, RESETA, RESETB
);
  frontporch_block_ram #(9, BIT_WIDTH_0, BIT_WIDTH_1, READ_MODE0, READ_MODE1, WRITE_MODE0, WRITE_MODE1, RESET_MODE, `FRONTPORCH_GOWIN_INIT, 18) ram (
      CLKA, CEA && BLKSELA == BLK_SEL_0, OCEA, RESETA, WREA, ADA, DIA, DOA,
      CLKB, CEB && BLKSELB == BLK_SEL_1, OCEB, RESETB, WREB, ADB, DIB, DOB);
endmodule

// The form of older tools, with one block select for both ports.
module DP #(
    parameter READ_MODE0 = 0, READ_MODE1 = 0, WRITE_MODE0 = 0, WRITE_MODE1 = 0,
    parameter BIT_WIDTH_0 = 16, BIT_WIDTH_1 = 16, BLK_SEL = 0,
    parameter RESET_MODE = "SYNC", parameter [255:0] `FRONTPORCH_GOWIN_INIT_PARAMETERS
) (
    output [15:0] DOA, DOB, input [15:0] DIA, DIB, input [2:0] BLKSEL, input [13:0] ADA, ADB,
    input WREA, WREB, CLKA, CLKB, CEA, CEB, OCEA, OCEB, RESETA, RESETB
);
  frontporch_block_ram #(8, BIT_WIDTH_0, BIT_WIDTH_1, READ_MODE0, READ_MODE1, WRITE_MODE0, WRITE_MODE1, RESET_MODE, `FRONTPORCH_GOWIN_INIT, 16) ram (
      CLKA, CEA && BLKSEL == BLK_SEL, OCEA, RESETA, WREA, ADA, DIA, DOA,
      CLKB, CEB && BLKSEL == BLK_SEL, OCEB, RESETB, WREB, ADB, DIB, DOB);
endmodule
