//! `cosim` itself: that it finds each kind of fault, and how it treats its surroundings.

use super::{Design, SMALL, spec};
use crate::common::{Process, Run, SHORT, Sandbox, wait_until};
use serde_json::Value;
use std::fs;
use std::time::Duration;

#[test]
fn one_more_internal_bit_is_found_named_and_replayed() {
    let keys = "code.lengths = [3, 3, 3]; llr.bits = 4";
    let design = Design::new(&format!("{keys}; llr.internal_bits = 5"));
    design.sandbox.write("spec.toml", spec(keys));
    let text = design.cosim(&["--seed", "7"]).exits(1).stdout;
    let replay = design.cosim(&["--seed", "7", "--json", "--waves", "fault.vcd"]).exits(1).stdout;
    let failure = &serde_json::from_str::<Value>(&replay).unwrap()["failure"];
    let (frame, bit) = (failure["frame"].as_u64().unwrap(), failure["bit"].as_u64().unwrap());
    for part in [&format!("decoder, frame {frame} "), &format!(" bit {bit},"), "--seed 7"] {
        assert!(text.contains(part), "{text}");
    }
    let trace = design.sandbox.read("fault.vcd");
    let last_time = trace.lines().rev().find_map(|line| line.strip_prefix('#')).unwrap();
    assert_eq!(last_time.parse::<u64>().unwrap() + 5, failure["time_ns"].as_u64().unwrap());
}

/// Each shell around a sound core breaks one rule, and `cosim` must name that rule.
macro_rules! faults {
    ($($name:ident: $core:literal, $inner:expr, $logic:literal => $words:literal;)*) => {$(
        #[test]
        fn $name() {
            let design = Design::new(SMALL);
            design.wrap($core, &$inner, $logic);
            let text = design.cosim(&[]).exits(1).stdout;
            assert!(text.contains($core) && text.contains($words), "{text}");
        }
    )*};
}

faults! {
    finds_dirty_padding: "encoder", [("m_axis_tdata", "data")],
        "assign m_axis_tdata = data | 8'h80;" => "padding";
    finds_a_lost_flag: "encoder", [("m_axis_tuser", "flag")],
        "assign m_axis_tuser = 0;" => "m_axis_tuser: expected 1";
    finds_a_combinational_path: "decoder", [("m_axis_tvalid", "flag")],
        "assign m_axis_tvalid = flag & aresetn;" => "m_axis_tvalid depends combinationally";
    finds_an_ignored_stall: "decoder", [("m_axis_tready", "1'b1")], "" => "changed during a stall";
    finds_a_hang: "decoder", [("m_axis_tvalid", "flag")], "assign m_axis_tvalid = 0;" => "hangs";
    finds_an_ignored_reset: "decoder", [("aresetn", "aresetn | used")],
        "reg used = 0; always @(posedge aclk) if (aresetn) used <= 1;" => "under resets";
    finds_a_register_without_reset: "decoder", [("m_axis_tdata", "data")],
        "reg [1:0] r; always @(posedge aclk) r <= r; assign m_axis_tdata = data ^ r;"
        => "m_axis_tdata[";
    finds_junk_read_from_an_idle_input: "decoder", [("s_axis_tlast", "s_axis_tlast | was")],
        "reg was = 0; always @(posedge aclk) was <= aresetn & !s_axis_tvalid & s_axis_tlast;"
        => "m_axis_t";
    finds_a_gap_at_line_rate: "decoder",
        [("s_axis_tready", "flag"), ("s_axis_tvalid", "s_axis_tvalid & |t")],
        "reg [7:0] t = 0; always @(posedge aclk) t <= t + 1; assign s_axis_tready = flag & |t;"
        => "under line rate";
    finds_a_refusal_after_a_pause: "decoder",
        [("s_axis_tready", "flag"), ("s_axis_tvalid", "s_axis_tvalid & was")],
        "reg was = 0; always @(posedge aclk) was <= s_axis_tvalid; assign s_axis_tready = flag & was;"
        => "s_axis_tready was low";
}

#[test]
fn finds_a_latency_other_than_the_stated_one() {
    let keys = "code.lengths = [3, 3]";
    let design = Design::new(&format!("{keys}; decoder.pipeline = 'shallow'"));
    design.sandbox.write("spec.toml", spec(keys));
    let text = design.cosim(&[]).exits(1).stdout;
    assert!(text.contains(&format!("the latency is {} clocks", design.manifest["latency"])));
}

#[test]
fn finds_a_frame_whose_last_beat_is_late() {
    let design = Design::new(SMALL);
    let logic = "reg [5:0] t = 0; wire go = !m_axis_tlast || &t; assign m_axis_tvalid = flag & go;
                 always @(posedge aclk) t <= flag && m_axis_tlast ? t + !go : 0;";
    let inner = [("m_axis_tvalid", "flag"), ("m_axis_tready", "m_axis_tready & go")];
    design.wrap("decoder", &inner, logic);
    let text = design.cosim(&["--frames", "1"]).exits(1).stdout;
    assert!(text.contains("the frame latency is"), "{text}");
}

#[test]
fn finds_ports_of_another_width() {
    let design = Design::new(SMALL);
    design.sandbox.write("spec.toml", spec(&format!("{SMALL}; stream.lane_bits = 8")));
    assert!(design.cosim(&[]).exits(1).stdout.contains("s_axis_tdata"));
}

#[test]
fn works_among_spaces_and_leaves_only_its_trace() {
    let design = Design::new(SMALL);
    let sandbox = &design.sandbox;
    fs::rename(sandbox.path("core"), sandbox.path("my $core")).unwrap();
    fs::create_dir(sandbox.path("temporary files")).unwrap();
    let args = ["cosim", "../spec.toml", "--rtl", ".", "--frames", "48", "--waves", "a b.vcd"];
    let mut command = sandbox.command("spc-hdl", &args);
    command.current_dir(sandbox.path("my $core")).env("TMPDIR", sandbox.path("temporary files"));
    assert!(Run::of(command, b"").ok().contains("PASS"));
    assert_eq!(fs::read_dir(sandbox.path("temporary files")).unwrap().count(), 0);

    let trace = sandbox.read("my $core/a b.vcd");
    assert_eq!(trace.matches("$enddefinitions").count(), 1);
    assert!(trace.contains("decoder_s_axis_tdata") && trace.contains("encoder_m_axis_tdata"));
    let times = trace.lines().filter_map(|line| line.strip_prefix('#')?.parse::<u64>().ok());
    assert!(times.is_sorted());
}

#[test]
fn refuses_what_it_cannot_run() {
    let design = Design::new(SMALL);
    let refused = |options: &[&str], parts: &[&str]| {
        design.sandbox.run(&[&["cosim", "spec.toml"], options].concat()).refused(parts)
    };
    refused(&["--frames", "0"], &["--frames"]);
    refused(&["--rtl", "absent"], &["absent"]);
    refused(&["--rtl", "core/vectors"], &["no .v file"]);
    refused(&["--waves", "absent/w.vcd"], &["absent/w.vcd"]);
    refused(&["--waves", "w.fst"], &["VCD"]);
    design.sandbox.write("core/rtl/broken file.v", b"\xff\xfe/\0/\0\n\0");
    refused(&["--rtl", "core"], &["broken file.v is UTF-16", "Save it as UTF-8"]);
    design.sandbox.write("core/rtl/broken file.v", "//\rmodule m;\rendmodule\r");
    refused(&["--rtl", "core"], &["broken file.v ends its lines with CR alone"]);
    design.sandbox.write("core/rtl/broken file.v", "module (");
    refused(&["--rtl", "core"], &["Verilator does not accept", "syntax error"]);
    design.sandbox.write("spec.toml", "code.lengths = [5, 5]");
    refused(&["--rtl", "core"], &["no module spc_25_16_decoder", "`name`"]);
    refused(&["--exhaustive"], &["2^125", "2^32"]);
}

/// The processes whose working directory is under `folder`.
#[cfg(target_os = "linux")]
fn processes_in(folder: &std::path::Path) -> Vec<String> {
    let processes = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
    processes
        .filter(|process| {
            fs::read_link(process.join("cwd")).is_ok_and(|cwd| cwd.starts_with(folder))
        })
        .filter_map(|process| fs::read_to_string(process.join("comm")).ok())
        .collect()
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_leaves_no_process_and_no_file() {
    for stage in ["cc1plus\n", "harness\n"] {
        let sandbox = Sandbox::with_spec(&spec(SMALL));
        let temporary = sandbox.path("tmp");
        fs::create_dir(&temporary).unwrap();
        let mut command =
            sandbox.command("spc-hdl", &["cosim", "spec.toml", "--frames=9999999999"]);
        let mut cosim = Process::piped(command.env("TMPDIR", &temporary).env_remove("CXX"));
        cosim.runs_until(stage, || processes_in(&temporary).iter().any(|name| name == stage));
        cosim.signal(libc::SIGINT);
        assert_eq!(cosim.finish(SHORT).signal, Some(libc::SIGINT));
        wait_until("the tools' end", Duration::from_secs(5), || {
            processes_in(&temporary).is_empty()
        });
        assert_eq!(fs::read_dir(&temporary).unwrap().count(), 0);
    }
}
