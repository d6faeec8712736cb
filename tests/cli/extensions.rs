//! Own goals, `--cycles`, `--byzantine` and `--missing-edges`.

use std::fs;

use serde_json::{Value, json};

use crate::{Ran, disperse};

fn ran(line: &str) -> Ran {
    disperse(&line.split_whitespace().collect::<Vec<_>>())
}

const RING_TURN: &str = "--algorithm ring-turn --missing-edges 1";
const BELIEVE: &str = "--algorithm believe-once --byzantine 1";

#[test]
fn every_engine_gives_the_small_scenarios_their_verdicts() {
    let names = "lost-write lost-write-linear believe-once believe-always believe-overlap ring-turn ring-turn-too-few never-turn";
    let files =
        names.split(' ').map(|name| format!("models/extensions/{name}.toml")).collect::<Vec<_>>().join(" ");
    for engine in ["reference", "stateright", "packed"] {
        ran(&format!("check {files} --expect --engine {engine}")).exits(0);
    }
}

#[test]
fn nothing_is_said_to_hold_beside_a_lost_write() {
    let report = ran("check models/extensions/lost-write.toml --json").exits(1).json();
    assert_eq!(report["properties"]["no-lost-write"], "violated");
    assert!(report["properties"].as_object().unwrap().values().all(|verdict| verdict != "holds"), "{report}");
    let atomic = ran("check models/extensions/lost-write.toml --cycles atomic --json").exits(0).json();
    assert_eq!(atomic["properties"]["no-lost-write"], Value::Null);
}

#[test]
fn every_report_names_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("run.jsonl").display().to_string();
    let model = format!("{BELIEVE} --cycles overlapping --missing-edges 1 --schedule sync");
    for line in [
        format!("check ring:3 --place 0=1 {model}"),
        format!("sweep ring:3 --robots 1 {model}"),
        format!("sample --nodes 3 --robots 1 --runs 2 {model}"),
        format!("run ring:3 --place 0=1 {model} --trace {trace}"),
        format!("replay {trace}"),
    ] {
        let report = ran(&format!("{line} --json")).exits(0).json();
        let named = json!(["cycles", "byzantine", "missing_edges", "goal"].map(|key| &report[key]));
        assert_eq!(named, json!(["overlapping", 1, 1, "honest-dispersion"]), "{line}");
        let words = "with overlapping cycles, up to 1 Byzantine robot and up to 1 missing edge a round";
        assert!(ran(&line).stdout.contains(words), "{line}");
    }
    assert!(
        ran("check models/extensions/believe-once.toml")
            .stdout
            .contains("only the lies that the algorithm lists")
    );
}

#[test]
fn sweep_and_sample_find_each_flaw_and_save_a_scenario_and_a_trace_that_show_it() {
    let folder = tempfile::tempdir().unwrap();
    let [scenario, trace] =
        ["found.toml", "found.jsonl"].map(|name| folder.path().join(name).display().to_string());
    let cases = [
        (format!("--nodes 3 --robots 2 {BELIEVE} --flaw believe-always"), "honest-dispersion", "is a liar"),
        (format!("--nodes 3 --robots 4 {RING_TURN} --flaw never-turn"), "every-node-settled", "is missing"),
        ("--nodes 4 --cycles overlapping".to_owned(), "no-lost-write", "is stale"),
    ];
    for (options, property, words) in cases {
        for command in ["sweep", "sample --runs 2000"] {
            ran(&format!("{command} {options} --scenario {scenario} --trace {trace}")).exits(1);
            assert_eq!(ran(&format!("check {scenario} --expect --json")).exits(0).json()["expect"], property);
            assert!(ran(&format!("replay {trace}")).exits(1).stdout.contains(words), "{command} {options}");
        }
    }
}

#[test]
fn a_run_whose_robots_never_stop_ends_in_a_loop_that_keeps_the_goal() {
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("run.jsonl").display().to_string();
    let run = ran(&format!("run ring:6 --place 0=7 {RING_TURN} --trace {trace} --json")).exits(0).json();
    assert!(run["goal_time"].as_u64().unwrap() >= 4, "{run}");
    let replay = ran(&format!("replay {trace} --json")).exits(0).json();
    assert!(replay["loop_start"].is_u64() && replay["moves"] == run["moves"], "{replay}");
    // A robot that is blocked crosses no edge, so its line has no `to`.
    let lines: Vec<Value> =
        fs::read_to_string(&trace).unwrap().lines().map(|line| line.parse().unwrap()).collect();
    assert!(lines.iter().any(|line| line["step"] == "blocked"));
    assert!(lines.iter().all(|line| line["to"].is_string() == (line["step"] == "move")));
    assert_eq!(ran("run ring:6 --place 0=7 --algorithm ring-turn --json").exits(0).json()["goal_time"], 6);
    assert!(ran(&format!("run ring:6 --place 0=5 {RING_TURN}")).exits(1).stdout.contains("has no settler"));
}

#[test]
fn a_trace_of_version_4_opens_and_allows_no_more_than_its_header_says() {
    let story = ran("replay tests/fixtures/trace-v4.jsonl --full").exits(1).stdout;
    assert!(["is a liar", "looks", "is missing"].iter().all(|words| story.contains(words)), "{story}");
    let folder = tempfile::tempdir().unwrap();
    for (key, cause) in [
        (",\"byzantine\":1", "cannot take a step"),
        (",\"missing_edges\":1", "cannot take a step"),
        (",\"cycles\":\"overlapping\"", "the algorithm gives \"move\""),
    ] {
        let path = folder.path().join("edited.jsonl");
        fs::write(&path, include_str!("../fixtures/trace-v4.jsonl").replace(key, "")).unwrap();
        assert!(ran(&format!("replay {}", path.display())).exits(2).stderr.contains(cause), "{key}");
    }
}

#[test]
fn a_combination_that_has_no_meaning_is_refused_with_the_reason() {
    for (line, reason) in [
        ("check ring:4 --byzantine 1", "act alone"),
        ("sweep --nodes 3 --byzantine 1 --algorithm port-one", "lists no `lies`"),
        ("sample --nodes 3 --runs 1 --byzantine 1", "act alone"),
        ("check ring:4 --missing-edges 1", "--schedule sync"),
        ("sweep --nodes 3 --missing-edges 1", "--schedule sync"),
        ("sample --nodes 4 --missing-edges 1 --schedule all", "--schedule sync"),
        ("run ring:4 --missing-edges 1 --schedule random", "--schedule sync"),
        ("check path:4 --algorithm believe-once", "needs a ring"),
        ("sweep star:4 --algorithm ring-turn", "needs a ring"),
        ("sample --nodes 2 --algorithm ring-turn", "needs a ring"),
        ("check ring:4 --place 0=5", "too many robots"),
        ("run ring:4 --robots 5", "too many robots"),
        ("check ring:4 --cycles overlapping --longest", "--longest"),
        ("sweep ring:3 --algorithm believe-once --longest", "--longest"),
        ("check ring:4 --property no-lost-write", "--cycles overlapping"),
        ("prove --robots 2 --max-degree 2 --cycles overlapping", "overlapping cycles"),
        ("prove --robots 2 --max-degree 2 --byzantine 1", "Byzantine"),
        ("prove --robots 2 --max-degree 2 --missing-edges 1", "missing edge"),
        ("prove --robots 2 --max-degree any --algorithm subsume-overlap", "needs a --max-degree"),
        ("export-coq models/extensions/lost-write.toml", "overlapping cycles"),
    ] {
        let refusal = ran(line).exits(2).stderr;
        assert!(refusal.contains(reason), "{line}: {refusal}");
    }
}
