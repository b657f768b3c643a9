// 625i as 8-bit BT.656, from a 27 MHz clock: a luma ramp whose colour changes down the picture.
module ramp_656 (
    input            clk,
    input            rst,
    output reg [7:0] data
);
    reg [10:0] word;  // From the start of the EAV.
    reg [9:0] line;
    always @(posedge clk)
        if (rst) {word, line} <= {11'd0, 10'd620};
        else if (word < 1727) word <= word + 1;
        else begin
            word <= 0;
            line <= line == 625 ? 1 : line + 1;
        end

    wire f = line >= 313;
    wire v = line < 23 || (line > 310 && line < 336) || line > 623;
    wire h = word < 4;
    wire [7:0] xy = {1'b1, f, v, h, v ^ h, f ^ h, f ^ v, f ^ v ^ h};
    wire [7:0] luma = 16 + (word - 288) / 8, chroma = 96 + (f ? line - 313 : line) / 5;
    always @(posedge clk)
        if (h || (word >= 284 && word < 288)) data <= word[1:0] == 0 ? 8'hFF : &word[1:0] ? xy : 0;
        else if (v || word < 288) data <= word[0] ? 8'h10 : 8'h80;
        else data <= word[0] ? luma : chroma;
endmodule
