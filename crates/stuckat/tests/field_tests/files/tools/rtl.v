module sub(input clk, input rst, input [0:2] up, output reg q); always @(posedge clk) q <= rst ? 0 : up[0] & ~up[2]; endmodule
module t(input clk, input rst, input [0:2] up, input [7:4] hi, input [3:3] one, input [1:-2] neg, input \a.b , input \e[3] , input Mixed, input mixed, input unused, input x__y, output y, output reg [1:4] z);
 sub s(clk, rst, up, y);
 always @(posedge clk) z <= rst ? 0 : {hi[7]&~hi[4], neg[1]&~neg[-2], one ^ \a.b ^ x__y, (\e[3] & Mixed) | ~mixed};
endmodule
