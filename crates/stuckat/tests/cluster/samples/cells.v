module m (clk, rn, a, y, z);
  input clk, rn; input [1:0] a; output y, z; wire d, q, qn, e, r;
  AOI g1 (.A(a[0]), .B(q), .C(a[1]), .Y(d));
  FF f1 (.CK(clk), .D(d), .RN(rn), .Q(q), .QN(qn));
  AOI g2 (.A(r), .B(1'bx), .C(qn), .Y(e));
  FF f2 (.CK(clk), .D(e), .RN(1'b1), .Q(r), .QN());
  xor (y, r, a[0]);
  assign z = q;
endmodule
