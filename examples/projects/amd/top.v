// 800x600 on a VGA connector, from a 100 MHz board clock through an MMCM.
module top (
    input            sys_clk,
    output reg       vga_hs, vga_vs,
    output reg [3:0] vga_r, vga_g, vga_b
);
    wire feedback, unbuffered, clk, locked, hsync, vsync, de;
    wire [10:0] x, y;
    MMCME2_BASE #(.CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT_F(10.0), .CLKOUT0_DIVIDE_F(25.0)) mmcm (
        .CLKIN1(sys_clk), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(unbuffered),
        .LOCKED(locked), .RST(1'b0), .PWRDWN(1'b0)
    );
    BUFG buffer (.I(unbuffered), .O(clk));
    timing timing (clk, !locked, x, y, hsync, vsync, de);
    always @(posedge clk) begin
        {vga_hs, vga_vs} <= {hsync, vsync};
        {vga_r, vga_g, vga_b} <= de ? {x[9:6], y[9:6], x[5] ^ y[5] ? 4'd12 : 4'd3} : 0;
    end
endmodule
