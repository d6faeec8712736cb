//! The loop of a run: ask the scheduler, take the step, tell whoever listens, and see whether to stop.
//!
//! A run always ends. Either no step is left, or an invariant breaks, or progress stops. Progress is a
//! new high in the number of settled robots, so it can be made k times at most.
//!
//! A broken invariant may be only the first sign of a deadlock or a livelock. The run then goes on to
//! show it. Otherwise it stops there, so that the last state of a failed run is always a witness.
//!
//! Robots with a goal of their own need not stop. Such a run ends well in a loop on which the goal always holds.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::Ordering::Relaxed;

use super::crashes::Crashes;
use super::diagnosis::{self, Diagnosis};
use super::goal::GoalWatch;
use super::livelock::{self, Lasso};
use super::machine::{Alarm, Machine};
use super::schedule::{Epochs, Rounds, Scheduler, Task};
use super::trace::TraceWriter;
use super::{Ending, Halt, Run, Schedule, Settings};
use crate::host::memory;
use crate::kernel::Execution;
use crate::kernel::{Adversary, Algorithm, Event, Panic, Property, Scale, Step, System, World, caught};
use crate::kernel::{Snapshot, Violation};
use crate::wording::{counted, grouped};
use crate::{Error, Result};

/// The clock, the interrupt and the bound on time are looked at once in so many tasks.
const LOOK_UP_EVERY: u64 = 1024;
/// A trace gets a warning at this size, and again whenever it has grown tenfold.
const LARGE_TRACE: u64 = 50 << 20;

enum Stop {
    /// No step is left.
    Still,
    Alarm(Alarm),
    /// The algorithm panicked in the latest turn.
    Panic(Panic),
    Violation(Diagnosis),
    /// The steps from this one on are a loop.
    Loop(u64),
    Halt(Halt),
    Error(Error),
}

/// The latest progress, and how long to wait for more.
struct Vigil {
    most_settled: u64,
    /// The time of the latest progress, and the turns since.
    time: u64,
    turns: u64,
    /// After so many turns without progress, look for a loop.
    patience: u64,
    /// After so many rounds or epochs without progress, give up.
    endurance: u64,
}

impl Vigil {
    /// Both bounds are far above what the built-in algorithms need.
    fn new(scale: Scale) -> Self {
        let size = scale.robots + scale.time_yardstick();
        let patience = size * (8 + 2 * u64::from(size.ilog2()));
        let endurance = size.saturating_mul(64 * (scale.robots + scale.max_degree)).max(1 << 20);
        Self { most_settled: 0, time: 0, turns: 0, patience, endurance }
    }
}

struct Driver<'a, A: Algorithm> {
    machine: Machine<'a, A>,
    settings: &'a Settings,
    vigil: Vigil,
    crashes: Crashes,
    /// Only an algorithm with a goal of its own has this.
    goal: Option<GoalWatch>,
    /// Whether the run is going round a loop.
    is_looping: bool,
    trace: Option<TraceWriter>,
    /// The size of the trace at which the next warning is due.
    large_trace: u64,
    recorded: Option<Vec<Step>>,
    times: Vec<u64>,
    /// The same state in the kernel, if every step is checked.
    shadow: Option<World>,
    /// The invariants that broke on the way, in a run that goes on to a worse end.
    passed: Diagnosis,
}

/// `algorithm` has been told all that it asks about the instance.
pub(super) fn run(algorithm: &impl Algorithm, system: &System, settings: &Settings) -> Result<Run> {
    match settings.schedule {
        Schedule::Sync => run_under(algorithm, system, settings, Rounds::default()),
        _ if system.synchronous => Err(Error::new("a synchronous system has only the schedule sync")),
        other => {
            run_under(algorithm, system, settings, Epochs::new(settings.seed, other == Schedule::Starve))
        }
    }
}

fn run_under<A: Algorithm>(
    algorithm: &A,
    system: &System,
    settings: &Settings,
    mut scheduler: impl Scheduler,
) -> Result<Run> {
    admit::<A>(system)?;
    let open = |path| TraceWriter::create(path, system, Some(settings.schedule));
    let mut driver = Driver {
        trace: settings.trace.as_deref().map(open).transpose()?,
        large_trace: LARGE_TRACE,
        recorded: settings.record.map(|_| Vec::new()),
        times: Vec::new(),
        shadow: settings.checks_every_step.then(|| system.initial()),
        machine: Machine::start(algorithm, system, settings.is_screened, &mut scheduler),
        vigil: Vigil::new(Scale::of(&system.instance)),
        crashes: plan_crashes(algorithm, system, settings)?,
        goal: system.protocol.has_own_goal().then(GoalWatch::default),
        is_looping: false,
        passed: Vec::new(),
        settings,
    };
    if settings.is_screened && !driver.machine.has_screen() {
        return Err(Error::new("only a run on flat arrays can be screened"));
    }
    driver.machine.narrates = driver.has_listeners();
    let trees = driver.machine.trees();
    let Break(stop) =
        caught(|| driver.drive(&mut scheduler)).unwrap_or_else(|panic| Break(Stop::Panic(panic)));
    driver.conclude(stop, trees)
}

/// Refuses a run whose nodes and parties cannot fit. The estimate errs on the low side.
fn admit<A: Algorithm>(system: &System) -> Result<()> {
    let (nodes, sources) = (system.graph().node_count(), system.instance.sources().len());
    let bytes = nodes * (size_of::<A::Settled>() + 8).max(64) + sources * (size_of::<A::Leader>() + 64);
    memory::admit_more(bytes as u64, || {
        let [nodes, sources] = [nodes, sources].map(|count| grouped(count as u64));
        format!("a run from {} on {}", counted(sources, "source"), counted(nodes, "node"))
    })
}

/// A rehearsal without crashes shows how long there is to crash in.
fn plan_crashes(algorithm: &impl Algorithm, system: &System, settings: &Settings) -> Result<Crashes> {
    if system.adversary.crashes == 0 {
        return Ok(Crashes::default());
    }
    let safe = system.clone().against(Adversary { crashes: 0, ..system.adversary })?;
    let steps = run(algorithm, &safe, &settings.unwatched())?.metrics.steps;
    Ok(Crashes::draw(system, settings.seed, steps))
}

impl<A: Algorithm> Driver<'_, A> {
    fn drive(&mut self, scheduler: &mut impl Scheduler) -> ControlFlow<Stop, std::convert::Infallible> {
        self.machine.test_screen();
        self.examine()?;
        if self.machine.system.adversary.is_extended() {
            self.machine.pick_liars(self.settings.seed, scheduler);
            self.tell(0)?;
            self.examine()?;
        }
        self.watch_goal(scheduler);
        self.crash(scheduler)?;
        loop {
            for _ in 0..LOOK_UP_EVERY {
                let before = self.machine.meter.metrics.steps;
                let task = self.advance(scheduler)?;
                let steps = self.machine.meter.metrics.steps;
                if self.crashes.is_due(steps) && steps > before && !matches!(task, Task::Arrive(_)) {
                    self.crash(scheduler)?;
                }
                let vigil = &mut self.vigil;
                vigil.turns += u64::from(matches!(task, Task::Act(_)));
                if self.machine.settled > vigil.most_settled {
                    (vigil.most_settled, vigil.time, vigil.turns) =
                        (self.machine.settled, scheduler.time(), 0);
                } else if vigil.turns > vigil.patience {
                    self.look_for_loop(scheduler.in_rounds())?;
                }
            }
            self.settings.progress.store(self.machine.meter.metrics.steps, Relaxed);
            let worn_out = self.settings.max_steps.is_none()
                && scheduler.time() - self.vigil.time > self.vigil.endurance;
            if let Some(halt) = self.settings.called_off().or(worn_out.then_some(Halt::NoProgress)) {
                return Break(Stop::Halt(halt));
            }
        }
    }

    #[inline(always)]
    fn advance(&mut self, scheduler: &mut impl Scheduler) -> ControlFlow<Stop, Task> {
        let Some(task) = scheduler.next() else {
            self.watch_goal(scheduler);
            return Break(Stop::Still);
        };
        if self.settings.max_steps.is_some_and(|most| self.machine.meter.metrics.steps >= most) {
            return Break(Stop::Halt(Halt::StepLimit));
        }
        self.machine.perform(task, scheduler);
        if self.machine.has_screen() {
            self.machine.test_screen();
        }
        if self.machine.event.is_some() || self.machine.alarm.is_some() {
            self.tell(scheduler.time())?;
            self.examine()?;
            // A step that is checked or traced can take time linear in the instance.
            if let Some(halt) = self.settings.called_off().filter(|_| !self.machine.is_dispersed()) {
                return Break(Stop::Halt(halt));
            }
        }
        if let Some(goal) = &self.goal {
            // A look takes linear time, so most runs have one for each round or epoch.
            let is_due = match self.machine.system.synchronous {
                true => scheduler.ends_round(),
                false => goal.looked < scheduler.time(),
            };
            if is_due || self.shadow.is_some() || self.is_looping {
                self.watch_goal(scheduler);
            }
        }
        Continue(task)
    }

    #[cold]
    fn watch_goal(&mut self, scheduler: &impl Scheduler) {
        if let Some(goal) = &mut self.goal
            && !self.machine.is_mid_round(scheduler)
        {
            goal.look(&self.machine.snapshot(), scheduler.time(), self.machine.meter.metrics.steps);
        }
    }

    /// Carries out the crashes that are due. Progress is counted afresh after each.
    #[cold]
    fn crash(&mut self, scheduler: &mut impl Scheduler) -> ControlFlow<Stop> {
        while !self.machine.is_dispersed()
            && let Some(robot) = self.crashes.next(self.machine.meter.metrics.steps)
        {
            self.machine.crash(robot, scheduler);
            let vigil = &mut self.vigil;
            (vigil.most_settled, vigil.time, vigil.turns) = (self.machine.settled, scheduler.time(), 0);
            self.tell(scheduler.time())?;
            self.examine()?;
        }
        Continue(())
    }

    fn has_listeners(&self) -> bool {
        self.trace.is_some() || self.recorded.is_some() || self.shadow.is_some()
    }

    fn tell(&mut self, time: u64) -> ControlFlow<Stop> {
        let mut events =
            std::mem::take(&mut self.machine.prelude).into_iter().chain(self.machine.event.take());
        events.try_for_each(|event| self.tell_of(time, event))
    }

    fn tell_of(&mut self, time: u64, event: Event) -> ControlFlow<Stop> {
        let step = event.step();
        if let Some(Err(error)) = self.trace.as_mut().map(|trace| trace.step(time, &event)) {
            return Break(Stop::Error(error));
        }
        if self.trace.as_ref().is_some_and(|trace| trace.bytes >= self.large_trace) {
            self.warn_of_trace();
        }
        if self.recorded.take_if(|steps| Some(steps.len()) == self.settings.record).is_some() {
            self.machine.narrates = self.has_listeners();
        }
        if let Some(steps) = &mut self.recorded {
            steps.push(step);
            self.times.push(time);
        }
        let system = self.machine.system;
        match self.shadow.as_mut().map(|world| system.apply(world, step)) {
            Some(None) => Break(Stop::Error(impure(system))),
            _ => Continue(()),
        }
    }

    #[cold]
    fn warn_of_trace(&mut self) {
        let (size, robots) = (self.large_trace >> 20, self.machine.system.instance.robot_count() as u64);
        self.large_trace *= 10;
        if let Some(warn) = self.settings.warn {
            warn(format!(
                "the trace has passed {size} MiB, with {} of {} robots settled, and each move lists its robots; \
                 Ctrl-C or --max-steps ends it, and --positions saves only the result",
                grouped(self.machine.settled),
                grouped(robots),
            ));
        }
    }

    /// Looks for broken invariants, as far as this run does.
    fn examine(&mut self) -> ControlFlow<Stop> {
        if let Some(alarm) = self.machine.alarm {
            return Break(Stop::Alarm(alarm));
        }
        let steps = self.machine.meter.metrics.steps;
        if self
            .shadow
            .take_if(|_| self.settings.most_checked_steps.is_some_and(|most| steps > most))
            .is_some()
        {
            self.machine.narrates = self.has_listeners();
        }
        let Some(world) = &self.shadow else { return Continue(()) };
        let system = self.machine.system;
        #[cfg(test)]
        self.machine.assert_screen_shows(&Snapshot::untimed(system, world));
        let found = diagnosis::breaches(system, &Snapshot::of(system, world));
        if !found.is_empty() && self.passed.is_empty() && !self.fails_unchecked() {
            return Break(Stop::Violation(found));
        }
        let dated =
            found.into_iter().map(|(property, cause)| (property, format!("after step {steps}, {cause}")));
        diagnosis::add_new(&mut self.passed, dated);
        Continue(())
    }

    /// Whether this same run also fails when nobody looks at each step.
    fn fails_unchecked(&self) -> bool {
        let run = run(self.machine.algorithm, self.machine.system, &self.settings.unwatched());
        run.is_ok_and(|run| run.ending.property().is_some())
    }

    /// If a copy of the run finds a loop, the run itself follows it there and once round.
    #[cold]
    fn look_for_loop(&mut self, mut rounds: Rounds) -> ControlFlow<Stop> {
        let (effort, settings) = (self.vigil.patience / 2, self.settings);
        self.vigil.patience *= 2;
        let find = || {
            livelock::find(self.machine.fork(), rounds.clone(), effort, || settings.called_off().is_some())
        };
        // A panic in the copy is not one of this run's.
        let Ok(Some(Lasso { stem, cycle })) = caught(find) else { return Continue(()) };
        (0..stem).try_for_each(|_| self.advance(&mut rounds).map_continue(drop))?;
        let start = self.machine.meter.metrics.steps;
        self.is_looping = true;
        (0..cycle).try_for_each(|_| self.advance(&mut rounds).map_continue(drop))?;
        Break(Stop::Loop(start))
    }

    fn diagnose(&self, stop: Stop) -> Result<Diagnosis> {
        let (machine, system) = (&self.machine, self.machine.system);
        match stop {
            Stop::Error(error) => Err(error),
            Stop::Violation(diagnosis) => Ok(diagnosis),
            Stop::Halt(_) => Ok(Vec::new()),
            Stop::Still if self.goal.as_ref().map_or(machine.is_dispersed(), |goal| goal.since.is_some()) => {
                Ok(Vec::new())
            }
            // The faulty step has spoilt the memories, so nothing else about this state can be trusted.
            Stop::Alarm(Alarm::Fault(_, fault)) if machine.takes_turns_in_place() => {
                self.blame_latest_turn(machine.remarks.failure.clone().unwrap_or_else(|| fault.to_string()))
            }
            Stop::Panic(panic) => self.blame_latest_turn(panic.to_string()),
            Stop::Alarm(Alarm::Fault(leader, fault)) => {
                let snapshot = machine.snapshot();
                let party = snapshot.parties.iter().position(|party| party.leader == leader);
                let violation = party.map_or(Violation::Miscount, |party| Violation::Fault(party, fault));
                Ok(vec![diagnosis::explain(system, &snapshot, &violation)])
            }
            Stop::Alarm(Alarm::Overslept) => Err(impure(system)),
            Stop::Alarm(Alarm::Suspicion) => Err(Error::new("the run must be checked in full")),
            Stop::Still | Stop::Alarm(_) => {
                let found = diagnosis::breaches(system, &machine.snapshot());
                if found.is_empty() { Err(impure(system)) } else { Ok(found) }
            }
            Stop::Loop(start) => {
                let snapshot = machine.snapshot();
                let lapse = match &self.goal {
                    Some(goal) => goal.lapse.clone().filter(|lapse| lapse.0 > start).map(|lapse| lapse.1),
                    None => Some(snapshot.shortfall()),
                };
                let steps = machine.meter.metrics.steps - start;
                let livelock = lapse.map(|lapse| diagnosis::livelock(system, &snapshot, steps, &lapse));
                Ok(livelock.into_iter().chain(diagnosis::breaches(system, &snapshot)).collect())
            }
        }
    }

    /// `words` complete "the party ...".
    fn blame_latest_turn(&self, words: String) -> Result<Diagnosis> {
        let (node, leader) =
            self.machine.latest_party().ok_or_else(|| Error::new(format!("the run {words}")))?;
        let node = self.machine.system.graph().name(node);
        Ok(vec![(Property::NoRobotLost, format!("on node {node}, the party of robot {leader} {words}"))])
    }

    fn conclude(self, stop: Stop, trees_at_start: u64) -> Result<Run> {
        let halt = if let Stop::Halt(halt) = stop { Some(halt) } else { None };
        let loop_start = if let Stop::Loop(start) = stop { Some(start as usize) } else { None };
        let mut diagnosis = self.diagnose(stop)?;
        let last = match (diagnosis.first(), halt) {
            (Some(&(property, _)), _) => Ending::Violated(property),
            (None, Some(_)) => Ending::Unfinished,
            (None, None) => Ending::Dispersed,
        };
        diagnosis::add_new(&mut diagnosis, self.passed);
        // A limit does not undo a violation, though the trace that it cuts short ends in no witness.
        let ending = diagnosis.first().map_or(last, |&(property, _)| Ending::Violated(property));
        let traced = self.trace.map_or(Ok(()), |trace| trace.finish(last, loop_start));
        let machine = self.machine;
        let execution =
            self.recorded.map(|steps| Execution { system: machine.system.clone(), steps, loop_start });
        let positions = if self.settings.positions { machine.positions() } else { Vec::new() };
        let merges = trees_at_start.saturating_sub(machine.trees());
        let mut metrics = machine.meter.finish();
        metrics.crashed = machine.crashed.len().into();
        (metrics.dispersed, metrics.merges) = (ending == Ending::Dispersed, merges);
        metrics.goal_time = self.goal.and_then(|goal| goal.since).filter(|_| metrics.dispersed);
        metrics.violations = diagnosis;
        if self.shadow.is_some() {
            metrics.checked.clone_from(&machine.system.protocol.invariants().safety);
        }
        let checked_until = self
            .settings
            .most_checked_steps
            .filter(|_| self.settings.checks_every_step && self.shadow.is_none());
        let untested_writes = machine.trials.untested_writes;
        Ok(Run {
            ending,
            metrics,
            untested_writes,
            checked_until,
            halt,
            execution,
            times: self.times,
            positions,
            traced,
        })
    }
}

/// The runner and the kernel can disagree only about an algorithm that breaks its contract.
fn impure(system: &System) -> Error {
    Error::new(format!(
        "{} cannot be run: its `step` depends on more than its arguments, or its `watched` misses a change \
         that ends a wait",
        system.protocol.name()
    ))
}
