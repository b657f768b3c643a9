// The exported core as a user drives it: only its pins, and literal frames from Table III.
module bench;
  reg sclk = 0, sd = 0, wrt = 0, rd = 0, ps = 0, oe_n = 0;
  reg [12:0] b = 13'bz;
  wire [7:0] cfg;
  wire [9:0] offset_r, offset_g, offset_b, b_out;
  wire [5:0] gain_r, gain_g, gain_b;
  wire b_oe;
  integer n;
  vsp3200_registers chip (
      .sclk(sclk), .sd(sd), .wrt(wrt), .rd(rd), .ps(ps), .oe_n(oe_n), .b_in(b), .cfg(cfg),
      .offset_r(offset_r), .offset_g(offset_g), .offset_b(offset_b),
      .gain_r(gain_r), .gain_g(gain_g), .gain_b(gain_b), .b_out(b_out), .b_oe(b_oe));

  task strobe;
    begin #5 wrt = 1; #5 wrt = 0; #5; end
  endtask

  task serial(input [12:0] frame);
    begin
      for (n = 12; n >= 0; n = n - 1) begin sd = frame[n]; #5 sclk = 1; #5 sclk = 0; end
      strobe;
    end
  endtask

  task show;
    #1 $display("%h %h %h %h %h %h %h %b %h",
                cfg, offset_r, offset_g, offset_b, gain_r, gain_g, gain_b, b_oe, b_out);
  endtask

  initial begin
    show;
    serial(13'b000_11_0100_1010); serial(13'b001_10_1011_0001); serial(13'b010_01_0011_0100);
    serial(13'b011_11_1111_1110); serial(13'b100_11_1100_0111); serial(13'b101_00_0010_1000);
    serial(13'b110_00_0011_1101); serial(13'b111_11_1111_1111);
    show;
    ps = 1; b = 13'b001_00_0000_0001; strobe;  // Prohibited: OE is low.
    oe_n = 1; b = 13'b010_10_0000_0010; strobe;
    b = 13'b001_zz_zzzz_zzzz; rd = 1; show;
    rd = 0; b = 13'b000_00_1000_0000; strobe;
    b = 13'b011_00_0000_0000; strobe;  // D7 has closed the port.
    rd = 1; show;
  end
endmodule
