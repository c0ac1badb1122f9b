// Counts the frames that may be read from the output buffer, and asks for a word while there is one
// and the pace allows it.
module PREFIX_backlog #(
  parameter integer BITS = 3  // 2 or more; holds the buffer's frames
) (
  input  wire aclk,
  input  wire aresetn,
  input  wire enable,
  input  wire stored,   // one more frame may be read from the next clock
  input  wire last,     // the word asked for is its frame's last
  input  wire paced_d,
  output reg  valid
);
  reg [BITS-1:0] frames_q;
  reg            any_q;
  reg            paced_q;

  wire finished = enable && valid && last;
  wire any_d = stored || (finished ? frames_q >> 1 != 0 : any_q);

  always @(posedge aclk) begin
    if (!aresetn) begin
      frames_q <= 0;
      any_q    <= 1'b0;
      paced_q  <= 1'b1;
      valid    <= 1'b0;
    end else begin
      if (stored != finished) frames_q <= frames_q + {{(BITS - 1) {!stored}}, 1'b1};
      any_q <= any_d;
      if (enable) paced_q <= paced_d;
      valid <= any_d && (enable ? paced_d : paced_q);
    end
  end
endmodule
