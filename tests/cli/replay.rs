//! Traces, and `disperse replay`.

use std::fs;

use serde_json::Value;
use tempfile::NamedTempFile;

use crate::run::run;
use crate::{Ran, disperse};

const VERSION_1: &str = include_str!("../fixtures/trace-v1.jsonl");

fn replay(text: &str, options: &[&str]) -> Ran {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    disperse(&[&["replay", file.path().to_str().unwrap()], options].concat())
}

/// The report and the trace of a run.
fn traced(words: &str, code: i32) -> (Value, String) {
    let file = NamedTempFile::new().unwrap();
    let report = run(words, &["--json", "--trace", file.path().to_str().unwrap()]).exits(code).json();
    (report, fs::read_to_string(file.path()).unwrap())
}

#[test]
fn a_replay_ends_as_the_run_did() {
    let cases = [
        ("grid:3x3 --sources 3", 0),
        ("grid:3x3 --sources 3 --schedule starve --grain robot", 0),
        ("path:1", 0),
        ("models/wait-for-resting.toml", 1),
        ("grid:3x3 --sources 4 --flaw unmarked-head", 1),
        ("ring:9 --max-steps 4", 3),
    ];
    for (words, code) in cases {
        let (report, trace) = traced(words, code);
        let again = replay(&trace, &["--json"]).exits(code).json();
        for key in ["verdict", "dispersed", "rounds", "epochs", "moves", "steps"] {
            assert_eq!(again[key], report[key], "{key} of {words}");
        }
    }
}

#[test]
fn only_moves_have_a_destination() {
    let (report, trace) = traced("grid:3x3 --sources 3 --grain robot", 0);
    let lines = trace.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let moves: Vec<_> = lines.filter(|line| line.get("to").is_some()).collect();
    assert!(
        moves.iter().all(|line| line["from"].is_string() && line["to"].is_string() && line["port"].is_u64())
    );
    assert_eq!(
        report["moves"],
        moves.iter().map(|line| line["robots"].as_array().unwrap().len()).sum::<usize>()
    );
    assert_eq!(report["rounds"], moves.last().unwrap()["time"]);
}

#[test]
fn a_counterexample_replays_with_its_loop() {
    let file = NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    let (_, own) = traced("path:3 --place 0=1,1=2 --flaw unmarked-head", 1);
    disperse(&["check", "path:3", "--place", "0=1,1=2", "--flaw", "unmarked-head", "--trace", path]).exits(1);
    for trace in [own, fs::read_to_string(path).unwrap()] {
        assert!(replay(&trace, &["--json"]).exits(1).json()["loop_start"].is_u64());
        assert!(replay(&trace, &[]).exits(1).stdout.contains("repeat for ever"));
    }
}

#[test]
fn a_version_1_trace_tells_its_story() {
    let story = replay(VERSION_1, &[]).exits(1).stdout;
    for part in ["meets DFS", "locks", "waits", "deadlock-freedom is violated"] {
        assert!(story.contains(part), "{story}");
    }
}

#[test]
fn other_spacing_and_line_ends_are_no_edit() {
    replay(&format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n\r\n").replace(',', " , ")), &[]).exits(1);
}

#[test]
fn a_trace_that_is_cut_off_anywhere_says_so() {
    let line_ends = VERSION_1.trim_end().match_indices('\n').map(|(end, _)| end + 1);
    for length in line_ends.chain((9..VERSION_1.len() - 1).step_by(97)) {
        let error = replay(&VERSION_1[..length], &[]).exits(2).stderr;
        assert!(error.contains("cut off"), "{length}: {error}");
    }
}

#[test]
fn each_edit_gets_its_own_error() {
    let second = VERSION_1.lines().nth(1).unwrap();
    let last_step = format!("{}\n", VERSION_1.lines().nth_back(1).unwrap());
    let cases = [
        ("\"version\":1", "\"version\":9,\"new\":0", ":1: this trace has version 9"),
        ("\"version\":1,", "", ":1: this is not a trace"),
        ("\"subsume\"", "\"other\"", ":1: unknown algorithm"),
        ("[\"wait-for-resting\"]", "[]", "the trace was edited"),
        ("\"port\":0", "\"port\":7", ":2: this step has `port` 7, but the algorithm gives 0"),
        ("\"from\":\"0\"", "\"from\":\"x\"", "unknown node \"x\""),
        (second, "", ":3: robot 2 cannot take a step"),
        (second, "[1, 2]", ":2: this is not a step"),
        (&last_step, "", "was written with"),
        ("\"time\":1", "\"time\":5", ":2: this step has `time` 5, but the algorithm gives 1"),
        ("deadlock-freedom", "dispersed", "checksum"),
        (VERSION_1, "", "empty"),
    ];
    for (old, new, cause) in cases {
        let error = replay(&VERSION_1.replacen(old, new, 1), &[]).exits(2).stderr;
        assert!(error.contains(cause), "{old} -> {new}: {error}");
    }
}
