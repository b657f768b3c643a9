// 625i as BT.656 of 10 bits, as composite sync, and for a THS8134 in 4:2:2 on one port.
// The clock is 27 MHz. The picture is flat: Y 100, Cb 100, Cr 160.
module broadcast (
    input clk, rst,
    input [3:0] fault,
    output reg [9:0] stream,
    output reg csync, shown, second,
    output reg [7:0] port
);
    localparam ONE_BIT = 1, TWO_BITS = 2, LONG_LINE = 3, RESERVED = 4, F_INVERTED = 5,
        CHROMA_SWAPPED = 6, FEW_EQUALIZING = 7, MANY_BROAD = 8, WIDE_SYNC = 9, NO_CODES = 10;
    reg [10:0] word;  // From the EAV.
    reg [9:0] line;
    always @(posedge clk)
        if (rst) {word, line} <= {11'd0, 10'd618};
        else if (word < 1727 + 4 * (fault == LONG_LINE)) word <= word + 1;
        else {word, line} <= {11'd0, line == 625 ? 10'd1 : line + 10'd1};

    wire f = (line >= 313) ^ (fault == F_INVERTED), h = word < 4;
    wire v = line < 23 || (line > 310 && line < 336) || line > 623;
    wire [7:0] spoilt = line == 100 && h ? (fault == ONE_BIT ? 1 : fault == TWO_BITS ? 3 : 0) : 0;
    wire [7:0] xy = {1'b1, f, v, h, v ^ h, f ^ h, f ^ v, f ^ v ^ h} ^ spoilt;
    wire [7:0] video = word[0] || word[1] == (fault == CHROMA_SWAPPED) ? 100 : 160;
    wire code = fault != NO_CODES && (h || (word >= 284 && word < 288));

    wire [20:0] at = ((line - 1) * 1728 + word + 1080000 - 24) % 1080000;  // From 0H of line 1.
    wire [10:0] half = at / 864, clock = at % 864, slot = half % 625;
    always @(posedge clk) begin
        if (code) stream <= word[1:0] == 0 ? 10'h3FF : &word[1:0] ? {xy, 2'b00} : 0;
        else if (v || word < 288) stream <= word[0] ? 10'h040 : 10'h200;
        else stream <= fault == RESERVED && word == 999 ? 0 : {video, 2'b00};
        if (slot < 5 + (fault == MANY_BROAD)) csync <= clock >= 738;
        else if (slot < 10 || slot >= 620 + 2 * (fault == FEW_EQUALIZING)) csync <= clock >= 64;
        else csync <= half[0] || clock >= 126 + 60 * (fault == WIDE_SYNC);
        {shown, second, port} <= {!v && word >= 288 && line != 623, f, video};
    end
endmodule
