// 640x480 from an iCE40's PLL, on a TinyVGA Pmod whose pins are named only for their header.
module top (
    input            clk_12,
    output reg [7:0] pmod
);
    wire clk, locked, hsync, vsync, de;
    wire [10:0] x, y;
    SB_PLL40_PAD #(.DIVR(0), .DIVF(66), .DIVQ(5), .FILTER_RANGE(1)) pll (
        .PACKAGEPIN(clk_12), .PLLOUTGLOBAL(clk), .LOCK(locked), .RESETB(1'b1), .BYPASS(1'b0)
    );
    timing timing (clk, !locked, x, y, hsync, vsync, de);
    wire [1:0] r = de ? x[8:7] : 0, g = de ? y[8:7] : 0, b = de ? x[5:4] ^ y[5:4] : 0;
    always @(posedge clk) pmod <= {hsync, b[0], g[0], r[0], vsync, b[1], g[1], r[1]};
endmodule
