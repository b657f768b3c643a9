// 720p on an HDMI connector, as DVI: a PLL, a clock divider, and a serializer for each lane.
module top (
    input        clk_27,
    output [2:0] tmds_d_p, tmds_d_n,
    output       tmds_clk_p, tmds_clk_n
);
    wire fast, clk, locked, hsync, vsync, de;
    wire [10:0] x, y;
    rPLL #(.FCLKIN("27"), .IDIV_SEL(3), .FBDIV_SEL(54), .ODIV_SEL(2)) pll (
        .CLKIN(clk_27), .CLKOUT(fast), .LOCK(locked), .RESET(1'b0), .RESET_P(1'b0)
    );
    CLKDIV #(.DIV_MODE("5")) divider (.HCLKIN(fast), .RESETN(locked), .CALIB(1'b0), .CLKOUT(clk));
    timing timing (clk, 1'b0, x, y, hsync, vsync, de);

    wire [23:0] colours = {x[10:3], y[9:2], x[6] ^ y[6] ? 8'd200 : 8'd40};
    wire [39:0] words;
    wire [3:0] bits;
    assign words[39:30] = 10'b0000011111;
    genvar n;
    for (n = 0; n < 3; n = n + 1) begin : lanes
        encoder encoder (clk, de, n == 0 ? {vsync, hsync} : 2'b00, colours[8*n +: 8], words[10*n +: 10]);
    end
    for (n = 0; n < 4; n = n + 1) begin : wires
        wire [9:0] w = words[10*n +: 10];
        OSER10 serializer (
            .D0(w[0]), .D1(w[1]), .D2(w[2]), .D3(w[3]), .D4(w[4]), .D5(w[5]), .D6(w[6]), .D7(w[7]),
            .D8(w[8]), .D9(w[9]), .PCLK(clk), .FCLK(fast), .RESET(!locked), .Q(bits[n])
        );
    end
    ELVDS_OBUF pairs [3:0] (.I(bits), .O({tmds_clk_p, tmds_d_p}), .OB({tmds_clk_n, tmds_d_n}));
endmodule
