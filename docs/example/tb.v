// Drives the timer with random inputs for 60 cycles, and resets it twice.
`timescale 1ns / 10ps
module tb;
    reg clk = 0, rst_n = 0, load = 0, run = 0;
    reg [3:0] value = 0;
    wire [3:0] count;
    wire [0:3] checksum;
    wire expired;
    integer cycle, seed = 7;

    timer dut (
        .clk(clk), .rst_n(rst_n), .load(load), .run(run), .value(value),
        .count(count), .expired(expired), .checksum(checksum)
    );

    always #5 clk = !clk;

    initial begin
        $dumpfile("tb.vcd");
        $dumpvars(0, tb);
        for (cycle = 1; cycle < 60; cycle = cycle + 1) begin
            #10 rst_n = cycle != 37;
            load = ($random(seed) & 7) == 0;
            run = ($random(seed) & 3) != 0;
            value = $random(seed);
        end
        #9 $finish;
    end
endmodule
