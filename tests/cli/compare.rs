//! `compare` and `worst`.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::{Ran, disperse};

/// Runs a command line of plain words.
fn line(words: &str) -> Ran {
    disperse(&words.split(' ').collect::<Vec<_>>())
}

fn runs(words: &str) -> Vec<Value> {
    line(words).exits(0).json()["runs"].as_array().unwrap().clone()
}

#[test]
fn every_record_is_a_run_that_can_be_repeated() {
    let options = "--ports random --schedule random --json";
    let all =
        runs(&format!("compare random --sizes 20 --robots n/2 --sources sqrt --seed 5 --seeds 2 {options}"));
    assert_eq!(all.len(), 16, "eight algorithms take several sources under asynchrony");
    for record in all {
        let (name, seed) = (record["algorithm"].as_str().unwrap(), &record["seed"]);
        let run = line(&format!(
            "run random:20,40 --robots 10 --sources 3 --algorithm {name} --seed {seed} {options}"
        ));
        let run = run.exits(0).json();
        for key in ["epochs", "moves", "max_bits", "sources", "max_degree"] {
            assert_eq!(record[key], run[key], "{name} {key}");
        }
    }
}

#[test]
fn the_outputs_do_not_depend_on_the_threads() {
    let folder = TempDir::new().unwrap();
    let outputs = |threads: u32| {
        let (csv, svg) = (folder.path().join("runs.csv"), folder.path().join("plot.svg"));
        let files = format!("--csv {} --svg {}", csv.display(), svg.display());
        let table =
            line(&format!("compare grid tree --sizes 9,16 --threads {threads} {files}")).exits(0).stdout;
        (table, fs::read_to_string(csv).unwrap(), fs::read_to_string(svg).unwrap())
    };
    let (table, csv, svg) = outputs(1);
    // Two families, two sizes and three seeds, with fifteen algorithms on one source and ten on several.
    assert_eq!(csv.lines().count(), 1 + 2 * 2 * 3 * 25);
    assert_eq!(svg.matches("<g ").count(), 4 * 3);
    assert_eq!(outputs(3), (table, csv, svg));
}

#[test]
fn time_can_be_plotted_for_each_robot() {
    let folder = TempDir::new().unwrap();
    let svg = folder.path().join("plot.svg");
    let options = "--sources 1 --algorithm dfs --seeds 1 --plot time-per-robot";
    line(&format!("compare path:400 path:800 {options} --svg {}", svg.display())).exits(0);
    let text = fs::read_to_string(svg).unwrap();
    let labels = text.split("</text>").filter_map(|text| text.rsplit('>').next()?.parse::<f64>().ok());
    // The labels from 100 up are numbers of nodes. A depth-first search crosses each edge of a path at most twice.
    let highest = labels.filter(|&label| label < 100.0).fold(0.0, f64::max);
    assert!(text.contains("rounds / k") && (1.0..=5.0).contains(&highest), "{text}");
}

#[test]
fn the_procedures_add_up_to_the_time() {
    for record in runs("compare ladder:2 --algorithm subsume --seeds 1 --json") {
        let parts = record.as_object().unwrap().iter().filter(|(key, _)| key.starts_with("rounds_in_"));
        let sum: f64 = parts.map(|(_, part)| part.as_f64().unwrap()).sum();
        assert!((sum - record["rounds"].as_f64().unwrap()).abs() < 0.01);
    }
}

#[test]
fn the_ladder_slows_subsume_down_and_not_subsume_volume() {
    let all = runs("compare ladder:3 ladder:6 --algorithm subsume,subsume-volume --seeds 1 --json");
    let growth =
        |run: usize| all[run + 2]["time_ratio"].as_f64().unwrap() / all[run]["time_ratio"].as_f64().unwrap();
    assert!(growth(0) > 1.8 && growth(1) < 1.3, "{} {}", growth(0), growth(1));
}

#[test]
fn a_run_that_fails_has_no_costs_and_a_command_that_repeats_it() {
    let words = "compare path:9 --sources 3 --algorithm subsume --flaw wait-for-resting --seeds 8";
    let table = line(words).exits(1).stdout;
    line(table.split_once("is violated: disperse ").unwrap().1.trim()).exits(1);
    let report = line(&format!("{words} --json")).json();
    let failed = report["runs"].as_array().unwrap().iter().find(|run| run["dispersed"] == false).unwrap();
    assert!(failed["rounds"].is_null() && failed["violated"].is_string());
}

#[test]
fn a_file_name_stays_text() {
    let folder = TempDir::new().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (graph, csv, svg) = (path("=<b>,.txt"), path("runs.csv"), path("plot.svg"));
    fs::write(&graph, "0 1\n1 2\n").unwrap();
    disperse(&["compare", &graph, "--csv", &csv, "--svg", &svg]).exits(0);
    assert!(fs::read_to_string(csv).unwrap().contains("\n\"'=<b>,.txt\","));
    assert!(fs::read_to_string(svg).unwrap().contains("=&lt;b&gt;,.txt"));
}

#[test]
fn impossible_comparisons_name_their_cause() {
    for (words, cause) in [
        ("compare rign", "did you mean `ring`"),
        ("compare ring --algorithm zombi", "did you mean `zombie`"),
        ("compare ring --sizes 8 --sources 9", "too many sources"),
        ("compare ring --sources half", "such as n/4"),
        ("compare ring --sizes 8 --sources 2 --algorithm dfs", "nothing to compare"),
        ("compare complete --sizes 10000000", "the limit is"),
    ] {
        let ran = line(words).exits(2);
        assert!(ran.stderr.contains(cause), "{}", ran.stderr);
    }
}

#[test]
fn the_search_finds_a_slower_instance_and_its_scenario_repeats_it() {
    let folder = TempDir::new().unwrap();
    let scenario = folder.path().join("slow.toml").display().to_string();
    let search =
        |threads| line(&format!("worst ring:8 --tries 300 --threads {threads} --scenario {scenario} --json"));
    let found = search(1).exits(0).json();
    assert_eq!(search(3).json(), found);
    assert!(found["rounds"].as_u64() > line("run ring:8 --json").json()["rounds"].as_u64());
    assert_eq!(disperse(&["run", &scenario, "--json"]).exits(0).json()["rounds"], found["rounds"]);
}

#[test]
fn a_search_over_graphs_keeps_within_its_edges_and_degree() {
    let folder = TempDir::new().unwrap();
    let scenario = folder.path().join("slow.toml").display().to_string();
    for (start, degree) in [("path:1", 3), ("star:6", 5)] {
        let options = format!("--max-edges 40 --tries 400 --climbs 2 --scenario {scenario} --json");
        let search = |threads| line(&format!("worst {start} {options} --threads {threads}")).exits(0).json();
        let found = search(1);
        assert_eq!(search(2), found);
        let run = disperse(&["run", &scenario, "--json"]).exits(0).json();
        let number = |key: &str| run[key].as_u64().unwrap();
        assert!(
            number("edges") <= 40 && number("max_degree") <= degree && number("rounds") > 6 * 40,
            "{run}"
        );
        assert_eq!(run["rounds"], found["rounds"]);
    }
    assert!(line("worst ring:9 --max-edges 8").exits(2).stderr.contains("9 edges, more than --max-edges 8"));
}

#[test]
fn an_algorithm_has_one_colour_in_every_figure_and_shares_it_with_no_other() {
    let folder = TempDir::new().unwrap();
    let svg = folder.path().join("plot.svg");
    let legend = |options: &str| -> Vec<(String, String)> {
        line(&format!("compare path:4 --sources 1 --seeds 1 --svg {}{options}", svg.display())).exits(0);
        let text = fs::read_to_string(&svg).unwrap();
        let between = |text: &str, open: &str, close: char| {
            text.split_once(open).unwrap().1.split(close).next().unwrap().to_owned()
        };
        let entries = text.split("<g ").next().unwrap().split("<polyline").skip(1);
        entries.map(|entry| (between(entry, "start\">", '<'), between(entry, "stroke=\"", '"'))).collect()
    };
    let all = legend("");
    let colours: std::collections::BTreeSet<_> = all.iter().map(|(_, colour)| colour).collect();
    assert!(all.len() >= 7 && colours.len() == all.len(), "{all:?}");
    let two = legend(" --algorithm zombie,subsume");
    assert!(two.len() == 2 && two.iter().all(|entry| all.contains(entry)), "{two:?}");
}

#[test]
fn the_search_stops_at_a_violation() {
    assert_eq!(
        line("worst path:6 --flaw no-tiebreak --json").exits(1).json()["violated"],
        "deadlock-freedom"
    );
}

#[test]
fn no_output_replaces_the_graph_file_of_a_scenario() {
    let folder = tempfile::tempdir().unwrap();
    let [graph, scenario] =
        [("edges.txt", "0 1\n"), ("beside.toml", "graph = 'edges.txt'")].map(|(name, text)| {
            std::fs::write(folder.path().join(name), text).unwrap();
            folder.path().join(name).to_str().unwrap().to_owned()
        });
    assert!(
        crate::disperse(&["compare", &scenario, "--csv", &graph]).exits(2).stderr.contains("also the input")
    );
    assert_eq!(std::fs::read_to_string(graph).unwrap(), "0 1\n");
}

#[test]
fn a_timeout_ends_a_comparison_without_building_its_other_graphs() {
    let words = "compare path:20000 --seeds 100000 --algorithm subsume --threads 1 --timeout 0 --json";
    let ran = disperse(&words.split(' ').collect::<Vec<_>>()).exits(3);
    assert!(ran.stderr.contains("some runs were not started"), "{}", ran.stderr);
    assert_eq!(ran.json()["verdict"], "inconclusive");
}
