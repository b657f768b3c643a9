// Loose wires for the chips, and the exported cores. Each core has a clock of its own.
module link_board (
    input [27:0] txin, input txclk_in, pwrdn_n,
    input [27:0] rxout, input rxclk_out,
    input [3:0] a_lanes, a_lanes_n, input a_lane_clock, a_lane_clock_n,
    input b_lane0, b_lane1, b_lane2, b_lane3, b_lane_clock, b_oe,

    input tx_clk, tx_bit_clk, tx_rst, input [27:0] tx_word,
    output [3:0] tx_lanes, tx_lanes_n, output tx_lane_clock, tx_lane_clock_n, tx_oe,

    input rx_bit_clk, rx_rst, input [3:0] rx_lanes, input rx_lane_clock,
    output [27:0] rx_word, output rx_strobe, rx_locked, output [15:0] rx_lock_losses
);
  channel_link_tx tx (
      .clk(tx_clk), .rst(tx_rst), .bit_clk(tx_bit_clk), .bit_rst(tx_rst), .pwrdn_n(1'b1),
      .txin(tx_word), .txout(tx_lanes), .txclk_out(tx_lane_clock), .oe(tx_oe));
  assign {tx_lanes_n, tx_lane_clock_n} = ~{tx_lanes, tx_lane_clock};

  channel_link_rx rx (
      .bit_clk(rx_bit_clk), .bit_rst(rx_rst), .pwrdn_n(1'b1), .rxin(rx_lanes),
      .rxclk_in(rx_lane_clock), .rxout(rx_word), .rxclk_out(rx_strobe), .locked(rx_locked),
      .lock_losses(rx_lock_losses), .bad_clock_words());
endmodule
