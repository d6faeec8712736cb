//! How every search shows a counterexample.

use std::fmt::Write;
use std::path::Path;

use super::{longest, output, shell};
use crate::run::{Ending, Execution, trace};
use crate::verify::Findings;
use crate::view::story;
use crate::wording::counted;
use crate::{Property, Result};

/// The counterexample to `wanted` if there is one, and otherwise the shortest.
pub(super) fn choose(findings: &Findings, wanted: Option<Property>) -> Option<(Property, &Execution)> {
    let all = findings.counterexamples.iter().map(|(&property, execution)| (property, execution));
    all.min_by_key(|&(property, execution)| (Some(property) != wanted, execution.steps.len()))
}

/// The chosen counterexample in words, and the length of each of the others.
pub(super) fn tell(findings: &Findings, wanted: Option<Property>) -> Option<String> {
    let (property, execution) = choose(findings, wanted)?;
    let mut text = format!("Counterexample to {property}:\n{}", story::tell(execution, Some(property)));
    let others = findings.counterexamples.iter().filter(|&(&other, _)| other != property);
    let others: Vec<_> =
        others.map(|(other, run)| format!("{other} in {}", counted(run.steps.len(), "step"))).collect();
    if !others.is_empty() {
        let _ = write!(text, "\nAlso violated: {}.", others.join(", "));
    }
    Some(text)
}

/// Writes the chosen counterexample as a trace, or else the slowest run. Without either, `path` is left
/// as it is.
pub(super) fn save(findings: &Findings, wanted: Option<Property>, path: &Path) -> Result<()> {
    let name = path.display().to_string();
    let Some((property, execution)) = choose(findings, wanted) else {
        if let Some(run) = findings.slowest() {
            return longest::save(run, path);
        }
        output::note(format_args!("there is no counterexample, so nothing was written to {name}"));
        return Ok(());
    };
    trace::save(path, execution, Ending::Violated(property))?;
    let replay = shell::command(&["replay".to_owned(), name]);
    output::note(format_args!("saved the counterexample to {property}; see it again with `{replay}`"));
    Ok(())
}
