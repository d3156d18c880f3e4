// Adds up the bytes of a table until it meets a zero, and stores the sum there.
module summer (input clk, input rst_n, output reg [3:0] address, input [7:0] word,
               output store, output reg [7:0] sum, output reg done);
  assign store = rst_n && !done && word == 0;
  always @(posedge clk)
    if (!rst_n) {address, sum, done} <= 0;
    else if (store) done <= 1;
    else if (!done) {address, sum} <= {address + 4'd1, sum + word};
endmodule
