//! `port-one-merge`: its flaws, its cases and its time.

use serde_json::json;

use crate::{Ran, disperse};

fn ran(command: &str) -> Ran {
    disperse(&command.split(' ').chain(["--algorithm", "port-one-merge"]).collect::<Vec<_>>())
}

#[test]
fn each_flaw_fails_on_its_scenario_which_takes_every_branch_without_it() {
    let flaws = [
        ("hasty-lift", "pins-held"),
        ("any-parent", "no-robot-lost"),
        ("no-cut", "eventual-dispersion"),
        ("one-list", "whole-tree"),
    ];
    for (flaw, property) in flaws {
        let report = ran(&format!("check models/{flaw}.toml --json")).exits(1).json();
        assert_eq!((&report["flaws"], &report["properties"][property]), (&json!([flaw]), &json!("violated")));
        let report = ran(&format!("check models/{flaw}.toml --flaw none --json")).exits(0).json();
        let takes_all = report["coverage"].as_object().unwrap().values().all(|taken| taken == true);
        // The last scenario has only one run, in rounds.
        assert!(takes_all || flaw == "one-list", "{flaw}");
    }
}

#[test]
fn crews_whose_maps_need_many_hands_disperse() {
    ran("sample --nodes 20 --runs 30").exits(0);
}

/// A crew that began again after each tree would take quadratically many rounds here.
#[test]
fn a_crew_lifts_single_robots_in_linear_time() {
    for k in [16, 128] {
        let singles: String = (1..k - 1).map(|node| format!(",{node}=1")).collect();
        let run = ran(&format!("run path:{k} --place 0=2{singles} --json")).exits(0).json();
        assert!(run["rounds"].as_u64().unwrap() < 60 * k, "{k} robots: {}", run["rounds"]);
    }
}

#[test]
fn the_degree_does_not_slow_it() {
    for k in [16, 96] {
        let run = ran(&format!("run complete:{k} --ports random --sources {} --json", k / 2)).exits(0).json();
        assert!(run["rounds"].as_u64().unwrap() < 60 * k, "{k} robots: {}", run["rounds"]);
    }
}
