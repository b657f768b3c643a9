// good.v with two slips: the lines are a clock too long, and nothing blanks the colours.
module vga (
    input            clk,
    input            rst_n,
    output reg       vga_hs,
    output reg       vga_vs,
    output reg [3:0] vga_r,
    output reg [3:0] vga_g,
    output reg [3:0] vga_b
);
    reg [9:0] x, y;
    always @(posedge clk)
        if (!rst_n) {x, y} <= 0;
        else if (x < 800) x <= x + 1;
        else begin
            x <= 0;
            y <= y == 524 ? 0 : y + 1;
        end

    wire [2:0] bar = x / 80;
    wire [3:0] grey = x / 40;
    always @(posedge clk) begin
        vga_hs <= !(x >= 656 && x < 752);
        vga_vs <= !({y, x} >= {10'd489, 10'd656} && {y, x} < {10'd491, 10'd656});
        if (y < 360) {vga_r, vga_g, vga_b} <= {{4{!bar[1]}}, {4{!bar[2]}}, {4{!bar[0]}}};
        else {vga_r, vga_g, vga_b} <= {3{grey}};
    end
endmodule
