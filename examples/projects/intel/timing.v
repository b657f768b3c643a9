// 640x480. Vsync changes with the leading edge of hsync.
module timing (
    input             clk, rst,
    output reg [10:0] x, y,
    output            hsync, vsync, de
);
    always @(posedge clk)
        if (rst) {x, y} <= {11'd0, 11'd480};
        else if (x < 799) x <= x + 1;
        else {x, y} <= {11'd0, y == 524 ? 11'd0 : y + 11'd1};

    assign de = x < 640 && y < 480;
    assign hsync = !(x >= 656 && x < 752);
    assign vsync = !({y, x} >= {11'd489, 11'd656} && {y, x} < {11'd491, 11'd656});
endmodule
