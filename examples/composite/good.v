// 625i grey bars with composite sync, from a 13.5 MHz clock.
module pal (
    input            clk,
    input            rst,
    output reg       csync_n,
    output reg [3:0] luma
);
    reg [8:0] clock;  // Within a half line.
    reg [10:0] half;  // Half lines from the start of line 1.
    always @(posedge clk)
        if (rst) {clock, half} <= {9'd0, 11'd1240};
        else if (clock < 431) clock <= clock + 1;
        else begin
            clock <= 0;
            half  <= half == 1249 ? 0 : half + 1;
        end

    wire [9:0] slot = half >= 625 ? half - 625 : half;  // From this field's first broad pulse.
    wire [9:0] line = half / 2 + 1, x = clock + (half[0] ? 432 : 0), column = x - 132;
    wire shown = column < 720 && (line >= 23 && line <= 310 || line >= 336 && line <= 622);
    always @(posedge clk) begin
        if (slot < 5) csync_n <= clock >= 369;
        else if (slot < 10 || slot >= 620) csync_n <= clock >= 32;
        else csync_n <= x >= 63;
        luma <= shown ? column / 45 : 0;
    end
endmodule
