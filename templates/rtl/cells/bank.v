// One bank of a RAM. A read takes one enabled clock, two more with SLOW, and three with FAR too.
// No word that matters is read on the clock that writes it.
module PREFIX_bank #(
  parameter integer WIDTH    = 8,
  parameter integer WORDS    = 16,
  parameter integer ROW_BITS = 4,
  parameter integer BLOCK    = 0,
  parameter integer SLOW     = 0,
  parameter integer FAR      = 0,
  parameter integer SLICE    = 24
) (
  input  wire                aclk,
  input  wire                write,
  input  wire [ROW_BITS-1:0] write_row,
  input  wire [   WIDTH-1:0] write_data,
  input  wire                read,
  input  wire [ROW_BITS-1:0] read_row,
  output wire [   WIDTH-1:0] read_data
);
  // Without BLOCK, every STEP bits are an array, which is too small for a tool to spend a block on.
  // The very widest words have wider ones, since Verilator unrolls only so long a loop.
  localparam integer STEP = SLICE * (1 + WIDTH / SLICE / 1000);

  // The bits of the array that begins at bit `from`.
  function integer bits(input integer from);
    bits = WIDTH - from < STEP ? WIDTH - from : STEP;
  endfunction

  reg [WIDTH-1:0] output_q;

  genvar low;
  generate
    if (BLOCK != 0) begin : g_block
      (* ram_style = "block", ramstyle = "no_rw_check", syn_ramstyle = "block_ram" *)
      (* no_rw_check *) reg [WIDTH-1:0] words[0:WORDS-1];
      always @(posedge aclk) if (write) words[write_row] <= write_data;
      always @(posedge aclk) if (read) output_q <= words[read_row];
    end else begin : g_distributed
      for (low = 0; low < WIDTH; low = low + STEP) begin : g_slice
        (* ram_style = "auto", ramstyle = "MLAB, no_rw_check", syn_ramstyle = "no_rw_check" *)
        (* no_rw_check *) reg [bits(low)-1:0] words[0:WORDS-1];
        always @(posedge aclk) if (write) words[write_row] <= write_data[low+:bits(low)];
        always @(posedge aclk) if (read) output_q[low+:bits(low)] <= words[read_row];
      end
    end

    if (SLOW != 0) begin : g_slow
      // A block's output is slow, so it goes straight into a register that has no enable and can
      // sit beside it. While reading pauses, the word that was there waits in paused_q.
      // With FAR, a further register takes up the way from the block to the logic.
      reg [WIDTH-1:0] beside_q, paused_q, word_q, far_q;
      reg moved_q;
      wire [WIDTH-1:0] word_d = moved_q ? beside_q : paused_q;
      always @(posedge aclk) begin
        {moved_q, beside_q, paused_q} <= {read, output_q, word_d};
        if (read) {word_q, far_q} <= {word_d, word_q};
      end
      assign read_data = FAR != 0 ? far_q : word_q;
    end else begin : g_fast
      assign read_data = output_q;
    end
  endgenerate
endmodule
