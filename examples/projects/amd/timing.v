// 800x600. Vsync changes with the leading edge of hsync.
module timing (
    input             clk, rst,
    output reg [10:0] x, y,
    output            hsync, vsync, de
);
    always @(posedge clk)
        if (rst) {x, y} <= {11'd0, 11'd600};
        else if (x < 1055) x <= x + 1;
        else {x, y} <= {11'd0, y == 627 ? 11'd0 : y + 11'd1};

    assign de = x < 800 && y < 600;
    assign hsync = (x >= 840 && x < 968);
    assign vsync = ({y, x} >= {11'd600, 11'd840} && {y, x} < {11'd604, 11'd840});
endmodule
