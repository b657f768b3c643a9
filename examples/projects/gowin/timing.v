// 1280x720. Vsync changes with the leading edge of hsync.
module timing (
    input             clk, rst,
    output reg [10:0] x, y,
    output            hsync, vsync, de
);
    always @(posedge clk)
        if (rst) {x, y} <= {11'd0, 11'd720};
        else if (x < 1649) x <= x + 1;
        else {x, y} <= {11'd0, y == 749 ? 11'd0 : y + 11'd1};

    assign de = x < 1280 && y < 720;
    assign hsync = (x >= 1390 && x < 1430);
    assign vsync = ({y, x} >= {11'd724, 11'd1390} && {y, x} < {11'd729, 11'd1390});
endmodule
