// Two accumulators in lock step. A comparator raises `mismatch` one cycle after they differ.
// The result leaves through a register that has no twin.

module slice (clk, keep, addend, carry_in, carry_out, q);
  input clk, keep, addend, carry_in;
  output carry_out, q;
  wire half, sum, generated, passed, next;
  xor (half, q, addend);
  xor (sum, half, carry_in);
  and (generated, q, addend);
  and (passed, half, carry_in);
  or (carry_out, generated, passed);
  and (next, sum, keep);
  \$_DFF_P_ state (.C(clk), .D(next), .Q(q));
endmodule

module core (clk, reset, data, total);
  input clk, reset;
  input [3:0] data;
  output [3:0] total;
  wire keep;
  wire [4:1] carry;
  not (keep, reset);
  slice bit0 (clk, keep, data[0], 1'b0, carry[1], total[0]);
  slice bit1 (clk, keep, data[1], carry[1], carry[2], total[1]);
  slice bit2 (clk, keep, data[2], carry[2], carry[3], total[2]);
  slice bit3 (clk, keep, data[3], carry[3], carry[4], total[3]);
endmodule

module comparator (clk, a, b, mismatch);
  input clk;
  input [3:0] a, b;
  output mismatch;
  wire [3:0] differs;
  wire any;
  xor (differs[0], a[0], b[0]);
  xor (differs[1], a[1], b[1]);
  xor (differs[2], a[2], b[2]);
  xor (differs[3], a[3], b[3]);
  or (any, differs[0], differs[1], differs[2], differs[3]);
  \$_DFF_P_ flag (.C(clk), .D(any), .Q(mismatch));
endmodule

module register (clk, load, d, q);
  input clk, load;
  input [3:0] d;
  output [3:0] q;
  \$_DFFE_PP_ bit0 (.C(clk), .E(load), .D(d[0]), .Q(q[0]));
  \$_DFFE_PP_ bit1 (.C(clk), .E(load), .D(d[1]), .Q(q[1]));
  \$_DFFE_PP_ bit2 (.C(clk), .E(load), .D(d[2]), .Q(q[2]));
  \$_DFFE_PP_ bit3 (.C(clk), .E(load), .D(d[3]), .Q(q[3]));
endmodule

module lockstep (clk, reset, load, data, result, mismatch);
  input clk, reset, load;
  input [3:0] data;
  output [3:0] result;
  output mismatch;
  wire [3:0] main_total, shadow_total;
  core main (clk, reset, data, main_total);
  core shadow (clk, reset, data, shadow_total);
  comparator compare (clk, main_total, shadow_total, mismatch);
  register outlet (clk, load, main_total, result);
endmodule
