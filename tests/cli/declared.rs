//! What an outside algorithm declares is treated as what the built-in ones do. `examples/polite.rs` is one.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::Ran;

const INSTANCE: [&str; 3] = ["path:5", "--place", "0=3,2=2"];

/// `cargo test` builds the examples beside the binary.
fn polite(folder: &Path, args: &[&[&str]]) -> Ran {
    let program = Path::new(env!("CARGO_BIN_EXE_disperse")).with_file_name("examples").join("polite");
    let output = Command::new(program).current_dir(folder).args(args.concat()).output();
    output.expect("the example is built: run `cargo build --examples`").into()
}

#[test]
fn an_invariant_and_a_flaw_go_through_every_command() {
    let folder = tempfile::tempdir().unwrap();
    let polite = |args: &[&[&str]]| polite(folder.path(), args);
    let flawed = ["--flaw", "barge-in"];
    for engine in ["stateright", "packed"] {
        let check = ["check", "--json", "--engine", engine];
        assert_eq!(polite(&[&check, &INSTANCE]).exits(0).json()["properties"]["one-booking"], "holds");
        let failed = polite(&[&check, &INSTANCE, &flawed]).exits(1).json();
        assert_eq!(failed["properties"]["one-booking"], "violated");
    }
    let shrink = ["check", "--property", "one-booking", "--shrink", "--trace", "t.jsonl"];
    polite(&[&shrink, &INSTANCE, &flawed]).exits(1);
    let story = polite(&[&["replay", "t.jsonl", "--svg", "t.svg", "--html", "t.html"]]).exits(1).stdout;
    assert!(
        story.contains("has booked the node") && story.contains("one-booking is violated: the"),
        "{story}"
    );
    assert!(
        story.contains("has_booked false → true") && story.contains("barge-in, it would wait"),
        "{story}"
    );
    for name in ["t.svg", "t.html"] {
        let picture = fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(picture.contains(">booked<") && picture.contains("one-booking is violated"), "{name}");
        assert!(!picture.contains("parent pointer") && !picture.contains("locked tip"), "{name}");
    }
    polite(&[&["sweep", "--nodes", "4", "--scenario", "s.toml"], &flawed]).exits(1);
    assert!(fs::read_to_string(folder.path().join("s.toml")).unwrap().contains("expect = \"one-booking\""));
    polite(&[&["check", "s.toml", "--expect"]]).exits(0);
    polite(&[&["check", "s.toml", "--expect", "--flaw", "none"]]).exits(1);
}

#[test]
fn a_resumed_search_says_that_it_takes_the_invariants_on_trust() {
    let folder = tempfile::tempdir().unwrap();
    let sweep = || polite(folder.path(), &[&["sweep", "--nodes", "3", "--checkpoint", "c"]]).exits(0).stdout;
    let says_so = [sweep(), sweep()].map(|report| report.contains("when the checkpoint was made"));
    assert_eq!(says_so, [false, true]);
}

#[test]
fn a_flaw_or_a_property_of_another_algorithm_is_refused() {
    let refusal = |args: &[&str]| polite(Path::new("."), &[&["check"], &INSTANCE, args]).exits(2).stderr;
    assert!(refusal(&["--flaw", "barge"]).contains("unknown flaw"));
    assert!(refusal(&["--flaw", "no-inform"]).contains("not of polite"));
    assert!(refusal(&["--algorithm", "subsume", "--flaw", "barge-in"]).contains("a flaw of polite"));
    assert!(refusal(&["--property", "lock-uniqueness"]).contains("not a property of polite"));
}

#[test]
fn what_robots_are_told_is_listed() {
    let passes = |command| {
        super::disperse(&[command, "path:3", "--place", "0=2,2=1", "--algorithm", "passes"]).exits(0).stdout
    };
    assert!(passes("run").contains("told m, k and Δ beforehand"));
    let report = passes("check");
    assert!(report.contains("the robots are told k beforehand") && !report.contains("told n"), "{report}");
}
