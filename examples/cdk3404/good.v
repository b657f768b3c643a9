// 640x480 at 60 Hz into a CDK3404 (or an ADV7123), with sync on green.
module sync_on_green (
    input            clk,
    input            rst,
    output           dac_clk,
    output reg       sync_n,
    output reg       blank_n,
    output reg [7:0] r,
    output reg [7:0] g,
    output reg [7:0] b
);
    reg [9:0] x, y;  // From the start of both syncs.
    always @(posedge clk)
        if (rst) {x, y} <= {10'd0, 10'd520};
        else if (x < 799) x <= x + 1;
        else begin
            x <= 0;
            y <= y == 524 ? 0 : y + 1;
        end

    wire [9:0] column = x - 144, row = y - 35;
    assign dac_clk = !clk;
    always @(posedge clk) begin
        sync_n <= y < 2 ? x >= 704 : x >= 96;
        blank_n <= column < 640 && row < 480;
        {r, g, b} <= {column[7:0], row[7:0], column[7:0] ^ row[7:0]};  // BLANK masks these.
    end
endmodule
