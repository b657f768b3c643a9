// A raster with a fault for each value of `fault`. Its counters start at both syncs.
// The picture: red counts the columns, green the rows, and blue is their sum, all from 1.
module raster #(
    parameter W = 40, HF = 3, HS = 5, HB = 4, H = 12, VF = 2, VS = 2, VB = 3
) (
    input clk,
    input rst,
    input [7:0] fault,
    input [3:0] divide,
    output reg hsync, vsync, de,
    output reg [7:0] r, g, b
);
    localparam LONG_LINE = 1, WIDE_HSYNC = 2, NARROW_PICTURE = 3, LATE_PICTURE = 4,
        HSYNC_INVERTED = 5, TALL_FRAME = 6, LONG_VSYNC = 7, SHORT_PICTURE = 8, VSYNC_INVERTED = 9,
        ONE_LONG_LINE = 10, ODD_FRAMES_TALL = 11, RUNT = 12, LATE_VSYNC = 13, NOT_BLANKED = 14,
        NO_VSYNC = 15, NO_HSYNC = 16, BLACK = 17, X_COLOUR = 18, SWAP_RB = 19, REVERSED = 20,
        STUCK_BIT = 21, SHIFTED = 22, LONG_H_BACK = 23, LONG_V_BACK = 24, X_HSYNC = 25,
        MUCH_LONGER_LINE = 26, FINISH = 27;
    reg [11:0] x, y;
    reg [3:0] phase;
    reg odd;
    wire [11:0] left = HS + HB + (fault == LATE_PICTURE || fault == LONG_H_BACK);
    wire [11:0] top = VS + VB + (fault == LONG_V_BACK);
    wire [11:0] line = HS + HB + W + HF + (fault == LONG_LINE || fault == LONG_H_BACK)
        + (fault == ONE_LONG_LINE && y == 7) + (fault == MUCH_LONGER_LINE ? 224 : 0);
    wire [11:0] frame = VS + VB + H + VF + (fault == TALL_FRAME || fault == LONG_V_BACK)
        + (fault == ODD_FRAMES_TALL && odd);
    always @(posedge clk)
        if (rst) {x, y, phase, odd} <= {12'd0, frame - 12'd1, 5'd0};
        else if (phase < divide) phase <= phase + 1;
        else begin
            phase <= 0;
            x <= x == line - 1 ? 0 : x + 1;
            if (x == line - 1) y <= y == frame - 1 ? 0 : y + 1;
            if (x == line - 1 && y == frame - 1) odd <= !odd;
        end

    wire [11:0] column = x - left, row = y - top;
    wire shown = column < W - (fault == NARROW_PICTURE) && row < H - (fault == SHORT_PICTURE);
    wire [7:0] ri = column + 1 - (fault == SHIFTED ? 2 : 0), gi = row + 1, bi = ri + gi;
    wire h = x < HS + (fault == WIDE_HSYNC) || (fault == RUNT && y == 7 && x == HS + HB + 21);
    wire v = fault == LATE_VSYNC ? {y, x} >= 6 && {y, x} < (VS << 12) + 6
        : y < VS + (fault == LONG_VSYNC);
    always @(posedge clk) begin
        hsync <= fault == X_HSYNC ? 1'bx : fault == NO_HSYNC || h == (fault == HSYNC_INVERTED);
        vsync <= fault == NO_VSYNC || v == (fault == VSYNC_INVERTED);
        de <= shown;
        if (fault == BLACK || (!shown && fault != NOT_BLANKED)) {r, g, b} <= 0;
        else if (fault == X_COLOUR) {r, g, b} <= {ri, 8'bx, bi};
        else if (fault == SWAP_RB) {r, g, b} <= {bi, gi, ri};
        else if (fault == STUCK_BIT) {r, g, b} <= {ri, gi | 8'd2, bi};
        else if (fault == REVERSED)
            {r, g, b} <= {ri[0], ri[1], ri[2], ri[3], ri[4], ri[5], ri[6], ri[7], gi, bi};
        else {r, g, b} <= {ri, gi, bi};
        if (fault == FINISH && y == 9) $finish;
    end
endmodule

module no_de #(parameter W = 40, HF = 3, HS = 5, HB = 4, H = 12, VF = 2, VS = 2, VB = 3) (
    input clk, rst,
    input [7:0] fault,
    input [3:0] divide,
    output hsync, vsync,
    output [7:0] r, g, b
);
    raster #(W, HF, HS, HB, H, VF, VS, VB) inner (clk, rst, fault, divide, hsync, vsync, , r, g, b);
endmodule
