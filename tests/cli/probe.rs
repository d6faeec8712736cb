//! The doubling probe: its time, its verdicts, and the traces of parties that split.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use crate::{Ran, disperse};

fn ran(command: &str) -> Ran {
    disperse(&command.split(' ').collect::<Vec<_>>())
}

fn figures<const N: usize>(input: &str, keys: [&str; N]) -> [u64; N] {
    let report = ran(&format!("run --json {input}")).exits(0).json();
    keys.map(|key| report[key].as_u64().unwrap_or_else(|| panic!("no {key} in {report}")))
}

#[test]
fn probe_keeps_its_round_bound_on_random_instances() {
    for seed in 0..30 {
        let nodes = 10 + seed;
        let (edges, robots) = (nodes - 1 + seed % 4 * nodes, 2 + seed * 7 % (nodes - 1));
        let input = format!("random:{nodes},{edges} --robots {robots} --sources 1 --seed {seed}");
        let [rounds, k, degree] =
            figures(&format!("{input} --algorithm probe"), ["rounds", "robots", "max_degree"]);
        let passes = u64::from((k.min(degree) + 1).next_power_of_two().ilog2());
        assert!(rounds <= (2 * k - 3) * (2 * passes + 2), "{input}: {rounds} rounds");
    }
}

/// With the ports of `complete:N`, the one after the entry always leads to a free node, and `dfs` is lucky.
#[test]
fn probe_is_over_ten_times_faster_than_dfs_on_a_clique_whose_ports_lead_back_first() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let edges = (1..256).flat_map(|node| (0..node).rev().map(move |earlier| format!("{node} {earlier}\n")));
    std::fs::write(&file, edges.collect::<String>()).unwrap();
    let input = format!("{} --place 0=256", file.path().display());
    let rounds = |name| figures(&format!("{input} --algorithm {name}"), ["rounds"])[0];
    assert_eq!((rounds("probe"), rounds("dfs")), (1_513, 64_517));
}

#[test]
fn both_hold_on_every_graph_of_four_nodes() {
    for algorithm in ["probe --schedule sync", "probe-async"] {
        let report = ran(&format!("sweep --nodes 4 --json --algorithm {algorithm}")).exits(0).json();
        assert_eq!(report["verdict"], "holds");
        assert!(report["coverage"].as_object().unwrap().values().all(|reached| reached == true), "{report}");
    }
}

#[test]
fn without_the_see_off_a_guest_is_overtaken_unless_moves_are_instant() {
    for engine in ["stateright", "stateright --grain party", "stateright --grain robot", "packed"] {
        let check = format!("check star:4 --place 1=4 --algorithm probe-async --engine {engine}");
        ran(&check).exits(0);
        let story = ran(&format!("{check} --flaw no-see-off")).exits(1).stdout;
        assert!(story.contains("settles a robot on a node that already has one"), "{story}");
        ran(&format!("{check} --flaw no-see-off --moves instant")).exits(0);
    }
}

#[test]
fn prove_covers_every_graph_up_to_a_degree() {
    for (algorithm, schedules) in
        [("probe", "the synchronous schedule"), ("probe-async", "every fair schedule")]
    {
        let said = ran(&format!("prove --robots 3 --max-degree 3 --algorithm {algorithm}")).exits(0).stdout;
        for words in [schedules, "a path of the unfolding", "the IDs 1 to k", "and renaming"] {
            assert!(said.contains(words), "{said}");
        }
        assert!(!said.contains("local_ports"), "{said}");
    }
}

#[test]
fn prove_finds_a_small_instance_for_the_flaw() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("found.toml").display().to_string();
    let prove = "prove --robots 5 --max-degree 2 --algorithm probe-async --flaw no-see-off";
    ran(&format!("{prove} --scenario {file}")).exits(1);
    assert!(ran(&format!("run {file} --flaw none --json")).exits(0).json()["nodes"].as_u64().unwrap() <= 5);
    ran(&format!("check --expect {file}")).exits(0);
}

#[test]
fn the_longest_synchronous_run_is_the_only_one() {
    let input = "path:4 --place 0=4 --algorithm probe";
    let check = ran(&format!("check {input} --schedule sync --longest --json")).exits(0).json();
    assert_eq!((figures(input, ["rounds"])[0], &check["longest"]), (13, &Value::from(13)));
}

#[test]
fn a_trace_has_a_line_for_each_port_of_a_split() {
    let folder = tempfile::tempdir().unwrap();
    let [trace, page] = ["run.jsonl", "run.html"].map(|name| folder.path().join(name).display().to_string());
    let [moves] = figures(&format!("complete:6 --place 0=6 --algorithm probe --trace {trace}"), ["moves"]);
    let text = std::fs::read_to_string(&trace).unwrap();
    let lines = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let crossings: Vec<_> = lines.filter(|line| line.get("to").is_some()).collect();
    let first_ports: Vec<_> =
        crossings.iter().filter(|line| line["time"] == 1).map(|line| &line["port"]).collect();
    assert_eq!(first_ports, [0, 1, 2, 3, 4]);

    let (mut places, mut seen) = (HashMap::new(), HashSet::new());
    for line in &crossings {
        for robot in line["robots"].as_array().unwrap() {
            assert_eq!(places.insert(robot, &line["to"]).unwrap_or(&Value::from("0")), &line["from"]);
            assert!(seen.insert((robot, &line["time"])), "a robot crosses two edges in a round: {line}");
        }
    }
    assert_eq!((seen.len() as u64, places.values().collect::<HashSet<_>>().len()), (moves, places.len()));

    ran(&format!("replay {trace} --html {page}")).exits(0);
    let second_port = text.lines().filter(|line| line.contains("\"to\"")).nth(1).unwrap();
    std::fs::write(&trace, text.replacen(&format!("{second_port}\n"), "", 1)).unwrap();
    assert!(ran(&format!("replay {trace}")).exits(2).stderr.contains("edited"));
}

#[test]
fn a_stored_trace_with_splits_opens() {
    let report = ran("replay tests/fixtures/trace-v1-splits.jsonl --json").exits(0).json();
    assert_eq!(report["algorithm"], "probe");
}
