// The registers that the vendors' cells are made of.

// An inverter or a wire. Unlike an XOR, it lets a clock be traced to its source.
module frontporch_invert #(parameter INVERT = 0) (output out, input in);
  if (INVERT) assign out = ~in;
  else assign out = in;
endmodule

// A flip-flop. `reset` loads RESET_TO, whatever `enable` is.
module frontporch_flop #(
    parameter [0:0] INIT = 0, RESET_TO = 0, ASYNC = 0, FALLING = 0
) (output q, input clock, enable, reset, d);
  wire c;
  reg state = INIT;
  frontporch_invert #(FALLING) polarity (c, clock);
  if (ASYNC) begin : at_once
    always @(posedge c or posedge reset) if (reset) state <= RESET_TO; else if (enable) state <= d;
  end else always @(posedge c) if (reset) state <= RESET_TO; else if (enable) state <= d;
  assign q = state;
endmodule

// STAGES registers in a row, or a wire.
module frontporch_pipeline #(
    parameter WIDTH = 1, STAGES = 0, ASYNC = 0,
    parameter [WIDTH-1:0] INIT = 0, RESET_TO = INIT
) (output [WIDTH-1:0] q, input clock, enable, reset, input [WIDTH-1:0] d);
  if (STAGES == 0) assign q = d;
  else begin : registered
    reg [STAGES*WIDTH-1:0] state = {STAGES{INIT}};
    if (ASYNC) begin : at_once
      always @(posedge clock or posedge reset)
        if (reset) state <= {STAGES{RESET_TO}}; else if (enable) state <= {state, d};
    end else always @(posedge clock) if (reset) state <= {STAGES{RESET_TO}}; else if (enable) state <= {state, d};
    assign q = state[STAGES*WIDTH-1-:WIDTH];
  end
endmodule

// A DDR output register: `first` while the clock is high, and then `second`. With SAME_EDGE both are
// taken at the rising edge; otherwise `second` is taken at the falling one. `clear` wins over `set`.
module frontporch_ddr #(
    parameter WIDTH = 1,
    parameter [0:0] INIT = 0, SAME_EDGE = 1, ASYNC = 0, FALLING = 0
) (output [WIDTH-1:0] q, input clock, enable, clear, set, input [WIDTH-1:0] first, second);
  reg [WIDTH-1:0] high = {WIDTH{INIT}}, low = {WIDTH{INIT}}, waiting = {WIDTH{INIT}};
  wire c;
  wire forced = clear | set, at_once = ASYNC & forced;
  frontporch_invert #(FALLING) polarity (c, clock);
  always @(posedge c or posedge at_once)
    if (at_once || forced) {high, waiting} <= {2 * WIDTH{!clear}};
    else {high, waiting} <= enable ? {first, second} : {low, low};
  always @(negedge c or posedge at_once)
    if (at_once || forced) low <= {WIDTH{!clear}};
    else low <= !enable ? high : SAME_EDGE ? waiting : second;
  assign q = c ? high : low;
endmodule

// A serializer: bit 0 of `word` goes first, and a cycle of `fast` sends one bit or, with DDR, two.
// As in the chips, the fast side counts from the end of the reset and never looks at `slow`. It takes
// a word at even intervals, so it gets each one once whichever clock a simulator runs first.
module frontporch_serializer #(
    parameter WIDTH = 10,
    parameter [0:0] DDR = 1, INIT = 0, RESET_TO = 0
) (output q, input fast, slow, enable, reset, input [WIDTH-1:0] word);
  localparam [4:0] STEP = DDR ? 2 : 1, BITS = WIDTH;
  reg [WIDTH-1:0] held = {WIDTH{INIT}};
  reg [WIDTH:0] bits = {WIDTH + 1{INIT}};  // Those on the pin are at the bottom.
  reg [4:0] left = BITS - STEP;            // How many are above those.
  wire [WIDTH:0] loaded;

  always @(posedge slow or posedge reset) if (reset) held <= {WIDTH{RESET_TO}}; else held <= word;
  if (DDR && WIDTH % 2) begin : odd
    // Every other word is due on a falling edge.
    reg [WIDTH-1:0] early = {WIDTH{INIT}};
    always @(negedge fast) early <= held;
    assign loaded = left[0] ? {held, bits[2]} : {1'b0, early};
  end else assign loaded = {1'b0, held};

  always @(posedge fast or posedge reset)
    if (reset) begin
      bits <= {WIDTH + 1{RESET_TO}};
      left <= BITS - STEP;
    end else if (enable) begin
      bits <= left < STEP ? loaded : bits >> STEP;
      left <= left < STEP ? left + BITS - STEP : left - STEP;
    end
  if (DDR) assign q = fast ? bits[0] : bits[1];
  else assign q = bits[0];
endmodule
