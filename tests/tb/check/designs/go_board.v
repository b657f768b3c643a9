// In the style of Nandland: prefixed names, a port for each bit, initial values and no reset.
module Pattern_Top (
    input  i_Clk, input i_Switch_1,
    output o_VGA_HSync, output o_VGA_VSync,
    output o_VGA_Red_0, output o_VGA_Red_1, output o_VGA_Red_2,
    output o_VGA_Grn_0, output o_VGA_Grn_1, output o_VGA_Grn_2,
    output o_VGA_Blu_0, output o_VGA_Blu_1, output o_VGA_Blu_2
);
  reg [9:0] r_Col = 0, r_Row = 0;
  reg [8:0] r_Video = 0;
  reg r_HSync = 1, r_VSync = 1;
  always @(posedge i_Clk) begin
    r_Col <= r_Col == 799 ? 0 : r_Col + 1;
    if (r_Col == 799) r_Row <= r_Row == 524 ? 0 : r_Row + 1;
    r_HSync <= r_Col < 656 || r_Col > 751;
    r_VSync <= r_Row < 490 || r_Row > 491;
    r_Video <= r_Col > 639 || r_Row > 479 ? 0 : r_Col < 320 && !i_Switch_1 ? 9'o700 : 9'o025;
  end
  assign {o_VGA_HSync, o_VGA_VSync} = {r_HSync, r_VSync};
  assign {o_VGA_Red_2, o_VGA_Red_1, o_VGA_Red_0} = r_Video[8:6];
  assign {o_VGA_Grn_2, o_VGA_Grn_1, o_VGA_Grn_0} = r_Video[5:3];
  assign {o_VGA_Blu_2, o_VGA_Blu_1, o_VGA_Blu_0} = r_Video[2:0];
endmodule
