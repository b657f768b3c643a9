// 640x480 on an HDMI connector, with an AVI InfoFrame. The clock is 5 times the pixel clock, and
// each lane sends one bit while it is high and one while it is low, as a DDR cell does.
module hdmi (
    input        clk_x5,
    input        rst,
    output [2:0] hdmi_tx_p, hdmi_tx_n,
    output       hdmi_clk_p, hdmi_clk_n
);
    reg [2:0] slot;
    reg [9:0] x, y;  // A line begins with hsync, and a frame with the last line before vsync.
    wire next = slot == 4;
    always @(posedge clk_x5)
        if (rst) {slot, x, y} <= 0;
        else if (!next) slot <= slot + 1;
        else begin
            slot <= 0;
            x <= x == 799 ? 0 : x + 1;
            if (x == 799) y <= y == 524 ? 0 : y + 1;
        end

    wire [1:0] syncs = {!(y == 1 || y == 2), x >= 96};
    wire row = y >= 36 && y < 516, de = row && x >= 144 && x < 784;
    wire [9:0] across = x - 144, down = y - 36;
    wire [7:0] r = across[9:2], g = down[8:1], b = across[5] ^ down[5] ? 200 : 40;
    wire [9:0] red, green, blue;
    encoder e0 (clk_x5, next, de, b, blue), e1 (clk_x5, next, de, g, green), e2 (clk_x5, next, de, r, red);

    function [9:0] token(input [1:0] c);
        token = {10'h2AB, 10'h154, 10'h0AB, 10'h354} >> 10 * c;
    endfunction
    function [9:0] terc4(input [3:0] n);
        terc4 = {10'h2C3, 10'h163, 10'h271, 10'h28E, 10'h2C6, 10'h19C, 10'h139, 10'h2CC,
                 10'h13C, 10'h18E, 10'h11E, 10'h171, 10'h2E2, 10'h2E4, 10'h263, 10'h29C} >> 10 * n;
    endfunction
    function [7:0] bch(input [55:0] data, input integer bits);
        integer i;
        begin
            bch = 0;
            for (i = 0; i < bits; i = i + 1) bch = bch >> 1 ^ (bch[0] ^ data[i] ? 8'h83 : 8'h00);
        end
    endfunction

    // The InfoFrame's first 7 bytes, with the checksum lowest. The other 21 are 0.
    localparam [7:0] VIC = 1, CHECKSUM = -(8'h82 + 8'h02 + 8'h0D + 8'h08 + VIC);
    localparam [55:0] HEAD = 24'h0D0282, BODY = {16'h0000, VIC, 24'h000800, CHECKSUM};
    localparam [31:0] HEADER = {bch(HEAD, 24), HEAD[23:0]};
    localparam [63:0] SUBPACKET = {bch(BODY, 56), BODY};

    wire [4:0] n = x[4:0];
    reg [29:0] words;
    always @*
        if (de) words = {red, green, blue};
        else if (row && x >= 134 && x < 142) words = {token(0), token(1), token(syncs)};
        else if (row && x >= 142 && x < 144) words = {10'h2CC, 10'h133, 10'h2CC};
        else if (y != 4 || x < 22 || x >= 66) words = {token(0), token(0), token(syncs)};
        else if (x < 30) words = {token(1), token(1), token(syncs)};
        else if (x < 32 || x >= 64) words = {10'h133, 10'h133, terc4({2'b11, syncs})};
        else words = {terc4(SUBPACKET[2*n+1]), terc4(SUBPACKET[2*n]), terc4({n != 0, HEADER[n], syncs})};

    reg [9:0] lane0, lane1, lane2, clock;  // The two low bits of each are on the wire.
    always @(posedge clk_x5)
        if (next) {clock, lane2, lane1, lane0} <= {10'b0000011111, words};
        else {clock, lane2, lane1, lane0} <= {clock, lane2, lane1, lane0} >> 2;
    assign {hdmi_clk_p, hdmi_tx_p} = clk_x5 ? {clock[0], lane2[0], lane1[0], lane0[0]}
                                            : {clock[1], lane2[1], lane1[1], lane0[1]};
    assign {hdmi_clk_n, hdmi_tx_n} = ~{hdmi_clk_p, hdmi_tx_p};
endmodule

module encoder (input clk, input next, input de, input [7:0] pixel, output [9:0] word);
    function [3:0] ones(input [7:0] v);
        ones = v[0] + v[1] + v[2] + v[3] + v[4] + v[5] + v[6] + v[7];
    endfunction
    wire use_xor = ones(pixel) < 4 || (ones(pixel) == 4 && pixel[0]);
    wire [7:0] a = pixel ^ pixel << 1, b = a ^ a << 2, chain = b ^ b << 4;
    wire [7:0] few = use_xor ? chain : chain ^ 8'hAA;  // It has 3 transitions at most.
    reg signed [4:0] excess;                           // Half of the ones less the zeros so far.
    wire invert = excess == 0 || ones(few) == 4 ? !use_xor : (excess > 0) == (ones(few) > 4);
    assign word = {invert, use_xor, few ^ {8{invert}}};
    always @(posedge clk) if (next) excess <= de ? excess + ones(word[7:0]) + word[8] + word[9] - 5 : 0;
endmodule
