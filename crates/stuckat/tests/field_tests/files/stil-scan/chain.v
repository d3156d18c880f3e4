// A scan chain si -> q0 -> q1 -> so, with an asynchronous reset.
module chain(input ck, rst, se, si, a, output y, so);
  wire q0, q1, d0, d1;
  assign d0 = se ? si : a ^ q1;
  assign d1 = se ? q0 : a & q0;
  \$_DFF_PP0_ r0 (.C(ck), .R(rst), .D(d0), .Q(q0));
  \$_DFF_PP0_ r1 (.C(ck), .R(rst), .D(d1), .Q(q1));
  xor (y, q0, q1);
  buf (so, q1);
endmodule
