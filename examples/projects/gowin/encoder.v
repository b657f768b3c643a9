// One lane's TMDS code.
module encoder (input clk, de, input [1:0] control, input [7:0] pixel, output reg [9:0] word);
    function [3:0] ones(input [7:0] v);
        ones = v[0] + v[1] + v[2] + v[3] + v[4] + v[5] + v[6] + v[7];
    endfunction
    wire use_xor = ones(pixel) < 4 || (ones(pixel) == 4 && pixel[0]);
    wire [7:0] a = pixel ^ pixel << 1, b = a ^ a << 2, chain = b ^ b << 4;
    wire [7:0] few = use_xor ? chain : chain ^ 8'hAA;  // It has 3 transitions at most.
    reg signed [4:0] excess;                           // Half of the ones less the zeros so far.
    wire invert = excess == 0 || ones(few) == 4 ? !use_xor : (excess > 0) == (ones(few) > 4);
    wire [9:0] data = {invert, use_xor, few ^ {8{invert}}};
    always @(posedge clk) begin
        word <= de ? data : {10'h2AB, 10'h154, 10'h0AB, 10'h354} >> 10 * control;
        excess <= de ? excess + ones(data[7:0]) + data[8] + data[9] - 5 : 0;
    end
endmodule
