//! The worst case in rounds or epochs, as reports give it.

use serde_json::{Value, json};

use crate::Verdict;
use crate::run::Schedule;
use crate::verify::{Findings, Longest};
use crate::wording::counted;

pub(crate) fn unit(synchronous: bool) -> &'static str {
    if synchronous { Schedule::Sync } else { Schedule::Random }.unit()
}

/// Such as "at least 12 epochs".
pub(crate) fn in_words(longest: Longest, unit: &str) -> String {
    match longest {
        Longest::Exactly(time) => counted(time, unit),
        Longest::AtLeast(time) => format!("at least {}", counted(time, unit)),
        Longest::Unbounded => "unbounded".to_owned(),
    }
}

/// A number only if it is exact, so that no script takes a lower bound for the worst case.
pub(crate) fn to_json(longest: Longest) -> Value {
    match longest {
        Longest::Exactly(time) => json!(time),
        Longest::AtLeast(time) => json!(format!("at least {time}")),
        Longest::Unbounded => json!("unbounded"),
    }
}

/// The value of `longest` for several instances together, which are all there are if `complete`.
pub(crate) fn of_all<'a>(all: impl Iterator<Item = &'a Findings>, complete: bool) -> Value {
    let least = if complete { Longest::Exactly(0) } else { Longest::AtLeast(0) };
    to_json(all.map(Findings::longest).fold(least, Longest::or_worse))
}

/// Puts the worst case of all `shards` into their joint `report`, and returns it in words.
pub(crate) fn join<'a>(report: &mut Value, shards: impl Iterator<Item = &'a Value> + Clone) -> String {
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
