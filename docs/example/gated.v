// A toggling flip-flop behind a clock gate, built from Yosys's own cells.
module gated (input clk, input run, output q);
  wire held, gclk, d;
  \$_DLATCH_N_ hold (.E(clk), .D(run), .Q(held));
  \$_AND_ gate (.A(clk), .B(held), .Y(gclk));
  \$_NOT_ invert (.A(q), .Y(d));
  \$_DFF_P_ toggle (.C(gclk), .D(d), .Q(q));
endmodule
