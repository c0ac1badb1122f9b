//! Faults that generated Verilog is known for.

use super::{Design, SMALL, accepts, lint_twice, spec, verilog_in};
use crate::common::{Sandbox, files_in};
use std::fs;

const FOLDED: &str = "code.lengths = [3, 4]; stream.lanes = 5; decoder.ensemble = 2";

/// The words of Verilog text, comments left out.
fn words(text: &str) -> Vec<&str> {
    let code = text.lines().map(|line| line.split("//").next().unwrap());
    let is_word = |c: char| c.is_ascii_alphanumeric() || "_$`:".contains(c);
    code.flat_map(|line| line.split(move |c| !is_word(c))).filter(|word| !word.is_empty()).collect()
}

/// What can be read off the text of any core.
#[track_caller]
pub(super) fn assert_portable(design: &Design) {
    for path in design.rtl() {
        let text = design.sandbox.read(&path);
        let words = words(&text);
        let modules: Vec<_> = words.windows(2).filter(|w| w[0] == "module").map(|w| w[1]).collect();
        assert_eq!(modules.len(), 1, "{path}");
        assert_eq!(path, format!("core/rtl/{}.v", modules[0]));
        assert!(modules[0].starts_with(&format!("{}_", design.name)), "{path}");
        assert!(text.ends_with("`resetall\n"), "{path}");
        for banned in ["`define", "$readmem", "lint_off"] {
            assert!(!text.contains(banned), "{banned} in {path}");
        }
        // Long lines, literals and concatenations stop some tools.
        assert!(text.lines().all(|line| line.len() <= 1000), "{path}");
        assert!(text.split(';').all(|statement| statement.matches(',').count() < 8000), "{path}");
    }
}

fn lint(sandbox: &Sandbox, top: &str, files: &[String]) {
    accepts(
        sandbox,
        "verilator",
        &["--lint-only", "-Wno-DECLFILENAME", "--top-module", top],
        files,
    );
    accepts(sandbox, "iverilog", &["-g2001", "-o", "all.vvp"], files);
}

#[test]
fn two_cores_and_their_benches_compile_together() {
    let design = Design::new(&format!("name = 'fec'; {FOLDED}"));
    let sandbox = &design.sandbox;
    let mut files = design.rtl();
    for (name, keys) in [("fec_b", FOLDED), ("fec_decoder", "code.lengths = [3, 3, 3]")] {
        sandbox.write("other.toml", spec(&format!("name = '{name}'; {keys}")));
        sandbox.run(&["gen", "other.toml", "-o", name]).ok();
        files.extend(verilog_in(sandbox, &format!("{name}/rtl")));
    }
    lint(sandbox, "fec_b_decoder", &files);
    accepts(sandbox, "yosys", &["-q", "-p", "hierarchy -check"], &files);
    files.extend(["core/tb/fec_tb.v".into(), "fec_b/tb/fec_b_tb.v".into()]);
    accepts(sandbox, "iverilog", &["-g2001", "-o", "all.vvp"], &files);
}

#[test]
fn a_name_that_is_a_keyword_or_no_identifier_is_refused() {
    for (name, cause) in [("module", "keyword"), ("logic", "keyword"), ("3d", "identifier")] {
        let sandbox = Sandbox::with_spec(&spec(&format!("name = '{name}'; code.lengths = [3]")));
        sandbox.run(&["gen", "spec.toml", "-o", "core"]).refused(&[name, cause]);
        assert!(!sandbox.path("core").exists());
    }
}

#[test]
fn nothing_leaks_into_the_users_files_with_or_without_a_timescale() {
    let design = Design::new(SMALL);
    // `implied` is an implicit net, which `default_nettype none` would forbid.
    let user =
        "module user (input a, output b); assign implied = a; assign b = implied; endmodule\n";
    for timescale in ["", "`timescale 1ns / 1ps\n"] {
        design.sandbox.write("user.v", format!("{timescale}{user}"));
        for at in [0, design.rtl().len()] {
            let mut files = design.rtl();
            files.insert(at, "user.v".into());
            accepts(&design.sandbox, "iverilog", &["-g2001", "-o", "all.vvp"], &files);
            let mut options =
                vec!["--lint-only", "-Wno-IMPLICIT", "--top-module", "small_fec_decoder"];
            // Verilator asks for a default when a file without a timescale comes before any with one.
            if timescale.is_empty() && at == 0 {
                options.extend(["--timescale", "1ns/1ps"]);
            }
            accepts(&design.sandbox, "verilator", &options, &files);
        }
    }
}

#[test]
fn a_name_never_starts_a_pragma() {
    for name in ["verilator", "Verilator_fec", "synopsys", "synthesis"] {
        let design = Design::new(&format!("name = '{name}'; {FOLDED}"));
        let mut files = design.rtl();
        files.push(format!("core/tb/{name}_tb.v"));
        for file in &files {
            let text = design.sandbox.read(file);
            let comments = text.lines().filter_map(|line| Some(line.split_once("//")?.1.trim()));
            assert_eq!(comments.filter(|comment| comment.starts_with(name)).count(), 0, "{file}");
        }
        let options = ["--lint-only", "--timing", "--timescale", "1ns/1ps"];
        accepts(&design.sandbox, "verilator", &options, &files);
    }
}

/// Every core of the grid passes this lint.
#[test]
fn the_lint_finds_an_unnamed_generate_block() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.v",
        "module m (output b); generate if (1) begin assign b = 0; end endgenerate endmodule\n",
    );
    let [_, lint] = lint_twice(&sandbox, &[], &["m.v".into()]);
    assert!(lint.exits(1).stderr.contains("GENUNNAMED"));
}

#[test]
fn wide_ports_and_long_levels_stop_no_tool() {
    for keys in [
        "code.lengths = [6000]; stream.lanes = 1",
        "code.lengths = [2, 5100]; stream.lanes = 2; code.order = 'column-major'",
        "code.lengths = [64, 64]; stream.lane_bits = 16; decoder.interval = 4096",
    ] {
        let design = Design::new(keys);
        let top = format!("{}_decoder", design.name);
        lint(&design.sandbox, &top, &design.rtl());
        let files = [design.rtl(), verilog_in(&design.sandbox, "core/tb")].concat();
        accepts(&design.sandbox, "verilator", &["--lint-only", "--timing"], &files);
    }
}

#[test]
fn output_is_the_same_from_run_to_run_and_place_to_place() {
    let (first, second) = (Design::new(FOLDED), Design::new(FOLDED));
    for (folder, extension) in [("core/rtl", "v"), ("core/tb", "v"), ("core/vectors", "hex")] {
        let texts = |design: &Design| -> Vec<_> {
            let files = files_in(&design.sandbox.path(folder), extension);
            files.iter().map(|file| fs::read_to_string(file).unwrap()).collect()
        };
        assert!(!texts(&first).is_empty());
        assert!(texts(&first) == texts(&second), "{folder}");
    }
}

#[test]
fn the_most_negative_llr_is_in_every_set_of_vectors() {
    for (keys, bits) in
        [("llr.bits = 4", 4), ("llr.bits = 12", 12), ("decoder.input = 'erasure'", 2)]
    {
        let design = Design::new(&format!("code.lengths = [64, 64]; stream.lanes = 1; {keys}"));
        let vectors = design.sandbox.read("core/vectors/decoder_in.hex");
        let mut beats = vectors.lines().filter_map(|line| line.strip_prefix("0_"));
        assert!(
            beats.any(|hex| u32::from_str_radix(hex, 16).unwrap() % (1 << bits) == 1 << (bits - 1))
        );
    }
}

#[test]
fn the_sign_of_an_llr_is_at_the_top_of_the_datasheet() {
    let datasheet = Design::new(SMALL).sandbox.read("core/README.md");
    let top = datasheet.lines().take(15).collect::<String>().to_lowercase();
    assert!(top.contains("positive"), "{top}");
}
