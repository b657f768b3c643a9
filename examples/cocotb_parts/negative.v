// Takes video with negative syncs, and shows its negative through a CDK3404 with sync on green.
module negative (
    input clk,
    input [7:0] in_r, in_g, in_b,
    input in_hsync, in_vsync, in_de,
    output reg [7:0] dac_r, dac_g, dac_b,
    output reg dac_sync_n, dac_blank_n
);
  always @(posedge clk) begin
    {dac_r, dac_g, dac_b} <= ~{in_r, in_g, in_b};
    dac_sync_n <= in_hsync == in_vsync;
    dac_blank_n <= in_de;
  end
endmodule
