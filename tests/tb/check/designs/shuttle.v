// In the style of a Tiny Tapeout tile: fixed ports, and the pins packed for the VGA Pmod.
`default_nettype none
module tt_um_tiles (
    input wire [7:0] ui_in, output wire [7:0] uo_out,
    input wire [7:0] uio_in, output wire [7:0] uio_out, output wire [7:0] uio_oe,
    input wire ena, input wire clk, input wire rst_n
);
    wire hs, vs, on;
    wire [9:0] x, y;
    reg [9:0] scroll;
    beam beam (.clk(clk), .reset(~rst_n), .hs(hs), .vs(vs), .on(on), .x(x), .y(y));
    always @(posedge vs, negedge rst_n) if (~rst_n) scroll <= 0; else scroll <= scroll + 1;
    wire [9:0] moved = x + scroll;
    wire [5:0] colour = !on ? 0 : moved[5] ^ y[5] ? 6'b110000 : 6'b011011;
    assign uo_out = {hs, colour[0], colour[2], colour[4], vs, colour[1], colour[3], colour[5]};
    assign {uio_out, uio_oe} = 0;
    wire _unused = &{ena, ui_in, uio_in};
endmodule

module beam (clk, reset, hs, vs, on, x, y);
    input wire clk, reset;
    output reg hs, vs;
    output wire on;
    output reg [9:0] x, y;
    wire line_over = x == 799 || reset, frame_over = y == 524 || reset;
    always @(posedge clk) begin
        hs <= !(x >= 656 && x <= 751);
        vs <= !(y >= 490 && y <= 491);
        x <= line_over ? 0 : x + 1;
        if (line_over) y <= frame_over ? 0 : y + 1;
    end
    assign on = x < 640 && y < 480;
endmodule
