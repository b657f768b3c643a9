// 32x12 in 48x20, which is mostly blanking. The counters start in the picture, and have no reset.
module small_raster (
    input clk,
    output h, v, on,
    output [7:0] r, g, b
);
    reg [5:0] x = 0, y = 0;
    always @(posedge clk) begin
        x <= x == 47 ? 0 : x + 1;
        if (x == 47) y <= y == 19 ? 0 : y + 1;
    end
    assign on = x < 32 && y < 12, h = !(x >= 36 && x < 42), v = !(y >= 14 && y < 16);
    assign r = 5 * x + y, g = 2 * x + 9 * y + 30, b = 250 - 3 * x - 4 * y;
endmodule

// Lane words in either map. `wiring` 1 inverts lane 2, and 2 exchanges it with lane 3.
module small_link (
    input clk, jeida,
    input [1:0] wiring,
    output [27:0] lanes
);
    wire h, v, on;
    wire [7:0] r, g, b;
    small_raster raster (clk, h, v, on, r, g, b);
    wire [27:0] w = jeida
        ? {1'b0, b[1:0], g[1:0], r[1:0], on, v, h, b[7:2], g[7:2], r[7:2]}
        : {1'b0, b[7:6], g[7:6], r[7:6], on, v, h, b[5:0], g[5:0], r[5:0]};
    assign lanes = wiring == 1 ? w ^ 28'h1FC000 : wiring == 2 ? {w[20:14], w[27:21], w[13:0]} : w;
endmodule

// Full-range BT.601 in 4:4:4, for a THS8134.
module small_dac (
    input clk, crossed,
    output [7:0] gy, bpb, rpr,
    output sync_n, blank_n, m2, hsync, vsync
);
    wire [7:0] r, g, b;
    small_raster raster (clk, hsync, vsync, blank_n, r, g, b);
    wire [7:0] cb = (32768 * b - 11058 * r - 21710 * g + 8421375) >> 16;
    wire [7:0] cr = (32768 * r - 27439 * g - 5329 * b + 8421375) >> 16;
    assign gy = (19595 * r + 38470 * g + 7471 * b + 32768) >> 16;
    assign {bpb, rpr} = crossed ? {cr, cb} : {cb, cr}, sync_n = hsync ~^ vsync, m2 = 1;
endmodule
