//! docs/tutorial.md, run as it stands.

use crate::common::{Sandbox, YOWASP, repo};
use std::fs;
use std::path::Path;

/// Each `sh` block is run, and the `text` block after it must be among the lines that it prints.
#[test]
fn the_tutorials_commands_print_what_it_says() {
    let page = fs::read_to_string(repo("docs/tutorial.md")).unwrap();
    let folder = Path::new(env!("CARGO_BIN_EXE_spc-hdl")).parent().unwrap().display();
    let sandbox = Sandbox::new();
    let (mut script, mut printed) = (String::new(), String::new());
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", commands) => {
                let _alone = commands.contains("spc-hdl synth").then(|| YOWASP.lock());
                let line =
                    format!("set -euo pipefail; PATH='{folder}':$PATH; exec 2>&1\n{commands}");
                printed = sandbox.tool("bash", &["-c", &line]).ok();
                script += commands;
            }
            ("text", lines) => {
                for line in lines.lines().filter(|&line| line != "…") {
                    assert!(printed.lines().any(|one| one == line), "no {line:?} in:\n{printed}");
                }
            }
            (kind, _) => assert_eq!(kind, "mermaid"),
        }
    }
    for command in ["explore", "sim", "gen", "cosim", "synth", "encode", "decode"] {
        assert!(script.contains(&format!("spc-hdl {command} ")), "{command}");
    }
    assert_eq!(sandbox.read("received.txt"), sandbox.read("sent.txt"));
}
