//! The transmitter and the receiver.

use super::{Design, accepts, spec};
use crate::common::{Sandbox, files_in, repo};
use std::collections::BTreeSet;

macro_rules! links {
    ($($name:ident: $keys:literal, $line_rate:literal;)*) => {$(
        #[test]
        fn $name() {
            let design = Design::new($keys);
            assert_eq!(design.manifest["link"]["line_rate"], $line_rate);
            let receiver = &design.is_bit_exact(&["--frames", "400"])["receiver"];
            assert_eq!(receiver["start_lanes"], design.manifest["spec"]["stream"]["lanes"]);
            for event in ["resets", "inverted", "losses"] {
                assert!(receiver[event].as_u64() > Some(5), "{receiver}");
            }
            design.shorten_vectors();
            design.passes_in_icarus();
            design.is_clean();
        }
    )*};
}

links! {
    one_lane: "code.lengths = [3, 3]; llr.bits = 2; stream.lanes = 1; link.marker = 'EB90'", true;
    odd_lanes_and_a_paced_decoder:
        "code.lengths = [5, 6]; frame.crc = 'crc-8'; decoder.interval = 14; link.gap = 10; \
         stream = { lanes = 5, encoder_lanes = 4, lane_bits = 8, id_bits = 2, tkeep = true, \
         corrections = true, tlast = 'packet', flags = 'packet' }", true;
    frames_that_share_beats:
        "code.lengths = [6, 17]; llr.bits = 3; stream = { lanes = 20, encoder_lanes = 1 }; \
         link = { marker = 'EB90', scramble = false, tolerance = 0, flywheel = 0 }", false;
    a_codeword_in_one_beat:
        "code.lengths = [3, 3]; link = { marker = '034776C7272895B0', gap = 8, flywheel = 5 }", true;
}

#[test]
fn a_deep_fifo_takes_block_ram_and_a_wide_receiver_gets_every_phase() {
    let design = Design::new(
        "code.lengths = [16, 16]; llr.bits = 8; stream.lanes = 4; decoder.interval = 128; \
         link.gap = 224",
    );
    let blocks = design.manifest["receiver"]["block_rams"].as_array().unwrap();
    assert!(blocks.iter().any(|ram| ram["instance"].as_str().unwrap().contains("u_words.")));
    design.is_bit_exact(&["--frames", "39"]);

    let wide = Design::new(
        "code.lengths = [12, 16]; llr.bits = 2; stream = { lanes = 44, encoder_lanes = 1 }; link = {}",
    );
    let receiver = &wide.is_bit_exact(&["--frames", "39"])["receiver"];
    assert!(receiver["start_lanes"] == 44 && receiver["resets"].as_u64() > Some(3), "{receiver}");
}

#[test]
fn right_frames_come_again_soon_after_a_slip_a_turn_or_a_stall() {
    let design = Design::new(
        "name = 'fec'; code.lengths = [5, 5, 5]; frame.crc = 'crc-16'; link.gap = 3; \
         stream = { lanes = 3, encoder_lanes = 4, message_lanes = 48 }",
    );
    let bench = repo("tests/flows/joined_link.v").display().to_string();
    let options = ["-DSPC_HDL_CHECKS", "-s", "joined_link", "-o", "bench", &bench];
    accepts(&design.sandbox, "iverilog", &options, &design.rtl());
    let log = design.sandbox.tool("vvp", &["-N", "bench"]).ok();
    let numbers = |word: &str| -> BTreeSet<u64> {
        log.lines().filter_map(|line| line.strip_prefix(word)?.trim().parse().ok()).collect()
    };
    let (upsets, right) = (numbers("upset"), numbers("right"));
    let within = design.manifest["spec"]["link"]["flywheel"].as_u64().unwrap() + 4;
    let is_clear =
        |frame: &u64| !upsets.iter().any(|upset| (*upset..upset + within).contains(frame));
    let clear: BTreeSet<u64> = (0..105).filter(is_clear).collect();
    assert!(clear.len() > 40 && clear.is_subset(&right), "{log}");
    // The stall outlasts the buffers, the noise flips symbols, and no wrong frame passes.
    assert!(!right.contains(&80) && numbers("flips").first() > Some(&200), "{log}");
    assert!(numbers("wrong").is_empty(), "{log}");
}

const SMALL_LINK: &str =
    "name = 'fec'; code.lengths = [3, 3]; llr.bits = 2; stream.lanes = 3; link.gap = 1";

/// Runs `check` while a module of the design has `wrong` in place of `right`.
fn with_fault(design: &Design, (module, right, wrong): (&str, &str, &str), check: impl Fn()) {
    let path = format!("core/rtl/fec_{module}.v");
    let text = design.sandbox.read(&path);
    assert!(text.contains(right), "no {right} in {path}");
    design.sandbox.write(&path, text.replace(right, wrong));
    check();
    design.sandbox.write(&path, text);
}

/// A module, some of its text and what replaces that; and what the bench then says.
const FAULTS: [((&str, &str, &str), &str); 5] = [
    (("input_register", "aresetn && room", "aresetn"), "the FIFO overflows"),
    (("receiver_input", ".push(sync_start)", ".push(1'b0)"), "the FIFO underflows"),
    (("aligner", ".step(word_valid)", ".step(1'b0)"), "a codeword starts before"),
    (("synchroniser", "waiting_q && !waited", "waiting_q"), "the state is not one-hot"),
    (("synchroniser", "locked  <= 1'b0", "locked  <= 1'b1"), "locked is wrong"),
];

#[test]
fn a_seeded_fault_sets_off_each_check_in_a_links_cells() {
    let design = Design::new(SMALL_LINK);
    design.shorten_vectors();
    for (fault, words) in FAULTS {
        with_fault(&design, fault, || {
            let log = design.bench("icarus").exits(1).stdout;
            assert!(log.contains(words), "{fault:?}: {log}");
        });
    }
    for path in files_in(&repo("templates/rtl/link"), "v") {
        let text = std::fs::read_to_string(&path).unwrap();
        for check in text.lines().filter(|line| line.contains("FAIL")) {
            assert!(FAULTS.iter().any(|(_, words)| check.contains(words)), "{check}");
        }
    }
}

#[test]
fn cosim_finds_a_marker_that_began_before_the_reset() {
    let design = Design::new(SMALL_LINK);
    with_fault(&design, ("correlator", "whole_q[STAGES-1] && ", ""), || {
        assert!(design.cosim(&["--frames", "200"]).exits(1).stdout.contains("receiver"));
    });
}

#[test]
fn gen_names_the_widths_or_the_gap_that_would_do() {
    let generate = |keys: &str| {
        let keys = format!("code.lengths = [5, 5, 5]; {keys}");
        Sandbox::with_spec(&spec(&keys)).run(&["gen", "spec.toml", "-o", "core"])
    };
    generate("stream.lanes = 8; link.gap = 1").refused(&["158 symbols", "`gap = 3`", "1, 2, 79"]);
    generate("stream = { lanes = 8, encoder_lanes = 79 }; link.gap = 1").ok();
    assert_eq!(generate("stream.lanes = 8; link.gap = 3").exits(0).stderr, "");
    generate("stream.encoder_lanes = 1; link = {}").refused(&["31 or fewer", "`gap = 468`"]);
    generate("stream.lanes = 40; link.gap = 3").refused(&["32 or fewer and `encoder_lanes = 40`"]);
    generate("stream = { lanes = 31, encoder_lanes = 40 }; link.gap = 3").ok();
    let slow = generate("stream.lanes = 8; decoder.interval = 25; link.gap = 3").exits(0);
    for mend in ["`gap = 43`", "`encoder_interval = 20`"] {
        assert!(slow.stderr.contains(mend), "{}", slow.stderr);
    }
    let mended =
        "stream = { lanes = 8, encoder_interval = 20 }; decoder.interval = 25; link.gap = 43";
    assert_eq!(generate(mended).exits(0).stderr, "");
}
