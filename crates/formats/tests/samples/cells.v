`timescale 1ns / 1ps
module half (input [1:0] in, output [0:1] out);
  HA g1 (.A(in[1]), .B(in[0]), .S(out[1]), .C(out[0]));
endmodule

(* top = 1, src = "a *) b" *)
module top (clk, rn, y, d, \s[0] , VPWR, VGND);
  input \s[0] ;
  input clk, rn;
  input [1:0] d;
  inout VPWR, VGND;
  output [2:0] y;
  wire [1:0] sum;
  (* init = 1'h1 *) wire q;
  INV c1 (.A(clk), .Y(clk_n), .VPWR(VPWR), .VGND(VGND)), c2 (.A(clk_n), .Y(clk_p));
  half u_add ({d[1], q}, sum);
  AOI21 g2 (.A(sum[1]), .B(d[0]), .C(sum[0]), .Y(n1));
  MUX2 g3 (.A(n1), .B(1'b1), .S(\s[0] ), .Y(n2)); /* a constant */
  DFFSR r1 (.CK(clk_p), .D(n2), .RN(rn), .S(1'b0), .Q(q), .QN());
  \$_DFFE_PN_ r2 (.C(clk), .D(q), .E(~d[0]), .Q(y[0]));
  nand #1 (y[1], q, n1);
`ifdef NEVER
  assign y[2] = 0;
`else
  assign y[2] = \s[0] ? ^d : d == {2{q}};
`endif
  FILL f1 ();
  DIODE d1 (.A(n1));
endmodule
