//! A panic in a user's code is a violation, with its message and a run that replays.

use std::process::ExitCode;

use disperse::{Here, main_with};

use super::run_in;
use super::search::{Me, Node, Search, never};

/// Each part of an algorithm that can fail, with the property that this violates.
const PARTS: [(&str, &str); 8] = [
    ("step", "no-robot-lost"),
    ("fail", "no-robot-lost"),
    ("start", "no-robot-lost"),
    ("facts", "no-robot-lost"),
    ("told", "no-robot-lost"),
    ("budget", "no-robot-lost"),
    ("declaration", "no-robot-lost"),
    ("invariant", "lemma"),
];

pub fn main(name: &str) -> Option<ExitCode> {
    fn is_last_step(here: &Here<'_, Node>) -> bool {
        here.settled().is_none() && here.party_size() == 1
    }
    let sound = Search::<()>::default();
    Some(main_with(match name.strip_prefix("failing-")? {
        "step" => Search {
            step: |me: &mut Me<()>, here| if is_last_step(here) { panic!("oh no") } else { me.go_on(here) },
            ..sound
        },
        "fail" => Search {
            step: |me: &mut Me<()>, here| {
                if is_last_step(here) { here.fail("oh no") } else { me.go_on(here) }
            },
            ..sound
        },
        "allocation" => Search {
            step: |me: &mut Me<()>, here| {
                std::hint::black_box(Vec::<u8>::with_capacity(isize::MAX as usize / 2));
                me.go_on(here)
            },
            ..sound
        },
        "start" => Search { start: |here| assert!(here.party_size() < 2, "oh no"), ..sound },
        "facts" => Search {
            facts: |node| if node.parent.is_some() { panic!("oh no") } else { Some(node.tree) },
            ..sound
        },
        "told" => Search { told: |_| panic!("oh no"), ..sound },
        "budget" => Search { budget: |_| panic!("oh no"), ..sound },
        "declaration" => Search { invariants: || panic!("oh no"), ..sound },
        "invariant" => Search {
            invariants: || {
                vec![never("lemma", |scene| scene.nodes().len() > 1 && panic!("oh no")).symmetric()]
            },
            ..sound
        },
        _ => Search { standing: || panic!("oh no"), step: |_, _| disperse::Action::Park, ..sound },
    }))
}

pub fn a_failed_allocation_is_an_error_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let text = run_in(folder.path(), "failing-allocation", 0, "run path:3 --place 0=3 --trace out", 2);
    assert!(text.contains("error: out of memory"), "{text}");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

pub fn a_panic_is_a_violation_in_every_command() {
    let folder = tempfile::tempdir().unwrap();
    let commands = [
        "check path:3 --place 0=3",
        "check path:3 --place 0=3 --engine packed",
        "check path:3 --place 0=3 --engine reference --schedule sync",
        "sweep --nodes 3",
        "prove --robots 3 --max-degree 2",
        "sample --nodes 4",
        "run path:3 --place 0=3",
        "run path:3 --place 0=3 --schedule random --grain robot",
        // No invariant is checked on so large a graph.
        "run path:99 --place 0=3",
    ];
    for ((part, property), command) in
        PARTS.into_iter().flat_map(|part| commands.map(|command| (part, command)))
    {
        if part == "invariant" && command.contains("path:99") {
            continue;
        }
        let (suspect, violated) = (format!("failing-{part}"), format!("{property} is violated"));
        for command in [&format!("{command} --trace run.jsonl"), "replay run.jsonl"] {
            let report = run_in(folder.path(), &suspect, 0, command, 1);
            assert!(report.contains("oh no") && report.contains(&violated), "{part}: {command}\n{report}");
            assert_eq!(report.contains("panics at tests/contract/panics.rs"), part != "fail", "{report}");
        }
    }
    for command in ["compare path:3 --algorithm search --sources 1", "worst path:3 --climbs 1"] {
        run_in(folder.path(), "failing-step", 0, command, 1);
    }
}

pub fn a_panic_in_words_loses_no_counterexample() {
    let report = run_in(".".as_ref(), "failing-words", 0, "check path:3 --place 0=3", 1);
    assert!(
        report.contains("deadlock-freedom is violated") && report.contains("`standing` panics"),
        "{report}"
    );
}
