//! How `check`, `sweep` and `merge` show the worst case in rounds or epochs.

use std::path::Path;

use serde_json::{Value, json};

use super::{output, recipe, shell};
use crate::run::{Schedule, trace};
use crate::verify::{Findings, Longest, Slowest};
use crate::wording::counted;
use crate::{Result, Verdict};

pub(super) fn unit(synchronous: bool) -> &'static str {
    if synchronous { Schedule::Sync } else { Schedule::Random }.unit()
}

/// Such as "at least 12 epochs".
pub(super) fn in_words(longest: Longest, unit: &str) -> String {
    match longest {
        Longest::Exactly(time) => counted(time, unit),
        Longest::AtLeast(time) => format!("at least {}", counted(time, unit)),
        Longest::Unbounded => "unbounded".to_owned(),
    }
}

/// A number only if it is exact, so that no script takes a lower bound for the worst case.
fn to_json(longest: Longest) -> Value {
    match longest {
        Longest::Exactly(time) => json!(time),
        Longest::AtLeast(time) => json!(format!("at least {time}")),
        Longest::Unbounded => json!("unbounded"),
    }
}

/// Adds `longest`, and the run that takes so long as `slowest`. Of two shards' runs that take equally
/// long, `merge` keeps the one with the lower `order`.
pub(super) fn add_to(report: &mut Value, findings: &Findings, order: Option<u64>) {
    report["longest"] = to_json(findings.longest());
    report["slowest"] = json!(findings.slowest().map(|run| {
        let unit = unit(run.execution.system.synchronous);
        let mut object = json!({ "time": run.time, "unit": unit, "scenario": scenario(run) });
        if let Some(order) = order {
            (object["order"], object["text"]) = (json!(order), json!(instance(run)));
        }
        object
    }));
}

/// The value of `longest` for several instances together.
pub(super) fn of_all<'a>(all: impl Iterator<Item = &'a Findings>) -> Value {
    to_json(all.map(Findings::longest).fold(Longest::Exactly(0), Longest::or_worse))
}

/// Puts the worst case of all `shards` into their joint `report`, and returns it in words.
pub(super) fn join<'a>(report: &mut Value, shards: impl Iterator<Item = &'a Value> + Clone) -> String {
    let time = |run: &Value| run["time"].as_u64().unwrap_or(0);
    let runs = shards.clone().map(|shard| &shard["slowest"]).filter(|run| run.is_object());
    let slowest = runs.min_by_key(|run| (std::cmp::Reverse(time(run)), run["order"].as_u64()));
    let longest = match slowest.map_or(0, time) {
        _ if report["properties"]["eventual-dispersion"] == json!(Verdict::Violated) => Longest::Unbounded,
        time if shards.clone().all(|shard| shard["longest"].is_u64()) => Longest::Exactly(time),
        time => Longest::AtLeast(time),
    };
    report["longest"] = to_json(longest);
    report["slowest"] = json!(slowest.filter(|_| longest != Longest::Unbounded));
    in_words(longest, unit(report["job"]["schedule"] == "sync"))
}

/// The instance of a run, inside the command that measures it again.
pub(super) fn instance(run: &Slowest) -> String {
    let system = &run.execution.system;
    format!("The slowest instance {}", recipe::introduce(system, &["--longest"], &scenario(run)))
}

pub(super) fn scenario(run: &Slowest) -> String {
    let system = &run.execution.system;
    let time = counted(run.time, unit(system.synchronous));
    recipe::scenario(system, format!("Has a run of {time}."), None)
}

/// Writes the slowest run as a trace.
pub(super) fn save(run: &Slowest, path: &Path) -> Result<()> {
    trace::save(path, &run.execution, run.ending)?;
    let time = counted(run.time, unit(run.execution.system.synchronous));
    let replay = shell::command(&["replay".to_owned(), path.display().to_string()]);
    output::note(format_args!("saved a run of {time}; see it again with `{replay}`"));
    Ok(())
}
