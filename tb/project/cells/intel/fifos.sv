// Intel's FIFOs. They always guard against overflow and underflow.

// Each side sees the other's pointer some of its own clocks late. Pointers count the narrower words.
module frontporch_fifo #(
    parameter IN = 8, OUT = IN, DEPTH = 16, SHOW_AHEAD = 0, WRITE_LAG = 0, READ_LAG = 0
) (
    input clear, restart, write_clock, write, input [IN-1:0] d, output full, output [31:0] held_for_writer,
    input read_clock, read, output [OUT-1:0] q, output empty, output [31:0] held_for_reader
);
  localparam UNIT = IN < OUT ? IN : OUT, IN_STEP = IN / UNIT, OUT_STEP = OUT / UNIT, BITS = $clog2(DEPTH * IN_STEP);
  reg [BITS:0] written = 0, taken = 0;
  wire [BITS:0] written_late, taken_late;
  wire [BITS:0] for_writer = written - taken_late, for_reader = written_late - taken;
  wire [OUT-1:0] word;
  wire writes = write && !full, reads = read && !empty;
  always @(posedge write_clock or posedge clear) if (clear || restart) written <= 0; else if (writes) written <= written + IN_STEP;
  always @(posedge read_clock or posedge clear) if (clear || restart) taken <= 0; else if (reads) taken <= taken + OUT_STEP;
  frontporch_fifo_lag #(BITS + 1, WRITE_LAG) to_reader (written_late, read_clock, clear, restart, written);
  frontporch_fifo_lag #(BITS + 1, READ_LAG) to_writer (taken_late, write_clock, clear, restart, taken);
  assign full = for_writer > (DEPTH - 1) * IN_STEP, empty = for_reader < OUT_STEP;
  assign held_for_writer = for_writer / IN_STEP, held_for_reader = for_reader / OUT_STEP;
  frontporch_ram #(
      .A_WIDTH(IN), .A_BITS(BITS - $clog2(IN_STEP)), .B_WIDTH(OUT), .B_BITS(BITS - $clog2(OUT_STEP)),
      .B_MODE(SHOW_AHEAD ? "ASYNC" : "OLD"), .ASYNC_RESET(1)
  ) ram (
      .clock_a(write_clock), .address_a(written[BITS-1:$clog2(IN_STEP)]), .write_a({IN{writes}}), .d_a(d),
      .clock_b(read_clock), .address_b(taken[BITS-1:$clog2(OUT_STEP)]), .read_b(reads), .reset_b(clear), .q_b(word));
  reg [OUT-1:0] last = 0;
  always @(posedge read_clock) if (!empty) last <= word;
  assign q = SHOW_AHEAD && empty ? last : word;
endmodule

module frontporch_fifo_lag #(parameter WIDTH = 1, STAGES = 0) (
    output [WIDTH-1:0] q, input clock, clear, restart, input [WIDTH-1:0] d
);
  reg restarted = 0;
  always @(posedge clock) restarted <= restart;
  frontporch_pipeline #(WIDTH, STAGES, 1) stages (q, clock, 1'b1, clear || restarted, d);
endmodule

module scfifo #(
    parameter lpm_width = 1, lpm_widthu = 1, lpm_numwords = 2, lpm_showahead = "OFF", add_ram_output_register = "OFF",
    parameter almost_full_value = 0, almost_empty_value = 0, allow_rwcycle_when_full = "OFF", enable_ecc = "FALSE",
    parameter underflow_checking = "ON", overflow_checking = "ON", use_eab = "ON", maximum_depth = 0, ram_block_type = "AUTO",
    parameter intended_device_family = "Stratix", lpm_type = "scfifo", lpm_hint = "USE_EAB=ON"
) (
    input [lpm_width-1:0] data, input clock, wrreq, rdreq, aclr, sclr, output [lpm_width-1:0] q, output [1:0] eccstatus,
    output [lpm_widthu-1:0] usedw, output full, empty, almost_full, almost_empty
);
  localparam AHEAD = lpm_showahead == "ON", LAG = use_eab == "OFF" ? 0 : 0 + AHEAD + (add_ram_output_register == "ON");
  if (allow_rwcycle_when_full != "OFF") frontporch_refuse #("allow_rwcycle_when_full must be OFF") when_full ();
  if (LAG && almost_empty_value) frontporch_note #("almost_empty may fall a few clocks early") early ();
  wire [31:0] held;
  frontporch_fifo #(lpm_width, lpm_width, lpm_numwords, AHEAD, LAG)
      fifo (aclr, sclr, clock, wrreq, data, full, held, clock, rdreq, q, empty, );
  assign usedw = held, almost_full = held >= almost_full_value, almost_empty = held < almost_empty_value, eccstatus = 0;
endmodule

`define FRONTPORCH_DCFIFO #( \
    parameter lpm_width = 1, lpm_widthu = 1, lpm_width_r = lpm_width, lpm_widthu_r = lpm_widthu, lpm_numwords = 2, \
    parameter lpm_showahead = "OFF", rdsync_delaypipe = 0, wrsync_delaypipe = 0, delay_rdusedw = 1, delay_wrusedw = 1, \
    parameter underflow_checking = "ON", overflow_checking = "ON", clocks_are_synchronized = "FALSE", use_eab = "ON", \
    parameter add_ram_output_register = "OFF", add_usedw_msb_bit = "OFF", read_aclr_synch = "OFF", write_aclr_synch = "OFF", \
    parameter enable_ecc = "FALSE", add_width = 1, maximum_depth = 0, ram_block_type = "AUTO", \
    parameter intended_device_family = "Stratix", lpm_hint = "USE_EAB=ON", lpm_type = "dcfifo" \
) ( \
    input [lpm_width-1:0] data, input rdclk, wrclk, aclr, rdreq, wrreq, output [1:0] eccstatus, \
    output rdfull, wrfull, rdempty, wrempty, output [lpm_widthu_r-1:0] rdusedw, output [lpm_widthu-1:0] wrusedw, \
    output [lpm_width_r-1:0] q \
); \
  wire [31:0] for_writer, for_reader; \
  frontporch_note #("the delays of its flags and counts are assumed, and may be a few clocks out") delays (); \
  frontporch_fifo #(lpm_width, lpm_width_r, lpm_numwords, lpm_showahead == "ON", \
      rdsync_delaypipe > 3 ? rdsync_delaypipe - 1 : 2, wrsync_delaypipe > 3 ? wrsync_delaypipe - 1 : 2) \
      fifo (aclr, 1'b0, wrclk, wrreq, data, wrfull, for_writer, rdclk, rdreq, q, rdempty, for_reader); \
  assign wrusedw = for_writer, wrempty = for_writer == 0, eccstatus = 0; \
  assign rdusedw = for_reader, rdfull = for_reader * lpm_width_r >= lpm_numwords * lpm_width;

module dcfifo `FRONTPORCH_DCFIFO endmodule
module dcfifo_mixed_widths `FRONTPORCH_DCFIFO endmodule
