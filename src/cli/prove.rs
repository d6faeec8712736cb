//! `disperse prove`: every graph of any size, for so many robots and up to a degree.

use serde_json::{Value, json};

use super::adversary::AdversaryArgs;
use super::algorithm::AlgorithmArgs;
use super::failure::{Failure, FailureArgs};
use super::limits::{LimitArgs, with_progress};
use super::long_run::{self, LongRunArgs};
use super::output;
use super::reductions::ReductionArgs;
use crate::kernel::Protocol;
use crate::library::Catalog;
use crate::library::job::ProveJob;
use crate::plan::Reductions;
use crate::store::{report, shard};
use crate::verify::packed::{Journal, behaviour, collision_bound};
use crate::verify::prove::Scope;
use crate::verify::{Findings, peak_memory};
use crate::wording::{counted, grouped};
use crate::{Error, Result, Verdict};

const EXAMPLES: &str = "\
Examples:
  disperse prove --robots 5 --max-degree 4
  disperse prove --robots 5 --max-degree any
  disperse prove --robots 4 --max-degree 3 --algorithm probe-async
  disperse prove --robots 5 --max-degree 3 --flaw rank-as-size --scenario found.toml --trace found.jsonl
  disperse prove --robots 7 --max-degree 3 --shard 2/4 --checkpoint shard-2.ckpt --json > shard-2.json";

/// Check every graph of any size, up to a number of robots and a degree
#[derive(clap::Args)]
#[command(
    mut_arg("moves", |arg| arg.help("Either: one search covers both")),
    mut_arg("cycles", |arg| arg.hide(true)),
    mut_arg("crashes", |arg| arg.hide(true)),
    mut_arg("byzantine", |arg| arg.hide(true)),
    mut_arg("missing_edges", |arg| arg.hide(true)),
    after_help = EXAMPLES
)]
pub(super) struct ProveArgs {
    /// Cover every number of robots up to K, on any sources
    #[arg(long, value_name = "K")]
    robots: u32,

    /// Cover every graph with no degree above D, or with `any`, every graph. Some algorithms allow at most 11
    #[arg(long, value_name = "D", value_parser = degree)]
    max_degree: Degree,

    #[command(flatten)]
    algorithm: AlgorithmArgs,

    #[command(flatten)]
    adversary: AdversaryArgs,

    #[command(flatten)]
    reductions: ReductionArgs,

    /// Tell states apart that differ only in names, such as those of their nodes
    #[arg(long, help_heading = "Reductions")]
    no_symmetry: bool,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    long_run: LongRunArgs,

    #[command(flatten)]
    files: FailureArgs,

    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
}

/// `None` for no bound.
#[derive(Clone, Copy)]
pub(super) struct Degree(pub(super) Option<u32>);

pub(super) fn degree(text: &str) -> std::result::Result<Degree, &'static str> {
    match text {
        "any" | "unbounded" => Ok(Degree(None)),
        _ => text
            .parse()
            .ok()
            .filter(|&most| most > 0)
            .map(|most| Degree(Some(most)))
            .ok_or("expected a degree from 1 up, or `any`"),
    }
}

impl ProveArgs {
    pub(super) fn run(self, catalog: &Catalog) -> Result<Verdict> {
        if self.adversary.crashes > Some(0) {
            return Err(Error::new(
                "prove does not cover crashes: in its search of all graphs, a node loses its robot only to a \
                 party that stands there; use `sweep --crashes`",
            ));
        }
        let adversary = self.adversary.or(Default::default());
        if adversary.is_extended() {
            return Err(Error::new(format!(
                "prove does not cover a model{}: its search of all graphs is sound only for atomic turns of honest \
                 robots on a fixed graph; use `sweep`",
                &adversary.qualifier()[1..]
            )));
        }
        let protocol = self.algorithm.protocol(catalog)?;
        let scope = Scope { robots: self.robots, max_degree: self.max_degree.0, shard: self.long_run.part() };
        let job = ProveJob::new(&protocol, scope, self.reductions())?;
        self.files.admit(&[], &self.long_run.checkpoint)?;
        let journal = self.long_run.checkpoint.as_deref().map(|path| {
            let work = self.long_run.work(&protocol, self.job(&protocol));
            Journal::open(path, &protocol, &work, |earlier| work.resumes(earlier))
                .map(|journal| journal.warning(long_run::warn_of_loss))
        });
        let (journal, limits) = (journal.transpose()?, self.limits.start());
        let findings = with_progress("prove", &limits, || job.run(&limits, journal.as_ref()))?;
        let assumptions = job.assumptions(&findings);
        output::saved(journal.as_ref().map_or(Ok(()), Journal::close));
        let robots = |property| findings.counterexamples[&property].system.instance.robot_count() as u64;
        let failure = Failure::of(&findings, "failing instance", robots);
        if self.json {
            output::json(&self.report(&protocol, &findings, &assumptions, failure.as_ref()))?;
        } else {
            output::result(self.in_words(&protocol, &findings, &assumptions, failure.as_ref()))?;
        }
        self.files.save(&findings, failure.as_ref())?;
        Ok(findings.verdict())
    }

    fn reductions(&self) -> Reductions {
        let reductions = self.reductions.reductions();
        Reductions { symmetry: reductions.symmetry && !self.no_symmetry, ..reductions }
    }

    /// All that decides which states there are.
    fn job(&self, protocol: &Protocol) -> Value {
        json!({
            "command": "prove",
            "robots": self.robots,
            "max_degree": self.max_degree.0,
            "algorithm": protocol.name(),
            "flaws": protocol.flaws(),
            "reductions": self.reductions(),
            "scope": self.scope(protocol),
        })
    }

    fn scope(&self, protocol: &Protocol) -> String {
        let degree =
            self.max_degree.0.map_or("and any degree".to_owned(), |most| format!("with degree up to {most}"));
        let sources = if protocol.claims().single_source { " on one source" } else { "" };
        let schedules =
            if protocol.claims().synchronous { "the synchronous schedule" } else { "every fair schedule" };
        format!(
            "{} on every graph of any size {degree}, with every port labelling and every placement of up to \
             {}{sources}, under {schedules}",
            report::algorithm(protocol),
            counted(self.robots, "robot"),
        )
    }

    fn report(
        &self,
        protocol: &Protocol,
        findings: &Findings,
        assumptions: &[String],
        failure: Option<&Failure>,
    ) -> Value {
        let mut report = report::json(protocol, findings, assumptions);
        report["collision_bound"] = json!(collision_bound(findings.states));
        report["peak_bytes"] = json!(peak_memory());
        report["behaviour"] = json!(behaviour(protocol));
        report["failure"] = failure.map(Failure::json).into();
        shard::stamp(&mut report, protocol, self.job(protocol), self.long_run.shard, &["states"]);
        report
    }

    fn in_words(
        &self,
        protocol: &Protocol,
        findings: &Findings,
        assumptions: &[String],
        failure: Option<&Failure>,
    ) -> String {
        let part = self.long_run.qualifier();
        let mut parts =
            vec![format!("prove{part}: {}\n{}", self.scope(protocol), report::properties(findings))];
        parts.extend(report::tell(findings, failure.map(|failure| failure.property)));
        parts.extend(failure.map(Failure::instances));
        if findings.verdict() == Verdict::Holds {
            parts.push(report::assumptions(assumptions, Some(collision_bound(findings.states))));
            parts.push(report::coverage(protocol, findings.coverage));
        }
        let fails = if findings.verdict() == Verdict::Violated { "an instance fails; searched " } else { "" };
        let states = counted(grouped(findings.states), "state");
        parts.push(format!("{}{part}: {fails}{states}", findings.verdict()));
        parts.retain(|part| !part.is_empty());
        parts.join("\n\n")
    }
}
