// Bare pins that a test moves itself, and our cores with their ports brought out under a prefix.
module board (
    input sclk, sd, wrt, rd, ps, oe_n, ck1, ck2, adcck, clp, sh, rst,
    input [12:0] b_out, b_oe,
    input [15:0] b_in,
    input [7:0] byte_in,

    input clk, bit_clk, scan_start, scan_run,
    input [2:0] scan_address,
    input [9:0] scan_value,
    input [15:0] scan_b_in,
    output scan_done, scan_sclk, scan_sd, scan_wrt, scan_adcck, scan_ck1, scan_ck2, scan_clp,
    output scan_sh, scan_rs, scan_phi, scan_lane_clock,
    output [3:0] scan_lanes,

    input one_sclk, one_sd, one_wrt, one_rd, one_ps, one_oe_n,
    input two_sclk, two_sd, two_wrt, two_rd, two_ps, two_oe_n,
    input [12:0] one_b_in, two_b_in,
    output [9:0] one_b_out, two_b_out,

    input link_lane_clock,
    input [3:0] link_lanes,
    output [27:0] link_word,
    output link_locked
);
  wire [15:0] b;
  wire [15:0] b_seen = b;
  genvar n;
  for (n = 0; n < 13; n = n + 1) assign b[n] = b_oe[n] ? b_out[n] : 1'bz;
  assign b[15:13] = 3'bzzz;

  /* verilator lint_off PINMISSING */
  scanner fpga (
      .clk(clk), .rst(rst), .bit_clk(bit_clk), .bit_rst(rst), .start(scan_start), .run(scan_run),
      .address(scan_address), .value(scan_value), .line_clamp(1'b0), .data(scan_b_in),
      .done(scan_done), .sclk(scan_sclk), .sd(scan_sd), .wrt(scan_wrt), .adcck(scan_adcck),
      .ck1(scan_ck1), .ck2(scan_ck2), .clp(scan_clp), .sh(scan_sh), .rs(scan_rs), .phi(scan_phi),
      .lanes(scan_lanes), .lane_clock(scan_lane_clock));
  default_registers one (
      .sclk(one_sclk), .sd(one_sd), .wrt(one_wrt), .rd(one_rd), .ps(one_ps), .oe_n(one_oe_n),
      .b_in(one_b_in), .b_out(one_b_out));
  alternate_registers two (
      .sclk(two_sclk), .sd(two_sd), .wrt(two_wrt), .rd(two_rd), .ps(two_ps), .oe_n(two_oe_n),
      .b_in(two_b_in), .b_out(two_b_out));
  channel_link_rx rx (
      .bit_clk(bit_clk), .bit_rst(rst), .rxin(link_lanes), .rxclk_in(link_lane_clock),
      .pwrdn_n(1'b1), .rxout(link_word), .locked(link_locked));
endmodule
