// `b` is cleared while `a` and the input are both 1, which may be only just after an edge.
module pulse (clk, d, on, y);
  input clk, d, on;
  output y;
  wire a, both, rn;
  DFFE ra (.CK(clk), .D(d), .E(1'b1), .Q(a));
  AND2 g (.A(a), .B(on), .Y(both));
  INV n (.A(both), .Y(rn));
  DFFER rb (.CK(clk), .D(d), .E(1'b1), .RN(rn), .Q(y));
endmodule
