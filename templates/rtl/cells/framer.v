// The input port. It cuts the stream into frames of BEATS beats, fills a frame that tlast closes
// early with zeros, and marks a frame whose tlast was misplaced. With PACKETS a frame need not
// have a tlast, so only an early one is misplaced.
//
// Nothing behind the framer ever stalls. Instead it admits a frame only while the output buffer,
// which holds FRAMES, has a place for it, and no faster than the pacer allows. With LATE_CLAIM, a
// frame of several beats needs that place only for its last.
module PREFIX_framer #(
  parameter integer WIDTH      = 8,
  parameter integer BEATS      = 3,
  parameter integer BEAT_BITS  = 2,
  parameter integer FRAMES     = 4,
  parameter integer FRAME_BITS = 2,
  parameter integer PACKETS    = 0,
  parameter integer LATE_CLAIM = 0
) (
  input  wire             aclk,
  input  wire             aresetn,
  input  wire [WIDTH-1:0] tdata,
  input  wire             tvalid,
  output reg              tready,
  input  wire             tlast,
  input  wire             freed,      // a frame has left the output buffer
  output wire             step,       // a beat is taken or made up on this clock,
  output reg              first,      // and where it lies in its frame
  output wire             last,
  input  wire             paced_d,    // the next clock may bring a step
  output reg  [WIDTH-1:0] beat,       // this and the rest follow a step by one clock
  output reg              beat_valid,
  output reg              beat_last,
  output reg              misplaced,  // with beat_last
  output reg              had_tlast   // likewise
);
  localparam integer ALL_SPARE = FRAMES - 1;

  reg                  filling_q;  // tlast came early
  reg                  fill_q;  // a zero beat is due
  reg [  FRAME_BITS:0] spare_q;  // free places beyond the one in use; negative if there is none

  assign step = (tvalid && tready) || fill_q;

  // The counter runs a step ahead.
  wire [BEAT_BITS-1:0] unused_count;
  wire                 before_last;
  PREFIX_counter #(.COUNT(BEATS), .BITS(BEAT_BITS), .START(1 % BEATS)) u_beats (
    .aclk(aclk), .aresetn(aresetn), .step(step),
    .value(unused_count), .first(last), .last(before_last)
  );

  wire closes = step && (BEATS == 1 || last);
  wire filling_d = BEATS > 1 && (step ? !last && (filling_q || tlast) : filling_q);
  wire last_d = step ? before_last : last;
  wire room_d = LATE_CLAIM != 0 ? !spare_q[FRAME_BITS] || !last_d
                                : !spare_q[FRAME_BITS] && !(closes && spare_q == 0);

  always @(posedge aclk) begin
    if (!aresetn) begin
      tready     <= 1'b0;
      first      <= 1'b1;
      filling_q  <= 1'b0;
      fill_q     <= 1'b0;
      spare_q    <= ALL_SPARE[FRAME_BITS:0];
      beat_valid <= 1'b0;
    end else begin
      tready     <= paced_d && !filling_d && room_d;
      filling_q  <= filling_d;
      fill_q     <= paced_d && filling_d && (LATE_CLAIM == 0 || room_d);
      beat_valid <= step;
      if (step) first <= last;
      if (closes != freed) spare_q <= spare_q + {{FRAME_BITS{!freed}}, 1'b1};
    end
  end

  always @(posedge aclk) begin
    beat      <= filling_q ? 0 : tdata;
    beat_last <= BEATS == 1 || last;
    misplaced <= filling_q || (PACKETS == 0 && !tlast);
    had_tlast <= filling_q || tlast;
  end
endmodule
