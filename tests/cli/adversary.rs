//! `--crashes` and `--moves`.

use crate::{Ran, disperse};

fn words(command: &str) -> Ran {
    disperse(&command.split_whitespace().collect::<Vec<_>>())
}

#[test]
fn one_crash_breaks_dfs_and_subsume_but_not_restart() {
    let check = |algorithm| {
        words(&format!("check lollipop:3,2 --place 2=5 --crashes 1 --json --algorithm {algorithm}"))
    };
    assert_eq!(check("dfs").exits(1).json()["properties"]["eventual-dispersion"], "violated");
    assert_eq!(check("restart").exits(0).json()["crashes"], 1);
    let story = words("check path:2 --place 0=2 --crashes 1").exits(1).stdout;
    assert!(story.contains("with up to 1 crash\n"), "{story}");
    assert!(story.contains("1  robot 2, which is settled on node 0, crashes\n"), "{story}");
}

#[test]
fn unmarked_finish_needs_its_crash_in_both_engines() {
    for engine in ["stateright", "packed"] {
        let check =
            |options| words(&format!("check examples/unmarked-finish.toml --engine {engine} {options}"));
        check("--expect").exits(0);
        check("--crashes 0").exits(0);
        check("--flaw none").exits(0);
    }
}

#[test]
fn restart_keeps_its_bound_and_its_runs_replay() {
    let folder = tempfile::tempdir().unwrap();
    let trace = folder.path().join("run.jsonl").display().to_string();
    let mut crashed = 0;
    for seed in 0..8 {
        let model = ["", "--schedule starve --grain robot", "--schedule random --moves instant"][seed % 3];
        let options = format!("--sources 1 --algorithm restart --crashes 3 --seed {seed} {model}");
        let run = words(&format!("run random:12,20 {options} --json --trace {trace}")).exits(0).json();
        let replay = words(&format!("replay {trace} --json")).exits(0).json();
        for key in ["rounds", "epochs", "crashes", "crashed", "moves_are", "steps"] {
            assert_eq!(run[key], replay[key], "{key} with {options}");
        }
        // Each pass crosses an edge at most four times.
        assert!(run["party_moves"].as_u64().unwrap() <= 4 * 4 * 20);
        crashed += run["crashed"].as_u64().unwrap();
    }
    assert!(crashed >= 16, "{crashed}");
}

#[test]
fn a_trace_of_version_2_opens_and_allows_no_more_crashes_than_it_says() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let replay = format!("replay tests/fixtures/trace-v2.jsonl --svg {} --step 6", path("crash.svg"));
    assert!(words(&replay).exits(0).stdout.contains("Every survivor has settled"));
    assert!(std::fs::read_to_string(path("crash.svg")).unwrap().contains("crashed: r4"));
    let edited = include_str!("../fixtures/trace-v2.jsonl").replace("\"crashes\":2", "\"crashes\":1");
    std::fs::write(path("edited.jsonl"), edited).unwrap();
    let error = words(&format!("replay {}", path("edited.jsonl"))).exits(2).stderr;
    assert!(error.contains(":13: robot 1 cannot crash"), "{error}");
}

#[test]
fn each_race_survives_instant_moves() {
    for flaw in ["unpinned-riders", "hasty-collapse", "barrier-by-port"] {
        let report = words(&format!("check models/{flaw}.toml --moves instant --json")).exits(1).json();
        assert_eq!(report["moves"], "instant");
        words(&format!("check models/{flaw}.toml --moves instant --flaw none")).exits(0);
    }
}

#[test]
fn a_sweep_with_crashes_names_them_and_gives_a_scenario_that_has_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let sweep = format!("sweep --nodes 4 --algorithm restart --json --checkpoint {}", path("checkpoint"));
    let report = words(&format!("{sweep} --crashes 2")).exits(0).json();
    assert!(report["job"]["scope"].as_str().unwrap().ends_with("with up to 2 crashes"));
    assert!(report["assumptions"].to_string().contains("who has crashed"));
    assert_eq!(report["coverage"]["Restart/gap"], true);
    assert!(words(&sweep).exits(2).stderr.contains("belongs to another job"));

    let scenario = path("failing.toml");
    words(&format!("sweep --nodes 2 --crashes 1 --moves instant --scenario {scenario}")).exits(1);
    let again = words(&format!("check {scenario} --expect --json")).exits(0).json();
    assert_eq!((&again["crashes"], &again["moves"]), (&1.into(), &"instant".into()));
}

#[test]
fn what_is_not_covered_is_refused() {
    assert!(words("prove --robots 3 --max-degree 2 --crashes 1").exits(2).stderr.contains("sweep --crashes"));
    assert!(words("check models/barrier-by-port.toml --crashes 1").exits(2).stderr.contains("counts heads"));
}
