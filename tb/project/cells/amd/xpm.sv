// AMD's parameterized macros for memories and for crossing clocks.

`define FRONTPORCH_XPM parameter MEMORY_SIZE = 2048, MEMORY_PRIMITIVE = "auto", MEMORY_INIT_FILE = "none", \
    MEMORY_INIT_PARAM = "", USE_MEM_INIT = 1, USE_MEM_INIT_MMI = 0, MEMORY_OPTIMIZATION = "true", ECC_MODE = "no_ecc", \
    ECC_TYPE = "none", ECC_BIT_RANGE = "7:0", WAKEUP_TIME = "disable_sleep", AUTO_SLEEP_TIME = 0, MESSAGE_CONTROL = 0, \
    CASCADE_HEIGHT = 0, SIM_ASSERT_CHK = 0, WRITE_PROTECT = 1, RAM_DECOMP = "auto", IGNORE_INIT_SYNTH = 0, \
    USE_EMBEDDED_CONSTRAINT = 0, CLOCKING_MODE = "common_clock", RST_MODE_A = "SYNC", RST_MODE_B = "SYNC"
`define FRONTPORCH_XPM_PASSED .MEMORY_SIZE(MEMORY_SIZE), .MEMORY_INIT_FILE(MEMORY_INIT_FILE), .ECC_MODE(ECC_MODE), \
    .MEMORY_INIT_PARAM(MEMORY_INIT_PARAM), .WAKEUP_TIME(WAKEUP_TIME), .CLOCKING_MODE(CLOCKING_MODE), \
    .RST_MODE_A(RST_MODE_A), .RST_MODE_B(RST_MODE_B)

module xpm_memory_tdpram #(
    `FRONTPORCH_XPM, ADDR_WIDTH_A = 6, WRITE_DATA_WIDTH_A = 32, BYTE_WRITE_WIDTH_A = 32, READ_DATA_WIDTH_A = 32,
    READ_LATENCY_A = 2, READ_RESET_VALUE_A = "0", WRITE_MODE_A = "no_change", ADDR_WIDTH_B = 6,
    WRITE_DATA_WIDTH_B = 32, BYTE_WRITE_WIDTH_B = 32, READ_DATA_WIDTH_B = 32, READ_LATENCY_B = 2,
    READ_RESET_VALUE_B = "0", WRITE_MODE_B = "no_change"
) (
    input sleep, input clka, rsta, ena, regcea, input [WRITE_DATA_WIDTH_A/BYTE_WRITE_WIDTH_A-1:0] wea,
    input [ADDR_WIDTH_A-1:0] addra, input [WRITE_DATA_WIDTH_A-1:0] dina, input injectsbiterra, injectdbiterra,
    output [READ_DATA_WIDTH_A-1:0] douta, output sbiterra, dbiterra, input clkb, rstb, enb, regceb,
    input [WRITE_DATA_WIDTH_B/BYTE_WRITE_WIDTH_B-1:0] web, input [ADDR_WIDTH_B-1:0] addrb,
    input [WRITE_DATA_WIDTH_B-1:0] dinb, input injectsbiterrb, injectdbiterrb, output [READ_DATA_WIDTH_B-1:0] doutb,
    output sbiterrb, dbiterrb
);
  localparam A = WRITE_DATA_WIDTH_A, B = WRITE_DATA_WIDTH_B;
  if (ECC_MODE != "no_ecc") frontporch_refuse #("ECC_MODE must be no_ecc") ecc ();
  if (WAKEUP_TIME != "disable_sleep" && WAKEUP_TIME != 0) frontporch_refuse #("WAKEUP_TIME must be disable_sleep") sleeps ();
  if (MEMORY_INIT_PARAM != "" && MEMORY_INIT_PARAM != "0")
    frontporch_refuse #("MEMORY_INIT_PARAM is not modelled; use MEMORY_INIT_FILE") contents ();
  if (READ_RESET_VALUE_A != "0" || READ_RESET_VALUE_B != "0") frontporch_refuse #("READ_RESET_VALUE must be 0") value ();
  if (RST_MODE_A != "SYNC" || RST_MODE_B != "SYNC") frontporch_refuse #("RST_MODE must be SYNC") resets ();
  if (READ_DATA_WIDTH_A != A || READ_DATA_WIDTH_B != B)
    frontporch_refuse #("a port's READ_DATA_WIDTH must be its WRITE_DATA_WIDTH") widths ();

  wire clock_b;
  if (CLOCKING_MODE == "independent_clock" || CLOCKING_MODE == 1) assign clock_b = clkb;
  else assign clock_b = clka;
  wire [A-1:0] write_a, latch_a;
  wire [B-1:0] write_b, latch_b;
  for (genvar n = 0; n < A; n++) assign write_a[n] = ena && wea[n/BYTE_WRITE_WIDTH_A];
  for (genvar n = 0; n < B; n++) assign write_b[n] = enb && web[n/BYTE_WRITE_WIDTH_B];
  frontporch_ram #(
      .A_WIDTH(A), .A_BITS(ADDR_WIDTH_A), .B_WIDTH(B), .B_BITS(ADDR_WIDTH_B), .DEPTH(MEMORY_SIZE / A),
      .A_MODE(READ_LATENCY_A == 0 ? "ASYNC" : WRITE_MODE_A == "write_first" ? "NEW" : WRITE_MODE_A == "no_change" ? "HOLD" : "OLD"),
      .B_MODE(READ_LATENCY_B == 0 ? "ASYNC" : WRITE_MODE_B == "write_first" ? "NEW" : WRITE_MODE_B == "no_change" ? "HOLD" : "OLD"),
      .FILE(MEMORY_INIT_FILE == "none" ? "" : MEMORY_INIT_FILE), .FILE_WIDTH(A < B ? A : B)
  ) ram (
      clka, ena, rsta && READ_LATENCY_A == 1, addra, write_a, dina, latch_a,
      clock_b, enb, rstb && READ_LATENCY_B == 1, addrb, write_b, dinb, latch_b
  );
  frontporch_ram_output #(A, READ_LATENCY_A - 1) out_a (douta, clka, 1'b1, regcea, rsta, latch_a);
  frontporch_ram_output #(B, READ_LATENCY_B - 1) out_b (doutb, clock_b, 1'b1, regceb, rstb, latch_b);
  assign {sbiterra, dbiterra, sbiterrb, dbiterrb} = 0;
endmodule

module xpm_memory_spram #(
    `FRONTPORCH_XPM, ADDR_WIDTH_A = 6, WRITE_DATA_WIDTH_A = 32, BYTE_WRITE_WIDTH_A = 32, READ_DATA_WIDTH_A = 32,
    READ_LATENCY_A = 2, READ_RESET_VALUE_A = "0", WRITE_MODE_A = "read_first"
) (
    input sleep, input clka, rsta, ena, regcea, input [WRITE_DATA_WIDTH_A/BYTE_WRITE_WIDTH_A-1:0] wea,
    input [ADDR_WIDTH_A-1:0] addra, input [WRITE_DATA_WIDTH_A-1:0] dina, input injectsbiterra, injectdbiterra,
    output [READ_DATA_WIDTH_A-1:0] douta, output sbiterra, dbiterra
);
  xpm_memory_tdpram #(
    `FRONTPORCH_XPM_PASSED, .ADDR_WIDTH_A(ADDR_WIDTH_A), .WRITE_DATA_WIDTH_A(WRITE_DATA_WIDTH_A),
    .BYTE_WRITE_WIDTH_A(BYTE_WRITE_WIDTH_A), .READ_DATA_WIDTH_A(READ_DATA_WIDTH_A), .READ_LATENCY_A(READ_LATENCY_A),
    .READ_RESET_VALUE_A(READ_RESET_VALUE_A), .WRITE_MODE_A(WRITE_MODE_A), .ADDR_WIDTH_B(ADDR_WIDTH_A),
    .WRITE_DATA_WIDTH_B(WRITE_DATA_WIDTH_A), .BYTE_WRITE_WIDTH_B(BYTE_WRITE_WIDTH_A),
    .READ_DATA_WIDTH_B(READ_DATA_WIDTH_A)
  ) ram (
    .clka(clka), .rsta(rsta), .ena(ena), .regcea(regcea), .wea(wea), .addra(addra), .dina(dina), .douta(douta),
    .sbiterra(sbiterra), .dbiterra(dbiterra)
  );
endmodule

module xpm_memory_sprom #(
    `FRONTPORCH_XPM, ADDR_WIDTH_A = 6, READ_DATA_WIDTH_A = 32, READ_LATENCY_A = 2, READ_RESET_VALUE_A = "0"
) (
    input sleep, input clka, rsta, ena, regcea, input [ADDR_WIDTH_A-1:0] addra,
    input injectsbiterra, injectdbiterra, output [READ_DATA_WIDTH_A-1:0] douta, output sbiterra, dbiterra
);
  xpm_memory_tdpram #(
    `FRONTPORCH_XPM_PASSED, .ADDR_WIDTH_A(ADDR_WIDTH_A), .WRITE_DATA_WIDTH_A(READ_DATA_WIDTH_A),
    .BYTE_WRITE_WIDTH_A(READ_DATA_WIDTH_A), .READ_DATA_WIDTH_A(READ_DATA_WIDTH_A), .READ_LATENCY_A(READ_LATENCY_A),
    .READ_RESET_VALUE_A(READ_RESET_VALUE_A), .ADDR_WIDTH_B(ADDR_WIDTH_A), .WRITE_DATA_WIDTH_B(READ_DATA_WIDTH_A),
    .BYTE_WRITE_WIDTH_B(READ_DATA_WIDTH_A), .READ_DATA_WIDTH_B(READ_DATA_WIDTH_A)
  ) ram (
    .clka(clka), .rsta(rsta), .ena(ena), .regcea(regcea), .addra(addra), .douta(douta), .sbiterra(sbiterra),
    .dbiterra(dbiterra)
  );
endmodule

module xpm_memory_sdpram #(
    `FRONTPORCH_XPM, ADDR_WIDTH_A = 6, WRITE_DATA_WIDTH_A = 32, BYTE_WRITE_WIDTH_A = 32, ADDR_WIDTH_B = 6,
    READ_DATA_WIDTH_B = 32, READ_LATENCY_B = 2, READ_RESET_VALUE_B = "0", WRITE_MODE_B = "no_change"
) (
    input sleep, input clka, ena, input [WRITE_DATA_WIDTH_A/BYTE_WRITE_WIDTH_A-1:0] wea,
    input [ADDR_WIDTH_A-1:0] addra, input [WRITE_DATA_WIDTH_A-1:0] dina, input injectsbiterra, injectdbiterra,
    input clkb, rstb, enb, regceb, input [ADDR_WIDTH_B-1:0] addrb, output [READ_DATA_WIDTH_B-1:0] doutb,
    output sbiterrb, dbiterrb
);
  if (WRITE_MODE_B == "write_first" && READ_LATENCY_B > 0 && MEMORY_PRIMITIVE == "ultra")
    frontporch_refuse #("WRITE_MODE_B of an UltraRAM must be read_first") mode ();
  xpm_memory_tdpram #(
    `FRONTPORCH_XPM_PASSED, .ADDR_WIDTH_A(ADDR_WIDTH_A), .WRITE_DATA_WIDTH_A(WRITE_DATA_WIDTH_A),
    .BYTE_WRITE_WIDTH_A(BYTE_WRITE_WIDTH_A), .READ_DATA_WIDTH_A(WRITE_DATA_WIDTH_A), .ADDR_WIDTH_B(ADDR_WIDTH_B),
    .WRITE_DATA_WIDTH_B(READ_DATA_WIDTH_B), .BYTE_WRITE_WIDTH_B(READ_DATA_WIDTH_B),
    .READ_DATA_WIDTH_B(READ_DATA_WIDTH_B), .READ_LATENCY_B(READ_LATENCY_B), .READ_RESET_VALUE_B(READ_RESET_VALUE_B),
    .WRITE_MODE_B(WRITE_MODE_B)
  ) ram (
    .clka(clka), .ena(ena), .wea(wea), .addra(addra), .dina(dina), .clkb(clkb), .rstb(rstb), .enb(enb),
    .regceb(regceb), .addrb(addrb), .doutb(doutb), .sbiterrb(sbiterrb), .dbiterrb(dbiterrb)
  );
endmodule

module xpm_memory_dprom #(
    `FRONTPORCH_XPM, ADDR_WIDTH_A = 6, READ_DATA_WIDTH_A = 32, READ_LATENCY_A = 2, READ_RESET_VALUE_A = "0",
    ADDR_WIDTH_B = 6, READ_DATA_WIDTH_B = 32, READ_LATENCY_B = 2, READ_RESET_VALUE_B = "0"
) (
    input sleep, input clka, rsta, ena, regcea, input [ADDR_WIDTH_A-1:0] addra,
    input injectsbiterra, injectdbiterra, output [READ_DATA_WIDTH_A-1:0] douta, output sbiterra, dbiterra,
    input clkb, rstb, enb, regceb, input [ADDR_WIDTH_B-1:0] addrb, input injectsbiterrb, injectdbiterrb,
    output [READ_DATA_WIDTH_B-1:0] doutb, output sbiterrb, dbiterrb
);
  xpm_memory_tdpram #(
    `FRONTPORCH_XPM_PASSED, .ADDR_WIDTH_A(ADDR_WIDTH_A), .WRITE_DATA_WIDTH_A(READ_DATA_WIDTH_A),
    .BYTE_WRITE_WIDTH_A(READ_DATA_WIDTH_A), .READ_DATA_WIDTH_A(READ_DATA_WIDTH_A), .READ_LATENCY_A(READ_LATENCY_A),
    .READ_RESET_VALUE_A(READ_RESET_VALUE_A), .ADDR_WIDTH_B(ADDR_WIDTH_B), .WRITE_DATA_WIDTH_B(READ_DATA_WIDTH_B),
    .BYTE_WRITE_WIDTH_B(READ_DATA_WIDTH_B), .READ_DATA_WIDTH_B(READ_DATA_WIDTH_B), .READ_LATENCY_B(READ_LATENCY_B),
    .READ_RESET_VALUE_B(READ_RESET_VALUE_B)
  ) ram (
    .clka(clka), .rsta(rsta), .ena(ena), .regcea(regcea), .addra(addra), .douta(douta), .sbiterra(sbiterra),
    .dbiterra(dbiterra), .clkb(clkb), .rstb(rstb), .enb(enb), .regceb(regceb), .addrb(addrb), .doutb(doutb),
    .sbiterrb(sbiterrb), .dbiterrb(dbiterrb)
  );
endmodule

module xpm_memory_dpdistram #(
    `FRONTPORCH_XPM, ADDR_WIDTH_A = 6, WRITE_DATA_WIDTH_A = 32, BYTE_WRITE_WIDTH_A = 32, READ_DATA_WIDTH_A = 32,
    READ_LATENCY_A = 2, READ_RESET_VALUE_A = "0", ADDR_WIDTH_B = 6, READ_DATA_WIDTH_B = 32, READ_LATENCY_B = 2,
    READ_RESET_VALUE_B = "0"
) (
    input sleep, input clka, rsta, ena, regcea, input [WRITE_DATA_WIDTH_A/BYTE_WRITE_WIDTH_A-1:0] wea,
    input [ADDR_WIDTH_A-1:0] addra, input [WRITE_DATA_WIDTH_A-1:0] dina, input injectsbiterra, injectdbiterra,
    output [READ_DATA_WIDTH_A-1:0] douta, output sbiterra, dbiterra, input clkb, rstb, enb, regceb,
    input [ADDR_WIDTH_B-1:0] addrb, output [READ_DATA_WIDTH_B-1:0] doutb, output sbiterrb, dbiterrb
);
  xpm_memory_tdpram #(
    `FRONTPORCH_XPM_PASSED, .ADDR_WIDTH_A(ADDR_WIDTH_A), .WRITE_DATA_WIDTH_A(WRITE_DATA_WIDTH_A),
    .BYTE_WRITE_WIDTH_A(BYTE_WRITE_WIDTH_A), .READ_DATA_WIDTH_A(READ_DATA_WIDTH_A), .READ_LATENCY_A(READ_LATENCY_A),
    .READ_RESET_VALUE_A(READ_RESET_VALUE_A), .WRITE_MODE_A("read_first"), .ADDR_WIDTH_B(ADDR_WIDTH_B),
    .WRITE_DATA_WIDTH_B(READ_DATA_WIDTH_B), .BYTE_WRITE_WIDTH_B(READ_DATA_WIDTH_B),
    .READ_DATA_WIDTH_B(READ_DATA_WIDTH_B), .READ_LATENCY_B(READ_LATENCY_B), .READ_RESET_VALUE_B(READ_RESET_VALUE_B)
  ) ram (
    .clka(clka), .rsta(rsta), .ena(ena), .regcea(regcea), .wea(wea), .addra(addra), .dina(dina), .douta(douta),
    .sbiterra(sbiterra), .dbiterra(dbiterra), .clkb(clkb), .rstb(rstb), .enb(enb), .regceb(regceb), .addrb(addrb),
    .doutb(doutb), .sbiterrb(sbiterrb), .dbiterrb(dbiterrb)
  );
endmodule

module xpm_cdc_array_single #(parameter DEST_SYNC_FF = 4, INIT_SYNC_FF = 0, SIM_ASSERT_CHK = 0, SRC_INPUT_REG = 1, WIDTH = 2) (
    input src_clk, input [WIDTH-1:0] src_in, input dest_clk, output [WIDTH-1:0] dest_out
);
  wire [WIDTH-1:0] sent;
  frontporch_pipeline #(WIDTH, SRC_INPUT_REG) source (sent, src_clk, 1'b1, 1'b0, src_in);
  frontporch_pipeline #(WIDTH, DEST_SYNC_FF) destination (dest_out, dest_clk, 1'b1, 1'b0, sent);
endmodule

module xpm_cdc_single #(parameter DEST_SYNC_FF = 4, INIT_SYNC_FF = 0, SIM_ASSERT_CHK = 0, SRC_INPUT_REG = 1) (
    input src_clk, src_in, dest_clk, output dest_out
);
  xpm_cdc_array_single #(DEST_SYNC_FF, 0, 0, SRC_INPUT_REG, 1) array (src_clk, src_in, dest_clk, dest_out);
endmodule

// With no metastability, the Gray code changes nothing.
module xpm_cdc_gray #(
    parameter DEST_SYNC_FF = 4, INIT_SYNC_FF = 0, REG_OUTPUT = 0, SIM_ASSERT_CHK = 0, SIM_LOSSLESS_GRAY_CHK = 0, WIDTH = 2
) (input src_clk, input [WIDTH-1:0] src_in_bin, input dest_clk, output [WIDTH-1:0] dest_out_bin);
  xpm_cdc_array_single #(DEST_SYNC_FF + REG_OUTPUT, 0, 0, 1, WIDTH) array (src_clk, src_in_bin, dest_clk, dest_out_bin);
endmodule

module xpm_cdc_sync_rst #(parameter DEST_SYNC_FF = 4, INIT = 1, INIT_SYNC_FF = 0, SIM_ASSERT_CHK = 0) (
    input src_rst, dest_clk, output dest_rst
);
  frontporch_pipeline #(1, DEST_SYNC_FF, 0, INIT) stages (dest_rst, dest_clk, 1'b1, 1'b0, src_rst);
endmodule

module xpm_cdc_async_rst #(parameter DEST_SYNC_FF = 4, INIT_SYNC_FF = 0, RST_ACTIVE_HIGH = 0) (
    input src_arst, dest_clk, output dest_arst
);
  localparam [0:0] ACTIVE = RST_ACTIVE_HIGH;
  wire reset;
  frontporch_invert #(!ACTIVE) polarity (reset, src_arst);
  frontporch_pipeline #(1, DEST_SYNC_FF, 1, !ACTIVE, ACTIVE) stages (dest_arst, dest_clk, 1'b1, reset, !ACTIVE);
endmodule
