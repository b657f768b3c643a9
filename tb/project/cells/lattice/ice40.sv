// The I/O and logic cells of Lattice's iCE40.

module SB_GB (input USER_SIGNAL_TO_GLOBAL_BUFFER, output GLOBAL_BUFFER_OUTPUT);
  assign GLOBAL_BUFFER_OUTPUT = USER_SIGNAL_TO_GLOBAL_BUFFER;
endmodule

// PIN_TYPE is two bits each for the output's enable, the output and the input.
module SB_IO #(
    parameter [5:0] PIN_TYPE = 0, parameter [0:0] PULLUP = 0, NEG_TRIGGER = 0, parameter IO_STANDARD = "SB_LVCMOS"
) (
    inout PACKAGE_PIN, input LATCH_INPUT_VALUE, input tri1 CLOCK_ENABLE,
    input INPUT_CLK, OUTPUT_CLK, OUTPUT_ENABLE, D_OUT_0, D_OUT_1, output D_IN_0, D_IN_1
);
  wire out, registered, enabled, in, was_reading;
  frontporch_flop #(.FALLING(NEG_TRIGGER))
      out_register (registered, OUTPUT_CLK, CLOCK_ENABLE, 1'b0, D_OUT_0),
      enable_register (enabled, OUTPUT_CLK, CLOCK_ENABLE, 1'b0, OUTPUT_ENABLE);
  case (PIN_TYPE[3:2])
    2'b00: begin : ddr
      wire second, was_enabled;
      frontporch_flop #(.FALLING(NEG_TRIGGER)) enable (was_enabled, OUTPUT_CLK, 1'b1, 1'b0, CLOCK_ENABLE);
      frontporch_flop #(.FALLING(!NEG_TRIGGER)) register (second, OUTPUT_CLK, was_enabled, 1'b0, D_OUT_1);
      assign out = OUTPUT_CLK ^ NEG_TRIGGER ? registered : second;
    end
    2'b01: assign out = registered;
    2'b10: assign out = D_OUT_0;
    2'b11: assign out = ~registered;
  endcase
  if (PIN_TYPE[5:4] == 2'b01) assign PACKAGE_PIN = out;
  else if (PIN_TYPE[5]) assign PACKAGE_PIN = (PIN_TYPE[4] ? enabled : OUTPUT_ENABLE) ? out : 1'bz;

  if (PIN_TYPE[0]) assign in = PACKAGE_PIN;
  else frontporch_flop #(.FALLING(NEG_TRIGGER)) in_register (in, INPUT_CLK, CLOCK_ENABLE, 1'b0, PACKAGE_PIN);
  frontporch_flop #(.FALLING(NEG_TRIGGER)) in_enable (was_reading, INPUT_CLK, 1'b1, 1'b0, CLOCK_ENABLE);
  frontporch_flop #(.FALLING(!NEG_TRIGGER)) in_second (D_IN_1, INPUT_CLK, was_reading, 1'b0, PACKAGE_PIN);
  if (PIN_TYPE[1]) begin : latched
    reg state = 0;
    always @* if (!LATCH_INPUT_VALUE) state = in;
    assign D_IN_0 = state;
  end else assign D_IN_0 = in;
endmodule

module SB_GB_IO #(
    parameter [5:0] PIN_TYPE = 0, parameter [0:0] PULLUP = 0, NEG_TRIGGER = 0, parameter IO_STANDARD = "SB_LVCMOS"
) (
    inout PACKAGE_PIN, output GLOBAL_BUFFER_OUTPUT, input LATCH_INPUT_VALUE, input tri1 CLOCK_ENABLE,
    input INPUT_CLK, OUTPUT_CLK, OUTPUT_ENABLE, D_OUT_0, D_OUT_1, output D_IN_0, D_IN_1
);
  SB_IO #(PIN_TYPE, PULLUP, NEG_TRIGGER) io (
      PACKAGE_PIN, LATCH_INPUT_VALUE, CLOCK_ENABLE, INPUT_CLK, OUTPUT_CLK, OUTPUT_ENABLE, D_OUT_0, D_OUT_1, D_IN_0, D_IN_1);
  assign GLOBAL_BUFFER_OUTPUT = PACKAGE_PIN;
endmodule

module SB_LUT4 #(parameter [15:0] LUT_INIT = 0) (output O, input I0, I1, I2, I3);
  frontporch_lut #(4, LUT_INIT) lut (O, {I3, I2, I1, I0});
endmodule

module SB_CARRY (output CO, input I0, I1, CI); assign CO = I0 & I1 | (I0 | I1) & CI; endmodule

// The flip-flops all start at 0. A synchronous set or reset waits for the enable.
module SB_DFF (output Q, input C, D); frontporch_flop flop (Q, C, 1'b1, 1'b0, D); endmodule
module SB_DFFSR (output Q, input C, R, D); frontporch_flop flop (Q, C, 1'b1, R, D); endmodule
module SB_DFFR (output Q, input C, R, D); frontporch_flop #(.ASYNC(1)) flop (Q, C, 1'b1, R, D); endmodule
module SB_DFFSS (output Q, input C, S, D); frontporch_flop #(.RESET_TO(1)) flop (Q, C, 1'b1, S, D); endmodule
module SB_DFFS (output Q, input C, S, D); frontporch_flop #(.RESET_TO(1), .ASYNC(1)) flop (Q, C, 1'b1, S, D); endmodule
module SB_DFFE (output Q, input C, input tri1 E, input D); frontporch_flop flop (Q, C, E, 1'b0, D); endmodule
module SB_DFFESR (output Q, input C, input tri1 E, input R, D); frontporch_flop flop (Q, C, E, E & R, D); endmodule
module SB_DFFER (output Q, input C, input tri1 E, input R, D); frontporch_flop #(.ASYNC(1)) flop (Q, C, E, R, D); endmodule
module SB_DFFESS (output Q, input C, input tri1 E, input S, D); frontporch_flop #(.RESET_TO(1)) flop (Q, C, E, E & S, D); endmodule
module SB_DFFES (output Q, input C, input tri1 E, input S, D); frontporch_flop #(.RESET_TO(1), .ASYNC(1)) flop (Q, C, E, S, D); endmodule
module SB_DFFN (output Q, input C, D); frontporch_flop #(.FALLING(1)) flop (Q, C, 1'b1, 1'b0, D); endmodule
module SB_DFFNSR (output Q, input C, R, D); frontporch_flop #(.FALLING(1)) flop (Q, C, 1'b1, R, D); endmodule
module SB_DFFNR (output Q, input C, R, D); frontporch_flop #(.ASYNC(1), .FALLING(1)) flop (Q, C, 1'b1, R, D); endmodule
module SB_DFFNSS (output Q, input C, S, D); frontporch_flop #(.RESET_TO(1), .FALLING(1)) flop (Q, C, 1'b1, S, D); endmodule
module SB_DFFNS (output Q, input C, S, D); frontporch_flop #(.RESET_TO(1), .ASYNC(1), .FALLING(1)) flop (Q, C, 1'b1, S, D); endmodule
module SB_DFFNE (output Q, input C, input tri1 E, input D); frontporch_flop #(.FALLING(1)) flop (Q, C, E, 1'b0, D); endmodule
module SB_DFFNESR (output Q, input C, input tri1 E, input R, D); frontporch_flop #(.FALLING(1)) flop (Q, C, E, E & R, D); endmodule
module SB_DFFNER (output Q, input C, input tri1 E, input R, D); frontporch_flop #(.ASYNC(1), .FALLING(1)) flop (Q, C, E, R, D); endmodule
module SB_DFFNESS (output Q, input C, input tri1 E, input S, D); frontporch_flop #(.RESET_TO(1), .FALLING(1)) flop (Q, C, E, E & S, D); endmodule
module SB_DFFNES (output Q, input C, input tri1 E, input S, D); frontporch_flop #(.RESET_TO(1), .ASYNC(1), .FALLING(1)) flop (Q, C, E, S, D); endmodule
