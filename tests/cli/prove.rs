//! `prove`, and the packed engine behind `check`.

use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::disperse;

fn prove(robots: &str, degree: &str, more: &[&str]) -> crate::Ran {
    disperse(&[&["prove", "--robots", robots, "--max-degree", degree], more].concat())
}

#[test]
fn a_proof_says_what_it_covers_and_what_it_assumes() {
    let said = prove("4", "any", &[]).exits(0).stdout;
    for words in ["every graph of any size and any degree", "up to 4 robots", "weakly fair", "128-bit"] {
        assert!(said.contains(words), "{said}");
    }
    prove("4", "3", &["--algorithm", "subsume-volume"]).exits(0);
    prove("5", "any", &["--algorithm", "id-priority"]).exits(0);
    prove("6", "any", &["--algorithm", "dfs"]).exits(0);
}

#[test]
fn each_flaw_within_five_robots_becomes_a_scenario_that_fails() {
    let folder = tempfile::tempdir().unwrap();
    let [scenario, trace] = ["found.toml", "found.jsonl"].map(|name| folder.path().join(name));
    let [scenario, trace] = [&scenario, &trace].map(|path| path.to_str().unwrap());
    for flaw in [
        "rank-as-size",
        "wait-for-resting",
        "unmarked-head",
        "stale-block",
        "unpinned-riders",
        "no-tiebreak",
        "ignore-doom",
        "ignore-lock",
        "double-wake",
        "leaky-pins",
    ] {
        prove("5", "3", &["--flaw", flaw, "--scenario", scenario, "--trace", trace]).exits(1);
        disperse(&["replay", trace]).exits(1);
        disperse(&["check", "--engine", "packed", "--expect", scenario]).exits(0);
        disperse(&["check", "--engine", "packed", "--flaw", "none", scenario]).exits(0);
    }
}

#[test]
fn it_says_why_it_refuses_an_algorithm() {
    for (option, name, reason) in [
        ("--algorithm", "passes", "told m, k and"),
        ("--algorithm", "zombie", "synchronous schedule, the search must keep every edge"),
        ("--algorithm", "independent", "needs a --max-degree"),
        ("--algorithm", "subsume-volume", "reads degrees"),
        ("--flaw", "barrier-by-port", "robot by robot"),
    ] {
        assert!(prove("3", "any", &[option, name]).exits(2).stderr.contains(reason), "{name}");
    }
    for (robots, degree) in [("0", "3"), ("11", "3"), ("3", "0")] {
        prove(robots, degree, &[]).exits(2);
    }
}

#[test]
fn a_limit_makes_it_inconclusive() {
    for limit in [["--max-states", "500"], ["--max-memory", "1M"], ["--timeout", "0"]] {
        let report = prove("6", "3", &[limit[0], limit[1], "--json"]).exits(3).json();
        assert!(report["properties"].as_object().unwrap().values().all(|verdict| verdict == "inconclusive"));
    }
}

#[test]
fn starts_that_would_not_fit_in_memory_are_never_made() {
    let more = ["--algorithm", "subsume-volume", "--shard", "127/127", "--max-memory", "100M", "--json"];
    assert_eq!(prove("7", "11", &more).exits(3).json()["cutoff"], "memory-limit");
}

#[test]
fn a_livelock_beside_another_violation_is_told_apart() {
    disperse(&["sweep", "random:5,5", "--flaw", "unmarked-head,leaky-pins", "--threads", "1"]).exits(1);
}

#[test]
fn shards_merge_to_the_verdict_of_the_whole() {
    let folder = tempfile::tempdir().unwrap();
    for (flaw, code) in [("none", 0), ("stale-block", 1)] {
        let save = |shard: &str| {
            let path = folder.path().join(shard.replace('/', "-"));
            std::fs::write(&path, prove("4", "3", &["--flaw", flaw, "--shard", shard, "--json"]).stdout)
                .unwrap();
            path.to_str().unwrap().to_owned()
        };
        let [one, two, three] = ["1/3", "2/3", "3/3"].map(save);
        disperse(&["merge", &one, &two, &three]).exits(code);
        disperse(&["merge", &one, &three]).exits(2);
    }
}

#[test]
fn a_killed_proof_resumes_to_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint");
    let more = ["--json", "--checkpoint", path.to_str().unwrap()];
    let size = || path.metadata().map_or(0, |file| file.len());
    let mut command = Command::new(env!("CARGO_BIN_EXE_disperse"));
    command.args(["prove", "--robots", "6", "--max-degree", "2"]).args(more).stdout(Stdio::null());
    let mut child = command.spawn().unwrap();
    while size() < 100_000 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    // As if the kill had come in the middle of a write.
    let mut torn = std::fs::read(&path).unwrap();
    torn.extend_from_slice(&[1, 0, 0, 0, 0, 0, 0, 0].repeat(9));
    std::fs::write(&path, torn).unwrap();

    let result = |report: Value| ["verdict", "states", "coverage"].map(|key| report[key].clone());
    let whole = result(prove("6", "2", &["--json"]).exits(0).json());
    assert_eq!(result(prove("6", "2", &more).exits(0).json()), whole);
    let finished = size();
    assert_eq!(result(prove("6", "2", &more).exits(0).json()), whole);
    assert!(prove("6", "3", &more).exits(2).stderr.contains("another job"));
    assert_eq!(size(), finished);
}

#[test]
fn the_engines_agree_on_every_model_with_each_reduction_on_and_off() {
    let verdicts = |more: &[&str]| {
        let report = disperse(&[&["check", "--expect", "--json", "models"], more].concat()).exits(0).json();
        let results = report["results"].as_array().unwrap().iter();
        results.map(|result| (result["input"].clone(), result["properties"].clone())).collect::<Vec<_>>()
    };
    let reduced = verdicts(&["--engine", "packed"]);
    for switch in ["--no-partial-order", "--no-robot-counts", "--no-reductions"] {
        assert_eq!(verdicts(&["--engine", "packed", switch]), reduced, "{switch}");
    }
    assert_eq!(verdicts(&[]), reduced);
}

#[test]
fn the_stored_reports_are_of_the_algorithm_as_it_is_now() {
    let mut reports = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/reports")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "json") {
            let report: Value = serde_json::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
            let name = path.file_stem().unwrap().to_string_lossy();
            // The digest of port-one's behaviour is slow to compute in this build, so the CI stage 45-port-one tests it.
            if name.starts_with("port-one") {
                continue;
            }
            let algorithm = &*format!("subsume{}", name.find("-linear").map_or("", |start| &name[start..]));
            assert_eq!((&report["algorithm"], &report["verdict"]), (&algorithm.into(), &"holds".into()));
            let now = prove("1", "1", &["--algorithm", algorithm, "--json"]).exits(0).json();
            assert_eq!(
                report["behaviour"], now["behaviour"],
                "{path:?} is stale: run proofs/reports/refresh"
            );
            reports += 1;
        }
    }
    assert!(reports >= 4);
}
