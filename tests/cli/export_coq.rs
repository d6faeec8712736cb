//! `export-coq`. Whether Coq accepts the files is for `.ci/stages/60-coq`.

use crate::{Ran, disperse};

fn export(args: &[&str]) -> Ran {
    disperse(&[&["export-coq"], args].concat())
}

/// The observations of an export, with each traversal written out.
fn observations(text: &str) -> Vec<String> {
    let defined = text.lines().filter_map(|line| line.strip_prefix("Definition ")?.split_once(" := T "));
    let names: Vec<_> = defined.collect();
    let lines = text.lines().filter_map(|line| line.strip_prefix("  "));
    let spell_out = |line: &str| {
        let line = line.trim_end_matches(';').trim_end_matches("].").to_owned();
        names.iter().rev().fold(line, |line, (name, body)| line.replace(name, body.trim_end_matches('.')))
    };
    lines.map(spell_out).collect()
}

#[test]
fn a_subsumption_is_exported_from_its_start_to_its_end() {
    let ran = export(&["path:3", "--place", "1=1,0=2"]).exits(0);
    let seen = observations(&ran.stdout);
    let starts: Vec<_> = seen.iter().filter(|line| line.starts_with("Start")).collect();
    assert_eq!(starts, ["Start [Resting 1 0 false; Growing 1 1 false]"]);
    let absorb = "Step [Resting 1 0 true; (Dismantling 0) 1 1 false] [Gone 0 0 false; Homing 1 2 false]";
    assert!(seen.iter().any(|line| line == absorb), "{seen:#?}");
    assert_eq!(seen.last().unwrap(), "Still [Resting 3 0 false]");
}

#[test]
fn a_file_holds_what_standard_output_would() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Steps.v");
    export(&["models/shared-junction.toml", "--output", path.to_str().unwrap()]).exits(0);
    let printed = export(&["models/shared-junction.toml"]).exits(0).stdout;
    assert!(printed.contains("  Wait ["), "{printed}");
    assert_eq!(std::fs::read_to_string(path).unwrap(), printed);
}

#[test]
fn a_search_that_is_cut_short_says_so_in_the_file() {
    let ran = export(&["models/meeting-cycle.toml", "--max-states", "5"]).exits(3);
    assert!(ran.stdout.lines().next().unwrap().contains("incomplete"), "{}", ran.stdout);
}

#[test]
fn a_state_without_an_abstraction_is_a_violation_and_nothing_is_written() {
    let ran = export(&["models/double-wake.toml"]).exits(1);
    assert!(ran.stdout.is_empty() && ran.stderr.contains("no words for"), "{ran:?}");
}

#[test]
fn other_algorithms_and_other_kinds_of_file_are_refused() {
    let ran = export(&["path:3", "--algorithm", "subsume-volume"]).exits(2);
    assert!(ran.stderr.contains("the proofs are about subsume"), "{ran:?}");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scenario.toml");
    assert!(export(&["path:3", "--output", path.to_str().unwrap()]).exits(2).stderr.contains(".v"));
    assert!(!path.exists());
}

#[test]
fn it_says_what_coq_will_not_see() {
    let ran = export(&["path:3", "--place", "0=2", "--flaw", "barrier-by-port"]).exits(0);
    assert!(ran.stderr.contains("barrier-by-port shows only robot by robot"), "{ran:?}");
    for text in [&ran.stdout, &ran.stderr] {
        assert!(text.contains("without the turns that change no abstract state"), "{text}");
    }
}
