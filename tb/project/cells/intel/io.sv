// Intel's buffers and DDR output register.

module GLOBAL (input in, output out); assign out = in; endmodule
module LCELL (input in, output out); assign out = in; endmodule
module lcell (input in, output out); assign out = in; endmodule

module altclkctrl #(
    parameter clock_type = "AUTO", ena_register_mode = "falling edge", implement_in_les = "OFF",
    parameter intended_device_family = "unused", lpm_hint = "UNUSED", lpm_type = "altclkctrl",
    parameter number_of_clocks = 4, use_glitch_free_switch_over_implementation = "OFF", width_clkselect = 2
) (input [width_clkselect-1:0] clkselect, input tri1 ena, input [number_of_clocks-1:0] inclk, output outclk);
  frontporch_gate gate (outclk, inclk[clkselect], ena);
endmodule

// Both halves are taken at the rising edge, and datain_h goes first.
module altddio_out #(
    parameter width = 1, power_up_high = "OFF", oe_reg = "UNUSED", extend_oe_disable = "UNUSED",
    parameter intended_device_family = "Stratix", invert_output = "OFF", lpm_type = "altddio_out", lpm_hint = "UNUSED"
) (
    input [width-1:0] datain_h, datain_l, input outclock, input tri1 outclocken, input aset, aclr, sset, sclr,
    input tri1 oe, output [width-1:0] dataout, oe_out
);
  localparam HIGH = power_up_high == "ON";
  if (extend_oe_disable == "ON") frontporch_refuse #("extend_oe_disable must be OFF") extended ();
  wire [width-1:0] flip = {width{invert_output == "ON"}};
  wire [width-1:0] first = sclr ? 0 : sset ? {width{1'b1}} : datain_h ^ flip;
  wire [width-1:0] second = sclr ? 0 : sset ? {width{1'b1}} : datain_l ^ flip;
  // While the clock is not enabled, the last two values go on alternating.
  reg [width-1:0] high = {width{HIGH}}, low = {width{HIGH}};
  reg on = HIGH;
  always @(posedge outclock or posedge aclr or posedge aset)
    if (aclr) {high, low, on} <= 0;
    else if (aset) {high, low, on} <= {2 * width + 1{1'b1}};
    else if (outclocken) {high, low, on} <= {first, second, !sclr && (sset || oe)};
  wire driven = oe_reg == "REGISTERED" ? on : oe;
  assign dataout = driven ? (outclock ? high : low) : {width{1'bz}}, oe_out = {width{driven}};
endmodule
