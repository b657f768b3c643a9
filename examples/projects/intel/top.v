// 640x480 through a video DAC: colour bars from a ROM, on a clock from a PLL.
module top (
    input        CLOCK_50,
    output       VGA_CLK, VGA_SYNC_N,
    output reg   VGA_HS, VGA_VS, VGA_BLANK_N,
    output [7:0] VGA_R, VGA_G, VGA_B
);
    wire [4:0] clocks;
    wire clk = clocks[0], locked, hsync, vsync, de;
    wire [10:0] x, y;
    wire [2:0] bar = x / 80;
    altpll #(
        .inclk0_input_frequency(20000), .width_clock(5), .clk0_multiply_by(63), .clk0_divide_by(125)
    ) pll (.inclk({1'b0, CLOCK_50}), .areset(1'b0), .clk(clocks), .locked(locked));
    timing timing (clk, !locked, x, y, hsync, vsync, de);
    altsyncram #(
        .operation_mode("ROM"), .width_a(24), .widthad_a(3), .numwords_a(8),
        .outdata_reg_a("UNREGISTERED"), .init_file("bars.mif")
    ) palette (.clock0(clk), .address_a(bar), .q_a({VGA_R, VGA_G, VGA_B}));
    always @(posedge clk) {VGA_HS, VGA_VS, VGA_BLANK_N} <= {hsync, vsync, de};
    assign VGA_CLK = clk, VGA_SYNC_N = 0;
endmodule
