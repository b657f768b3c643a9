// Gowin's flip-flops and multiplexers. A set or reset does not wait for the enable.

module DFF #(parameter [0:0] INIT = 0) (output Q, input D, CLK);
  frontporch_flop #(INIT, 0, 0, 0) flop (Q, CLK, 1'b1, 1'b0, D);
endmodule

module DFFE #(parameter [0:0] INIT = 0) (output Q, input D, CLK, input tri1 CE);
  frontporch_flop #(INIT, 0, 0, 0) flop (Q, CLK, CE, 1'b0, D);
endmodule

module DFFS #(parameter [0:0] INIT = 1) (output Q, input D, CLK, SET);
  frontporch_flop #(INIT, 1, 0, 0) flop (Q, CLK, 1'b1, SET, D);
endmodule

module DFFSE #(parameter [0:0] INIT = 1) (output Q, input D, CLK, input tri1 CE, input SET);
  frontporch_flop #(INIT, 1, 0, 0) flop (Q, CLK, CE, SET, D);
endmodule

module DFFR #(parameter [0:0] INIT = 0) (output Q, input D, CLK, RESET);
  frontporch_flop #(INIT, 0, 0, 0) flop (Q, CLK, 1'b1, RESET, D);
endmodule

module DFFRE #(parameter [0:0] INIT = 0) (output Q, input D, CLK, input tri1 CE, input RESET);
  frontporch_flop #(INIT, 0, 0, 0) flop (Q, CLK, CE, RESET, D);
endmodule

module DFFP #(parameter [0:0] INIT = 1) (output Q, input D, CLK, PRESET);
  frontporch_flop #(INIT, 1, 1, 0) flop (Q, CLK, 1'b1, PRESET, D);
endmodule

module DFFPE #(parameter [0:0] INIT = 1) (output Q, input D, CLK, input tri1 CE, input PRESET);
  frontporch_flop #(INIT, 1, 1, 0) flop (Q, CLK, CE, PRESET, D);
endmodule

module DFFC #(parameter [0:0] INIT = 0) (output Q, input D, CLK, CLEAR);
  frontporch_flop #(INIT, 0, 1, 0) flop (Q, CLK, 1'b1, CLEAR, D);
endmodule

module DFFCE #(parameter [0:0] INIT = 0) (output Q, input D, CLK, input tri1 CE, input CLEAR);
  frontporch_flop #(INIT, 0, 1, 0) flop (Q, CLK, CE, CLEAR, D);
endmodule

module DFFN #(parameter [0:0] INIT = 0) (output Q, input D, CLK);
  frontporch_flop #(INIT, 0, 0, 1) flop (Q, CLK, 1'b1, 1'b0, D);
endmodule

module DFFNE #(parameter [0:0] INIT = 0) (output Q, input D, CLK, input tri1 CE);
  frontporch_flop #(INIT, 0, 0, 1) flop (Q, CLK, CE, 1'b0, D);
endmodule

module DFFNS #(parameter [0:0] INIT = 1) (output Q, input D, CLK, SET);
  frontporch_flop #(INIT, 1, 0, 1) flop (Q, CLK, 1'b1, SET, D);
endmodule

module DFFNSE #(parameter [0:0] INIT = 1) (output Q, input D, CLK, input tri1 CE, input SET);
  frontporch_flop #(INIT, 1, 0, 1) flop (Q, CLK, CE, SET, D);
endmodule

module DFFNR #(parameter [0:0] INIT = 0) (output Q, input D, CLK, RESET);
  frontporch_flop #(INIT, 0, 0, 1) flop (Q, CLK, 1'b1, RESET, D);
endmodule

module DFFNRE #(parameter [0:0] INIT = 0) (output Q, input D, CLK, input tri1 CE, input RESET);
  frontporch_flop #(INIT, 0, 0, 1) flop (Q, CLK, CE, RESET, D);
endmodule

module DFFNP #(parameter [0:0] INIT = 1) (output Q, input D, CLK, PRESET);
  frontporch_flop #(INIT, 1, 1, 1) flop (Q, CLK, 1'b1, PRESET, D);
endmodule

module DFFNPE #(parameter [0:0] INIT = 1) (output Q, input D, CLK, input tri1 CE, input PRESET);
  frontporch_flop #(INIT, 1, 1, 1) flop (Q, CLK, CE, PRESET, D);
endmodule

module DFFNC #(parameter [0:0] INIT = 0) (output Q, input D, CLK, CLEAR);
  frontporch_flop #(INIT, 0, 1, 1) flop (Q, CLK, 1'b1, CLEAR, D);
endmodule

module DFFNCE #(parameter [0:0] INIT = 0) (output Q, input D, CLK, input tri1 CE, input CLEAR);
  frontporch_flop #(INIT, 0, 1, 1) flop (Q, CLK, CE, CLEAR, D);
endmodule

module MUX2 (output O, input I0, I1, S0); assign O = S0 ? I1 : I0; endmodule
module MUX2_LUT5 (output O, input I0, I1, S0); assign O = S0 ? I1 : I0; endmodule
module MUX2_LUT6 (output O, input I0, I1, S0); assign O = S0 ? I1 : I0; endmodule
module MUX2_LUT7 (output O, input I0, I1, S0); assign O = S0 ? I1 : I0; endmodule
module MUX2_LUT8 (output O, input I0, I1, S0); assign O = S0 ? I1 : I0; endmodule
module MUX4 (output O, input I0, I1, I2, I3, S0, S1); assign O = S1 ? (S0 ? I3 : I2) : (S0 ? I1 : I0); endmodule
