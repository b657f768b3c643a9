// A DVI link of 40x12 pixels that draws raster.v's picture. It needs examples/hdmi's encoder.
module dvi_core (input clk, input next, input rst, output reg [29:0] words);
    reg [5:0] x = 0, y = 0;
    always @(posedge clk)
        if (rst) {x, y} <= 0;
        else if (next) begin
            x <= x == 51 ? 0 : x + 1;
            if (x == 51) y <= y == 18 ? 0 : y + 1;
        end
    wire de = x >= 9 && x < 49 && y >= 6 && y < 18;
    wire [7:0] r = x - 8, g = y - 5, b = r + g;
    wire [29:0] data;
    encoder e0 (clk, next, de, b, data[9:0]), e1 (clk, next, de, g, data[19:10]), e2 (clk, next, de, r, data[29:20]);
    wire [9:0] syncs = {10'h2AB, 10'h154, 10'h0AB, 10'h354} >> 10 * {y != 1 && y != 2, x >= 5};
    always @(posedge clk) if (next) words <= de ? data : {10'h354, 10'h354, syncs};
endmodule

module shifter #(parameter BITS = 1) (input clk, input rst, output [4*BITS-1:0] lanes);
    reg [3:0] slot = 0;
    wire next = slot == 10 / BITS - 1;
    wire [29:0] words;
    dvi_core core (clk, next, rst, words);
    reg [39:0] bits;
    always @(posedge clk) {slot, bits} <= next ? {4'd0, 10'b0000011111, words} : {slot + 4'd1, bits >> BITS};
    assign lanes = {bits[30+:BITS], bits[20+:BITS], bits[10+:BITS], bits[0+:BITS]};
endmodule

// Both edges of a 5x clock, and an N that is left to the I/O standard.
module ulx3s (input clk, output [3:0] gpdi_dp, gpdi_dn);
    wire [7:0] two;
    shifter #(2) s (clk, 1'b0, two);
    assign gpdi_dp = clk ? {two[6], two[4], two[2], two[0]} : {two[7], two[5], two[3], two[1]};
endmodule

// Its reset is active low, in spite of its name. While it is held, the lanes send tokens.
module held (input clk, input rst, output [2:0] TMDSp, TMDSn, output TMDSp_clock, TMDSn_clock);
    shifter s (clk, !rst, {TMDSp_clock, TMDSp});
    assign {TMDSn_clock, TMDSn} = ~{TMDSp_clock, TMDSp};
endmodule

module two_clocks (input clk_pixel, clk_pixel_x5, output reg [1:0] tmds_r, tmds_g, tmds_b);
    wire [29:0] words;
    dvi_core core (clk_pixel, 1'b1, 1'b0, words);
    reg [2:0] slot = 0;
    reg [29:0] taken;
    always @(posedge clk_pixel_x5) begin
        slot <= slot == 4 ? 0 : slot + 1;
        if (slot == 4) taken <= words;
        {tmds_r, tmds_g, tmds_b} <= {taken[20+2*slot+:2], taken[10+2*slot+:2], taken[2*slot+:2]};
    end
endmodule

module header (input clk, output [7:0] pmod);
    wire [3:0] p;
    shifter s (clk, 1'b0, p);
    assign pmod = {~p[0], p[0], ~p[1], p[1], ~p[2], p[2], ~p[3], p[3]};
endmodule

module plain_words (input clk, output [9:0] q0, q1, q2);
    dvi_core core (clk, 1'b1, 1'b0, {q2, q1, q0});
endmodule

module divided (input clk, output [9:0] tmds_ch0, tmds_ch1, tmds_ch2);
    reg next = 0;
    always @(posedge clk) next <= !next;
    dvi_core core (clk, next, 1'b0, {tmds_ch2, tmds_ch1, tmds_ch0});
endmodule
