//! How `check` and `sweep` show the slowest run.

use std::path::Path;

use serde_json::{Value, json};

use super::{output, recipe, shell};
use crate::Result;
use crate::run::trace;
use crate::store::longest::{to_json, unit};
use crate::store::scenario::Scenario;
use crate::verify::{Findings, Slowest};
use crate::wording::counted;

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

/// The instance of a run, inside the command that measures it again.
pub(super) fn instance(run: &Slowest) -> String {
    let system = &run.execution.system;
    format!("The slowest instance {}", recipe::introduce(system, &["--longest"], &scenario(run)))
}

pub(super) fn scenario(run: &Slowest) -> String {
    let system = &run.execution.system;
    let time = counted(run.time, unit(system.synchronous));
    Scenario::of(system, format!("Has a run of {time}."), None).to_toml()
}

/// Writes the slowest run as a trace.
pub(super) fn save(run: &Slowest, path: &Path) -> Result<()> {
    if !output::saved(trace::save(path, &run.execution, run.ending)) {
        return Ok(());
    }
    let time = counted(run.time, unit(run.execution.system.synchronous));
    let replay = shell::command(&["replay".to_owned(), path.display().to_string()]);
    output::note(format_args!("saved a run of {time}; see it again with `{replay}`"));
    Ok(())
}
