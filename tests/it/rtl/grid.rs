//! Cosimulation, the Icarus bench and every linter, over shapes, widths and decoders.

use super::Design;
use crate::common::{examples, repo};
use std::fs;

macro_rules! grid {
    ($($name:ident: $lengths:literal, $keys:literal;)*) => {$(
        #[test]
        fn $name() {
            let design = Design::new(concat!("code.lengths = ", $lengths, "; ", $keys));
            design.is_bit_exact(&["--frames", "600"]);
            design.shorten_vectors();
            design.passes_in_icarus();
            design.is_clean();
        }
    )*};
}

grid! {
    unrolled_shortest: "[2]", "llr.bits = 2";
    unrolled_one_level: "[9]", "llr.bits = 12; llr.internal_bits = 15; stream.id_bits = 32";
    unrolled_two_levels: "[4, 6]", "code.order = 'column-major'; llr.bits = 3; stream.lane_bits = 8";
    unrolled_three_levels: "[3, 2, 5]", "llr.internal_bits = 7; decoder.pipeline = 'shallow'";
    unrolled_four_levels: "[3, 3, 2, 3]", "llr.bits = 4; stream.id_bits = 3";
    unrolled_elias: "[3, 4, 3]", "decoder.algorithm = 'elias'; llr.internal_bits = 6";
    unrolled_erasure: "[3, 3, 4]", "decoder.input = 'erasure'; code.order = 'column-major'";
    unrolled_ensemble: "[3, 4, 3]", "decoder.ensemble = 3; llr.bits = 4";
    one_lane_one_level: "[7]", "stream.lanes = 1; stream.lane_bits = 16";
    one_lane_three_levels: "[4, 3, 5]", "stream.lanes = 1; stream.id_bits = 8";
    one_lane_levels_of_two: "[2, 3, 2, 2]", "stream.lanes = 1; code.order = 'column-major'";
    prime_lanes: "[5, 5, 5]", "stream.lanes = 7; llr.bits = 6; llr.internal_bits = 8";
    prime_lanes_column_major: "[6, 4]", "stream.lanes = 5; code.order = 'column-major'";
    all_lanes_but_one: "[4, 4]", "stream.lanes = 15; decoder.pipeline = 'shallow'; llr.bits = 2";
    a_plane_a_beat: "[3, 3, 3, 3]", "stream.lanes = 27; llr.bits = 3";
    long_last_level_in_a_loop: "[3, 3, 19]", "stream.lanes = 57; llr.bits = 3";
    narrow_message: "[4, 5]", "stream.lanes = 10; stream.message_lanes = 1; stream.id_bits = 1";
    wide_message: "[5, 4]", "stream.lanes = 2; stream.message_lanes = 12";
    long_interval: "[4, 3, 3]", "decoder.interval = 41";
    folded_elias: "[5, 2, 4]", "stream.lanes = 3; decoder.algorithm = 'elias'";
    folded_erasure: "[4, 5]", "stream.lanes = 4; decoder.input = 'erasure'";
    folded_elias_erasure: "[3, 3, 3]",
        "stream.lanes = 2; decoder.input = 'erasure'; decoder.algorithm = 'elias'";
    unrolled_crc: "[4, 4, 4]",
        "frame = { crc = 'crc-16', payload = 6 }; stream.corrections = true; llr.bits = 3";
    crc_over_short_words: "[8, 12]",
        "frame = { crc = 'crc-32', payload = 42 }; stream.lanes = 4; stream.corrections = true; \
         decoder.interval = 24";
    one_bit_in_a_long_code: "[4, 5, 6]",
        "frame = { crc = 'crc-8', payload = 1 }; stream.lanes = 2; stream.corrections = true";
    one_bit_and_its_crc: "[4, 4]", "frame.crc = 'crc-8'; llr.bits = 2";
    packets_with_tkeep: "[6, 7]",
        "frame.payload = 20; stream = { lanes = 3, message_lanes = 16, encoder_lanes = 24, \
         tlast = 'packet', tkeep = true, id_bits = 2 }; decoder.ensemble = 2";
    faults_to_a_packets_end: "[5, 6]",
        "frame.crc = 'crc-8'; stream = { lanes = 4, tlast = 'packet', flags = 'packet', \
         corrections = true, encoder_interval = 11 }";
    erasure_crc_column_major: "[5, 6]",
        "frame.crc = 'crc-8'; code.order = 'column-major'; decoder.input = 'erasure'; \
         stream = { lanes = 6, message_lanes = 1, corrections = true }";
    folded_ensemble: "[3, 3, 3]", "stream.lanes = 9; decoder.ensemble = 4; llr.bits = 4";
    folded_ensemble_mixed_lengths: "[4, 3, 4]",
        "stream.lanes = 5; decoder.ensemble = 3; code.order = 'column-major'; stream.id_bits = 2";
    iterated_unrolled: "[3, 2, 3]", "decoder.iterations = 2; llr.bits = 4; llr.internal_bits = 5";
    iterated_once_shallow: "[2, 3]",
        "stream.lanes = 1; decoder.iterations = 1; llr.bits = 3; decoder.pipeline = 'shallow'";
    iterated_in_any_slot: "[9, 7]", "stream.lanes = 2; decoder.iterations = 3; llr.bits = 4";
    iterated_elias_padded: "[5, 2, 3]",
        "stream.lanes = 11; decoder.iterations = 2; decoder.algorithm = 'elias'; code.order = 'column-major'";
    iterated_longest_words: "[3, 2, 2, 3]",
        "stream.lanes = 1; decoder.iterations = 2; llr.bits = 12; llr.internal_bits = 15";
    iterated_most_times: "[3, 2]", "stream.lanes = 1; decoder.iterations = 8; llr.bits = 4";
    packed_in_any_slot: "[24, 12]", "stream.lanes = 3; llr.bits = 8";
    ensemble_taking_turns: "[4, 4]", "stream.lanes = 8; decoder.ensemble = 4; decoder.interval = 16";
}

/// Forms that the planner takes only where they pay. Each row names what its RTL must contain.
macro_rules! forms {
    ($($name:ident: $keys:literal, $parts:expr;)*) => {$(
        #[test]
        fn $name() {
            let design = Design::new($keys);
            let rtl: String = design.rtl().iter().map(|file| design.sandbox.read(file)).collect();
            for part in $parts {
                assert!(rtl.contains(part), "{part}");
            }
            design.is_bit_exact(&["--frames", "600"]);
            design.shorten_vectors();
            design.passes_in_icarus();
            design.is_clean();
        }
    )*};
}

forms! {
    cut_through_with_a_gearbox: "code.lengths = [5, 5, 5]; stream.lanes = 5; frame.payload = 63",
        ["_cut_through #", "u_gearbox"];
    cut_through_with_corrections: "code.lengths = [5, 5, 5]; stream = { lanes = 1, corrections = true }",
        ["_cut_through #", "u_signs"];
    frame_buffer_of_totals: "code.lengths = [5, 3, 6]; llr.bits = 4; stream.lanes = 2; decoder.iterations = 3",
        ["_frame_buffer ", "write_address_before"];
    pages_and_shared_storage: "code.lengths = [3, 8, 16]; llr.bits = 3; stream.lanes = 1",
        ["read_page", "waiting_read_address_early_page", "replies_entry", "u_shared_out"];
}

/// The encoder's partial sums pass through block RAM, where the first word after a reset counts.
#[test]
fn long_planes_are_right_from_the_first_frame() {
    let design = Design::new("code.lengths = [3, 512]; stream.lanes = 1");
    design.is_bit_exact(&[]);
    design.is_clean();
}

#[test]
fn the_projects_spec_passes_100_000_frames_at_its_stated_latency() {
    let design = Design::of_text(&fs::read_to_string(repo("spec.toml")).unwrap());
    design.is_clean();
    let decoder = &design.is_bit_exact(&["--frames", "100000"])["decoder"];
    assert_eq!(decoder["frames"], 100_000);
    assert_eq!(decoder["interval"], 1.0);
    assert_eq!(decoder["min_latency"], design.manifest["latency"]);
    assert_eq!(decoder["latency"], design.manifest["latency"]);
}

const LONGEST: &str = "examples/large.toml";

#[test]
fn the_longest_code_is_short_in_verilog_and_bit_exact() {
    let design = Design::of_text(&fs::read_to_string(repo(LONGEST)).unwrap());
    assert_eq!(design.manifest["n"], 65_536);
    let files = design.rtl().into_iter().chain([format!("core/tb/{}_tb.v", design.name)]);
    assert!(files.map(|file| design.sandbox.read(&file).len()).sum::<usize>() <= 300_000);
    design.is_clean();
    design.is_bit_exact(&["--frames", "12"]);
}

#[test]
fn every_other_example_is_clean_and_bit_exact() {
    for example in examples().into_iter().filter(|example| !example.ends_with(LONGEST)) {
        let design = Design::of_text(&fs::read_to_string(example).unwrap());
        design.is_clean();
        design.is_bit_exact(&["--frames", "12"]);
    }
}
