// A row of variable units for a loop that has no register to spare. As in variable_units with LATE,
// subtract comes a clock after the operands and m a clock after that. Here the sum and the
// difference are both ready by then, so subtract passes only one choice.
module PREFIX_ready_units #(
  parameter integer LANES    = 1,
  parameter integer BITS     = 5,
  parameter integer OUT_BITS = 5   // BITS, or BITS + 1 where the sum may grow
) (
  input  wire                      aclk,
  input  wire [    LANES*BITS-1:0] rho,
  input  wire [LANES*(BITS-1)-1:0] check,
  input  wire [         LANES-1:0] weaker,    // rho than the check
  input  wire [         LANES-1:0] subtract,
  output reg  [LANES*OUT_BITS-1:0] m
);
  localparam integer MAGNITUDE = BITS - 1;

  // x with y added to its magnitude, and saturated.
  function [OUT_BITS-1:0] grown(input [BITS-1:0] x, input [MAGNITUDE-1:0] y);
    integer i;
    reg carry;
    begin
      {grown, carry} = 0;
      for (i = 0; i < MAGNITUDE; i = i + 1) begin
        grown[i] = x[i] ^ y[i] ^ carry;
        carry    = x[i] == y[i] ? y[i] : carry;
      end
      if (OUT_BITS > BITS) grown[MAGNITUDE] = carry;
      else if (carry) grown = {OUT_BITS{1'b1}};
      grown[OUT_BITS-1] = x[MAGNITUDE];
    end
  endfunction

  // x with y taken from its magnitude. That turns the sign of a weaker x.
  function [OUT_BITS-1:0] shrunk(input [BITS-1:0] x, input [MAGNITUDE-1:0] y, input x_weaker);
    integer i;
    reg borrow;
    begin
      {shrunk, borrow} = 0;
      for (i = 0; i < MAGNITUDE; i = i + 1) begin
        shrunk[i] = x[i] ^ y[i] ^ borrow;
        borrow    = x[i] == y[i] ? borrow : y[i] ^ x_weaker;
      end
      shrunk[OUT_BITS-1] = x[MAGNITUDE] ^ x_weaker;
    end
  endfunction

  reg [LANES*OUT_BITS-1:0] sum_q, difference_q;
  integer lane;
  always @(posedge aclk) begin
    for (lane = 0; lane < LANES; lane = lane + 1) begin
      sum_q[lane*OUT_BITS+:OUT_BITS] <=
          grown(rho[lane*BITS+:BITS], check[lane*MAGNITUDE+:MAGNITUDE]);
      difference_q[lane*OUT_BITS+:OUT_BITS] <=
          shrunk(rho[lane*BITS+:BITS], check[lane*MAGNITUDE+:MAGNITUDE], weaker[lane]);
      m[lane*OUT_BITS+:OUT_BITS] <= subtract[lane] ? difference_q[lane*OUT_BITS+:OUT_BITS]
                                                   : sum_q[lane*OUT_BITS+:OUT_BITS];
    end
  end
endmodule
