//! Answers that the model did not compute, as vectors for the bench.

use super::Design;
use crate::common::repo;
use serde_json::Value;
use std::collections::BTreeMap;

/// Input symbols and output symbols.
type Answer = (Vec<i64>, Vec<i64>);

/// A frame's beats, in the format of the vectors.
fn beats(symbols: &[i64], lanes: usize, width: usize) -> String {
    let lanes = lanes.min(symbols.len());
    let mut text = String::new();
    for (index, beat) in symbols.chunks(lanes).enumerate() {
        let bit = |at: usize| beat.get(at / width).map_or(0, |value| value >> (at % width) & 1);
        let byte = |at: usize| (0..8).map(|b| bit(8 * at + b) << b).sum::<i64>();
        let bytes = (0..(lanes * width).div_ceil(8)).rev().map(|at| format!("{:02x}", byte(at)));
        let last = (index + 1) * lanes >= symbols.len();
        text += &format!("{}_{}\n", u8::from(last), bytes.collect::<String>());
    }
    text
}

/// The lanes of an unrolled core and of a folded one, which takes Icarus no more than 30 beats.
fn both_widths(n: usize) -> [usize; 2] {
    [n, n.div_ceil(30).max(2)]
}

/// Runs answers through one core, unrolled and folded. The other core gets a frame of zeros.
fn check(keys: &str, core: &str, widths: (usize, usize), answers: &[Answer]) {
    let (n, k) = (answers[0].0.len(), answers[0].1.len());
    let (n, k) = (n.max(k), n.min(k));
    for lanes in both_widths(n) {
        let design = Design::new(&format!("{keys}; stream.lanes = {lanes}"));
        let write = |name: &str, (input, output): (usize, usize), zeros: Answer| {
            let answers = if name == core { answers } else { &[zeros] };
            let inputs: String = answers.iter().map(|(x, _)| beats(x, lanes, input)).collect();
            let outputs: String = answers.iter().map(|(_, y)| beats(y, lanes, output)).collect();
            design.sandbox.write(&format!("core/vectors/{name}_in.hex"), inputs);
            design.sandbox.write(&format!("core/vectors/{name}_out.hex"), outputs);
        };
        write("decoder", widths, (vec![0; n], vec![0; k]));
        write("encoder", (1, 1), (vec![0; k], vec![0; n]));
        let log = design.bench("icarus").ok();
        assert!(log.contains(&format!("The {core} passed {} frames", answers.len())), "{log}");
    }
}

fn bits(text: &str) -> Vec<i64> {
    text.bytes().map(|bit| i64::from(bit == b'1')).collect()
}

fn symbols(text: &str) -> Vec<i64> {
    text.bytes().map(|symbol| i64::from(symbol == b'0') - i64::from(symbol == b'1')).collect()
}

#[test]
fn the_known_answers_come_out_of_the_rtl() {
    let mut groups: BTreeMap<_, Vec<Answer>> = BTreeMap::new();
    let rows = std::fs::read_to_string(repo("tests/data/known-answers.jsonl")).unwrap();
    for row in rows.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let text = |field: &str| row[field].as_str().unwrap();
        let llrs = || serde_json::from_value(row["llrs"].clone()).unwrap();
        let code = format!("code.lengths = {}", row["lengths"]);
        let decoder = format!("{code}; decoder.algorithm = {}", row["algorithm"]);
        let (group, answer) = if row["message"].is_string() {
            (
                (format!("{code}; llr.bits = 2"), "encoder", (2, 1)),
                (bits(text("message")), bits(text("codeword"))),
            )
        } else if row["input"] == "erasure" {
            let keys = format!("{decoder}; decoder.input = 'erasure'");
            ((keys, "decoder", (2, 2)), (llrs(), symbols(text("decoded"))))
        } else {
            let (width, internal) = (row["bits"].as_u64().unwrap() as usize, &row["internal_bits"]);
            let keys = format!("{decoder}; llr.bits = {width}; llr.internal_bits = {internal}");
            ((keys, "decoder", (width, 1)), (llrs(), bits(text("decoded"))))
        };
        groups.entry(group).or_default().push(answer);
    }
    assert_eq!(groups.values().map(Vec::len).sum::<usize>(), 85);
    for ((keys, core, widths), answers) in groups {
        check(&keys, core, widths, &answers);
    }
}

#[test]
fn the_papers_example_2_comes_out_of_the_rtl() {
    let code = "code.lengths = [3, 3]; code.order = 'column-major'; decoder.input = 'erasure'";
    for (algorithm, decoded) in [("sc", "1000"), ("elias", "100e")] {
        let keys = format!("{code}; decoder.algorithm = '{algorithm}'");
        check(&keys, "decoder", (2, 2), &[(symbols("e010eeee1"), symbols(decoded))]);
    }
}

#[test]
fn the_known_payloads_come_out_of_the_rtl_and_pass_their_crc() {
    let rows = std::fs::read_to_string(repo("tests/data/payloads.jsonl")).unwrap();
    assert_eq!(rows.lines().count(), 5);
    for row in rows.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let [payload, sent] = ["payload", "sent"].map(|field| row[field].as_str().unwrap());
        let (lengths, crc, k) = (&row["lengths"], &row["crc"], payload.len());
        for lanes in both_widths(sent.len()) {
            let design = Design::new(&format!(
                "code.lengths = {lengths}; frame = {{ crc = {crc}, payload = {k} }}; \
                 llr.bits = 2; stream.lanes = {lanes}"
            ));
            let (payload, code) = (beats(&bits(payload), lanes, 1), beats(&bits(sent), lanes, 1));
            // A tuser with the CRC's flag has a field of its own.
            let passed = if crc == "none" { payload.clone() } else { payload.replace('_', "_0_") };
            let llrs = beats(&symbols(sent), lanes, 2);
            let files = ["encoder_in", "encoder_out", "decoder_in", "decoder_out"];
            for (file, text) in files.into_iter().zip([payload, code, llrs, passed]) {
                design.sandbox.write(&format!("core/vectors/{file}.hex"), text);
            }
            design.passes_in_icarus();
        }
    }
}
