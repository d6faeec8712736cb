//! `disperse check`: every schedule of an instance, or of each scenario in a folder.

mod case;
mod library;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use serde_json::{Value, json};

use super::catalog::{AlgorithmArgs, Catalog};
use super::input::InputArgs;
use super::limits::{LimitArgs, with_progress};
use super::reductions::ReductionArgs;
use super::{counterexample, output};
use crate::host::memory;
use crate::store::scenario::{Scenario, Schedules};
use crate::store::{longest, report};
use crate::verify::{self, Findings, Limits, Shrunk};
use crate::wording::counted;
use crate::world::{Grain, Protocol, System};
use crate::{Error, Property, Result, Verdict};
use case::Case;
pub(super) use case::expand;
pub use library::{Report, check};

const EXAMPLES: &str = "\
Examples:
  disperse check ring:6 --place 0=3,2=3
  disperse check --expect models
  disperse check ring:6 --place 0=3,2=3 --longest --trace slowest.jsonl
  disperse check models/rank-as-size.toml --trace deadlock.jsonl
  disperse check grid:3x3 --place 0=3,1=3 --flaw no-tiebreak --shrink small.toml";

/// Check an instance under every schedule
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct CheckArgs {
    /// A scenario, a folder of scenarios, a graph file, `-`, or a family such as ring:8
    #[arg(value_name = "INPUT", required_unless_present = "shrink")]
    inputs: Vec<String>,

    /// Exit with 0 if each verdict is the one that its scenario expects
    #[arg(long)]
    expect: bool,

    /// What searches the states
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,

    /// How robots cross an edge [default: robot, or party with --longest or the packed engine]
    #[arg(long, value_enum)]
    grain: Option<Grain>,

    /// Which schedules to search [default: all, or sync for a synchronous algorithm]
    #[arg(long, value_enum)]
    schedule: Option<Schedules>,

    /// Also find the worst case: in rounds with --schedule sync, and else in epochs
    #[arg(long)]
    longest: bool,

    /// The violated property to tell, trace and shrink [default: the scenario's, or the first to fail]
    #[arg(long, value_name = "NAME", help_heading = "Output")]
    property: Option<Property>,

    /// Save the counterexample, or else the longest run, for `replay` and `explore`
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    trace: Option<PathBuf>,

    /// Reduce a failing instance, and write it as a scenario to FILE, or else in place of the report
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    shrink: Option<Option<String>>,

    /// Print the report as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    algorithm: AlgorithmArgs,

    #[command(flatten)]
    reductions: ReductionArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Engine {
    /// Stateright's checker, on an actor model
    #[default]
    Stateright,
    /// Compact states at party grain, with reductions: far faster
    Packed,
}

impl CheckArgs {
    pub(super) fn run(mut self, catalog: &Catalog) -> Result<Verdict> {
        // In `check --shrink FILE`, the only word is the input.
        if self.inputs.is_empty() {
            let input = self.shrink.as_mut().and_then(Option::take);
            self.inputs.push(input.ok_or_else(|| Error::new("there is no INPUT to check"))?);
        }
        let names = case::expand(&self.inputs)?;
        let alone = names.len() == 1;
        if !alone && (self.trace.is_some() || self.shrink.is_some()) {
            return Err(Error::new(format!("--trace and --shrink need one instance, not {}", names.len())));
        }
        // A mistake in the last file should not have to wait for the search of the first.
        let cases: Vec<_> =
            names.into_iter().map(|name| Case::load(name, &self, catalog)).collect::<Result<_>>()?;
        let limits = self.limits.start();
        if alone { self.check_one(&cases[0], &limits) } else { self.check_many(&cases, &limits) }
    }

    /// Whether the packed engine checks this system.
    fn packs(&self, system: &System) -> bool {
        self.engine == Engine::Packed && (system.grain == Grain::Party || self.grain == Some(Grain::Robot))
    }

    fn grain(&self, scenario: &Scenario, protocol: &Protocol) -> Grain {
        let default = if self.engine == Engine::Packed || self.longest { Grain::Party } else { Grain::Robot };
        let grain = self.grain.or(scenario.grain).unwrap_or(default);
        if grain == Grain::Party && protocol.claims().barrier_by_port {
            output::note("barrier-by-port shows only robot by robot, so stateright checks it at that grain");
            return Grain::Robot;
        }
        grain
    }

    fn search(&self, system: &System, limits: &Limits) -> Findings {
        if self.packs(system) {
            verify::packed::check(system, self.reductions.reductions(), limits)
        } else {
            verify::actor::check_with(system, self.reductions.reductions(), limits)
        }
    }

    /// The verdicts, and the worst case if it is asked for.
    fn examine(&self, case: &Case, limits: &Limits) -> Findings {
        with_progress(&case.name, limits, || {
            let mut findings = self.search(&case.system, limits);
            if self.longest {
                verify::longest::measure(&case.system, self.reductions.reductions(), limits, &mut findings);
            }
            findings
        })
    }

    /// The verdict that decides the exit code.
    fn judge(&self, case: &Case, findings: &Findings) -> Verdict {
        if self.expect { case.meets_expectation(findings) } else { findings.verdict() }
    }

    fn check_one(&self, case: &Case, limits: &Limits) -> Result<Verdict> {
        let shrunk = self.shrink.clone().flatten().map(PathBuf::from);
        output::admit(&case.files, &[("--trace", &self.trace), ("--shrink", &shrunk)])?;
        let findings = self.examine(case, limits);
        let (verdict, wanted) = (self.judge(case, &findings), self.property.or(case.expected));
        if !self.json && (self.shrink != Some(None) || findings.counterexamples.is_empty()) {
            output::result(self.full_report(case, &findings, wanted))?;
        }
        let mut object = case.json(&findings, self.expect);
        if let Some(path) = &self.trace {
            counterexample::save(&findings, wanted, path)?;
        }
        if let Some(target) = &self.shrink {
            let scenario = self.shrunk(case, &findings, wanted, limits);
            match (&scenario, target) {
                (None, _) => output::note("there is no counterexample, so nothing was shrunk"),
                (Some(scenario), Some(path)) => {
                    if output::save(path.as_ref(), scenario) {
                        output::note(format_args!("wrote the smaller scenario to {path}"));
                    }
                }
                (Some(scenario), None) if !self.json => output::result(scenario.trim_end())?,
                (Some(_), None) => {}
            }
            object["shrunk"] = json!(scenario);
        }
        if self.json {
            output::json(&object)?;
        }
        Ok(verdict)
    }

    fn full_report(&self, case: &Case, findings: &Findings, wanted: Option<Property>) -> String {
        let mut parts = vec![case.heading(), report::properties(findings)];
        match report::tell(findings, wanted) {
            Some(story) => parts.extend([story, format!("Repeat with: {}", case.command(&self.inputs))]),
            None => parts.push(report::coverage(&case.system.protocol, findings.coverage)),
        }
        if self.packs(&case.system) && findings.cutoff.is_none() {
            parts.push(format!(
                "Assuming that {}.",
                report::fingerprints(verify::packed::collision_bound(findings.states))
            ));
        }
        parts.push(format!("{}: {}", case.name, case.conclusion(findings, self.expect)));
        parts.retain(|part| !part.is_empty());
        parts.join("\n\n")
    }

    /// The text of a scenario for the smallest failing instance that can be found.
    fn shrunk(
        &self,
        case: &Case,
        findings: &Findings,
        wanted: Option<Property>,
        limits: &Limits,
    ) -> Option<String> {
        let (property, execution) = report::choose(findings, wanted)?;
        let shrink = || verify::shrink(execution.clone(), property, |system| self.search(system, limits));
        let Shrunk { execution, cutoff } = with_progress("shrinking", limits, shrink);
        let System { instance, synchronous, .. } = &execution.system;
        output::note(format_args!(
            "shrank {} to {}",
            case::size(&case.system.instance),
            case::size(instance)
        ));
        if let Some(cutoff) = cutoff {
            output::note(format_args!("it may shrink further: on a smaller instance, {cutoff}"));
        }
        let schedule = if *synchronous { " under the synchronous schedule" } else { "" };
        let description = format!("Violates {property}{schedule}. Shrunk from {}.", case.name);
        Some(Scenario::of(&execution.system, description, Some(property)).to_toml())
    }

    fn check_many(&self, cases: &[Case], limits: &Limits) -> Result<Verdict> {
        let width = cases.iter().map(|case| case.name.chars().count()).max().unwrap_or(0);
        let mut all = Vec::new();
        for case in cases {
            let findings = self.examine(case, limits);
            if !self.json {
                output::result(format_args!(
                    "{:width$}  {}",
                    case.name,
                    case.conclusion(&findings, self.expect)
                ))?;
            }
            all.push((case, findings));
            memory::release();
        }
        let verdicts: Vec<_> = all.iter().map(|(case, findings)| self.judge(case, findings)).collect();
        if self.json {
            output::json(&self.joint_json(&all))?;
        } else {
            output::result(self.joint_report(&all, &verdicts))?;
        }
        Ok(verdicts.into_iter().max().unwrap_or(Verdict::Inconclusive))
    }

    fn joint_report(&self, all: &[(&Case, Findings)], verdicts: &[Verdict]) -> String {
        let mut parts = vec![String::new()];
        let protocol = &all[0].0.system.protocol;
        if all.iter().all(|(case, _)| case.system.protocol.branches() == protocol.branches()) {
            let coverage = all.iter().fold(0, |mask, (_, findings)| mask | findings.coverage);
            parts.extend(Some(report::coverage(protocol, coverage) + "\n").filter(|text| text.len() > 1));
        }
        for ((case, findings), _) in
            all.iter().zip(verdicts).filter(|(_, verdict)| **verdict == Verdict::Violated)
        {
            parts.push(case.heading());
            parts.extend(report::tell(findings, self.property.or(case.expected)));
            parts.push(format!("Repeat with: {}\n", case.command(&self.inputs)));
        }
        let words = if self.expect { ["as expected", "not as expected"] } else { ["holding", "violated"] };
        let kinds = [
            (Verdict::Holds, words[0]),
            (Verdict::Violated, words[1]),
            (Verdict::Inconclusive, "inconclusive"),
        ];
        let tally =
            kinds.map(|(kind, word)| (verdicts.iter().filter(|&&verdict| verdict == kind).count(), word));
        let tally: Vec<_> = tally
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, word)| format!("{count} {word}"))
            .collect();
        parts.push(format!("{}: {}", counted(all.len(), "instance"), tally.join(", ")));
        parts.join("\n")
    }

    /// The worst verdicts and the sum of the states, with each instance's own object under `results`.
    fn joint_json(&self, all: &[(&Case, Findings)]) -> Value {
        let mut properties = serde_json::Map::new();
        for property in Property::ALL {
            let checked = all.iter().filter(|(_, findings)| findings.checked.contains(*property));
            let worst = checked.map(|(_, findings)| findings.verdict_on(*property)).max();
            properties.extend(worst.map(|verdict| (property.to_string(), json!(verdict))));
        }
        let results: Vec<_> = all.iter().map(|(case, findings)| case.json(findings, self.expect)).collect();
        let mut object = json!({
            "version": report::VERSION,
            "verdict": all.iter().map(|(_, findings)| findings.verdict()).max(),
            "states": all.iter().map(|(_, findings)| findings.states).sum::<u64>(),
            "properties": properties,
        });
        if self.expect {
            object["as_expected"] = json!(results.iter().all(|result| result["as_expected"] == true));
        }
        if self.longest {
            object["longest"] = longest::of_all(all.iter().map(|(_, findings)| findings));
        }
        object["results"] = json!(results);
        object
    }
}
