//! What a sweep set out to cover and what it found, in words and as JSON.

use serde_json::{Value, json};

use super::SweepArgs;
use crate::Verdict;
use crate::cli::failure::Failure;
use crate::cli::slowest;
use crate::store::{longest, report, shard};
use crate::verify::sweep::{Outcome, Plan};
use crate::verify::{Cutoff, Trust, packed};
use crate::wording::{counted, grouped};
use crate::world::{Adversary, Grain};

/// The counters that add up over shards.
const SUMMED: &[&str] = &["graphs", "instances", "searches", "states"];

pub(super) struct Summary<'a> {
    plan: &'a Plan,
    args: &'a SweepArgs,
}

impl<'a> Summary<'a> {
    pub(super) fn new(plan: &'a Plan, args: &'a SweepArgs) -> Self {
        Self { plan, args }
    }

    /// All that decides which searches there are, and in which order.
    pub(super) fn job(&self) -> Value {
        let Self { plan, args } = self;
        let mut job = json!({
            "command": "sweep",
            "scope": self.scope(),
            "nodes": args.graphs.nodes,
            "robots": args.robots,
            "algorithm": plan.protocol().name(),
            "flaws": plan.protocol().flaws(),
            "schedule": if plan.scheduler.synchronous { "sync" } else { "async" },
            "grain": plan.scheduler.grain,
            "symmetries": plan.symmetries,
            "reductions": args.reductions.reductions(),
            "graph_digest": format!("{:032x}", plan.digest()),
            "total": { "graphs": plan.graphs(), "instances": shard::count_to_json(plan.instances()) },
        });
        // Checkpoints from before these options have neither key.
        if plan.scheduler.adversary != Adversary::default() {
            self.name_adversary(&mut job);
        }
        if args.longest {
            job["longest"] = json!(true);
        }
        job
    }

    fn name_adversary(&self, object: &mut Value) {
        let Adversary { moves, crashes } = self.plan.scheduler.adversary;
        (object["moves"], object["crashes"]) = (json!(moves), json!(crashes));
    }

    fn scope(&self) -> String {
        let Self { plan, args } = self;
        let graphs = match args.graphs.nodes {
            Some(nodes) => format!("every connected graph of {}", counted(nodes, "node")),
            None => counted(plan.graphs(), "given graph"),
        };
        let robots = args.robots.map(usize::from).or(args.graphs.nodes);
        let robots = robots.map_or("as many robots as nodes".to_owned(), |robots| counted(robots, "robot"));
        let source = if plan.protocol().claims().single_source { " on one source" } else { "" };
        let schedules =
            if plan.scheduler.synchronous { "the synchronous schedule" } else { "every fair schedule" };
        let grain = if plan.scheduler.grain == Grain::Party { "party" } else { "robot" };
        format!(
            "{} on {graphs}, with every port labelling and every placement of {robots}{source}, \
             under {schedules} at {grain} grain{}",
            report::algorithm(plan.protocol()),
            plan.scheduler.adversary.qualifier()
        )
    }

    pub(super) fn json(&self, outcome: &Outcome, failure: Option<&Failure>) -> Value {
        let mut report = report::json(self.plan.protocol(), &outcome.findings);
        report["assumptions"] = json!(self.assumptions());
        self.name_adversary(&mut report);
        report["graphs"] = json!(outcome.tally.graphs);
        report["instances"] = shard::count_to_json(outcome.tally.instances);
        report["searches"] = json!(outcome.tally.searches);
        report["behaviour"] = json!(packed::behaviour(self.plan.protocol()));
        report["failure"] = failure.map(Failure::json).into();
        if self.args.longest {
            slowest::add_to(&mut report, &outcome.findings, outcome.slowest_in);
        }
        if let Some(bound) = self.collision_bound(outcome) {
            report["collision_bound"] = json!(bound);
        }
        shard::stamp(&mut report, self.plan.protocol(), self.job(), self.args.long_run.shard, SUMMED);
        report
    }

    fn assumptions(&self) -> Vec<&'static str> {
        let Self { plan, args } = self;
        let reductions = (plan.scheduler.grain == Grain::Party).then(|| args.reductions.reductions());
        let crashes = plan.scheduler.adversary.crashes > 0;
        Trust { labels: plan.symmetries.ids, ports: plan.symmetries.lazy_ports, reductions, crashes }
            .assumptions(plan.protocol())
    }

    /// For the packed engine. It is generous, since each search has fingerprints of its own.
    fn collision_bound(&self, outcome: &Outcome) -> Option<f64> {
        (self.plan.scheduler.grain == Grain::Party).then(|| packed::collision_bound(outcome.findings.states))
    }

    pub(super) fn in_words(&self, outcome: &Outcome, failure: Option<&Failure>) -> String {
        let Outcome { tally, findings, .. } = outcome;
        let part = self.args.long_run.qualifier();
        let mut lines = vec![format!("sweep{part}: {}", self.scope()), report::properties(findings)];
        match findings.cutoff {
            Some(Cutoff::FirstFailure) if !self.args.keep_going => {
                lines.push("  (--keep-going goes on to decide the other properties)".to_owned());
            }
            Some(_) => {}
            None => {
                lines.push(report::coverage(self.plan.protocol(), findings.coverage));
                lines.push(report::assumptions(self.assumptions(), self.collision_bound(outcome)));
            }
        }
        if let Some(failure) = failure {
            let story = report::tell(findings, Some(failure.property)).unwrap_or_default();
            lines.push(format!("\n{}\n\n{}\n", story.trim_end(), failure.instances()));
        } else if let Some(run) = findings.slowest() {
            lines.push(format!("\n{}\n", slowest::instance(run)));
        }
        if self.args.longest {
            let unit = longest::unit(self.plan.scheduler.synchronous);
            lines.push(format!("longest{part}: {}", longest::in_words(findings.longest(), unit)));
        }
        let out_of = |done: u128, all: u128, noun: &str| {
            let all_of_them = counted(grouped(all), noun);
            if done == all { all_of_them } else { format!("{} of {all_of_them}", grouped(done)) }
        };
        let mut covered = out_of(tally.instances, self.plan.instances(), "instance");
        if self.args.long_run.shard.is_none() {
            covered =
                format!("{}, {covered}", out_of(tally.graphs.into(), self.plan.graphs().into(), "graph"));
        }
        let searches = if tally.searches == 1 { "search" } else { "searches" };
        let states = counted(grouped(findings.states), "state");
        let lead = match findings.verdict() {
            Verdict::Holds => "",
            Verdict::Inconclusive => "covered ",
            Verdict::Violated => "an instance fails; finished ",
        };
        lines.push(format!(
            "{}{part}: {lead}{covered}, in {} {searches} with {states}",
            findings.verdict(),
            grouped(tally.searches)
        ));
        lines.retain(|line| !line.is_empty());
        lines.join("\n")
    }
}
