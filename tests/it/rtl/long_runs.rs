//! The short forms of the scripts for long runs.

use super::with_quick_builds;
use crate::common::{Sandbox, repo};

fn script(name: &str, args: &[&str]) -> String {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(repo("scripts").join(name).to_str().unwrap(), args);
    command.env("SPC_HDL", env!("CARGO_BIN_EXE_spc-hdl"));
    with_quick_builds(&sandbox, command).ok()
}

#[test]
fn random_specs() {
    assert!(script("random-specs", &["5"]).contains("5 of 5 specs passed"));
}

#[test]
fn every_two_bit_input_of_the_9_4_code() {
    assert_eq!(script("exhaustive", &["2"]).matches("decoder: 262144 frames").count(), 6);
}

#[test]
fn a_short_soak() {
    let log = script("soak", &["200000"]);
    let soak = log.lines().next().unwrap();
    assert!(soak.contains("200000 frames") && soak.contains(" 0 resets"), "{log}");
}

#[test]
fn the_bench_catches_seeded_faults() {
    let unrolled = "--spec=code.lengths = [3, 3]; llr.bits = 4";
    let folded = format!("{unrolled}; stream.lanes = 2");
    let log = script("mutate", &["20", unrolled, &folded]);
    assert!(log.contains("\n20 caught") || log.contains("\n19 caught, 1 missed"), "{log}");
}
