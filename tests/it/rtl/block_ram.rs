//! The one module for block RAM: a user's memory in its place, and its form for the ECP5.

use super::{Design, accepts, lint_twice};
use crate::common::repo;
use std::collections::BTreeSet;
use std::fs;

/// A word's bits and the words: two blocks or more in each shape that an ECP5's can have.
const SHAPES: [(usize, usize); 6] =
    [(40, 512), (20, 1024), (10, 2048), (5, 4096), (3, 8192), (2, 16384)];
const MODELS: [&str; 2] = ["core/tb/DP16KD.v", "core/tb/PDPW16KD.v"];

fn design(keys: &str) -> Design {
    Design::new(&format!("name = 'core'; {keys}"))
}

#[test]
fn a_users_memory_takes_the_place_of_each_instance_in_the_manifest() {
    for keys in [
        "code.lengths = [12, 16]; stream.lanes = 1; llr.bits = 12",
        "lut_ram = false; code = { lengths = [7, 11], order = 'column-major' }; stream.lanes = 2; \
         link.gap = 1",
    ] {
        let design = design(keys);
        let own = fs::read(repo("tests/flows/sram_macro.v")).unwrap();
        design.sandbox.write("core/rtl/core_bram.v", own);
        design.shorten_vectors();
        let log = design.bench("icarus").ok();
        let found: BTreeSet<&str> =
            log.lines().filter_map(|line| line.strip_prefix("RAM ")).collect();

        let mut listed = BTreeSet::new();
        for top in ["decoder", "encoder", "receiver", "transmitter"] {
            for ram in design.manifest[top]["block_rams"].as_array().into_iter().flatten() {
                let (instance, registered) =
                    (ram["instance"].as_str().unwrap(), ram["output_register"] == true);
                listed.insert(format!(
                    "core_tb.{top}.{instance} {} {} {}",
                    ram["width"],
                    ram["depth"],
                    u8::from(registered)
                ));
            }
        }
        assert!(listed.len() > 2, "{listed:?}");
        assert_eq!(found, listed.iter().map(String::as_str).collect());
    }
}

/// Runs `files`, in which `ram` is a block RAM of this shape, in `tests/flows/block_ram_tb.v`.
#[track_caller]
fn keeps_the_contract(design: &Design, ram: &str, (width, words): (usize, usize), files: &[&str]) {
    let bench = repo("tests/flows/block_ram_tb.v").display().to_string();
    let parameters = [("WIDTH", width), ("WORDS", words), ("ADDRESS_BITS", words.ilog2() as usize)];
    let mut options =
        vec![format!("-DRAM={ram}"), "-sblock_ram_tb".into(), "-obench".into(), bench];
    options.extend(parameters.map(|(name, value)| format!("-Pblock_ram_tb.{name}={value}")));
    accepts(&design.sandbox, "iverilog", &[files, &MODELS].concat(), &options);
    assert_eq!(
        design.sandbox.tool("vvp", &["-n", "bench"]).ok().lines().next(),
        Some("PASS"),
        "{width} x {words}"
    );
}

#[test]
fn the_ecp5s_block_keeps_the_contract_in_each_shape() {
    let design = design("family = 'ecp5'; code.lengths = [3, 3]");
    let ram = "core_bram#(WIDTH,WORDS,ADDRESS_BITS,OUTPUT_REGISTER)";
    for shape in SHAPES {
        keeps_the_contract(&design, ram, shape, &["core/rtl/core_bram.v"]);
    }
}

/// Yosys wires the block as designs that run on boards have it, so this tests the model.
#[test]
fn the_blocks_that_yosys_infers_keep_the_contract_on_the_model() {
    let (design, portable) =
        (design("family = 'ecp5'; code.lengths = [3, 3]"), design("code.lengths = [3, 3]"));
    design.sandbox.write("ram.v", portable.sandbox.read("core/rtl/core_bram.v"));
    let tidy = repo("testbench/ecp5/for_the_model.ys");
    design.sandbox.write("tidy.ys", fs::read(tidy).unwrap());
    for (port, words) in [36, 18, 9, 4, 2, 1].into_iter().zip(SHAPES.map(|(_, words)| words)) {
        let script = format!(
            "chparam -set WIDTH {port} -set WORDS {words} -set ADDRESS_BITS {} -set OUTPUT_REGISTER 1 \
             core_bram; synth_ecp5 -top core_bram -run :map_ffram; script tidy.ys; \
             write_verilog -noattr netlist.v",
            words.ilog2()
        );
        design.sandbox.tool("yosys", &["-q", "-p", &script, "ram.v"]).exits(0);
        assert!(design.sandbox.read("netlist.v").contains(&format!(".DATA_WIDTH_B(32'd{port})")));
        keeps_the_contract(&design, "core_bram", (port, words), &["netlist.v"]);
    }
}

#[test]
fn an_ecp5_core_is_clean_and_bit_exact_and_needs_no_step_before_yosys() {
    let design = design("family = 'ecp5'; code.lengths = [16, 16]; stream.lanes = 4");
    design.is_bit_exact(&["--frames", "60"]);
    design.shorten_vectors();
    design.passes_in_icarus();
    let (sandbox, rtl) = (&design.sandbox, design.rtl());
    for lint in lint_twice(sandbox, &["--top-module", "core_decoder", "-y", "core/tb"], &rtl) {
        assert_eq!(lint.exits(0).stderr, "");
    }
    let script = "synth_ecp5 -top core_decoder -run :map_ffram; \
        select -assert-min 2 t:*16KD r:REGMODE=OUTREG r:REGMODE_B=OUTREG %u %i";
    accepts(sandbox, "yosys", &["-q", "-p", script], &rtl);
    assert!(MODELS.iter().all(|model| sandbox.read("core/core.core").contains(&model[5..])));
}
