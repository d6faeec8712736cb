//! `disperse export-coq`: the abstract steps of exhaustive searches, for Coq to confirm.

use std::ops::ControlFlow;
use std::path::PathBuf;

use super::algorithm::AlgorithmArgs;
use super::input::{DefaultSize, InputArgs};
use super::limits::{LimitArgs, with_progress};
use super::{check, output};
use crate::algorithm::Observations;
use crate::atomic_file;
use crate::library::Catalog;
use crate::store::report;
use crate::verify::{prove, steps};
use crate::wording::{counted, grouped};
use crate::world::{Grain, Protocol, Sight, Snapshot, System};
use crate::{Error, Result, Verdict};

const EXAMPLES: &str = "\
Exit code 0 means that the file is complete. Whether the protocol allows its steps is for Coq to say. The
file covers only the searches that are named, with each party moving as one. It leaves out the turns
that change no abstract state, so Coq does not see a flaw that only makes robots spin.

Examples:
  disperse export-coq ring:6 --place 0=3,2=3 --output Steps.v
  disperse export-coq models --flaw none --output Steps.v
  disperse export-coq --prove 5,3 --output Steps.v
  make -C proofs/coq && coqc -R proofs/coq Disperse Steps.v";

/// Write the abstract steps of exhaustive searches as a file for Coq to check against proofs/coq
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ExportCoqArgs {
    /// A scenario, a folder of scenarios, a graph file, `-`, or a family such as ring:8
    #[arg(value_name = "INPUT", required_unless_present = "prove")]
    inputs: Vec<String>,

    /// Export the search of `prove --robots K --max-degree D`, over every graph of any size
    #[arg(long, value_name = "K,D", value_parser = scope)]
    prove: Option<(u32, u32)>,

    /// The file to write, with a name such as Steps.v [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    algorithm: AlgorithmArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

fn scope(text: &str) -> std::result::Result<(u32, u32), &'static str> {
    let number = |text: &str| text.trim().parse().ok().filter(|&number| number > 0);
    let scope = text.split_once(',').and_then(|(robots, degree)| number(robots).zip(number(degree)));
    scope.ok_or("expected a number of robots and a degree, such as 5,3")
}

impl ExportCoqArgs {
    pub(super) fn run(self, catalog: &Catalog) -> Result<Verdict> {
        let names = check::expand(&self.inputs)?;
        let systems: Vec<_> = names.iter().map(|name| self.load(name, catalog)).collect::<Result<_>>()?;
        self.admit_output()?;
        let limits = self.limits.start();
        let (mut seen, mut cutoff) = (Observations::default(), None);
        if let Some((robots, degree)) = self.prove {
            let protocol = self.algorithm.protocol(catalog)?;
            admit(&protocol)?;
            cutoff = with_progress("every graph", &limits, || {
                prove::for_each_step(&protocol, robots, degree, &limits, &mut |from, to| {
                    _ = add(&mut seen, &protocol, from, to)
                })
            })?;
            if seen.unfit.is_some() {
                return Ok(unfit(&seen, "on some graph", &protocol));
            }
        }
        for (name, system) in names.iter().zip(&systems) {
            cutoff = cutoff.or(with_progress(name, &limits, || {
                steps::for_each_step(system, &limits, |from, to| add(&mut seen, &system.protocol, from, to))
            }));
            if seen.unfit.is_some() {
                return Ok(unfit(&seen, name, &system.protocol));
            }
        }
        let mut summary = format!(
            "{} and {} from {} turns",
            counted(grouped(seen.step_count() as u64), "abstract step"),
            counted(grouped(seen.wait_count() as u64), "wait"),
            grouped(seen.turns)
        );
        summary += ", at party grain and without the turns that change no abstract state";
        summary.extend(cutoff.map(|cutoff| format!("; incomplete, because {cutoff}")));
        let text = seen.to_coq(&format!("Written by disperse export-coq: {summary}."));
        match &self.output {
            Some(path) => atomic_file::write(path, text)?,
            None => output::result(text.trim_end())?,
        }
        output::note(summary);
        Ok(if cutoff.is_some() { Verdict::Inconclusive } else { Verdict::Holds })
    }

    fn load(&self, name: &str, catalog: &Catalog) -> Result<System> {
        let loaded = self.input.load(name, DefaultSize::Small)?;
        loaded.notes.iter().for_each(output::note);
        let protocol = self.algorithm.choose(catalog, &loaded.scenario)?.protocol;
        admit(&protocol).map_err(|error| error.in_file(name))?;
        if protocol.claims().barrier_by_port {
            output::note(format_args!(
                "{name}: barrier-by-port shows only robot by robot, so Coq will not see it at party grain"
            ));
        }
        // A robot that arrives ahead of its party changes nothing in the abstract.
        System::new(loaded.scenario.instance, protocol, Grain::Party, false)
    }

    /// Finds a bad path before the search, and keeps the output off the inputs.
    fn admit_output(&self) -> Result<()> {
        let Some(path) = &self.output else { return Ok(()) };
        let is_file = atomic_file::destination(path).is_some();
        if is_file && path.extension().is_none_or(|extension| extension != "v") {
            return Err(Error::new("Coq reads only files whose names end in .v").in_file(path.display()));
        }
        output::admit(&self.inputs, &[("--output", &self.output)])
    }
}

fn add(seen: &mut Observations, protocol: &Protocol, from: &Snapshot, to: &Snapshot) -> ControlFlow<()> {
    let [before, after] = [from, to].map(|snapshot| Sight::new(snapshot, None));
    seen.add([&before.scene(), &after.scene()], &to.wait_for_graph(protocol).edges, to.is_still());
    if seen.unfit.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

fn admit(protocol: &Protocol) -> Result<()> {
    match protocol.name() {
        "subsume" => Ok(()),
        other => {
            Err(Error::new(format!("the proofs are about subsume, not {other}: use --algorithm subsume")))
        }
    }
}

fn unfit(seen: &Observations, name: &str, protocol: &Protocol) -> Verdict {
    output::note(format_args!(
        "{name}: {} reaches a state that the protocol has no words for: {}. Nothing was written.",
        report::algorithm(protocol),
        seen.unfit.unwrap_or_default()
    ));
    Verdict::Violated
}
