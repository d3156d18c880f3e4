// The core with its memories. All that can be seen from outside is the signature that the program stores at its end.
module system (input clk, input rst_n, output reg done, output reg [31:0] signature);
  wire store;
  wire [11:0] pc, address;
  wire [31:0] instruction, stored, loaded;
  wire to_port = address == 12'hffc;

  cpu core (.clk(clk), .rst_n(rst_n), .pc(pc), .instruction(instruction),
            .address(address), .store(store), .stored(stored), .loaded(loaded));
  ram memory (.clk(clk), .fetch(pc[11:2]), .instruction(instruction),
              .address(address[11:2]), .write(store && !to_port), .in(stored), .out(loaded));

  always @(posedge clk)
    if (!rst_n) {done, signature} <= 0;
    else if (store && to_port) {done, signature} <= {1'b1, stored};
endmodule

module ram (input clk, input [9:0] fetch, output [31:0] instruction,
            input [9:0] address, input write, input [31:0] in, output [31:0] out);
  reg [31:0] words [0:1023];
  assign instruction = words[fetch], out = words[address];
  always @(posedge clk) if (write) words[address] <= in;
endmodule

// The core's register file, which stays a macro in its netlist.
module registers (input clk, input [4:0] first, second, output [31:0] a, b,
                  input [4:0] target, input write, input [31:0] result);
  reg [31:0] words [0:31];
  initial words[0] = 0;
  assign a = words[first], b = words[second];
  always @(posedge clk) if (write) words[target] <= result;
endmodule
