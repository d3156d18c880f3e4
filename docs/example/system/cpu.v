// A RISC-V core that takes one cycle for each instruction: RV32I with whole words only, and no traps.
module cpu (input clk, input rst_n,
            output reg [11:0] pc, input [31:0] instruction,
            output [11:0] address, output store, output [31:0] stored, input [31:0] loaded);
  localparam LOAD = 5'h00, IMMEDIATE = 5'h04, AUIPC = 5'h05, STORE = 5'h08, REGISTER = 5'h0c, LUI = 5'h0d,
             BRANCH = 5'h18, JALR = 5'h19, JAL = 5'h1b;
  wire [31:0] i = instruction;
  wire [4:0] opcode = i[6:2];
  wire [2:0] operation = opcode == IMMEDIATE || opcode == REGISTER ? i[14:12] : 0;
  wire [31:0] upper = {i[31:12], 12'b0};
  wire [31:0] immediate = {{20{i[31]}}, i[31:25], opcode == STORE ? i[11:7] : i[24:20]};
  wire [11:0] offset = opcode == JAL ? {i[20], i[30:21], 1'b0} : {i[7], i[30:25], i[11:8], 1'b0};

  wire [31:0] a, b = opcode == REGISTER || opcode == BRANCH ? stored : immediate;
  wire is_unsigned = opcode == BRANCH ? i[13] : i[12];
  wire is_less = a[31] == b[31] ? a[30:0] < b[30:0] : is_unsigned ? b[31] : a[31];
  wire [31:0] shifted_right = $signed({i[30] & a[31], a}) >>> b[4:0];
  reg [31:0] computed;
  always @* case (operation)
    0: computed = opcode == REGISTER && i[30] ? a - b : a + b;
    1: computed = a << b[4:0];
    2, 3: computed = is_less;
    4: computed = a ^ b;
    5: computed = shifted_right;
    6: computed = a | b;
    7: computed = a & b;
  endcase

  wire [11:0] following = pc + 4;
  wire [31:0] result = opcode == LOAD ? loaded : opcode == LUI ? upper : opcode == AUIPC ? upper + pc
                     : opcode == JAL || opcode == JALR ? following : computed;
  registers file (.clk(clk), .first(i[19:15]), .second(i[24:20]), .a(a), .b(stored), .target(i[11:7]), .result(result),
                  .write(rst_n && opcode != STORE && opcode != BRANCH && i[11:7] != 0));

  assign address = computed[11:0], store = rst_n && opcode == STORE;
  wire jumps = opcode == JAL || opcode == BRANCH && (i[14] ? is_less : a == b) != i[12];
  always @(posedge clk) pc <= !rst_n ? 0 : opcode == JALR ? address : jumps ? pc + offset : following;
endmodule
