// Both ends of the link with their serializer and deserializer. A step is one period of `bit_clk`;
// `clk` and the receiver's own word clock are signals, whose edges clock their flip-flops.
// Every input is free in every step. The end of `rx_rst` sets the receiver's phase.
module link_7x #(parameter WIDTH = 28, LANES = WIDTH / 7) (
    input bit_clk, tx_rst, tx_bit_rst, rx_rst, tx_pwrdn_n, rx_pwrdn_n,
    input [WIDTH-1:0] txin,
    input noisy,  // The receiver gets `noise` in place of the wire.
    input [LANES:0] noise
);
    // Up to 7 slots until a word is taken, 7 more words, and that word's latency at the worst phase.
    localparam SETTLE = 7 + 7 * 7 + 31 - 1;

    reg [2:0] tx_slot = 0, rx_slot = 0;
    wire clk = tx_slot >= 1 && tx_slot <= 3;

    wire [LANES:0] sent, received = noisy ? noise : sent;
    wire [WIDTH-1:0] rxout;
    wire locked, rxclk_out;
    channel_link_tx tx (
        .clk(clk), .rst(tx_rst), .bit_clk(bit_clk), .bit_rst(tx_bit_rst), .pwrdn_n(tx_pwrdn_n),
        .txin(txin), .txout(sent[LANES-1:0]), .txclk_out(sent[LANES])
    );
    channel_link_rx rx (
        .bit_clk(bit_clk), .bit_rst(rx_rst), .pwrdn_n(rx_pwrdn_n),
        .rxin(received[LANES-1:0]), .rxclk_in(received[LANES]),
        .rxout(rxout), .rxclk_out(rxclk_out), .locked(locked)
    );

    // The word of slot 0 is at the top of `queue` from slot 24 to slot 30. Once in those seven
    // slots the receiver moves on, so each word becomes `expected` exactly once.
    reg [WIDTH-1:0] taken, expected;
    reg [4*WIDTH-1:0] queue;
    reg [SETTLE-1:0] calm = 0;  // A bit for each of the last steps: a count slows the solver.
    wire disturbed = tx_rst || tx_bit_rst || rx_rst || !tx_pwrdn_n || !rx_pwrdn_n || noisy;
    always @(posedge bit_clk) begin
        tx_slot <= tx_slot == 6 ? 0 : tx_slot + 1;
        rx_slot <= rx_rst || rx_slot == 6 ? 0 : rx_slot + 1;
        if (tx_slot == 0) taken <= txin;
        if (tx_slot == 2) queue <= {queue, taken};
        if (rx_slot == 3) expected <= queue[3*WIDTH+:WIDTH];
        calm <= {calm, !disturbed};
    end

    always @* if (&calm) begin
        locks: assert (locked);
        returns_the_word: assert (rxout == expected);
        clocks_the_word: assert (rxclk_out == (rx_slot >= 1 && rx_slot <= 3));
    end

    for (genvar at = 0; at < 7; at = at + 1) begin : phases
        always @* cover (&calm && rx_slot == 1 && tx_slot == at && rxout == 'h1A5C3E);
    end

`ifdef LEMMAS
    wire [6:0] ring;  // Probes.
    wire word_rst;
    wire [4:0] run, due;  // The receiver's count of good words grows by one in each calm word.
    for (genvar at = 0; at < 5; at = at + 1) assign due[at] = &calm[SETTLE-7*(5-at)-1:0];
    always @* begin
        lemma_run: assert ((due & ~run) == 0);
        lemma_slots: assert (tx_slot < 7 && rx_slot < 7);
        if (word_rst) lemma_reset: assert (rx_slot == 0 && ring == 0 && !calm[0]);
        else lemma_ring: assert ({ring[5:0], ring[6]} == 7'd1 << rx_slot);
    end
`endif
endmodule
