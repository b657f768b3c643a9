// In the style of fpga4fun: Verilog-1995 ports, one bit a colour, no reset and no initial values.
module court (clk, vga_h_sync, vga_v_sync, vga_R, vga_G, vga_B, quadA);
input clk, quadA;
output vga_h_sync, vga_v_sync, vga_R, vga_G, vga_B;
reg [9:0] CounterX, CounterY;
reg [8:0] Paddle;
reg [2:0] quadAr;
reg HS, VS, vga_R, vga_G, vga_B;
wire Maxed = CounterX == 799;
wire inDisplayArea = CounterX < 640 && CounterY < 480;
always @(posedge clk) if (Maxed) CounterX <= 0; else CounterX <= CounterX + 1;
always @(posedge clk) if (Maxed) CounterY <= CounterY == 524 ? 0 : CounterY + 1;
always @(posedge clk) quadAr <= {quadAr[1:0], quadA};
always @(posedge clk) if (quadAr[2] ^ quadAr[1]) Paddle <= Paddle + 1;
wire border = CounterX[9:3] == 0 || CounterX[9:3] == 79 || CounterY[8:3] == 0 || CounterY[8:3] == 59;
wire bat = CounterX >= Paddle + 8 && CounterX <= Paddle + 120 && CounterY[8:4] == 27;
always @(posedge clk) begin
  HS <= CounterX[9:4] >= 41 && CounterX[9:4] < 47;
  VS <= CounterY[9:1] == 245;
  vga_R <= (border | bat | (CounterX[3] ^ CounterY[3])) & inDisplayArea;
  vga_G <= (border | bat) & inDisplayArea;
  vga_B <= (border | bat) & inDisplayArea;
end
assign vga_h_sync = ~HS;
assign vga_v_sync = ~VS;
endmodule
