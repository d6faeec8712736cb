//! `check` as a step of CI.

use std::fs;
use std::path::Path;

use quick_xml::events::Event;

use crate::Ran;

const HOLDS: &str = "edges = [[0, 1], [1, 2]]\n[robots]\n0 = 2\n";
const FAILS: &str = "graph = 'path:4'\nflaws = ['wait-for-resting']\n[robots]\n0 = 3\n2 = 1\n";
const HUGE: &str = "graph = 'complete:30'\nrobots = 30\nsources = 10\n";
const TYPO: &str = "graph = 'path:4'\nflaw = []\n";

fn folder_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join("in").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// With a `summary`, as GitHub Actions would run it.
fn run(folder: impl AsRef<Path>, line: &str, summary: Option<&str>) -> Ran {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("disperse");
    command.current_dir(folder).args(line.split(' ')).env_remove("GITHUB_ACTIONS");
    summary.map(|file| command.env("GITHUB_ACTIONS", "true").env("GITHUB_STEP_SUMMARY", file));
    command.output().unwrap().into()
}

/// Each element's tag, with its `name` or `type`.
fn elements(file: &Path) -> Vec<String> {
    let text = fs::read_to_string(file).unwrap();
    let (mut reader, mut found) = (quick_xml::Reader::from_str(&text), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Eof => return found,
            Event::Start(element) => {
                let label = ["name", "type"].iter().find_map(|key| element.try_get_attribute(key).unwrap());
                let label =
                    label.map(|label| quick_xml::escape::unescape(&label.value).unwrap().into_owned());
                found.extend(label.map(|label| format!("{} {label}", element.name().0)));
            }
            _ => {}
        }
    }
}

#[test]
fn a_huge_scenario_and_a_typo_leave_the_other_verdicts() {
    let files =
        [("a.toml", HUGE), ("b.toml", TYPO), ("c.toml", FAILS), ("d.toml", HOLDS), ("e/c.toml", FAILS)];
    let folder = folder_of(&files);
    let line = "check in --timeout-each 2 --threads 1 --junit out/j.xml --traces out --json";
    let ran = run(&folder, line, None).exits(2);
    assert!(ran.stderr.contains("in/b.toml:2: unknown key"), "{ran:?}");
    let results = ran.json()["results"].take();
    let said =
        [(0, "cutoff"), (2, "verdict"), (3, "verdict"), (4, "trace")].map(|(at, key)| &results[at][key]);
    assert_eq!(said, ["timeout", "violated", "holds", "out/c-2.jsonl"]);
    assert!(results[1]["error"].is_string());
    assert_eq!(
        elements(&folder.path().join("out/j.xml"))[2..].join(", "),
        "testcase in/a.toml, error inconclusive, testcase in/b.toml, error bad input, \
         testcase in/c.toml, failure failed, testcase in/d.toml, testcase in/e/c.toml, failure failed"
    );
    assert_eq!(fs::read_dir(folder.path().join("out")).unwrap().count(), 3);
    run(&folder, "replay out/c.jsonl", None).exits(1);

    let ran = run(&folder, "check in/b.toml in/d.toml", None).exits(2);
    assert!(ran.stdout.ends_with("2 instances: 1 holding, 1 with bad input\n"), "{ran:?}");
    assert_eq!(run(&folder, "check in/b.toml in/d.toml --json", None).json()["verdict"], "inconclusive");
    run(&folder, "check in/a.toml in/c.toml --max-states 500", None).exits(1);
}

#[test]
fn one_scenario_is_reported_as_many_are() {
    let expected = format!("expect = 'deadlock-freedom'\n{FAILS}");
    let folder = folder_of(&[("a.toml", &expected), ("b.toml", TYPO)]);
    let junit = || elements(&folder.path().join("j.xml"))[2..].join(", ");
    let ran = run(&folder, "check in/a.toml --expect --junit j.xml --traces out", Some("summary")).exits(0);
    assert!(!ran.stdout.contains("::error") && folder.path().join("out/a.jsonl").is_file());
    assert_eq!(junit(), "testcase in/a.toml");
    let ran = run(&folder, "check in/b.toml --junit j.xml", Some("summary")).exits(2);
    assert!(ran.stdout.starts_with("::error file=in/b.toml,line=2,"), "{ran:?}");
    assert_eq!(junit(), "testcase in/b.toml, error bad input");
    assert_eq!(fs::read_to_string(folder.path().join("summary")).unwrap().matches("###").count(), 2);
    assert!(run(&folder, "check in --junit in/b.toml", None).exits(2).stderr.contains("would overwrite"));
}

#[cfg(unix)]
#[test]
fn names_and_descriptions_stay_text() {
    let name = "<b>,|%\"\n::notice::x.toml";
    let text = format!("description = \"]]><img> [a](b) \\u0001\\n ::warning::y ##[error]z\"\n{FAILS}");
    let folder = folder_of(&[(name, &text), ("z.toml", HOLDS)]);
    let ran = run(&folder, "check in --junit j.xml --traces out", Some("summary")).exits(1);
    let all = ran.stdout + &ran.stderr;
    let is_command = |line: &&str| line.trim_start().starts_with("::") || line.contains("##[");
    let commands: Vec<_> = all.lines().filter(is_command).collect();
    assert_eq!(commands.len(), 1, "{all}");
    assert!(
        commands[0].starts_with("::error file=in/<b>%2C|%25\"%0A%3A%3Anotice%3A%3Ax.toml,title="),
        "{all}"
    );
    assert_eq!(elements(&folder.path().join("j.xml"))[2], format!("testcase in/{name}"));
    assert!(!fs::read_to_string(folder.path().join("j.xml")).unwrap().contains('\u{1}'));
    let summary = fs::read_to_string(folder.path().join("summary")).unwrap();
    let rows: Vec<_> = summary.lines().filter(|line| line.starts_with('|')).collect();
    assert!(rows.len() == 4 && rows.iter().all(|row| row.matches('|').count() == 5 && !row.contains('[')));
    assert!(!summary.contains("<b>") && !summary.contains("<img"), "{summary}");
    assert!(run(&folder, "check in --json", Some("summary")).json()["results"].is_array());
}

#[test]
fn a_scenario_gives_what_options_do_and_options_override_it() {
    let keys = "graph = 'grid:3x3'\nports = 'random'\nrobots = 4\nsources = 2\nseed = 5\nschedule = 'sync'\ngrain = 'party'";
    let folder = folder_of(&[("a.toml", keys)]);
    let report = |line: &str| {
        let mut report = run(&folder, &format!("check {line} --json"), None).exits(0).json();
        report["input"].take();
        report
    };
    let options = "grid:3x3 --ports random --robots 4 --sources 2 --seed 5";
    assert_eq!(report("in/a.toml"), report(&format!("{options} --schedule sync --grain party")));
    assert_eq!(report("in/a.toml --schedule all --grain robot"), report(options));
}
