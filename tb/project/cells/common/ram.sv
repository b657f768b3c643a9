// The memory behind every vendor's RAM and ROM.

// Two ports, each of which reads and writes. One may be a power of two wider than the other, and
// then the narrow one's lowest address is in its lowest bits. A port's MODE says what it reads as it
// writes: "OLD", "NEW", or "HOLD" for nothing; or it is "ASYNC", and reads with no clock. What the
// other port writes at the same edge is read as it was before.
module frontporch_ram #(
    parameter A_WIDTH = 8, A_BITS = 8, B_WIDTH = A_WIDTH, B_BITS = A_BITS, A_MODE = "OLD", B_MODE = "OLD",
    parameter DEPTH = 2 ** A_BITS,  // In port A's words.
    parameter [A_WIDTH-1:0] A_RESET_TO = 0, A_INIT = A_RESET_TO,
    parameter [B_WIDTH-1:0] B_RESET_TO = 0, B_INIT = B_RESET_TO,
    parameter ASYNC_RESET = 0,
    // The contents: FILL in each of port A's words, then the INIT_BITS of INIT, then the file.
    parameter [A_WIDTH-1:0] FILL = 0, parameter INIT_BITS = 0, INIT = 0, FILE = "", FILE_WIDTH = A_WIDTH
) (
    input clock_a, read_a, reset_a, input [A_BITS-1:0] address_a, input [A_WIDTH-1:0] write_a, d_a, output [A_WIDTH-1:0] q_a,
    input clock_b, read_b, reset_b, input [B_BITS-1:0] address_b, input [B_WIDTH-1:0] write_b, d_b, output [B_WIDTH-1:0] q_b
);
  localparam UNIT = A_WIDTH < B_WIDTH ? A_WIDTH : B_WIDTH, RATIO = (A_WIDTH + B_WIDTH - UNIT) / UNIT;
  localparam BITS = A_BITS + $clog2(A_WIDTH / UNIT), UNITS = DEPTH * (A_WIDTH / UNIT), MOST_BITS = 24;
  if (UNIT * (2 ** $clog2(RATIO) + 1) != A_WIDTH + B_WIDTH)
    frontporch_refuse #("one port's width must be the other's times a power of two") widths ();
  if (BITS > MOST_BITS) frontporch_refuse #("a memory may have up to 16 M words") size ();
  reg [UNIT-1:0] memory[0:2**(BITS > MOST_BITS ? 1 : BITS)-1];

  localparam PARTS = FILE_WIDTH / UNIT;
  bit [FILE_WIDTH-1:0] from_file[0:PARTS > 1 ? UNITS / PARTS - 1 : 0];
  bit [INIT_BITS:0] contents;
  initial begin
    if (FILL != 0) for (int n = 0; n < UNITS; n++) memory[n] = FILL >> n % (A_WIDTH / UNIT) * UNIT;
    contents = INIT;
    for (int n = 0; n < INIT_BITS / UNIT; n++) memory[n] = contents[n*UNIT+:(INIT_BITS ? UNIT : 1)];
    if (FILE != "" && PARTS == 1) $readmemh(FILE, memory, 0, UNITS - 1);
    if (FILE != "" && PARTS > 1) begin
      if (FILL != 0) for (int n = 0; n < UNITS / PARTS; n++) from_file[n] = FILL;
      $readmemh(FILE, from_file);
      for (int n = 0; n < UNITS; n++) memory[n] = from_file[n/PARTS] >> n % PARTS * UNIT;
    end
  end

  for (genvar side = 0; side < 2; side++) begin : port
    localparam WIDTH = side ? B_WIDTH : A_WIDTH, COUNT = WIDTH / UNIT, MODE = side ? B_MODE : A_MODE;
    localparam [WIDTH-1:0] RESET_TO = side ? B_RESET_TO : A_RESET_TO;
    wire clock, read, reset;
    wire [BITS-1:0] first;
    wire [WIDTH-1:0] write, d, stored, q;
    if (side) assign clock = clock_b, read = read_b, reset = reset_b, first = address_b * COUNT, write = write_b, d = d_b, q_b = q;
    else assign clock = clock_a, read = read_a, reset = reset_a, first = address_a * COUNT, write = write_a, d = d_a, q_a = q;
    wire [WIDTH-1:0] merged = stored & ~write | d & write;
    for (genvar n = 0; n < COUNT; n++) begin : part
      wire [BITS-1:0] index = first + n;
      assign stored[n*UNIT+:UNIT] = memory[index];
      always @(posedge clock) if (write != 0) memory[index] <= merged[n*UNIT+:UNIT];
    end
    frontporch_pipeline #(WIDTH, MODE != "ASYNC", ASYNC_RESET, side ? B_INIT : A_INIT, RESET_TO)
        latch (q, clock, read && (MODE != "HOLD" || write == 0), reset, MODE == "NEW" ? merged : stored);
  end
endmodule

// The registers after a block RAM. The last has an enable of its own, and the reset.
module frontporch_ram_output #(parameter WIDTH = 8, STAGES = 1, parameter [WIDTH-1:0] INIT = 0, parameter ASYNC = 0) (
    output [WIDTH-1:0] q, input clock, enable, last_enable, reset, input [WIDTH-1:0] d
);
  wire [WIDTH-1:0] inner;
  frontporch_pipeline #(WIDTH, STAGES > 1 ? STAGES - 1 : 0, 0, INIT) early (inner, clock, enable, 1'b0, d);
  frontporch_pipeline #(WIDTH, STAGES > 0, ASYNC, INIT) last (q, clock, last_enable, reset, inner);
endmodule

// The 2048-byte block of Gowin and of Lattice. An address counts eighths of a byte, and below a wide
// port's word its bits enable the bytes. As it writes, a port holds (WRITE_MODE 0), or reads the new
// word (1) or the old (2). READ_MODE 1 adds a register.
module frontporch_block_ram #(
    parameter BYTE = 8, A_WIDTH = 16, B_WIDTH = 16, A_READ_MODE = 0, B_READ_MODE = 0, A_WRITE_MODE = 0, B_WRITE_MODE = 0,
    parameter RESET_MODE = "SYNC", INIT = 0, BUS = 4 * BYTE
) (
    input clock_a, enable_a, out_enable_a, reset_a, write_a, input [13:0] address_a, input [BUS-1:0] d_a, output [BUS-1:0] q_a,
    input clock_b, enable_b, out_enable_b, reset_b, write_b, input [13:0] address_b, input [BUS-1:0] d_b, output [BUS-1:0] q_b
);
  localparam A_LOW = $clog2(A_WIDTH * 8 / BYTE), B_LOW = $clog2(B_WIDTH * 8 / BYTE), ASYNC = RESET_MODE == "ASYNC";
  if (2 ** A_LOW * BYTE != 8 * A_WIDTH || 2 ** B_LOW * BYTE != 8 * B_WIDTH || A_WIDTH > BUS || B_WIDTH > BUS)
    frontporch_refuse #("BIT_WIDTH or DATA_WIDTH is not one that is modelled") width ();
  wire [A_WIDTH-1:0] mask_a, latch_a, out_a;
  wire [B_WIDTH-1:0] mask_b, latch_b, out_b;
  for (genvar n = 0; n < A_WIDTH; n++) assign mask_a[n] = enable_a && write_a && (A_WIDTH <= BYTE || address_a[n/BYTE]);
  for (genvar n = 0; n < B_WIDTH; n++) assign mask_b[n] = enable_b && write_b && (B_WIDTH <= BYTE || address_b[n/BYTE]);
  frontporch_ram #(
      .A_WIDTH(A_WIDTH), .A_BITS(14 - A_LOW), .A_MODE(A_WRITE_MODE == 1 ? "NEW" : "OLD"),
      .B_WIDTH(B_WIDTH), .B_BITS(14 - B_LOW), .B_MODE(B_WRITE_MODE == 1 ? "NEW" : "OLD"),
      .ASYNC_RESET(ASYNC), .INIT_BITS(2048 * BYTE), .INIT(INIT)
  ) ram (
      clock_a, enable_a && (A_WRITE_MODE != 0 || !write_a), reset_a, address_a[13:A_LOW], mask_a, d_a[A_WIDTH-1:0], latch_a,
      clock_b, enable_b && (B_WRITE_MODE != 0 || !write_b), reset_b, address_b[13:B_LOW], mask_b, d_b[B_WIDTH-1:0], latch_b
  );
  frontporch_pipeline #(A_WIDTH, A_READ_MODE, ASYNC) register_a (out_a, clock_a, out_enable_a, reset_a, latch_a);
  frontporch_pipeline #(B_WIDTH, B_READ_MODE, ASYNC) register_b (out_b, clock_b, out_enable_b, reset_b, latch_b);
  assign q_a = out_a, q_b = out_b;
endmodule
