//! What earlier releases wrote, from tests/data. Every later release must read it as it stands.

use crate::common::{Sandbox, files_in, repo};
use crate::sim::{RUN, json, run, sandbox};
use std::fs;

fn stored(path: &str) -> String {
    fs::read_to_string(repo("tests/data").join(path)).unwrap()
}

#[test]
fn a_releases_folder_is_updated_and_its_manifest_keeps_its_fields() {
    for release in ["v0.1", "v0.2"] {
        let manifest = stored(&format!("{release}/manifest.json"));
        let sandbox = Sandbox::with_spec(&stored(&format!("{release}/spec.toml")));
        sandbox.write("out/manifest.json", &manifest);
        sandbox.write("out/README.md", "listed in the old manifest, so it may be replaced");
        run(&sandbox, "gen spec.toml -o out").ok();

        let (old, new) = (json(&manifest), json(&sandbox.read("out/manifest.json")));
        for field in old.as_object().unwrap().keys() {
            assert!(new.get(field).is_some(), "{release}: {field}");
        }
        for field in ["name", "n", "k"] {
            assert_eq!(new[field], old[field], "{release}");
        }
        for core in ["decoder", "encoder"] {
            for (field, value) in old[core].as_object().unwrap() {
                assert_eq!(&new[core][field], value, "{release}: {field}");
            }
        }
    }
}

#[test]
fn the_cores_pass_vectors_of_version_2() {
    let sandbox = Sandbox::with_spec(&stored("v0.2/spec.toml"));
    run(&sandbox, "gen spec.toml -o core").ok();
    for path in files_in(&repo("tests/data/v0.2/vectors"), "hex") {
        let name = path.file_name().unwrap().display();
        sandbox.write(&format!("old/{name}"), fs::read(&path).unwrap());
    }
    let log = sandbox.shell("core/tb/run icarus old").ok();
    assert_eq!(log.matches(" passed 38 frames").count(), 2, "{log}");
}

#[test]
fn results_of_version_1_merge_resume_and_repeat() {
    let sandbox = sandbox();
    for i in 1..=2 {
        sandbox.write(&format!("{i}.json"), stored(&format!("v0.1/sim-shard-{i}.json")));
    }
    let merged = run(&sandbox, "merge 1.json 2.json").ok();
    assert_eq!(merged, run(&sandbox, RUN).ok());
    let longer = format!("{} --shard 2/2", RUN.replace("1001", "3000"));
    let resumed = run(&sandbox, &format!("{longer} --resume 2.json")).ok();
    assert_eq!(resumed, run(&sandbox, &longer).ok());
    assert!(sandbox.pipe(&["sim", "-"], merged).ok().contains("1001"));
}

#[test]
fn results_of_version_2_resume_and_repeat() {
    let sandbox = Sandbox::with_spec(&stored("v0.2/spec.toml"));
    sandbox.write("old.json", stored("v0.2/sim-resume.json"));
    assert_eq!(run(&sandbox, "sim old.json --json").ok(), sandbox.read("old.json"));
    assert_eq!(run(&sandbox, RUN).ok(), sandbox.read("old.json"));
    let longer = RUN.replace("1001", "3000");
    let resumed = run(&sandbox, &format!("{longer} --resume old.json")).ok();
    assert_eq!(resumed, run(&sandbox, &longer).ok());
}
