// A RAM of WORDS words with one write port and one read port, in banks of 2^BANK_BITS words. The
// last bank, the tail, holds the words that are left; with SMALL_TAIL it takes no block.
// A read takes one enabled clock, two more with BLOCK, and one each for FAR and for several banks.
// No word that matters is read on the clock that writes it.
module PREFIX_ram #(
  parameter integer WIDTH        = 8,
  parameter integer WORDS        = 16,
  parameter integer ADDRESS_BITS = 4,
  parameter integer BANK_BITS    = 4,
  parameter integer BLOCK        = 0,
  parameter integer SMALL_TAIL   = 0,
  parameter integer FAR          = 0   // only with BLOCK
) (
  input  wire                    aclk,
  input  wire                    write,
  input  wire [ADDRESS_BITS-1:0] write_address,
  input  wire [       WIDTH-1:0] write_data,
  input  wire                    read,
  input  wire [ADDRESS_BITS-1:0] read_address,
  output wire [       WIDTH-1:0] read_data
);
  function integer row_bits(input integer words);
    begin
      row_bits = 1;
      while (1 << row_bits < words) row_bits = row_bits + 1;
    end
  endfunction

  localparam integer TAIL = (WORDS - 1) >> BANK_BITS;
  localparam integer TAIL_WORDS = WORDS - (TAIL << BANK_BITS);
  localparam integer TAIL_BITS = row_bits(TAIL_WORDS);
  localparam integer SELECT = ADDRESS_BITS - BANK_BITS;

  wire [   TAIL:0] write_bank;
  wire [WIDTH-1:0] bank_data[0:TAIL];

  PREFIX_bank #(
    .WIDTH(WIDTH), .WORDS(TAIL_WORDS), .ROW_BITS(TAIL_BITS), .BLOCK(SMALL_TAIL != 0 ? 0 : BLOCK),
    .SLOW(BLOCK), .FAR(FAR)
  ) u_tail (
    .aclk(aclk), .write(write_bank[TAIL]), .write_row(write_address[TAIL_BITS-1:0]),
    .write_data(write_data),
    .read(read), .read_row(read_address[TAIL_BITS-1:0]), .read_data(bank_data[TAIL])
  );

  genvar bank;
  generate
    if (TAIL == 0) begin : g_single
      assign write_bank = write;
      assign read_data  = bank_data[0];
    end else begin : g_several
      assign write_bank = {{TAIL{1'b0}}, write} << write_address[BANK_BITS+:SELECT];

      for (bank = 0; bank < TAIL; bank = bank + 1) begin : g_bank
        PREFIX_bank #(
          .WIDTH(WIDTH), .WORDS(1 << BANK_BITS), .ROW_BITS(BANK_BITS),
          .BLOCK(BLOCK), .SLOW(BLOCK), .FAR(FAR)
        ) u_bank (
          .aclk(aclk), .write(write_bank[bank]), .write_row(write_address[BANK_BITS-1:0]),
          .write_data(write_data),
          .read(read), .read_row(read_address[BANK_BITS-1:0]), .read_data(bank_data[bank])
        );
      end

      reg [SELECT-1:0] asked_q, beside_q, far_q, bank_q;
      reg [ WIDTH-1:0] word_q;
      always @(posedge aclk) begin
        if (read) begin
          {far_q, beside_q, asked_q} <= {beside_q, asked_q, read_address[BANK_BITS+:SELECT]};
          bank_q <= FAR != 0 ? far_q : BLOCK != 0 ? beside_q : read_address[BANK_BITS+:SELECT];
          word_q <= bank_data[bank_q];
        end
      end
      assign read_data = word_q;
    end
  endgenerate
endmodule
