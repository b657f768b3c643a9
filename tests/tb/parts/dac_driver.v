// Drives a DAC with a 16x6 raster, and breaks one rule for each value of `fault`.
`timescale 1ns / 1ps
module dac_driver (
    input clk, rst, input [2:0] fault,
    output dac_clk, output [7:0] dac_r, dac_g, dac_b, output dac_sync_n, dac_blank_n, hs, vs,
    // Bare wires.
    input [7:0] in_gy, in_bpb, in_rpr, input in_sync_n, in_sync_t, in_blank_n, in_m1, in_m2
);
  localparam SETUP = 1, HOLD = 2, PULSE = 3, SYNC_IN_PICTURE = 4, STARTS_IN_PICTURE = 5;
  reg [4:0] x;
  reg [3:0] y;
  always @(posedge clk)
    if (rst) {y, x} <= {fault == STARTS_IN_PICTURE ? 4'd5 : 4'd6, 5'd0};
    else if (x < 27) x <= x + 1;
    else {y, x} <= {y < 12 ? y + 4'd1 : 4'd0, 5'd0};

  assign hs = !(x >= 19 && x < 23);
  assign vs = !({y, x} >= {4'd7, 5'd19} && {y, x} < {4'd9, 5'd19});
  assign dac_sync_n = hs == vs && !(fault == SYNC_IN_PICTURE && y == 2 && x == 3);
  assign dac_blank_n = x < 16 && y < 6;
  assign dac_g = dac_blank_n ? 51 * y : 0;
  assign dac_b = dac_blank_n ? 255 - x : 0;

  // With a 40 ns clock, `late` leaves 1.75 ns of set-up and `early` 0.3 ns of hold.
  wire [7:0] red = dac_blank_n ? 17 * x : 0;
  reg [7:0] late = 0, early = 0;
  reg pulse = 0;
  always @(posedge clk) if (fault == SETUP) #38.25 late = red;
  always @(posedge clk) if (fault == HOLD) #0.3 early = red;
  always @(posedge clk) if (fault == PULSE) begin
    pulse = 1;
    #1.5 pulse = 0;
  end
  assign dac_r = fault == SETUP ? late : fault == HOLD ? early : red;
  assign dac_clk = fault == PULSE ? pulse : clk;
endmodule
