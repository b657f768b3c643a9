// The word logic of both ends of the link, joined by a wire of any delay. A step is one word.
// Every input is free in every step.
module link_words #(parameter WIDTH = 28, LANES = WIDTH / 7) (
    input clk, tx_rst, rx_rst, tx_pwrdn_n, rx_pwrdn_n,
    input [WIDTH-1:0] txin,
    input [2:0] phase,  // The wire's delay is 7 - phase slots. 7 counts as 0.
    input noisy,        // The receiver gets `noise` in place of the wire.
    input [WIDTH+6:0] noise
);
    localparam LOCK_WORDS = 8, LATENCY = 4, SETTLE = LOCK_WORDS - 1 + LATENCY;

    wire [WIDTH+6:0] sent, delayed, received;
    wire [WIDTH-1:0] rxout;
    wire locked;
    channel_link_tx tx (
        .clk(clk), .rst(tx_rst), .pwrdn_n(tx_pwrdn_n), .txin(txin),
        .txout(sent[WIDTH-1:0]), .txclk_out(sent[WIDTH+:7])
    );
    channel_link_rx rx (
        .clk(clk), .rst(rx_rst), .pwrdn_n(rx_pwrdn_n), .rxout(rxout), .locked(locked),
        .rxin(received[WIDTH-1:0]), .rxclk_in(received[WIDTH+:7])
    );

    reg [WIDTH+6:0] earlier = 0;
    for (genvar lane = 0; lane <= LANES; lane = lane + 1) begin : wires
        wire [13:0] slots = {sent[7*lane+:7], earlier[7*lane+:7]};
        assign delayed[7*lane+:7] = slots >> (phase == 7 ? 3'd0 : phase);
    end
    assign received = noisy ? noise : delayed;

    reg [2:0] last_phase;
    reg [LATENCY*WIDTH-1:0] taken;
    reg [SETTLE-1:0] sound = 0, running = 0;  // A bit for each of the last steps.
    always @(posedge clk) begin
        earlier <= sent;
        last_phase <= phase;
        taken <= {taken, txin};
        sound <= {sound, !noisy && phase == last_phase};
        running <= {running, !tx_rst && !rx_rst && tx_pwrdn_n && rx_pwrdn_n};
    end
    wire [WIDTH-1:0] expected = taken[(LATENCY-1)*WIDTH+:WIDTH];

    always @* begin
        if (&sound && &running) locks: assert (locked);
        if (&sound && locked) returns_the_word: assert (rxout == expected);
    end

    for (genvar at = 0; at < 7; at = at + 1) begin : phases
        always @* cover (&sound && &running && last_phase == at && rxout == 'h1A5C3E);
    end
endmodule
