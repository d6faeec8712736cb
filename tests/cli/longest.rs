//! `--longest` in `check`, `sweep` and `merge`.

use serde_json::Value;

use crate::{Ran, disperse};

fn words(command: &str) -> Ran {
    disperse(&command.split_whitespace().collect::<Vec<_>>())
}

#[test]
fn a_trace_takes_as_long_as_the_worst_case() {
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("slowest.jsonl").display().to_string();
    let instance = "check ring:5 --place 0=3,1=2";
    for (search, unit) in [
        (instance.to_owned(), "epochs"),
        (format!("{instance} --grain robot"), "epochs"),
        (format!("{instance} --schedule sync --engine packed"), "rounds"),
        ("sweep --nodes 3".to_owned(), "epochs"),
        ("sweep --nodes 3 --algorithm zombie".to_owned(), "rounds"),
    ] {
        let report = words(&format!("{search} --longest --json --trace {trace}")).exits(0).json();
        assert!(report["longest"].as_u64() > Some(1), "{search}");
        assert_eq!(words(&format!("replay {trace} --json")).exits(0).json()[unit], report["longest"]);
    }
}

#[test]
fn the_slowest_instance_of_a_sweep_takes_as_long_when_it_is_run() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = folder.path().join("slowest.toml").display().to_string();
    let sweep = words(&format!("sweep star:4 --schedule sync --longest --scenario {scenario}")).exits(0);
    let rounds = &words(&format!("run {scenario} --json")).exits(0).json()["rounds"];
    assert!(sweep.stdout.contains(&format!("\nlongest: {rounds} rounds\n")), "{}", sweep.stdout);
}

#[test]
fn only_an_exact_answer_is_a_number() {
    let cut = words("check ring:6 --place 0=3,2=3 --longest --max-states 20 --json").exits(3).json();
    assert_eq!(cut["longest"], format!("at least {}", cut["slowest"]["time"]));
    for search in ["check models/unmarked-head.toml", "sweep --nodes 3 --flaw wait-for-resting"] {
        let endless = words(&format!("{search} --longest --json")).exits(1).json();
        assert_eq!((&endless["longest"], &endless["slowest"]), (&"unbounded".into(), &Value::Null));
    }
}

#[test]
fn shards_and_checkpoints_give_the_worst_case_of_the_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let sweep = |options: &str| words(&format!("sweep path:4 --longest --json {options}"));
    let worst = |report: Value| (report["longest"].clone(), report["slowest"].clone());
    let whole = worst(sweep("").exits(0).json());

    let merge = format!("merge {} {} --json", path("1"), path("2"));
    for index in ["1", "2"] {
        std::fs::write(path(index), sweep(&format!("--shard {index}/2")).exits(0).stdout).unwrap();
    }
    assert_eq!(worst(words(&merge).exits(0).json()), whole);
    std::fs::write(path("2"), sweep("--shard 2/2 --max-states 10").exits(3).stdout).unwrap();
    assert!(words(&merge).exits(3).json()["longest"].as_str().unwrap().starts_with("at least "));
    std::fs::write(path("2"), words("sweep path:4 --json --shard 2/2").stdout).unwrap();
    assert!(words(&merge).exits(2).stderr.contains("`longest`"));

    let checkpoint = format!("--checkpoint {}", path("checkpoint"));
    sweep(&format!("{checkpoint} --max-states 2000")).exits(3);
    for _ in 0..2 {
        assert_eq!(worst(sweep(&checkpoint).exits(0).json()), whole);
    }
}
