// 720p60 into a THS8134 as GBR, with tri-level sync on green. The clock is 74.25 MHz.
module hd_dac (
    input            clk,
    input            rst,
    output reg [7:0] gy,
    output reg [7:0] bpb,
    output reg [7:0] rpr,
    output reg       sync_n,
    output reg       sync_t,
    output reg       blank_n,
    output           m1,
    output           m2
);
    reg [10:0] x;  // From the start of the pulse's low half, 40 clocks before the line.
    reg [9:0] line;
    always @(posedge clk)
        if (rst) {x, line} <= {11'd1600, 10'd746};
        else if (x < 1649) x <= x + 1;
        else begin
            x <= 0;
            line <= line == 750 ? 1 : line + 1;
        end

    wire [10:0] column = x - 300;
    wire [9:0] row = line - 26;
    wire broad = line <= 5 && column < 1280;
    assign {m1, m2} = 0;
    always @(posedge clk) begin
        sync_n <= !(x < 80 || broad);
        sync_t <= x >= 40 && x < 80;
        blank_n <= column < 1280 && row < 720;
        {rpr, gy, bpb} <= {column[10:3], row[9:2], {8{column[6] ^ row[6]}}};
    end
endmodule
