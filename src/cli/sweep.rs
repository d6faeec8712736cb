//! `disperse sweep`: every port labelling and placement on every graph of a size, or of a file.

mod graphs;
mod summary;

use std::num::NonZeroUsize;
use std::sync::atomic::Ordering::Relaxed;

use indicatif::ProgressBar;

use self::graphs::GraphArgs;
use self::summary::Summary;
use super::adversary::AdversaryArgs;
use super::algorithm::AlgorithmArgs;
use super::failure::{Failure, FailureArgs};
use super::limits::LimitArgs;
use super::long_run::{self, LongRunArgs};
use super::output;
use super::reductions::ReductionArgs;
use crate::library::Catalog;
use crate::store::checkpoint::Checkpoint;
use crate::store::scenario::Schedules;
use crate::verify::Limits;
use crate::verify::sweep::{Outcome, Plan, Scheduler, Sweep, Symmetries, Tally};
use crate::wording::grouped;
use crate::world::{Grain, Protocol, System};
use crate::{Error, Result, Verdict};

const EXAMPLES: &str = "\
Examples:
  disperse sweep --nodes 4
  disperse sweep --nodes 6 --robots 3 --algorithm id-priority
  disperse sweep --nodes 4 --longest --trace slowest.jsonl
  nauty-geng -c 4 | disperse sweep -
  disperse sweep --nodes 4 --flaw no-tiebreak --scenario smallest.toml --trace smallest.jsonl
  disperse sweep --nodes 5 --shard 2/8 --checkpoint shard-2.ckpt --json > shard-2.json";

/// Check every connected graph of a size, with every port labelling and placement
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct SweepArgs {
    #[command(flatten)]
    graphs: GraphArgs,

    /// Number of robots [default: as many as each graph has nodes]
    #[arg(long, value_name = "K", help_heading = "Input")]
    robots: Option<NonZeroUsize>,

    #[command(flatten)]
    algorithm: AlgorithmArgs,

    #[command(flatten)]
    adversary: AdversaryArgs,

    /// The schedules to cover [default: all, or sync for an algorithm that needs it]
    #[arg(long, value_enum, help_heading = "Search")]
    schedule: Option<Schedules>,

    /// How robots cross an edge; robot by robot needs the far slower actor model [default: party]
    #[arg(long, value_enum, help_heading = "Search")]
    grain: Option<Grain>,

    /// Go on after the first failing instance, to get a verdict on every property
    #[arg(long, help_heading = "Search")]
    keep_going: bool,

    /// Also find the worst case: in rounds with --schedule sync, and else in epochs
    #[arg(long, help_heading = "Search")]
    longest: bool,

    /// Check placements that an automorphism maps onto each other one by one
    #[arg(long, help_heading = "Reductions")]
    no_automorphisms: bool,

    /// Check every way to hand out the robots' IDs, not only each order of the labels
    #[arg(long, help_heading = "Reductions")]
    no_id_order: bool,

    /// Check port labellings one by one
    #[arg(long, help_heading = "Reductions")]
    no_lazy_ports: bool,

    #[command(flatten)]
    reductions: ReductionArgs,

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

impl SweepArgs {
    pub(super) fn run(self, catalog: &Catalog) -> Result<Verdict> {
        self.files.admit(self.graphs.input.as_slice(), &self.long_run.checkpoint)?;
        let plan = self.plan(catalog)?;
        let summary = Summary::new(&plan, &self);
        let outcome = self.search(&plan, &summary)?;
        let failure = Failure::of(&outcome.findings, "smallest failing instance", |property| {
            outcome.found_in[&property]
        });
        if self.json {
            output::json(&summary.json(&outcome, failure.as_ref()))?;
        } else {
            output::result(summary.in_words(&outcome, failure.as_ref()))?;
        }
        self.files.save(&outcome.findings, failure.as_ref())?;
        Ok(outcome.findings.verdict())
    }

    fn plan(&self, catalog: &Catalog) -> Result<Plan> {
        let any = self.algorithm.protocol(catalog)?;
        let scheduler = self.scheduler(&any)?;
        if any.claims().single_source {
            output::note(format!("{} needs one source, so only such placements are swept", any.name()));
        }
        if any.claims().sees_names {
            output::note(format!(
                "an invariant of {} is not `symmetric`, so each instance is searched",
                any.name()
            ));
        }
        let (sound, allowed) = (Symmetries::sound_for(any.claims(), scheduler), self.reductions.reductions());
        let symmetries = Symmetries {
            automorphisms: sound.automorphisms && allowed.symmetry && !self.no_automorphisms,
            ids: sound.ids && allowed.symmetry && !self.no_id_order,
            lazy_ports: sound.lazy_ports && allowed.lazy_ports && !self.no_lazy_ports,
        };
        let robots = self.robots.map(usize::from);
        Plan::new(self.graphs.load(robots)?, robots, &any, scheduler, symmetries)
    }

    fn scheduler(&self, protocol: &Protocol) -> Result<Scheduler> {
        let (name, claims) = (protocol.name(), protocol.claims());
        match self.schedule {
            Some(Schedules::All) if claims.synchronous => {
                return Err(Error::new(format!("{name} is a synchronous algorithm: use --schedule sync")));
            }
            None if claims.synchronous => {
                output::note(format!("{name} is a synchronous algorithm, so only that schedule is swept"));
            }
            _ => {}
        }
        if claims.barrier_by_port {
            let cause = "barrier-by-port shows only robot by robot";
            match self.grain {
                Some(Grain::Party) => return Err(Error::new(format!("{cause}: use --grain robot"))),
                Some(Grain::Robot) => {}
                None => output::note(format!("{cause}, so this sweep uses --grain robot")),
            }
        }
        let usual = Scheduler::usual(claims);
        let grain = self.grain.unwrap_or(usual.grain);
        let synchronous = usual.synchronous || self.schedule == Some(Schedules::Sync);
        Ok(Scheduler { grain, synchronous, adversary: self.adversary.or(usual.adversary) })
    }

    fn search(&self, plan: &Plan, summary: &Summary) -> Result<Outcome> {
        let shard = self.long_run.part();
        let open = |path| {
            Checkpoint::open(path, plan.protocol(), self.long_run.work(plan.protocol(), summary.job()))
        };
        let mut checkpoint = self.long_run.checkpoint.as_deref().map(open).transpose()?;
        let start = checkpoint.as_ref().map(Checkpoint::tally).unwrap_or_default();
        if start.searches > 0 {
            output::note(format!("resuming, with {} instances covered", grouped(start.instances)));
        }
        let limits = self.limits.start();
        // A checkpoint holds only whole searches, so one that --max-states cut short would never end.
        let max_states = limits.max_states.filter(|_| checkpoint.is_none());
        let engine = |system: &System, limits: &Limits| {
            let (reductions, limits) =
                (self.reductions.reductions(), Limits { max_states, ..limits.clone() });
            let mut findings = plan.check(system, reductions, &limits);
            if self.longest {
                plan.measure(system, reductions, &limits, &mut findings);
            }
            findings
        };
        let sweep = Sweep { plan, shard, keep_going: self.keep_going, limits: &limits, engine: &engine };
        let line = ProgressBar::new_spinner();
        let outcome = sweep.run(start, |tally: &Tally| {
            let (searches, states) = (grouped(tally.searches), grouped(limits.progress.load(Relaxed)));
            let graphs = if self.long_run.shard.is_some() {
                String::new()
            } else {
                format!("{} of {} graphs, ", tally.graphs, plan.graphs())
            };
            line.set_message(format!(
                "sweep: {graphs}{searches} searches, {states} states in {} s",
                line.elapsed().as_secs()
            ));
            line.tick();
            // The last save tells whether the disk is still full.
            let _ = checkpoint.as_mut().map(|checkpoint| checkpoint.save_if_due(tally));
            Ok(())
        });
        line.finish_and_clear();
        let outcome = outcome?;
        let saved = checkpoint.map_or(Ok(()), |mut checkpoint| checkpoint.save(&outcome.tally));
        long_run::note_loss(saved, outcome.findings.verdict());
        Ok(outcome)
    }
}
