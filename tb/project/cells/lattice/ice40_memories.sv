// The memories of Lattice's iCE40.

`define FRONTPORCH_ICE40_INIT_PARAMETERS INIT_0 = 0, INIT_1 = 0, INIT_2 = 0, INIT_3 = 0, INIT_4 = 0, INIT_5 = 0, INIT_6 = 0, \
    INIT_7 = 0, INIT_8 = 0, INIT_9 = 0, INIT_A = 0, INIT_B = 0, INIT_C = 0, INIT_D = 0, INIT_E = 0, INIT_F = 0
`define FRONTPORCH_ICE40_INIT {INIT_F, INIT_E, INIT_D, INIT_C, INIT_B, INIT_A, INIT_9, INIT_8, INIT_7, INIT_6, \
    INIT_5, INIT_4, INIT_3, INIT_2, INIT_1, INIT_0}

// There are always 256 words of 16 bits. A narrow mode has one bit in each group of 2, 4 or 8, which
// the upper address bits choose; on the data ports it is bit 0, 1 or 3 of the group.
module frontporch_ice40_ram #(parameter WRITE_MODE = 0, READ_MODE = 0, INIT = 0, FILE = "") (
    output [15:0] q, input read_clock, read, input [10:0] read_address,
    input write_clock, write, input [10:0] write_address, input [15:0] mask, d
);
  localparam WRITE_GROUP = 2 ** WRITE_MODE, READ_GROUP = 2 ** READ_MODE;
  if (WRITE_MODE > 3 || READ_MODE > 3) frontporch_refuse #("WRITE_MODE and READ_MODE must be 0 to 3") mode ();
  wire [15:0] written, spread, word;
  reg [2:0] chosen = 0;
  always @(posedge read_clock) if (read) chosen <= read_address[10:8] % READ_GROUP;
  for (genvar n = 0; n < 16; n++) begin : lane
    assign written[n] = write && (WRITE_MODE == 0 ? !mask[n] : write_address[10:8] % WRITE_GROUP == n % WRITE_GROUP);
    assign spread[n] = d[n-n%WRITE_GROUP+(WRITE_GROUP-1)/2];
    assign q[n] = n % READ_GROUP == (READ_GROUP - 1) / 2 && word[n-n%READ_GROUP+chosen];
  end
  frontporch_ram #(.A_WIDTH(16), .INIT_BITS(4096), .INIT(INIT), .FILE(FILE)) ram (
      .clock_a(write_clock), .address_a(write_address[7:0]), .write_a(written), .d_a(spread),
      .clock_b(read_clock), .read_b(read), .address_b(read_address[7:0]), .q_b(word));
endmodule

module SB_RAM40_4K #(parameter WRITE_MODE = 0, READ_MODE = 0, INIT_FILE = "", parameter [255:0] `FRONTPORCH_ICE40_INIT_PARAMETERS) (
    output [15:0] RDATA, input RCLK, input tri1 RCLKE, input RE, input [10:0] RADDR,
    input WCLK, input tri1 WCLKE, input WE, input [10:0] WADDR, input [15:0] MASK, WDATA
);
  frontporch_ice40_ram #(WRITE_MODE, READ_MODE, `FRONTPORCH_ICE40_INIT, INIT_FILE)
      ram (RDATA, RCLK, RCLKE && RE, RADDR, WCLK, WCLKE && WE, WADDR, MASK, WDATA);
endmodule

module SB_RAM40_4KNR #(parameter WRITE_MODE = 0, READ_MODE = 0, INIT_FILE = "", parameter [255:0] `FRONTPORCH_ICE40_INIT_PARAMETERS) (
    output [15:0] RDATA, input RCLKN, input tri1 RCLKE, input RE, input [10:0] RADDR,
    input WCLK, input tri1 WCLKE, input WE, input [10:0] WADDR, input [15:0] MASK, WDATA
);
  frontporch_ice40_ram #(WRITE_MODE, READ_MODE, `FRONTPORCH_ICE40_INIT, INIT_FILE)
      ram (RDATA, ~RCLKN, RCLKE && RE, RADDR, WCLK, WCLKE && WE, WADDR, MASK, WDATA);
endmodule

module SB_RAM40_4KNW #(parameter WRITE_MODE = 0, READ_MODE = 0, INIT_FILE = "", parameter [255:0] `FRONTPORCH_ICE40_INIT_PARAMETERS) (
    output [15:0] RDATA, input RCLK, input tri1 RCLKE, input RE, input [10:0] RADDR,
    input WCLKN, input tri1 WCLKE, input WE, input [10:0] WADDR, input [15:0] MASK, WDATA
);
  frontporch_ice40_ram #(WRITE_MODE, READ_MODE, `FRONTPORCH_ICE40_INIT, INIT_FILE)
      ram (RDATA, RCLK, RCLKE && RE, RADDR, ~WCLKN, WCLKE && WE, WADDR, MASK, WDATA);
endmodule

module SB_RAM40_4KNRNW #(parameter WRITE_MODE = 0, READ_MODE = 0, INIT_FILE = "", parameter [255:0] `FRONTPORCH_ICE40_INIT_PARAMETERS) (
    output [15:0] RDATA, input RCLKN, input tri1 RCLKE, input RE, input [10:0] RADDR,
    input WCLKN, input tri1 WCLKE, input WE, input [10:0] WADDR, input [15:0] MASK, WDATA
);
  frontporch_ice40_ram #(WRITE_MODE, READ_MODE, `FRONTPORCH_ICE40_INIT, INIT_FILE)
      ram (RDATA, ~RCLKN, RCLKE && RE, RADDR, ~WCLKN, WCLKE && WE, WADDR, MASK, WDATA);
endmodule

// POWEROFF is active low. The contents outlast it here.
module SB_SPRAM256KA (
    input [13:0] ADDRESS, input [15:0] DATAIN, input [3:0] MASKWREN,
    input WREN, CHIPSELECT, CLOCK, STANDBY, SLEEP, POWEROFF, output [15:0] DATAOUT
);
  wire off = SLEEP || !POWEROFF, active = CHIPSELECT && !STANDBY && !off;
  wire [3:0] nibbles = active && WREN ? MASKWREN : 4'b0;
  frontporch_ram #(.A_WIDTH(16), .A_BITS(14), .ASYNC_RESET(1)) ram (
      .clock_a(CLOCK), .read_a(active && !WREN), .reset_a(off), .address_a(ADDRESS), .d_a(DATAIN), .q_a(DATAOUT),
      .write_a({{4{nibbles[3]}}, {4{nibbles[2]}}, {4{nibbles[1]}}, {4{nibbles[0]}}}));
endmodule
