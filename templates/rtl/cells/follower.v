// Lets the output buffer's reader follow the decisions: after a turn's words it waits until the
// frame's next turn is decided. ready_d tells whether the next clock may bring a step.
// A turn has three words or more, and a frame is not begun before its turn 0 is decided.
module PREFIX_follower #(
  parameter integer FRAMES     = 4,
  parameter integer FRAME_BITS = 2,
  parameter integer BITS       = 2
) (
  input  wire                  aclk,
  input  wire                  aresetn,
  input  wire                  enable,
  input  wire                  decided,        // the last word of this turn is being written
  input  wire [FRAME_BITS-1:0] decided_frame,
  input  wire [      BITS-1:0] decided_turn,
  input  wire                  step,           // a word of this turn is being read
  input  wire [FRAME_BITS-1:0] frame,
  input  wire [      BITS-1:0] turn,
  input  wire                  pauses,         // it is its turn's last, but not its frame's
  output wire                  ready_d
);
  (* ram_style = "auto" *)
  reg [BITS-1:0] words[0:FRAMES-1];  // each frame's latest turn
  always @(posedge aclk) if (decided) words[decided_frame] <= decided_turn;

  reg [BITS-1:0] latest_q, turn_q;
  reg            ahead_q;  // the frame has a decided turn after the one that was last read from
  always @(posedge aclk) begin
    if (enable) begin
      latest_q <= words[frame];
      if (step) turn_q <= turn;
      ahead_q <= latest_q != turn_q;
    end
  end

  reg  paused_q;
  wire paused_d = step ? pauses : paused_q;
  always @(posedge aclk) begin
    if (!aresetn) paused_q <= 1'b0;
    else if (enable) paused_q <= paused_d;
  end

  assign ready_d = !paused_d || ahead_q;
endmodule
