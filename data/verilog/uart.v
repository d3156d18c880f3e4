// A UART with 8 data bits, even parity and one stop bit. A bit lasts `divisor` + 1 clocks.
// `reset` is filtered against glitches: it acts once it has been high for six clocks.
module uart (
    input clock, reset,
    input [1:0] divisor,
    input send,
    input [7:0] tx_data,
    input rx, acknowledge,
    output tx, tx_busy,
    output reg [7:0] rx_data,
    output reg rx_ready, parity_error, frame_error, overrun
);
  reg [5:0] reset_filter;
  wire clear = &reset_filter;
  always @(posedge clock) reset_filter <= {reset_filter[4:0], reset};

  reg [9:0] tx_shift;
  reg [3:0] tx_left;
  reg [1:0] tx_timer;
  assign tx_busy = tx_left != 0;
  assign tx = tx_shift[0] || !tx_busy;

  always @(posedge clock)
    if (clear) tx_left <= 0;
    else if (!tx_busy) begin
      tx_shift <= {^tx_data, tx_data, 1'b0};
      tx_timer <= divisor;
      if (send) tx_left <= 11;
    end else if (tx_timer != 0) tx_timer <= tx_timer - 1;
    else begin
      tx_shift <= {1'b1, tx_shift[9:1]};
      tx_left  <= tx_left - 1;
      tx_timer <= divisor;
    end

  reg [1:0] rx_sync;
  reg [8:0] rx_shift;
  reg [3:0] rx_left;
  reg [1:0] rx_timer;
  wire line = rx_sync[1];
  wire at_stop_bit = rx_left == 1 && rx_timer == 0;
  always @(posedge clock) rx_sync <= {rx_sync[0], rx};

  always @(posedge clock)
    if (clear) rx_left <= 0;
    else if (rx_left == 0) begin
      rx_timer <= divisor;
      if (!line) rx_left <= 10;
    end else if (rx_timer != 0) rx_timer <= rx_timer - 1;
    else begin
      rx_shift <= {line, rx_shift[8:1]};
      rx_left  <= rx_left - 1;
      rx_timer <= divisor;
    end

  always @(posedge clock)
    if (clear) {rx_data, rx_ready, parity_error, frame_error, overrun} <= 0;
    else if (at_stop_bit) begin
      rx_data <= rx_shift[7:0];
      {rx_ready, parity_error, frame_error, overrun} <= {1'b1, ^rx_shift, !line, rx_ready};
    end else if (acknowledge) rx_ready <= 0;
endmodule
