// Gowin's DVI TX core is encrypted. This is a plain DVI transmitter with its ports.

module frontporch_tmds_encoder (input clock, de, input [1:0] control, input [7:0] pixel, output reg [9:0] word = 0);
  function automatic [3:0] ones(input [7:0] v);
    ones = 4'(v[0]) + v[1] + v[2] + v[3] + v[4] + v[5] + v[6] + v[7];
  endfunction
  wire use_xor = ones(pixel) < 4 || (ones(pixel) == 4 && pixel[0]);
  wire [7:0] a = pixel ^ pixel << 1, b = a ^ a << 2, chain = b ^ b << 4;
  wire [7:0] few = use_xor ? chain : chain ^ 8'hAA;
  reg signed [4:0] excess = 0;  // Half of the ones less the zeros so far.
  wire invert = excess == 0 || ones(few) == 4 ? !use_xor : (excess > 0) == (ones(few) > 4);
  wire [9:0] data = {invert, use_xor, few ^ {8{invert}}};
  always @(posedge clock) begin
    word <= de ? data : {10'h2AB, 10'h154, 10'h0AB, 10'h354} >> 10 * control;
    excess <= de ? excess + ones(data[7:0]) + data[8] + data[9] - 5 : 0;
  end
endmodule

module DVI_TX_Top (
    input I_rst_n, I_serial_clk, I_rgb_clk, I_rgb_vs, I_rgb_hs, I_rgb_de, input [7:0] I_rgb_r, I_rgb_g, I_rgb_b,
    output O_tmds_clk_p, O_tmds_clk_n, output [2:0] O_tmds_data_p, O_tmds_data_n
);
  frontporch_note #("the core is encrypted, so a plain DVI transmitter stands in for it") stand_in ();
  wire own;  // It runs only if nothing drives I_serial_clk.
  frontporch_pll pll (.reference(I_rgb_clk), .stop(1'b0), .changed(1'b0), .clocks(own), .locked());
  wire fast = I_serial_clk === 1'b1 || own === 1'b1;
  wire [39:0] words;
  wire [3:0] bits;
  assign words[39:30] = 10'b0000011111;
  frontporch_tmds_encoder blue (I_rgb_clk, I_rgb_de, {I_rgb_vs, I_rgb_hs}, I_rgb_b, words[9:0]);
  frontporch_tmds_encoder green (I_rgb_clk, I_rgb_de, 2'b00, I_rgb_g, words[19:10]);
  frontporch_tmds_encoder red (I_rgb_clk, I_rgb_de, 2'b00, I_rgb_r, words[29:20]);
  genvar n;
  for (n = 0; n < 4; n = n + 1) begin : lanes
    wire [9:0] w = words[10*n +: 10];
    OSER10 serializer (
        .D0(w[0]), .D1(w[1]), .D2(w[2]), .D3(w[3]), .D4(w[4]), .D5(w[5]), .D6(w[6]), .D7(w[7]), .D8(w[8]), .D9(w[9]),
        .PCLK(I_rgb_clk), .FCLK(fast), .RESET(!I_rst_n), .Q(bits[n]));
  end
  assign {O_tmds_clk_p, O_tmds_data_p} = bits, {O_tmds_clk_n, O_tmds_data_n} = ~bits;
endmodule
