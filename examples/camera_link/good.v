// A 64x48 camera of 8 bits, as the 28-bit word for a Channel Link transmitter.
module camera (
    input             clk,
    input             rst,
    output reg [27:0] txin
);
    reg [6:0] x;
    reg [5:0] y;
    always @(posedge clk)
        if (rst) {x, y} <= {7'd0, 6'd50};
        else if (x < 79) x <= x + 1;
        else begin
            x <= 0;
            y <= y == 51 ? 0 : y + 1;
        end

    wire fval = y < 48;
    wire lval = fval && x >= 8 && x < 72;
    wire [7:0] a = 2 * x + 2 * y;
    always @(posedge clk) txin <= {a[6], lval, fval, lval, 17'd0, a[5], a[7], a[4:0]};
endmodule
