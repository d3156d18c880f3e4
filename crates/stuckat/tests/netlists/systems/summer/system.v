// The summer with its memory. Only the stored sum can be seen from outside.
module ram #(parameter WIDTH = 1) (input clk, input [3:0] address, input write,
                                   input [WIDTH-1:0] in, output [WIDTH-1:0] out);
  reg [WIDTH-1:0] words [0:15];
  initial $readmemh("short.hex", words);
  assign out = words[address];
  always @(posedge clk) if (write) words[address] <= in;
endmodule

module system (input clk, input rst_n, output done, output reg [7:0] result);
  wire store;
  wire [3:0] address;
  wire [7:0] word, sum;
  summer core (.clk(clk), .rst_n(rst_n), .address(address), .word(word), .store(store), .sum(sum), .done(done));
  ram #(.WIDTH(8)) memory (.clk(clk), .address(address), .write(store), .in(sum), .out(word));
  always @* result = done ? word : 0;
endmodule
