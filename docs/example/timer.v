// A timer that counts down from a loaded value, and keeps a checksum of its counts.
module timer (
    input clk,
    input rst_n,
    input load,
    input run,
    input [3:0] value,
    output [3:0] count,
    output expired,
    output [0:3] checksum
);
    wire counting = run && !expired;
    assign expired = count == 0;

    down_counter u_counter (.clk(clk), .rst_n(rst_n), .load(load), .step(counting), .value(value), .count(count));
    accumulator u_sum (.clk(clk), .rst_n(rst_n), .add(counting), .term(count), .sum(checksum));
endmodule

module down_counter (input clk, rst_n, load, step, input [3:0] value, output reg [3:0] count);
    always @(posedge clk or negedge rst_n)
        if (!rst_n) count <= 0;
        else if (load) count <= value;
        else if (step) count <= count - 1;
endmodule

module accumulator (input clk, rst_n, add, input [3:0] term, output reg [3:0] sum);
    always @(posedge clk or negedge rst_n)
        if (!rst_n) sum <= 0;
        else if (add) sum <= {sum[2:0], sum[3]} + term;
endmodule
