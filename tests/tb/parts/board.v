// One design for all the tests of the parts, since each build under Verilator takes seconds.
module board (
    input clk, bit_clk, rst, dead,
    // Registers, on the clock from outside and on one that is made here.
    input [7:0] in_data, output reg [7:0] out_data = 0, output reg half_clk = 0,
    input [7:0] slow_data, output reg [7:0] half_data = 0, output reg [7:0] half_seen = 0,
    input [39:0] wide_data, input [3:0] UP_DATA,
    // Video through a register: as it is, and cut down to 1, 3 and 2 bits with no DE.
    input [9:0] in_r, in_g, in_b, input in_hsync, in_vsync, in_de,
    output reg [9:0] out_r = 0, output reg [9:0] out_g = 0, output reg [9:0] out_b = 0,
    output reg out_hsync = 1, output reg out_vsync = 1, output reg out_de = 0,
    output vga_r, output [2:0] vga_g, output [1:0] vga_b, output vga_hs, vga_vs,
    // Bare wires for links.
    input [3:0] a_lanes, input a_lane_clock, input [2:0] b_lanes, input b_lane_clock,
    input c_lane0, c_lane1, c_lane2, c_lane_clock
);
  always @(posedge clk) begin
    out_data <= in_data;
    half_clk <= !half_clk;
    {out_r, out_g, out_b} <= {in_r, in_g, in_b};
    {out_hsync, out_vsync, out_de} <= {in_hsync, in_vsync, in_de};
  end
  always @(posedge half_clk) begin
    half_data <= half_data + 1;
    half_seen <= slow_data;
  end
  assign {vga_r, vga_g, vga_b} = {out_r[9], out_g[9:7], out_b[9:8]};
  assign {vga_hs, vga_vs} = {out_hsync, out_vsync};
endmodule
