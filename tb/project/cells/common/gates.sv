// Gates and dividers for clocks. Their outputs come from the input clock through logic alone, so they
// move before any register does, and data crosses between the two clocks with no race.

// Passes whole pulses while `enable` is high, and rests at IDLE.
module frontporch_gate #(parameter [0:0] IDLE = 0) (output out, input clock, enable);
  reg open = 0;
  always @* if (clock == IDLE) open = enable;
  assign out = open ? clock : IDLE;
endmodule

// A period is HALVES half cycles of `clock`, and the first HIGH of them are high.
module frontporch_divider #(parameter HALVES = 4, HIGH = HALVES / 2) (output out, input clock, reset);
  reg [4:0] half = 0;  // Where in the period the next rising edge is.
  reg running = 0, while_high = 0, while_low = 0;
  always @(negedge clock or posedge reset)
    if (reset) {running, while_high} <= 0;
    else {running, while_high} <= {1'b1, half < HIGH};
  always @(posedge clock or posedge reset)
    if (reset) {half, while_low} <= 0;
    else if (running) begin
      while_low <= half + 1 < HIGH || half + 1 == HALVES;
      half <= half + 2 < HALVES ? half + 2 : half + 2 - HALVES;
    end
  assign out = clock ? while_high : while_low;
endmodule
