// The heart of every PLL and oscillator. The clock engine drives `made` and `slowest` from outside,
// at the frequencies that ../plls.py works out from the cell's parameters and from `reference`.
module frontporch_pll #(parameter COUNT = 1) (
    input reference, stop, changed, output [COUNT-1:0] clocks, output locked
);
    wire [COUNT-1:0] made;
    wire slowest;
    // `changed` has no effect here. It is named so that the logic behind it is simulated.
    wire running = !stop || (changed && 1'b0);
    genvar n;
    for (n = 0; n < COUNT; n = n + 1) begin : outputs
        assign clocks[n] = made[n] && running;
    end

    // A real PLL takes thousands of cycles to lock. No design can count on more than a few.
    reg [4:0] cycles = 0;
    always @(posedge slowest or posedge stop)
        if (stop) cycles <= 0;
        else if (!locked) cycles <= cycles + 1'd1;
    assign locked = cycles[4];

    always @(posedge changed) $warning("a PLL is retuned as it runs, which is not modelled");
endmodule
