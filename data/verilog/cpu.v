// An 8-bit accumulator processor with four registers, which runs one instruction a clock.
// It reads `opcode` and `operand` from a program memory outside it, at the address `pc`.
// `reset` is filtered against glitches: it acts once it has been high for five clocks.
module cpu (
    input clock, reset,
    input [3:0] opcode,
    input from_register,  // The operand's two low bits name a register, whose value is used instead.
    input [7:0] operand, port_in,
    output reg [7:0] pc, port_out,
    output reg port_strobe
);
  localparam LOAD = 0, STORE = 1, ADD = 2, ADC = 3, SUB = 4, AND = 5, OR = 6, XOR = 7;
  localparam ROL = 8, ROR = 9, IN = 10, OUT = 11, JZ = 12, JC = 13, CALL = 14, RETURN = 15;

  reg [4:0] reset_filter;
  always @(posedge clock) reset_filter <= {reset_filter[3:0], reset};

  reg [7:0] acc, link, r0, r1, r2, r3;
  reg carry;
  wire [7:0] register = operand[1] ? (operand[0] ? r3 : r2) : (operand[0] ? r1 : r0);
  wire [7:0] value = from_register ? register : operand;
  wire subtract = opcode == SUB;
  wire [8:0] sum = acc + {1'b0, value ^ {8{subtract}}} + (subtract || opcode == ADC && carry);
  wire [7:0] next = pc + 1;

  always @(posedge clock)
    if (&reset_filter) {pc, port_out, port_strobe, acc, link, r0, r1, r2, r3, carry} <= 0;
    else begin
      pc <= next;
      port_strobe <= opcode == OUT;
      case (opcode)
        LOAD: acc <= value;
        STORE:
        case (operand[1:0])
          0: r0 <= acc;
          1: r1 <= acc;
          2: r2 <= acc;
          3: r3 <= acc;
        endcase
        ADD, ADC, SUB: {carry, acc} <= sum;
        AND: acc <= acc & value;
        OR: acc <= acc | value;
        XOR: acc <= acc ^ value;
        ROL: {carry, acc} <= {acc, carry};
        ROR: {acc, carry} <= {carry, acc};
        IN: acc <= port_in;
        OUT: port_out <= acc;
        JZ: if (acc == 0) pc <= value;
        JC: if (carry) pc <= value;
        CALL: {link, pc} <= {next, value};
        RETURN: pc <= link;
      endcase
    end
endmodule
