// The picture of raster.v on LVDS, as lane words and serially. Green has 128 added, for lane 3.
module pack (
    input [7:0] r, g, b,
    input hs, vs, de, jeida,
    output [27:0] words  // Lane 0 lowest; the top bit of each lane is sent first.
);
    assign words = jeida
        ? {1'b0, b[1:0], g[1:0], r[1:0], de, vs, hs, b[7:4], b[3:2], g[7:3], g[2], r[7:2]}
        : {1'b0, b[7:6], g[7:6], r[7:6], de, vs, hs, b[5:2], b[1:0], g[5:1], g[0], r[5:0]};
endmodule

module link (
    input clk, bit_clk, rst,
    input jeida, no_syncs,
    input [6:0] clock_word,
    input [2:0] skew,
    input second_late,
    output [27:0] words, low_first, even, odd,
    output [6:0] clock_words,
    output [7:0] wires,
    output [3:0] single,
    output wire_clock
);
    wire hs, vs, de;
    wire [7:0] r, g, b;
    raster source (clk, rst, 8'd0, 4'd0, hs, vs, de, r, g, b);
    wire [7:0] green = de ? g + 8'd128 : 8'd0, r2 = de ? 2 * r - 1 : 0, r3 = 2 * r;
    pack one (r, green, b, hs && !no_syncs, vs && !no_syncs, de, jeida, words);
    pack left (r2, green, r2 + g, hs, vs, de, jeida, even);
    reg late;
    always @(posedge clk) late <= de;
    pack right (r3, green, r3 + g, hs, vs, second_late ? late : de, jeida, odd);
    genvar n;
    for (n = 0; n < 28; n = n + 1) assign low_first[n] = words[n - n % 7 + 6 - n % 7];
    assign clock_words = clock_word ^ 7'b1100011;

    reg [2:0] slot;
    reg [83:0] held;
    always @(posedge bit_clk) begin
        slot <= rst || slot == 6 ? 0 : slot + 1;
        if (slot == 6) held <= {odd, even, words};
    end
    wire [11:0] bits;
    for (n = 0; n < 12; n = n + 1) assign bits[n] = held[7 * n + 6 - slot];
    assign {wires, single} = bits;
    assign wire_clock = clock_words[6 - (slot + skew) % 7];
endmodule
