//! A counterexample says why, and what to do next.

use super::disperse;

fn story(model: &str) -> String {
    disperse(&["check", &format!("models/{model}.toml"), "--grain", "party", "--threads", "1"])
        .exits(1)
        .stdout
}

#[test]
fn the_cause_comes_first_with_the_values_compared_and_the_sound_step() {
    let story = story("rank-as-size");
    let (cause, steps) = story.split_once("The run starts").unwrap();
    for part in [
        "compares its own size, 1, with the node's rank, 1, although the node knows that DFS 1 has size 2",
        "without the flaw rank-as-size, it sees that DFS 1 is larger",
        "when larger-subsumes is violated",
    ] {
        assert!(cause.contains(part), "{part}: {story}");
    }
    assert!(steps.contains("node: locked false → true"), "{story}");
    assert!(steps.contains("explore models/rank-as-size.toml --grain party\n") && !story.contains('\x1b'));
}

#[test]
fn a_flaw_that_changes_only_a_memory_is_shown_by_the_field() {
    assert!(story("wait-for-resting").contains("it would leave the node with head = Resting, not Blocked"));
    assert!(story("unmarked-head").contains("the start on node 1 would leave the node with head = Resting"));
}

#[test]
fn a_sweep_that_fails_early_does_not_count_its_failures_as_none() {
    let report = disperse(&["sweep", "--nodes", "3", "--flaw", "wait-for-resting"]).exits(1).stdout;
    assert!(report.lines().last().unwrap().starts_with("violated: an instance fails"), "{report}");
}
