//! Random instances under random schedules, with every invariant checked after every step.
//!
//! Each run has a seed of its own, which decides everything about it. So the first run that fails is the same on any
//! number of threads, and can be repeated alone.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::kernel::{Adversary, Execution, Grain, Moves, Property, Snapshot, System};
use crate::library::Choice;
use crate::plan::{Features, Shortcut};
use crate::rng::Rng;
use crate::run::{Ending, Halt, Schedule, Settings};
use crate::store::scenario::Schedules;
use crate::verify::{self, Cutoff, Findings, Limits, draw};
use crate::{Error, Instance, Result};

/// A smaller instance is given up as not failing after so many runs.
const RUNS_OF_A_CANDIDATE: u64 = 6;
/// One run in so many is not screened. The kernel takes its steps too, which tests that they can be repeated.
const RUNS_FOR_A_FULL_CHECK: u64 = 256;

/// What is not given is drawn for each run, but the adversary has no power beyond those of `adversary`.
#[derive(Clone, Copy, Default)]
pub(crate) struct SampleOptions {
    /// The most nodes.
    pub(crate) nodes: usize,
    pub(crate) runs: u64,
    pub(crate) seed: u64,
    pub(crate) robots: Option<usize>,
    pub(crate) schedule: Option<Schedules>,
    pub(crate) grain: Option<Grain>,
    pub(crate) moves: Option<Moves>,
    /// Its counts are the most that a run has. `moves` takes the place of its own.
    pub(crate) adversary: Adversary,
}

pub(crate) struct SampleJob {
    choice: Choice,
    options: SampleOptions,
}

/// What the runs came to.
pub(crate) struct Sampled {
    /// The runs up to and including the one that ended the job, or else all that were finished.
    pub(crate) runs: u64,
    /// The seed of the run that failed or did not end, with the system that it ran in.
    pub(crate) culprit: Option<(u64, System)>,
    /// The counterexample, shrunk, if there is one. Nothing ever holds here.
    pub(crate) findings: Findings,
}

impl SampleJob {
    pub(crate) fn new(choice: Choice, options: SampleOptions) -> Result<Self> {
        draw::admit_nodes(options.nodes)?;
        if options.robots == Some(0) {
            return Err(Error::new("there are no robots: place at least one"));
        }
        options.robots.map_or(Ok(()), |robots| Instance::check_count(options.nodes, robots as u64))?;
        let protocol = &choice.protocol;
        if protocol.claims().ring && options.nodes < 3 {
            return Err(Error::new(format!("{} needs a ring, which has at least 3 nodes", protocol.name())));
        }
        if let Some(robots) =
            options.robots.filter(|&robots| robots > options.nodes && !protocol.has_own_goal())
        {
            return Err(Error::new(format!("{robots} robots cannot disperse on {} nodes", options.nodes)));
        }
        let job = Self { choice, options };
        // A model that has no meaning is refused even if no run would happen to draw it.
        job.draw(options.seed)?.0.against(options.adversary)?;
        Ok(job)
    }

    /// It uses the threads of the present `rayon` pool.
    pub(crate) fn run(&self, limits: &Limits) -> Result<Sampled> {
        let (next, end, finished) = (AtomicU64::new(0), AtomicU64::new(self.options.runs), AtomicU64::new(0));
        // Runs are handed out in order, so all before one that ends the job are finished too.
        let work = |_| {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            numbers.take_while(|&number| number < end.load(Relaxed)).find_map(|number| {
                let sampled = self.one_run(number, limits).transpose();
                finished.fetch_add(u64::from(sampled.is_none()), Relaxed);
                limits.progress.fetch_add(1, Relaxed);
                sampled.inspect(|_| _ = end.fetch_min(number, Relaxed)).map(|sampled| (number, sampled))
            })
        };
        let ends: Vec<_> = (0..limits.threads).into_par_iter().filter_map(work).collect();
        let is_cut_short =
            |sampled: &Result<Sampled>| sampled.as_ref().is_ok_and(|sampled| sampled.culprit.is_none());
        let first = ends.into_iter().min_by_key(|(number, sampled)| (is_cut_short(sampled), *number));
        let findings = Findings { cutoff: Some(Cutoff::Sampled), ..Findings::new(&self.choice.protocol) };
        let mut sampled =
            first.map_or(Ok(Sampled { runs: 0, culprit: None, findings }), |(_, sampled)| sampled)?;
        if sampled.culprit.is_none() {
            sampled.runs = finished.into_inner();
        }
        for (&property, execution) in &mut sampled.findings.counterexamples {
            *execution = self.shrink(execution.clone(), property, limits);
        }
        Ok(sampled)
    }

    /// `None` if the robots reach their goal.
    fn one_run(&self, number: u64, limits: &Limits) -> Result<Option<Sampled>> {
        // The first run has the job's own seed, so that a job of one run repeats any other.
        let seed = self.options.seed ^ if number == 0 { 0 } else { Rng::new(number).next_u64() };
        let (system, schedule) = self.draw(seed)?;
        if !number.is_multiple_of(RUNS_FOR_A_FULL_CHECK)
            && self.passes_screen(&system, schedule, seed, limits)
        {
            return Ok(None);
        }
        let findings = self.try_run(&system, schedule, seed, limits)?;
        let is_culprit = !findings.cutoff.is_some_and(Cutoff::ran_out);
        let ends_job = !findings.counterexamples.is_empty() || findings.cutoff != Some(Cutoff::Sampled);
        Ok(ends_job.then(|| Sampled {
            runs: number + 1,
            culprit: is_culprit.then_some((seed, system)),
            findings,
        }))
    }

    fn draw(&self, seed: u64) -> Result<(System, Schedule)> {
        let (SampleOptions { nodes, robots, schedule, grain, moves, adversary, .. }, protocol) =
            (self.options, &self.choice.protocol);
        let (rng, claims) = (&mut Rng::new(seed), protocol.claims());
        let least = robots.unwrap_or(1).clamp(if claims.ring { 3 } else { 1 }, nodes);
        let nodes = draw::often_the_most(least, nodes, rng);
        let sources = if claims.single_source { 1 } else { nodes };
        let shape = if claims.ring { draw::on_ring } else { draw::instance };
        let instance =
            shape(nodes, robots, sources, rng).expect("there are robots, and nodes for them to start on");
        let schedule = match (schedule, claims.synchronous || adversary.missing_edges > 0) {
            (Some(Schedules::Sync), _) | (None, true) => Schedule::Sync,
            (Some(Schedules::All), _) => [Schedule::Random, Schedule::Starve][rng.below(2)],
            (None, false) => {
                [Schedule::Sync, Schedule::Random, Schedule::Random, Schedule::Starve][rng.below(4)]
            }
        };
        let grain = grain.unwrap_or(if claims.barrier_by_port || rng.below(4) == 0 {
            Grain::Robot
        } else {
            Grain::Party
        });
        let moves = moves.unwrap_or(if rng.below(4) == 0 { Moves::Instant } else { Moves::Delayed });
        let mut up_to = |most: u32| draw::often_the_most(0, most as usize, rng) as u32;
        let (crashes, byzantine) = (up_to(adversary.crashes), up_to(adversary.byzantine));
        let adversary = Adversary { moves, crashes, byzantine, ..adversary };
        Ok((
            System::new(instance, protocol.clone(), grain, schedule == Schedule::Sync)?.against(adversary)?,
            schedule,
        ))
    }

    /// Whether screening shows that the run keeps every invariant and disperses.
    fn passes_screen(&self, system: &System, schedule: Schedule, seed: u64, limits: &Limits) -> bool {
        let settings = Settings { is_screened: true, ..settings(system, schedule, seed, limits) };
        Shortcut::Screening.is_sound_for(Features::of(system))
            && limits.exceeded(0, 0).is_none()
            && self.choice.runner.run(system, &settings).is_ok_and(|run| run.ending == Ending::Dispersed)
    }

    /// One run, checked in full. Its counterexample ends in the first state that violates anything.
    fn try_run(&self, system: &System, schedule: Schedule, seed: u64, limits: &Limits) -> Result<Findings> {
        let settings = Settings {
            checks_every_step: true,
            record: Some(usize::MAX),
            ..settings(system, schedule, seed, limits)
        };
        let mut findings = Findings { cutoff: limits.exceeded(0, 0), ..Findings::new(&system.protocol) };
        if findings.cutoff.is_some() {
            return Ok(findings);
        }
        let run = self.choice.runner.run(system, &settings)?;
        findings.cutoff = Some(match run.halt.filter(|_| run.ending == Ending::Unfinished) {
            None => Cutoff::Sampled,
            Some(Halt::Timeout) => Cutoff::Timeout,
            Some(Halt::Interrupt) => Cutoff::Interrupt,
            Some(Halt::StepLimit | Halt::NoProgress) => Cutoff::EndlessRun,
        });
        if let Some((last, execution)) = run.ending.property().zip(run.execution) {
            let (property, execution) = up_to_first_violation(&execution).unwrap_or((last, execution));
            findings.submit(property, execution);
        }
        Ok(findings)
    }

    /// A failure in rounds is preferred, as its scenario has only one run to check.
    fn shrink(&self, execution: Execution, property: Property, limits: &Limits) -> Execution {
        let check = |system: &System| {
            let rounds = (self.options.schedule != Some(Schedules::All))
                .then(|| (System { synchronous: true, ..system.clone() }, Schedule::Sync));
            let seeded = [Schedule::Random, Schedule::Starve].map(|schedule| (system.clone(), schedule));
            let kinds: Vec<_> =
                rounds.into_iter().chain(seeded.into_iter().filter(|_| !system.synchronous)).collect();
            let is_fixed = system.synchronous && !system.adversary.has_choices();
            let mut runs = (0..if is_fixed { 1 } else { RUNS_OF_A_CANDIDATE }).zip(kinds.iter().cycle());
            let failed = runs.find_map(|(seed, (system, schedule))| {
                self.try_run(system, *schedule, seed, limits)
                    .ok()
                    .filter(|findings| findings.counterexamples.contains_key(&property))
            });
            failed.unwrap_or_else(|| Findings {
                cutoff: limits.exceeded(0, 0),
                ..Findings::new(&system.protocol)
            })
        };
        let simple = execution.system.clone().against(Adversary::default()).ok();
        let execution =
            simple.and_then(|simple| check(&simple).counterexamples.remove(&property)).unwrap_or(execution);
        verify::shrink(execution, property, check).execution
    }
}

fn settings(system: &System, schedule: Schedule, seed: u64, limits: &Limits) -> Settings {
    let size = (system.graph().node_count() + system.graph().edge_count()) * system.instance.robot_count();
    Settings {
        schedule,
        seed,
        max_steps: Some(100_000 + 1_000 * size as u64),
        deadline: limits.deadline,
        interrupt: limits.interrupt.clone(),
        ..Settings::default()
    }
}

fn up_to_first_violation(execution: &Execution) -> Option<(Property, Execution)> {
    let (system, mut world) = (&execution.system, execution.system.initial());
    for count in 0.. {
        if let Some(first) = Snapshot::of(system, &world).violations(system).first() {
            let steps = execution.steps[..count].to_vec();
            return Some((first.property(), Execution { system: system.clone(), steps, loop_start: None }));
        }
        system.apply(&mut world, *execution.steps.get(count)?)?;
    }
    None
}
