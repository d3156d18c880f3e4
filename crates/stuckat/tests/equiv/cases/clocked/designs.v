// A counter of two bits, with enables.
module source (input clk, rst_n, en, output q0, q1);
  DFFR f0 (.D(q0 ^ en), .RN(rst_n), .CK(clk), .Q(q0));
  DFFR f1 (.D(q1 ^ (q0 & en)), .RN(rst_n), .CK(clk), .Q(q1));
endmodule

// The same, with one clock gate behind another.
module gated (input clk, rst_n, en, output q0, q1);
  GATE g0 (.CK(clk), .E(en), .GCK(c0));
  GATE g1 (.CK(c0), .E(q0), .GCK(c1));
  DFFR f0 (.D(~q0), .RN(rst_n), .CK(c0), .Q(q0));
  DFFR f1 (.D(~q1), .RN(rst_n), .CK(c1), .Q(q1));
endmodule

// The second gate ignores `en`.
module wrong_enable (input clk, rst_n, en, output q0, q1);
  GATE g0 (.CK(clk), .E(en), .GCK(c0));
  GATE g1 (.CK(clk), .E(q0), .GCK(c1));
  DFFR f0 (.D(~q0), .RN(rst_n), .CK(c0), .Q(q0));
  DFFR f1 (.D(~q1), .RN(rst_n), .CK(c1), .Q(q1));
endmodule

// With no latch in the gate, `q0` rises while the clock is high, and makes an edge.
module glitching (input clk, rst_n, en, output q0, q1);
  GATE g0 (.CK(clk), .E(en), .GCK(c0));
  DFFR f0 (.D(~q0), .RN(rst_n), .CK(c0), .Q(q0));
  DFFR f1 (.D(~q1), .RN(rst_n), .CK(c0 & q0), .Q(q1));
endmodule

// A counter modulo 3, twice. The second resets itself when it comes to 3, which is a loop through its storage.
module modulo (input clk, rst_n, output q0, q1);
  DFFR f0 (.D(~q0 & ~q1), .RN(rst_n), .CK(clk), .Q(q0));
  DFFR f1 (.D(q0 & ~q1), .RN(rst_n), .CK(clk), .Q(q1));
endmodule

module self_resetting (input clk, rst_n, output q0, q1);
  wire keep = rst_n & ~(q0 & q1);
  DFFR f0 (.D(~q0), .RN(keep), .CK(clk), .Q(q0));
  DFFR f1 (.D(q1 ^ q0), .RN(keep), .CK(clk), .Q(q1));
endmodule

// The latch never settles while it is open.
module oscillator (input clk, en, output y);
  LATCH l (.D(~y), .G(clk & en), .Q(y));
endmodule

// A register behind a bidirectional pad.
module pad (input clk, rst_n, inout io, input drive, output q);
  DFFR f (.D(drive & q | ~drive & io), .RN(rst_n), .CK(clk), .Q(q));
  TBUF t (.A(~q), .EN(drive), .Z(io));
endmodule

module gated_pad (inout io, input drive, clk, rst_n, output q);
  GATE g (.CK(clk), .E(~drive), .GCK(c));
  DFFR f (.D(io), .RN(rst_n), .CK(c), .Q(q));
  TBUF t (.A(~q), .EN(drive), .Z(io));
endmodule

module inverted_pad (input clk, rst_n, inout io, input drive, output q);
  DFFR f (.D(drive & q | ~drive & io), .RN(rst_n), .CK(clk), .Q(q));
  TBUF t (.A(q), .EN(drive), .Z(io));
endmodule

module silent_pad (input clk, rst_n, inout io, input drive, output q);
  DFFR f (.D(drive & q | ~drive & io), .RN(rst_n), .CK(clk), .Q(q));
  TBUF t (.A(~q), .EN(1'b0), .Z(io));
endmodule
