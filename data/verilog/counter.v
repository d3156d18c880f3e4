// An 8-bit up and down counter with a parallel load. `reset` is synchronous, and wins over `load`.
module counter (
    input clock, reset, load, enable, down,
    input [7:0] value,
    output reg [7:0] count,
    output wraps
);
  assign wraps = enable && count == (down ? 8'h00 : 8'hff);

  always @(posedge clock)
    if (reset) count <= 0;
    else if (load) count <= value;
    else if (enable) count <= count + {{7{down}}, 1'b1};
endmodule
