//! `gen`: the folder, and the care that it takes of what is there.

use crate::common::{Process, Run, SHORT, Sandbox, examples, files_in, repo};
use serde_json::Value;
use spc_hdl::Spec;
use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};

const SPEC: &str = "name = 'one'\n[code]\nlengths = [3, 3]\n";
const OTHER_SPEC: &str = "name = 'two'\n[code]\nlengths = [3, 4]\n";
const GEN: &[&str] = &["gen", "spec.toml", "-o", "out"];
const CHECK: &[&str] = &["gen", "spec.toml", "-o", "out", "--check"];

/// All below a folder: each file with its bytes, each folder with `None`.
fn tree(root: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(root).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            found.extend(
                tree(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)),
            );
        }
        found.insert(name, fs::read(entry.path()).ok());
    }
    found
}

/// A sandbox with [`SPEC`] generated in `out`.
fn generated() -> Sandbox {
    let sandbox = Sandbox::with_spec(SPEC);
    sandbox.run(GEN).ok();
    sandbox
}

#[test]
fn the_committed_output_is_fresh() {
    let mut command = Sandbox::new().command("spc-hdl", &["gen", "spec.toml", "--check"]);
    command.current_dir(repo(""));
    Run::of(command, b"").ok();
}

#[test]
fn the_folder_has_its_layout_and_the_same_bytes_wherever_it_is_written() {
    let sandbox = generated();
    let summary = sandbox.pipe(&["gen", "-"], SPEC).ok();
    assert!(summary.contains("(9,4)") && summary.contains("Next: spc-hdl cosim"), "{summary}");
    let files = tree(&sandbox.path("out"));
    assert_eq!(files, tree(&sandbox.path("rtl-out/one")));
    for path in [
        "rtl/one_decoder.v",
        "rtl/one_encoder.v",
        "tb",
        "vectors",
        "one.f",
        "one.core",
        "README.md",
    ] {
        assert!(files.contains_key(Path::new(path)), "{path}");
    }
    let listed: Vec<_> =
        sandbox.read("out/one.f").lines().map(|path| sandbox.path("out").join(path)).collect();
    assert_eq!(listed, files_in(&sandbox.path("out/rtl"), "v"));
    assert_eq!(listed.len(), fs::read_dir(sandbox.path("out/rtl")).unwrap().count());

    sandbox.tool("test", &["-x", "out/tb/run", "-a", "!", "-x", "out/one.f"]).ok();

    let manifest: Value = serde_json::from_str(&sandbox.read("out/manifest.json")).unwrap();
    assert_eq!([&manifest["n"], &manifest["k"], &manifest["interval"]], [9, 4, 1]);
    assert_eq!(manifest["decoder"]["s_axis_tdata_bits"], 48);
    let sum = sandbox.tool("sha256sum", &["out/one.f"]).ok();
    assert_eq!(manifest["files"]["one.f"], sum[..64]);
}

#[test]
fn the_manifest_gives_the_frame_the_code_and_the_fields_of_tuser() {
    let sandbox = Sandbox::with_spec(&fs::read_to_string(repo("examples/dma.toml")).unwrap());
    assert!(sandbox.run(GEN).ok().contains("(1024,961) code, 928 payload bits in 1023 symbols"));
    let manifest: Value = serde_json::from_str(&sandbox.read("out/manifest.json")).unwrap();
    let fields = ["n", "k", "code_n", "code_k", "interval", "encoder_interval"];
    assert_eq!(fields.map(|field| &manifest[field]), [1023, 928, 1024, 961, 256, 32]);
    for ports in ["decoder", "encoder"].map(|core| &manifest[core]["ports"]) {
        let widths = ["s_axis_tdata", "m_axis_tdata", "m_axis_tkeep"].map(|port| &ports[port]);
        assert_eq!(widths, [32, 32, 4]);
    }
    let corrections = &manifest["decoder"]["m_axis_tuser"]["corrections"];
    assert_eq!([&corrections["low"], &corrections["width"]], [2, 10]);
}

#[test]
fn a_slightly_longer_interval_is_named_if_it_gives_a_much_smaller_core() {
    let spec = "code.lengths = [32, 32]\nframe.payload = 880\nstream.lanes = 4\n";
    let advice = |spec: &str| Sandbox::with_spec(spec).run(GEN).exits(0).stderr;
    let hint = advice(spec);
    assert!(hint.contains("`interval = 256`") && hint.contains("in place of 236"), "{hint}");
    assert_eq!(advice(&format!("{spec}decoder.interval = 256")), "");
    // Twice the clocks would shrink this one, but that is not slightly longer.
    assert_eq!(advice("code.lengths = [8, 8]"), "");
}

#[test]
fn following_the_hint_keeps_the_encoders_speed() {
    let spec = "code.lengths = [32, 32]\nframe.payload = 900\n\
                [stream]\nlanes = 8\nmessage_lanes = 32\nencoder_lanes = 32\n";
    let hint = Sandbox::with_spec(spec).run(GEN).exits(0).stderr;
    let keys: Vec<&str> = hint.split('`').skip(1).step_by(2).collect();
    assert_eq!(keys, ["interval = 128", "encoder_interval = 31"], "{hint}");
    let sandbox = Sandbox::with_spec(&format!("{spec}{}\n[decoder]\n{}", keys[1], keys[0]));
    assert!(sandbox.run(GEN).ok().contains("a frame every 128 clocks (31 in the encoder)"));
    assert!(sandbox.read("out/manifest.json").contains("\"encoder_interval\": 31,"));
    assert!(sandbox.read("out/README.md").contains("in the decoder, and 31 in the encoder"));
}

#[test]
fn each_example_generates_and_its_datasheet_can_be_pasted() {
    for example in examples() {
        let sandbox = Sandbox::with_spec(&fs::read_to_string(&example).unwrap());
        sandbox.run(GEN).ok();
        let datasheet = sandbox.read("out/README.md");
        assert!(datasheet.lines().take(8).any(|line| line.starts_with("**Sign")));
        let blocks = |language| {
            datasheet
                .split("```")
                .filter_map(|block| block.strip_prefix(language))
                .collect::<String>()
        };
        sandbox.write("spec.toml", blocks("toml"));
        sandbox.run(CHECK).ok();

        let top = format!("module top(input aclk, input aresetn);{}endmodule\n", blocks("verilog"));
        sandbox.write("out/top.v", top);
        let name = Spec::load(&example).unwrap().name().to_owned();
        // Icarus warns of a port that is left out or has another width.
        let run = sandbox
            .shell(&format!("cd out && iverilog -g2001 -Wportbind -tnull -c {name}.f top.v"));
        assert_eq!(run.exits(0).stderr, "", "{name}");
    }
}

#[test]
fn check_finds_what_is_stale_and_gen_writes_only_that() {
    let sandbox = generated();
    let fresh = tree(&sandbox.path("out"));
    let inode = || sandbox.path("out/rtl/one_encoder.v").metadata().unwrap().ino();
    let untouched = inode();
    sandbox.run(CHECK).ok();
    sandbox.write("out/rtl/one_decoder.v", "edited");
    fs::remove_file(sandbox.path("out/one.f")).unwrap();
    let stale = tree(&sandbox.path("out"));
    let report = sandbox.run(CHECK).exits(1).stdout;
    assert_eq!(
        report,
        "out/one.f: missing\nout/rtl/one_decoder.v: edited since it was generated\n"
    );
    assert_eq!(tree(&sandbox.path("out")), stale);

    let run = sandbox.run(GEN).exits(0);
    assert!(
        run.stdout.contains(", 2 written") && run.stderr.contains("one_decoder.v had been edited")
    );
    assert_eq!((tree(&sandbox.path("out")), inode()), (fresh, untouched));
    sandbox.run(&["gen", "spec.toml", "--check"]).exits(1);
    assert!(!sandbox.path("rtl-out").exists());
}

#[test]
fn a_checkout_with_crlf_is_not_stale_and_its_bench_runs() {
    let sandbox = generated();
    let check_out = "git init -q && git add out && rm -r out \
        && git -c core.autocrlf=true checkout-index --all";
    sandbox.shell(check_out).ok();
    for path in ["out/manifest.json", "out/rtl/one_decoder.v", "out/vectors/decoder_in.hex"] {
        assert!(sandbox.read(path).ends_with("\r\n"), "{path}");
    }
    sandbox.run(CHECK).ok();
    assert!(sandbox.shell("out/tb/run icarus").ok().contains("PASS"));
}

#[test]
fn a_script_with_crlf_is_mended_without_a_warning() {
    let sandbox = generated();
    let script = sandbox.read("out/tb/run");
    sandbox.write("out/tb/run", script.replace('\n', "\r\n"));
    sandbox.run(CHECK).exits(1);
    assert!(!sandbox.run(GEN).exits(0).stderr.contains("edited"));
    assert_eq!(sandbox.read("out/tb/run"), script);
}

#[test]
fn a_new_spec_removes_only_untouched_files_of_the_old_one() {
    let sandbox = generated();
    sandbox.write("out/rtl/mine.v", "mine");
    sandbox.write("out/rtl/one_encoder.v", "edited");
    sandbox.write("spec.toml", OTHER_SPEC);
    assert!(sandbox.run(GEN).exits(0).stderr.contains("one_encoder.v is no longer generated"));
    sandbox.run(&["gen", "spec.toml"]).ok();
    let mut expected = tree(&sandbox.path("rtl-out/two"));
    expected.insert("rtl/mine.v".into(), Some("mine".into()));
    expected.insert("rtl/one_encoder.v".into(), Some("edited".into()));
    assert_eq!(tree(&sandbox.path("out")), expected);
    sandbox.run(CHECK).ok();
}

#[test]
fn someone_elses_file_is_never_replaced() {
    for path in ["out/README.md", "out/manifest.json", "out/one.f/inside", "out/rtl", "out"] {
        let sandbox = Sandbox::with_spec(SPEC);
        sandbox.write(path, "{}");
        let before = tree(&sandbox.path(""));
        sandbox.run(GEN).refused(&[path.trim_end_matches("/inside")]);
        assert_eq!(tree(&sandbox.path("")), before);
    }
}

#[test]
fn a_bad_spec_writes_nothing() {
    let sandbox = Sandbox::with_spec("[code]\nlengths = [5, 1]");
    sandbox.run(GEN).refused(&["spec.toml:2:15", "at least 2"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_full_disk_leaves_the_old_output_whole() {
    let sandbox = generated();
    sandbox.write("spec.toml", OTHER_SPEC);
    let before = tree(&sandbox.path(""));
    // Under this limit, a write past 1 kB fails as it does on a full disk.
    for command in ["gen spec.toml -o out", "gen spec.toml -o new/out", "init new.toml"] {
        sandbox.shell(&format!("ulimit -f 1; \"$0\" {command}")).refused(&["cannot write"]);
        assert_eq!(tree(&sandbox.path("")), before);
    }
}

#[test]
fn a_read_only_folder_leaves_the_old_output_whole() {
    let sandbox = generated();
    sandbox.write("spec.toml", OTHER_SPEC);
    sandbox.shell("cp \"$0\" spc-hdl && chmod -R a+rwX . && chmod a-w out/rtl").ok();
    let before = tree(&sandbox.path("out"));
    let mut command = sandbox.command("./spc-hdl", GEN);
    // Root may write anywhere, so it runs the copy as the user `nobody`.
    if sandbox.path("").metadata().unwrap().uid() == 0 {
        command.uid(65534);
    }
    let run = Run::of(command, b"");
    sandbox.tool("chmod", &["u+w", "out/rtl"]).ok();
    run.refused(&["out/rtl", "Permission denied"]);
    assert_eq!(tree(&sandbox.path("out")), before);
}

#[test]
fn ctrl_c_while_files_are_written_leaves_a_whole_folder() {
    let sandbox = Sandbox::with_spec(SPEC);
    let mut generator = Process::piped(&mut sandbox.command("spc-hdl", GEN));
    // The folder appears when the writing starts, which is too brief to sleep through.
    let start = std::time::Instant::now();
    while generator.is_running() && start.elapsed() < SHORT {
        if sandbox.path("out").exists() {
            generator.signal(libc::SIGINT);
        }
        std::thread::yield_now();
    }
    generator.finish(SHORT);
    assert_eq!(tree(&sandbox.path("out")), tree(&generated().path("out")));
}
