//! The area estimate: every formula for the LUT4s that a part takes on an ECP5.
//!
//! A formula is counted from the part's logic, or fitted to what Yosys makes of it. `explore` and
//! the choice between builds rely on them; `scripts/bench-hardware` shows how far they are off.

use super::{Cost, bits_for};

/// Words in one distributed RAM, and their bits.
pub const SMALL_WORDS: usize = 16;
pub const SMALL_WIDTH: usize = 4;
/// The words and the width that one block RAM can have.
pub const BLOCK_SHAPES: [(usize, usize); 6] =
    [(512, 36), (1024, 18), (2048, 9), (4096, 4), (8192, 2), (16384, 1)];
/// Bits of a ring line that share one pointer.
const SLICE: usize = 64;

/// A cell with these parameters. The RAM in it, and a shifter, are added by whoever places them.
pub fn cell(name: &str, parameters: &[(&str, usize)]) -> Option<usize> {
    let p =
        |key: &str| parameters.iter().find(|(name, _)| *name == key).map_or(0, |(_, value)| *value);
    let (lanes, bits) = (p("LANES"), p("BITS"));
    Some(match name {
        // Arithmetic, fitted for each lane from 3 to 8 bits.
        "check_units" => lanes * (5 * bits / 2 - 4),
        "variable_units" if p("LATE") == 1 => lanes * (5 * bits - 9),
        "variable_units" => lanes * (4 * bits - 7),
        "ready_units" => lanes * (6 * bits - 10),
        "weaker" => lanes * (bits - 1),
        "minima_units" => lanes * (5 * p("MAGNITUDE") - 2),
        "extrinsic_units" => p("PLANES") * lanes * (3 * bits / 2),
        "halving_units" => halving_units(lanes, bits, p("OUT_BITS")),
        "magnitudes" => lanes * (bits + p("LANE_BITS") - 4),
        // A carry chain takes its LUT4s in pairs.
        "adders" => lanes * p("OUT_BITS").next_multiple_of(2),
        // A LUT4 for each bit that changes, and about half as many for a comparison.
        "integers" => lanes * (bits - 1),
        "sign_flips" => lanes,
        "packing_units" => lanes * (bits - 1 + bits / 2),
        "unpacking_units" => lanes * (2 * bits - 1),
        // Two LUT4s for each of a value's two bits.
        "erasure_units" => lanes * 4,
        // A comparison takes about one LUT4 a bit, and so does a choice.
        "short_spc" => p("LENGTH") * (p("LENGTH") - 1) / 2 * bits + p("LENGTH"),
        "weakest_lane" => (lanes - p("GROUPS")) * (5 * bits / 2 + 1),
        "weakest_word" => bits + 2 * p("PLACE_BITS"),
        // The terms, an adder tree of about as much again, and the accumulator.
        "distance" => lanes * (bits + 2) + 2 * p("METRIC_BITS"),
        // Three LUT4s count four marks, and the adders take about twice that; then the total.
        "tally" => lanes * 3 / 4 + lanes.saturating_sub(4) * 3 / 2 + 2 * bits,
        "parity_planes" => p("GROUPS") * p("WIDTH") * parity(p("PLANES")),

        // Control: some LUT4s for each bit of its counters, fitted, and a few for the flags.
        "flag" => 1,
        "counter" => bits * 3 / 2 + usize::from(!p("COUNT").is_power_of_two()),
        "cursor" => bits * 3 / 2 + 3,
        "accumulator" => 2,
        "preamble" => 2 * p("WORD_BITS") + 4 * p("PLACE_BITS") + 10,
        "backlog" => 2 * bits + 6,
        "launcher" => 3,
        "follower" => bits + 4,
        "tracker" => 2 * bits,
        "dispatcher" => 3 * bits + 5,
        "zigzag" => zigzag(bits),
        "replay" => 4 * bits + 4,
        "framer" => 12 + 2 * bits_for(p("BEATS")) + 2 * p("FRAME_BITS"),
        "pacer" if p("SPAN") % p("STEPS") == 0 => 3 * p("IDLE_BITS") + 2,
        "pacer" => 3 * p("IDLE_BITS") + p("STEP_BITS") + 4,
        // One adder, or two and a choice where the address does not wrap by itself.
        "walker" if p("WORDS").is_power_of_two() => bits,
        "walker" => 4 * bits,
        "ring_sum" => ring_sum(p("COUNT")),
        "skew_address" => 4 * (p("ROW_BITS") + p("SELECT_BITS")),

        // One choice for each bit that can come from two places.
        "skid" => p("WIDTH") + 4,
        "turntable" => turntable(p("OUT_WORDS"), p("OUT_WIDTH")),
        "gearbox" => {
            let history = if p("IN") == p("IN_SHORT") { 0 } else { p("CAPACITY") * p("UNIT") };
            let offset_bits = bits_for(p("CAPACITY") - p("OUT_SHORT") + 1);
            history + 5 * offset_bits + 2 * bits_for(p("WORDS")) + 6
        }
        // Each bank has two addresses of its own.
        "banks" => p("BANKS") * 4 * p("ROW_BITS"),
        // Flip-flops, wiring and RAM.
        "axis_swap" | "fields" | "shift_line" | "summaries" | "valid_line" => 0,
        "ram" | "ring_line" | "shifter" | "trail_line" => 0,
        _ => return None,
    })
}

/// Fitted: each bit of a half depends on all bits of its total.
pub fn halving_units(lanes: usize, bits: usize, out_bits: usize) -> usize {
    lanes * (bits + 2 * out_bits - 6)
}

/// An adder, and a choice for each significant bit of `count` unless the sum wraps by itself.
pub fn ring_sum(count: usize) -> usize {
    bits_for(count) + 2 * bits_for(count >> count.trailing_zeros())
}

/// The two addresses of a ring of `size` places, as for a walker, and their tables of jumps.
pub fn ring_addresses(size: usize, jumps: bool) -> usize {
    2 * bits_for(size) * (if size.is_power_of_two() { 1 } else { 4 } + usize::from(jumps))
}

/// An adder, the comparison with each run's end, and the choice of a stride.
fn zigzag(bits: usize) -> usize {
    3 * bits + 3
}

/// The two addresses of an input buffer of `pages` pages, and the counter of a page's `words`.
pub fn reversal(pages: usize, words: usize) -> usize {
    2 * zigzag(bits_for(pages)) + 2 * bits_for(words)
}

/// The count and the tracker of a frame's seat, and two adders unless addresses are only wiring.
pub fn seat_addresses(seats: usize, words: usize) -> usize {
    let is_wiring = seats.is_power_of_two() || words.is_power_of_two();
    4 * bits_for(seats) + 2 + if is_wiring { 0 } else { 2 * bits_for(seats * seats * words) }
}

/// A gate for each bit: an XOR, or a choice between two.
pub fn gates(width: usize) -> usize {
    width
}

/// An XOR for each of a word's decisions, which also takes in two bits of the lane to flip.
pub fn flips(lanes: usize, lane_bits: usize) -> usize {
    lanes + if lane_bits > 2 { lanes / 4 } else { 0 }
}

/// The XOR, or the OR, of some bits. Each LUT4 takes in three more.
pub fn parity(inputs: usize) -> usize {
    inputs.saturating_sub(1).div_ceil(3)
}

/// A choice among `ways` words. Two LUT4s choose among four.
pub fn choice(ways: usize, width: usize) -> usize {
    if ways == 2 { width } else { ways * 2 / 3 * width }
}

/// A table. A LUT4 holds 16 rows, and half as many again join them.
pub fn table(key_bits: usize, width: usize) -> usize {
    width * ((1usize << key_bits).div_ceil(16) * 3 / 2)
}

/// A stage for each bit of the amount. Bits that only pass through cost about half a stage.
pub fn shifter(width: usize, kept: usize, amount_bits: usize) -> usize {
    kept * amount_bits + (width - kept) / 2
}

/// Every word but the top one is either loaded or shifted.
pub fn turntable(words: usize, width: usize) -> usize {
    (words - 1) * width
}

/// A distributed RAM takes 6 LUT4s: 4 to store and 2 for its write port.
pub fn small_ram(width: usize) -> usize {
    width.div_ceil(SMALL_WIDTH) * 6
}

/// The write enable of an entry of `1 << bits` words, and the choice of one of them.
pub fn shared_entry(width: usize, bits: usize) -> usize {
    if bits == 0 { 0 } else { choice(1 << bits, width >> bits) + 2 }
}

/// A chain of `rings` distributed RAMs of `words` words, with their pointers.
pub fn ring_line(width: usize, rings: usize, words: usize) -> Cost {
    let lut4 = small_ram(rings * width) + 6 * width.div_ceil(SLICE);
    Cost { lut4, blocks: 0, ram_bits: rings * words * width }
}

/// A LUT of an AMD part shifts one bit through 32 stages.
pub fn lut_shift_line(width: usize, depth: usize) -> usize {
    width * depth.div_ceil(32)
}

/// The blocks that hold `words` words side by side, with no choice among them.
pub fn blocks(width: usize, words: usize) -> usize {
    let shape = BLOCK_SHAPES.iter().find(|(depth, _)| *depth >= words);
    width.div_ceil(shape.map_or(1, |(_, port)| *port))
}

/// One array of a RAM. A distributed one of over 16 words has a choice of its own.
pub fn bank(width: usize, words: usize, block: bool) -> Cost {
    let (ram_bits, small) = (words * width, words.div_ceil(SMALL_WORDS));
    match block {
        true => Cost { lut4: 0, blocks: blocks(width, words), ram_bits },
        false => {
            Cost { lut4: small * small_ram(width) + bank_choice(width, small), blocks: 0, ram_bits }
        }
    }
}

/// A write enable for each of several banks, and the choice among their words.
pub fn bank_choice(width: usize, banks: usize) -> usize {
    if banks > 1 { banks + choice(banks, width) } else { 0 }
}
