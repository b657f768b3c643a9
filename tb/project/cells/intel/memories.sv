// Intel's memories.

module altsyncram #(
    parameter operation_mode = "BIDIR_DUAL_PORT", init_file = "UNUSED", init_file_layout = "UNUSED",
    parameter width_a = 1, widthad_a = 1, numwords_a = 0, width_byteena_a = 1, byte_size = 0,
    parameter width_b = 1, widthad_b = 1, numwords_b = 0, width_byteena_b = 1,
    parameter outdata_reg_a = "UNREGISTERED", outdata_reg_b = "UNREGISTERED", outdata_aclr_a = "NONE", outdata_aclr_b = "NONE",
    parameter address_reg_b = "CLOCK1", rdcontrol_reg_b = "CLOCK1", indata_reg_b = "CLOCK1",
    parameter wrcontrol_wraddress_reg_b = "CLOCK1", byteena_reg_b = "CLOCK1",
    parameter address_aclr_a = "NONE", indata_aclr_a = "NONE", wrcontrol_aclr_a = "NONE", byteena_aclr_a = "NONE",
    parameter address_aclr_b = "NONE", indata_aclr_b = "NONE", wrcontrol_aclr_b = "NONE", byteena_aclr_b = "NONE",
    parameter rdcontrol_aclr_b = "NONE",
    parameter clock_enable_input_a = "NORMAL", clock_enable_output_a = "NORMAL", clock_enable_core_a = "USE_INPUT_CLKEN",
    parameter clock_enable_input_b = "NORMAL", clock_enable_output_b = "NORMAL", clock_enable_core_b = "USE_INPUT_CLKEN",
    parameter read_during_write_mode_port_a = "NEW_DATA_NO_NBE_READ", read_during_write_mode_port_b = "NEW_DATA_NO_NBE_READ",
    parameter read_during_write_mode_mixed_ports = "DONT_CARE",
    parameter enable_ecc = "FALSE", width_eccstatus = 3, ecc_pipeline_stage_enabled = "FALSE",
    parameter ram_block_type = "AUTO", maximum_depth = 0, intended_device_family = "Stratix", implement_in_les = "OFF",
    parameter power_up_uninitialized = "FALSE", stratixiv_m144k_allow_dual_clocks = "ON",
    parameter lpm_hint = "UNUSED", lpm_type = "altsyncram"
) (
    input wren_a, wren_b, input tri1 rden_a, rden_b, input [width_a-1:0] data_a, input [width_b-1:0] data_b,
    input [widthad_a-1:0] address_a, input [widthad_b-1:0] address_b,
    input tri1 clock0, clock1, clocken0, clocken1, clocken2, clocken3, input aclr0, aclr1,
    input tri1 [width_byteena_a-1:0] byteena_a, input tri1 [width_byteena_b-1:0] byteena_b,
    input addressstall_a, addressstall_b,
    output [width_a-1:0] q_a, output [width_b-1:0] q_b, output [width_eccstatus-1:0] eccstatus
);
  localparam B_WRITES = operation_mode == "BIDIR_DUAL_PORT", HAS_B = B_WRITES || operation_mode == "DUAL_PORT";
  localparam A_WRITES = operation_mode != "ROM", B_WIDTH = HAS_B ? width_b : width_a, B_BITS = HAS_B ? widthad_b : widthad_a;
  if (!HAS_B && A_WRITES && operation_mode != "SINGLE_PORT")
    frontporch_refuse #("operation_mode must be ROM, SINGLE_PORT, DUAL_PORT or BIDIR_DUAL_PORT") mode ();
  if (enable_ecc != "FALSE") frontporch_refuse #("enable_ecc must be FALSE") ecc ();
  if (HAS_B && read_during_write_mode_mixed_ports == "NEW_DATA")
    frontporch_refuse #("read_during_write_mode_mixed_ports must be OLD_DATA or DONT_CARE") mixed ();
  if (HAS_B && address_reg_b != "CLOCK0" && address_reg_b != "CLOCK1")
    frontporch_refuse #("address_reg_b must be CLOCK0 or CLOCK1") address ();
  if (clock_enable_core_a != "USE_INPUT_CLKEN" && clock_enable_core_a != clock_enable_input_a ||
      clock_enable_core_b != "USE_INPUT_CLKEN" && clock_enable_core_b != clock_enable_input_b)
    frontporch_refuse #("clock_enable_core_a and clock_enable_core_b must be USE_INPUT_CLKEN") core ();
  `define FRONTPORCH_CLEARS(name) (name == "CLEAR0" || name == "CLEAR1")
  if (`FRONTPORCH_CLEARS(indata_aclr_a) || `FRONTPORCH_CLEARS(wrcontrol_aclr_a) || `FRONTPORCH_CLEARS(byteena_aclr_a) ||
      `FRONTPORCH_CLEARS(indata_aclr_b) || `FRONTPORCH_CLEARS(wrcontrol_aclr_b) || `FRONTPORCH_CLEARS(byteena_aclr_b) ||
      `FRONTPORCH_CLEARS(rdcontrol_aclr_b))
    frontporch_refuse #("indata_aclr, wrcontrol_aclr, rdcontrol_aclr and byteena_aclr must be NONE") clears ();

  wire clock_a, clock_b, read_a, read_b, clear_a, clear_b;
  wire [widthad_a-1:0] at_a;
  wire [B_BITS-1:0] at_b;
  wire [width_a-1:0] write_a, latch_a, out_a;
  wire [B_WIDTH-1:0] write_b, latch_b, out_b;
  wire [B_WIDTH-1:0] d_b = data_b;
  wire [B_BITS-1:0] given_b = address_b;
  frontporch_altsyncram_port #(
      width_a, widthad_a, width_byteena_a, "CLOCK0", clock_enable_input_a, address_aclr_a,
      outdata_reg_a, clock_enable_output_a, outdata_aclr_a
  ) a (
      clock0, clock1, {clocken3, clocken2, clocken1, clocken0}, aclr0, aclr1, A_WRITES && wren_a, rden_a, addressstall_a,
      byteena_a, address_a, latch_a, clock_a, read_a, clear_a, at_a, write_a, out_a
  );
  frontporch_altsyncram_port #(
      B_WIDTH, B_BITS, width_byteena_b, HAS_B ? address_reg_b : "CLOCK0", clock_enable_input_b, address_aclr_b,
      outdata_reg_b, clock_enable_output_b, outdata_aclr_b
  ) b (
      clock0, clock1, {clocken3, clocken2, clocken1, clocken0}, aclr0, aclr1, B_WRITES && wren_b, rden_b, addressstall_b,
      byteena_b, given_b, latch_b, clock_b, read_b, clear_b, at_b, write_b, out_b
  );
  frontporch_ram #(
      .A_WIDTH(width_a), .A_BITS(widthad_a), .B_WIDTH(B_WIDTH), .B_BITS(B_BITS), .ASYNC_RESET(1),
      .A_MODE(read_during_write_mode_port_a == "OLD_DATA" ? "OLD" : "NEW"),
      .B_MODE(read_during_write_mode_port_b == "OLD_DATA" ? "OLD" : "NEW"),
      .DEPTH(numwords_a ? numwords_a : 2 ** widthad_a), .FILE(init_file == "UNUSED" ? "" : init_file),
      .FILE_WIDTH(init_file_layout == "PORT_B" || init_file_layout == "UNUSED" && HAS_B && !B_WRITES ? B_WIDTH : width_a)
  ) ram (clock_a, read_a, clear_a, at_a, write_a, data_a, latch_a, clock_b, read_b, clear_b, at_b, write_b, d_b, latch_b);
  assign q_a = HAS_B && !B_WRITES ? 0 : out_a, q_b = HAS_B ? out_b : 0, eccstatus = 0;
endmodule

// What lies between one port of an altsyncram and its memory.
module frontporch_altsyncram_port #(
    parameter WIDTH = 1, BITS = 1, BYTES = 1, IN_CLOCK = "CLOCK0", IN_ENABLE = "NORMAL", ADDRESS_CLEAR = "NONE",
    parameter OUT_CLOCK = "UNREGISTERED", OUT_ENABLE = "NORMAL", OUT_CLEAR = "NONE"
) (
    input clock0, clock1, input [3:0] clocken, input aclr0, aclr1, wren, rden, stall,
    input [BYTES-1:0] byteena, input [BITS-1:0] address, input [WIDTH-1:0] latch,
    output clock, read, clear_latch, output [BITS-1:0] at, output [WIDTH-1:0] write, q
);
  localparam IN = IN_CLOCK == "CLOCK1", OUT = OUT_CLOCK == "CLOCK1", REGISTERED = OUT || OUT_CLOCK == "CLOCK0";
  if (!REGISTERED && OUT_CLOCK != "UNREGISTERED" && OUT_CLOCK != "UNUSED")
    frontporch_refuse #("outdata_reg_a and outdata_reg_b must be UNREGISTERED, CLOCK0 or CLOCK1") register ();
  wire out_clock;
  if (IN) assign clock = clock1; else assign clock = clock0;
  if (OUT) assign out_clock = clock1; else assign out_clock = clock0;
  wire enable = IN_ENABLE == "BYPASS" || clocken[IN_ENABLE == "ALTERNATE" ? 2 + IN : 0 + IN];
  wire clear = OUT_CLEAR == "CLEAR0" && aclr0 || OUT_CLEAR == "CLEAR1" && aclr1;
  wire clear_address = ADDRESS_CLEAR == "CLEAR0" && aclr0 || ADDRESS_CLEAR == "CLEAR1" && aclr1;

  reg [BITS-1:0] last = 0;
  always @(posedge clock) if (enable) last <= at;
  assign at = clear_address ? 0 : stall ? last : address, read = enable && rden, clear_latch = !REGISTERED && clear;
  for (genvar n = 0; n < BYTES; n++) assign write[n*(WIDTH/BYTES)+:WIDTH/BYTES] = {WIDTH / BYTES{enable && wren && byteena[n]}};
  frontporch_pipeline #(WIDTH, REGISTERED, 1) out (q, out_clock, OUT_ENABLE == "BYPASS" || clocken[OUT], clear, latch);
endmodule

module lpm_rom #(
    parameter lpm_width = 1, lpm_widthad = 1, lpm_numwords = 0, lpm_address_control = "REGISTERED",
    parameter lpm_outdata = "REGISTERED", lpm_file = "", intended_device_family = "Stratix",
    parameter lpm_type = "lpm_rom", lpm_hint = "UNUSED"
) (input [lpm_widthad-1:0] address, input inclock, outclock, input tri1 memenab, output [lpm_width-1:0] q);
  wire [lpm_width-1:0] word, out;
  frontporch_ram #(
      .A_WIDTH(lpm_width), .A_BITS(lpm_widthad), .DEPTH(lpm_numwords ? lpm_numwords : 2 ** lpm_widthad), .FILE(lpm_file),
      .A_MODE(lpm_address_control == "REGISTERED" ? "OLD" : "ASYNC")
  ) ram (.clock_a(inclock), .read_a(1'b1), .address_a(address), .q_a(word));
  frontporch_pipeline #(lpm_width, lpm_outdata == "REGISTERED") register (out, outclock, 1'b1, 1'b0, word);
  assign q = memenab ? out : {lpm_width{1'bz}};
endmodule
