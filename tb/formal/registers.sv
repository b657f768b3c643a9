// The VSP3200's registers (datasheet Tables III and IV). A step is any moment at which pins change,
// and every pin is free in every step. An edge samples the other pins as they were a step before.
module registers (input sclk, sd, wrt, rd, ps, oe_n, input [12:0] b_in);
    wire [7:0] cfg;
    wire [9:0] offset_r, offset_g, offset_b;
    wire [5:0] gain_r, gain_g, gain_b;
    vsp3200_registers dut (.*, .b_out(), .b_oe());
    wire [69:0] values = {
        4'd0, gain_b, 4'd0, gain_g, 4'd0, gain_r, offset_b, offset_g, offset_r, 2'd0, cfg
    };

    reg [12:0] shifted = 0;  // A2 A1 A0 D9..D0, as on the parallel bus.
    always @(posedge sclk) if (!ps) shifted <= {shifted, sd};

    reg was_wrt = 1, was_serial, was_parallel;
    reg [2:0] address;
    reg [9:0] data;
    reg [69:0] old_values = 0;
    always @($global_clock) begin
        was_wrt <= wrt;
        was_serial <= !ps;
        was_parallel <= ps && oe_n && !cfg[7];
        {address, data} <= ps ? b_in : shifted;
        old_values <= values;
    end

    wire [6:0] written = wrt && !was_wrt && (was_serial || was_parallel) ? 7'd1 << address : 0;
    wire [6:0] changed, correct;
    for (genvar at = 0; at < 7; at = at + 1) begin : addresses
        localparam BITS = at == 0 ? 8 : at <= 3 ? 10 : 6;
        assign changed[at] = values[10*at+:10] != old_values[10*at+:10];
        assign correct[at] = values[10*at+:10] == data[BITS-1:0];
        always @* cover (changed[at] && was_serial);
        always @* cover (changed[at] && was_parallel);
    end

    always @* begin
        changes_only_when_written: assert ((changed & ~written) == 0);
        takes_what_is_written: assert ((written & ~correct) == 0);
    end

`ifdef LEMMAS
    wire [12:0] frame, reversed;  // `frame` is a probe.
    for (genvar at = 0; at < 13; at = at + 1) assign reversed[at] = shifted[12-at];
    always @* lemma_frame: assert (frame == reversed);
`endif
endmodule
