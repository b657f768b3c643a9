// An 800x480 panel in DE mode on four LVDS lanes, in the VESA map. The clock is the bit clock.
module panel (
    input        bit_clk,
    input        rst,
    output [3:0] lvds_data,
    output       lvds_clk
);
    reg [2:0] slot;
    reg [9:0] x, y;
    always @(posedge bit_clk)
        if (rst) {slot, x, y} <= {3'd0, 10'd0, 10'd490};
        else if (slot < 6) slot <= slot + 1;
        else begin
            slot <= 0;
            x <= x == 927 ? 0 : x + 1;
            if (x == 927) y <= y == 524 ? 0 : y + 1;
        end

    wire de = x < 800 && y < 480;
    wire [7:0] r = x / 4, g = y / 2, b = 255 - r;
    reg [6:0] lane0, lane1, lane2, lane3, clock;  // The top bit of each is on the wire.
    always @(posedge bit_clk)
        if (slot == 6) begin
            lane0 <= {g[0], r[5:0]};
            lane1 <= {b[1:0], g[5:1]};
            lane2 <= {de, 2'b00, b[5:2]};
            lane3 <= {1'b0, b[7:6], g[7:6], r[7:6]};
            clock <= 7'b1100011;
        end else {lane0, lane1, lane2, lane3, clock} <= {lane0, lane1, lane2, lane3, clock} << 1;
    assign lvds_data = {lane3[6], lane2[6], lane1[6], lane0[6]};
    assign lvds_clk  = clock[6];
endmodule
