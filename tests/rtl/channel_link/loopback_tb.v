// A user's bench: just the datasheet's ports, X on the inputs until the first reset, and resets of
// one to three bit clocks at every phase. It counts the words that it strobes while locked.
`timescale 1ns / 1ps
module loopback_tb;
  reg clk = 0, bit_clk = 0, rst, tx_rst, rx_rst, pwrdn_n, was_locked = 0;
  reg [27:0] txin, last;
  wire [27:0] rxout;
  wire [3:0] lanes;
  wire lane_clk, oe, rxclk, locked;
  integer words = 0, wrong = 0, locks = 0, strobes = 0, n;

  always #1 bit_clk = ~bit_clk;
  always #7 clk = ~clk;

  channel_link_tx tx (.clk(clk), .rst(rst), .bit_clk(bit_clk), .bit_rst(tx_rst), .txin(txin),
                      .pwrdn_n(pwrdn_n), .txout(lanes), .txclk_out(lane_clk), .oe(oe));
  channel_link_rx rx (.bit_clk(bit_clk), .bit_rst(rx_rst), .rxin(lanes), .rxclk_in(lane_clk),
                      .pwrdn_n(pwrdn_n), .rxout(rxout), .rxclk_out(rxclk), .locked(locked));

  function [27:0] next(input [27:0] word);
    next = word * 28'd1664525 + 28'd12345;
  endfunction
  always @(posedge clk) txin <= rst ? 28'd1 : next(txin);

  always @(posedge rxclk) if (rst === 0) begin
    if (locked && was_locked && rxout !== next(last)) wrong = wrong + 1;
    words = words + locked;
    locks = locks + (locked && !was_locked);
    strobes = strobes + 1;
    was_locked = locked;
    last = rxout;
  end

  always @(negedge bit_clk)
    if (rst === 0 && ^{lanes, lane_clk, oe, rxout, rxclk, locked} === 1'bx) wrong = wrong + 1;

  initial begin
    #60 {rst, tx_rst, rx_rst, pwrdn_n} = 4'b1111;
    #14 {rst, tx_rst, rx_rst} = 0;
    for (n = 0; n < 42; n = n + 1) begin
      #(14 * 20 + 2);
      if (n < 21) tx_rst = 1; else rx_rst = 1;
      #(2 * (1 + n / 7 % 3)) {tx_rst, rx_rst} = 0;
    end
    #(14 * 20) pwrdn_n = 0;
    #42 strobes = 0;
    #140 $display("locks=%0d wrong=%0d strobes_asleep=%0d words=%0d", locks, wrong, strobes, words);
    $finish;
  end
endmodule
