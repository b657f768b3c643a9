// In the style of Project F: SystemVerilog, signed coordinates that are negative in blanking.
`default_nettype none
`timescale 1ns / 1ps
module timings #(parameter CORDW = 16) (
    input wire logic clk_pix, rst_pix,
    output logic hsync, vsync, de,
    output logic signed [CORDW-1:0] sx, sy
);
    localparam signed LEFT = -160, TOP = -45;
    always_ff @(posedge clk_pix) begin
        sx <= sx == 639 ? LEFT : sx + 1;
        if (sx == 639) sy <= sy == 479 ? TOP : sy + 1;
        if (rst_pix) {sx, sy} <= {CORDW'(LEFT), CORDW'(TOP)};
    end
    always_comb begin
        hsync = !(sx >= LEFT + 16 && sx < LEFT + 112);
        vsync = !(sy >= TOP + 10 && sy < TOP + 12);
        de = sx >= 0 && sy >= 0;
    end
endmodule

module top_square (
    input wire logic clk_pix, btn_rst_n,
    output logic vga_hsync, vga_vsync,
    output logic [3:0] vga_r, vga_g, vga_b
);
    logic signed [15:0] sx, sy;
    logic hsync, vsync, de, square;
    timings timings_inst (.rst_pix(!btn_rst_n), .*);
    always_comb square = sx > 220 && sx < 420 && sy > 140 && sy < 340;
    always_ff @(posedge clk_pix) begin
        {vga_hsync, vga_vsync} <= {hsync, vsync};
        {vga_r, vga_g, vga_b} <= !de ? '0 : square ? 12'hFFF : 12'h137;
    end
endmodule
