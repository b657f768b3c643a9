// In the style of a Digilent board: 100 MHz divided by four, a button for a reset, and switches.
`timescale 1ns / 1ps
module vga_top (
    input CLK100MHZ, input btnC, input [11:0] sw,
    output Hsync, output Vsync, output [3:0] vgaRed, vgaGreen, vgaBlue
);
    reg [1:0] divider;
    always @(posedge CLK100MHZ or posedge btnC) if (btnC) divider <= 0; else divider <= divider + 1;
    wire clk25 = divider[1];
    reg [9:0] h, v;
    always @(posedge clk25 or posedge btnC)
        if (btnC) begin h <= 0; v <= 0; end
        else if (h < 799) h <= h + 1;
        else begin h <= 0; v <= v < 524 ? v + 1 : 0; end
    assign Hsync = h >= 96;
    assign Vsync = v >= 2;
    wire video_on = h >= 144 && h < 784 && v >= 35 && v < 515;
    assign {vgaRed, vgaGreen, vgaBlue} = video_on ? sw ^ 12'h0F0 : 0;
endmodule

module vga_top_tb;
    reg clk = 0;
    always #5 clk = ~clk;
    vga_top uut (.CLK100MHZ(clk), .btnC(1'b0), .sw(12'd0));
    initial #1000000 $finish;
endmodule
