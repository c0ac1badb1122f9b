//! `sim` and `merge`.

use crate::common::{Process, Run, SHORT, Sandbox, repo};
use serde_json::Value;
use std::fs;
use std::time::Duration;

const SOFT: &str = "[code]\nlengths = [3, 4]\n";
const ERASURE: &str = "[code]\nlengths = [3, 3]\n[decoder]\ninput = 'erasure'\n";
pub const RUN: &str = "sim spec.toml --ebn0 -1,2.5 --errors 0 --frames 1001 --json";

pub fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_spec(SOFT);
    sandbox.write("erasure.toml", ERASURE);
    sandbox
}

pub fn run(sandbox: &Sandbox, line: &str) -> Run {
    sandbox.run(&line.split_whitespace().collect::<Vec<_>>())
}

pub fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// Writes 1.json, 2.json and 3.json.
pub fn write_shards(sandbox: &Sandbox, line: &str) {
    for i in 1..=3 {
        sandbox.write(&format!("{i}.json"), run(sandbox, &format!("{line} --shard {i}/3")).ok());
    }
}

#[test]
fn an_erased_bit_is_an_error_and_a_clean_point_is_an_upper_bound() {
    let (sandbox, line) = (sandbox(), "sim erasure.toml --erasure 0,1 --frames 1e3 --errors 0");
    let points = &json(&run(&sandbox, &format!("{line} --json")).ok())["points"];
    let fields = ["erasure", "frames", "frame_errors", "bit_errors", "fer", "ber"];
    let values = |point: &Value| fields.map(|field| point[field].as_f64().unwrap());
    assert_eq!(values(&points[0]), [0.0, 1000.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!(values(&points[1]), [1.0, 1000.0, 1000.0, 4000.0, 1.0, 1.0]);

    let table = run(&sandbox, &format!("{line} --plot a.svg")).exits(0);
    assert!(table.stdout.contains("< 3.83e-3") && table.stderr.is_empty(), "{table:?}");
    assert!(sandbox.read("a.svg").contains(">upper bound<"));
}

#[test]
fn a_point_ends_at_100_errors_by_default() {
    let results = json(&run(&sandbox(), "sim spec.toml --ebn0 3 --json").ok());
    assert!((100..164).contains(&results["points"][0]["frame_errors"].as_u64().unwrap()));
}

#[test]
fn the_csv_holds_the_figures_of_the_json() {
    let sandbox = Sandbox::with_spec("code.lengths = [4, 5]\nframe.crc = 'crc-8'");
    let results = json(&run(&sandbox, &format!("{RUN} --csv a.csv")).ok());
    let mut reader = csv::Reader::from_path(sandbox.path("a.csv")).unwrap();
    let header = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 2);
    for (i, row) in rows.iter().enumerate() {
        for (field, value) in results["points"][i].as_object().unwrap() {
            let column = header.iter().position(|name| name == field).unwrap();
            assert_eq!(&json(&row[column]), value, "{field}");
        }
    }
}

#[test]
fn specs_and_saved_results_share_a_plot() {
    let sandbox = sandbox();
    sandbox.write("exact.json", run(&sandbox, &format!("{RUN} --arithmetic exact")).ok());
    sandbox.write("four.toml", format!("{SOFT}[decoder]\nensemble = 4"));
    run(&sandbox, "sim spec.toml four.toml exact.json --ebn0 0,2 --plot a.svg").ok();
    let svg = sandbox.read("a.svg");
    for label in ["SC, 5/5 bits", "SC, 4 members", "SC, exact", "ML lower bound", "union bound"] {
        assert!(svg.contains(label), "{label}");
    }
}

#[test]
fn es_n0_is_eb_n0_less_the_rate_and_the_plot_can_show_bit_errors() {
    let sandbox = sandbox();
    let point = |line: &str| json(&run(&sandbox, line).ok())["points"][0].clone();
    let asked = point("sim spec.toml --esn0 -1.5 --json --plot a.svg --ber");
    assert!((asked["ebn0"].as_f64().unwrap() - 1.5103).abs() < 1e-4 && asked["esn0"] == -1.5);
    assert_eq!(point(&format!("sim spec.toml --ebn0 {} --json", asked["ebn0"])), asked);
    let svg = sandbox.read("a.svg");
    assert!(["Es/N0", "Bit error rate", "uncoded BPSK"].iter().all(|label| svg.contains(label)));
    assert!(run(&sandbox, "sim spec.toml --esn0 -1.5").ok().contains("-1.5   1.51"));
}

#[test]
fn a_payload_is_counted_apart_from_its_crc_and_is_saved_with_the_counts() {
    let spec =
        "code.lengths = [5, 5]\nframe = { crc = 'crc-8', payload = 4 }\ndecoder.iterations = 2";
    let sandbox = Sandbox::with_spec(spec);
    write_shards(&sandbox, RUN);
    let merged = run(&sandbox, "merge 1.json 2.json 3.json").ok();
    assert_eq!(merged, run(&sandbox, RUN).ok());
    let results = json(&merged);
    assert!(results["n"] == 20 && results["k"] == 4 && results["format_version"] == 2);
    let number = |field: &str| results["points"][0][field].as_f64().unwrap();
    assert_eq!(number("ber"), number("bit_errors") / 1001.0 / 4.0);
    assert!(number("undetected_errors") < number("frame_errors") / 20.0);
    let table = sandbox.pipe(&["sim", "-"], merged).ok();
    assert!(table.contains("2 iterations, 4-bit payload, crc-8") && table.contains("Undetected"));
}

#[test]
fn the_full_scale_that_auto_finds_beats_the_default_and_is_stated() {
    let sandbox = Sandbox::with_spec("code.lengths = [8, 8]\nllr.bits = 2");
    let line = "sim spec.toml --ebn0 4 --errors 0 --frames 1e4 --json";
    let auto = run(&sandbox, &format!("{line} --full-scale auto")).exits(0);
    let found = &json(&auto.stdout)["setup"]["quantiser"]["full_scale"];
    assert!(auto.stderr.contains(&format!("--full-scale {found} ")), "{auto:?}");
    assert_eq!(run(&sandbox, &format!("{line} --full-scale {found}")).ok(), auto.stdout);
    let ber = |text: &str| json(text)["points"][0]["ber"].as_f64().unwrap();
    assert!(ber(&auto.stdout) < 0.7 * ber(&run(&sandbox, line).ok()));
}

#[test]
fn a_clean_point_warns_once_of_the_cleaner_ones_after_it() {
    let sandbox = sandbox();
    for (line, notes) in [
        ("spec.toml --ebn0 0,20,21,1,22", 1),
        ("spec.toml --ebn0 21,20", 0),
        ("erasure.toml --erasure 1e-5,1e-6,0.5,0", 1),
    ] {
        let stderr = run(&sandbox, &format!("sim {line} --frames 100")).exits(0).stderr;
        let counts =
            ["2 cleaner points", "as long", "Ctrl-C"].map(|part| stderr.matches(part).count());
        assert_eq!(counts, [notes; 3], "{stderr}");
    }
}

#[test]
fn a_name_in_a_legacy_code_page_is_read_with_a_warning() {
    let sandbox = Sandbox::with_spec("name = 'cafe'\ncode.lengths = [3, 3]");
    let saved = run(&sandbox, "sim spec.toml --ebn0 1 --json").ok();
    let (before, after) = saved.split_once("cafe").unwrap();
    sandbox.write("1.json", [before.as_bytes(), b"caf\xe9", after.as_bytes()].concat());
    let merged = run(&sandbox, "merge 1.json").exits(0);
    assert_eq!(merged.stdout, saved.replace("cafe", "café"));
    assert!(merged.stderr.contains("1.json, line 6: not UTF-8"), "{}", merged.stderr);
}

#[test]
fn shards_under_gnu_parallel_merge_to_the_whole_run() {
    let sandbox = sandbox();
    let job = format!("\"$PROGRAM\" {RUN} --shard {{}}/5 > {{}}.json");
    let mut parallel = sandbox.command("parallel", &[&job, ":::", "1", "2", "3", "4", "5"]);
    parallel.env("PROGRAM", env!("CARGO_BIN_EXE_spc-hdl")).env("HOME", sandbox.path(""));
    Run::of(parallel, b"").ok();
    let merged = run(&sandbox, "merge 3.json 1.json 5.json 2.json 4.json").ok();
    assert_eq!(merged, run(&sandbox, &format!("{RUN} --threads 3")).ok());
}

#[test]
fn shards_of_several_specs_merge_even_where_one_has_no_frames() {
    let sandbox = sandbox();
    sandbox.write("other.toml", "[code]\nlengths = [4, 4]");
    let line = "sim spec.toml other.toml --ebn0 1 --errors 0 --frames 100 --json";
    write_shards(&sandbox, line);
    assert_eq!(run(&sandbox, "merge 1.json 2.json 3.json").ok(), run(&sandbox, line).ok());
}

#[test]
fn shards_share_the_errors_between_them() {
    let sandbox = sandbox();
    write_shards(&sandbox, "sim spec.toml --ebn0 1 --errors 1000 --json");
    let merged = json(&run(&sandbox, "merge 1.json 2.json 3.json").ok());
    assert!((1000..1200).contains(&merged["points"][0]["frame_errors"].as_u64().unwrap()));
}

#[test]
fn the_slurm_script_runs_one_shard_for_each_task() {
    let sandbox = sandbox();
    let script = repo("examples/slurm.sh");
    let folder = std::path::Path::new(env!("CARGO_BIN_EXE_spc-hdl")).parent().unwrap();
    let mut arguments = vec![script.to_str().unwrap()];
    arguments.extend(RUN.split(' ').filter(|word| !["sim", "--json"].contains(word)));
    for task in ["1", "2"] {
        let mut command = sandbox.command("bash", &arguments);
        command.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
        command.envs([("SLURM_ARRAY_JOB_ID", "7"), ("SLURM_ARRAY_TASK_COUNT", "2")]);
        command.env("SLURM_ARRAY_TASK_ID", task);
        Run::of(command, b"").ok();
    }
    let merged = run(&sandbox, "merge sim-7/shard-1.json sim-7/shard-2.json").ok();
    assert_eq!(merged, run(&sandbox, RUN).ok());
}

#[test]
fn merge_names_what_is_wrong() {
    let sandbox = sandbox();
    write_shards(&sandbox, RUN);
    let third = sandbox.read("3.json");
    sandbox.write("copy.json", &third);
    sandbox.write("seed.json", run(&sandbox, &format!("{RUN} --shard 3/3 --seed 9")).ok());
    sandbox.write("of-4.json", run(&sandbox, &format!("{RUN} --shard 3/4")).ok());
    sandbox.write("cut.json", &third[..200]);
    sandbox.write("empty.json", "");
    sandbox.write("new.json", third.replace("\"format_version\": 1", "\"format_version\": 4"));
    for (files, parts) in [
        ("3.json", &["shard 2/3 is missing"][..]),
        ("", &["2/3, 3/3 are missing"]),
        ("2.json 3.json copy.json", &["shard 3/3 is there twice", "3.json", "copy.json"]),
        ("2.json seed.json", &["1.json and seed.json", "seed is 1 in one and 9"]),
        ("2.json of-4.json", &["of-4.json", "1/3 and 3/4"]),
        ("2.json cut.json", &["cut.json", "line"]),
        ("2.json empty.json", &["empty.json", "it is empty"]),
        ("2.json new.json", &["new.json", "update spc-hdl"]),
        ("spec.toml", &["spec.toml", "sim --json"]),
    ] {
        run(&sandbox, &format!("merge 1.json {files}")).refused(parts);
    }
}

#[test]
fn bad_input_is_refused_before_anything_runs() {
    let sandbox = sandbox();
    for (arguments, part) in [
        ("spec.toml", "--ebn0 3:0.5:6"),
        ("spec.toml --ebn0 3:4", "three parts"),
        ("spec.toml --ebn0 1 2 3", "as in --ebn0 1,2,3"),
        ("--esn0 -2, -1 0:1:3 spec.toml", "as in --esn0 -2,-1,0:1:3"),
        ("spec.toml --ebn0 3 --esn0 3", "cannot be used with"),
        ("erasure.toml --esn0 3", "does not fit the Gaussian channel"),
        ("spec.toml --esn0 99", "Eb/N0 of 102.0 dB"),
        ("spec.toml --ebn0 3 --full-scale best", "write auto"),
        ("spec.toml --ebn0 3 --ber", "--plot"),
        ("spec.toml --ebn0 3 --resume a --csv ./a", "name one file"),
        ("spec.toml --ebn0 3 --resume spec.toml", "one of the inputs"),
        ("spec.toml --ebn0 3 --resume erasure.toml", "cannot read the results"),
        ("spec.toml --erasure 0.1", "does not fit the erasure channel"),
        ("erasure.toml --ebn0 3", "does not fit the Gaussian channel"),
        ("erasure.toml --erasure 1.5", "not a probability"),
        ("spec.toml --ebn0 3 --erasure 0.1", "cannot be used with"),
        ("spec.toml --ebn0 3 --errors 0", "add --frames"),
        ("spec.toml --ebn0 3 --frames 0", "whole number from 1"),
        ("spec.toml --ebn0 3 --frames 1.5", "whole number from 1"),
        ("spec.toml --ebn0 3 --threads 0", "--threads"),
        ("spec.toml --ebn0 3 --shard 0/2", "I from 1 to N"),
        ("spec.toml --ebn0 3 --shard 3/2", "I from 1 to N"),
        ("spec.toml --ebn0 3 --arithmetic exact --full-scale 2", "no quantiser"),
        ("spec.toml --ebn0 3 --plot a.png", "a.svg"),
        ("spec.toml --ebn0 3 --csv missing/a.csv", "folder does not exist"),
        ("spec.toml --ebn0 3 --csv ./spec.toml", "one of the inputs"),
    ] {
        let refusal = run(&sandbox, &format!("sim {arguments}"));
        assert_eq!(refusal.stdout, "", "{arguments}");
        refusal.refused(&[part]);
    }
}

#[test]
fn ctrl_c_keeps_the_counts() {
    let sandbox = sandbox();
    let line = "sim spec.toml --ebn0 0,1 --errors 0 --frames 1e12 --threads 2 --json --csv a.csv";
    let mut command = sandbox.command("spc-hdl", &line.split(' ').collect::<Vec<_>>());
    let mut sim = Process::piped(&mut command);
    // The second thread shows that the first point has started.
    let threads = format!("/proc/{}/task", sim.child.id());
    sim.runs_until("its second thread", || fs::read_dir(&threads).unwrap().count() >= 2);
    std::thread::sleep(Duration::from_millis(500));
    sim.signal(libc::SIGINT);
    let results = json(&sim.finish(SHORT).stdout);
    assert_eq!(results["interrupted"], true);
    assert_eq!(sandbox.read("a.csv").lines().count(), 2);

    let again = format!("--ebn0 0 --errors 0 --frames {}", results["points"][0]["frames"]);
    let again = json(&run(&sandbox, &format!("sim spec.toml {again} --json")).ok());
    assert_eq!(results["points"], again["points"]);
}

#[test]
fn the_full_scale_is_the_flags_or_else_the_specs() {
    let sandbox = sandbox();
    let by_flag = run(&sandbox, &format!("{RUN} --full-scale 0.7")).ok();
    let by_default = run(&sandbox, RUN).ok();
    sandbox.write("spec.toml", format!("{SOFT}[llr]\nfull_scale = 0.7"));
    assert_eq!(run(&sandbox, RUN).ok(), by_flag);
    assert_eq!(run(&sandbox, &format!("{RUN} --full-scale 1.5")).ok(), by_default);
    assert_ne!(json(&by_flag)["points"], json(&by_default)["points"]);
    run(&sandbox, &format!("{RUN} --arithmetic exact")).ok();
}

#[test]
fn the_slurm_recipe_takes_the_job_from_an_answer_that_names_a_cluster() {
    let script = fs::read_to_string(repo("examples/slurm.sh")).unwrap();
    let recipe = script.lines().find_map(|line| line.strip_prefix("#   job=")).unwrap();
    for answer in ["7", "7;cluster"] {
        let line = format!("sbatch() {{ echo '{answer}'; }}; job={recipe}; echo \"$job\"");
        assert_eq!(sandbox().shell(&line).ok(), "7\n");
    }
}
