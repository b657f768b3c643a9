// 640x480, with a bar that is moved by logic on a second, unrelated clock.
module two_clocks (
    input            pixel_clk, system_clk,
    output reg       hsync, vsync, de,
    output reg [7:0] r, g, b
);
    reg [27:0] ticks;
    always @(posedge system_clk) ticks <= ticks + 1;

    reg [9:0] x, y, place;
    always @(posedge pixel_clk) begin
        x <= x == 799 ? 0 : x + 1;
        if (x == 799) y <= y == 524 ? 0 : y + 1;
        if (y == 500) place <= ticks[27:19];
        hsync <= !(x >= 656 && x < 752);
        vsync <= !({y, x} >= {10'd489, 10'd656} && {y, x} < {10'd491, 10'd656});
        de <= x < 640 && y < 480;
        {r, g, b} <= x < 640 && y < 480 ? {x[9:2], y[8:1], x[9:4] == place[9:4] ? 8'd255 : 8'd0} : 0;
    end
endmodule
