//! The runner, against the kernel's rules and its search.

use super::case::{Case, Model, cases, is_whole_suite};
use super::feature::{Covered, Feature};
use super::limits;
use super::oracle::Expected;
use crate::graph::Lines;
use crate::kernel::{Adversary, Execution, Grain, Snapshot, System};
use crate::plan::{Features, Reductions, Shortcut};
use crate::run::trace::Trace;
use crate::run::{Ending, Runner, Settings};
use crate::verify::{Findings, Longest, longest};
use crate::view::story;
use crate::{Graph, Instance, Property, Schedule};

pub(super) fn settings(system: &System, seed: u64) -> Settings {
    let seeded = [Schedule::Random, Schedule::Starve][seed as usize / 2 % 2];
    let schedule = if system.synchronous { Schedule::Sync } else { seeded };
    Settings { schedule, seed, max_steps: Some(400), positions: true, ..Settings::default() }
}

fn grain(case: &Case) -> Grain {
    [Grain::Party, Grain::Robot][case.number as usize / 2 % 2]
}

/// Takes the steps again in the kernel. The result says whether the robots end dispersed, and which invariants break
/// on the way.
fn replay(Execution { system, steps, .. }: &Execution, case: &str) -> (bool, Vec<Property>) {
    let mut world = system.initial();
    let mut broken = Snapshot::of(system, &world).violated(system);
    for &step in steps {
        assert!(system.apply(&mut world, step).is_some(), "{case}: {step:?} cannot be taken");
        let snapshot = Snapshot::of(system, &world);
        // The runner stops as soon as a memory is over budget, and need not say what else is wrong with that state.
        let found = snapshot.violated(system).iter();
        found
            .filter(|&one| one == Property::MemoryBound || !snapshot.over_budget)
            .for_each(|one| broken.insert(one));
    }
    (Snapshot::of(system, &world).is_dispersed(), broken.iter().collect())
}

#[test]
fn a_run_ends_as_the_kernel_says_and_is_no_slower_than_the_worst_case() {
    let mut covered = Covered::default();
    for case in cases() {
        for model in case.models() {
            let system = model.system(&case.instance, &case.algorithm.protocol(), grain(case));
            let (expected, mut worst) = (Expected::of(&system), Findings::new(&system.protocol));
            if expected.violated.is_empty() {
                longest::measure(&system, Reductions::ALL, &limits(), &mut worst);
            }
            for seed in (0..4).map(|run| 4 * case.number + run) {
                let (checks_every_step, name) = (seed % 2 == 0, format!("{case}, {model:?}, run {seed}"));
                let settings = Settings { checks_every_step, record: Some(400), ..settings(&system, seed) };
                let run = case.algorithm.run(&system, &settings).expect(&name);
                let execution = run.execution.expect(&name);
                let (is_dispersed, broken) = replay(&execution, &name);
                match run.ending {
                    Ending::Dispersed => assert!(is_dispersed, "{name}"),
                    Ending::Violated(property) => {
                        assert!(
                            broken.contains(&property) || execution.violates(property),
                            "{name}: {property}"
                        );
                        assert!(expected.violated.contains(&property) || expected.is_unbounded(), "{name}");
                    }
                    Ending::Unfinished => assert!(!expected.violated.is_empty(), "{name}"),
                }
                if checks_every_step {
                    let is_named =
                        |property| run.metrics.violations.iter().any(|(named, _)| named == property);
                    assert!(broken.iter().all(is_named), "{name}: {broken:?}, {:?}", run.metrics.violations);
                }
                if expected.violated.is_empty() {
                    let is_in_time =
                        matches!(worst.longest(), Longest::Exactly(most) if run.metrics.time <= most);
                    assert!(is_in_time, "{name}: {} against {:?}", run.metrics.time, worst.longest());
                }
            }
            covered.add(case, model);
        }
    }
    covered.assert_all_but(&[]);
}

/// A run that is both screened and checked compares the screen's snapshot with the kernel's after each step.
#[test]
fn the_screen_shows_what_the_kernel_shows_and_passes_no_run_that_breaks_an_invariant() {
    let (mut covered, mut passed, mut only_in_passing) = (Covered::default(), 0, 0);
    for (case, model) in cases().iter().flat_map(|case| case.models().map(|model| (case, model))) {
        let model = Model { adversary: Adversary { crashes: 0, ..model.adversary }, ..model };
        for seed in (0..8).map(|run| 8 * case.number + run) {
            let grain = [Grain::Party, Grain::Robot][seed as usize % 2];
            let system = model.system(&case.instance, &case.algorithm.protocol(), grain);
            if !Shortcut::Screening.is_sound_for(Features::of(&system)) {
                continue;
            }
            let name = format!("{case}, {model:?}, run {seed}");
            let run = |settings| case.algorithm.run(&system, &settings);
            let plain = run(Settings { record: Some(400), ..settings(&system, seed) }).expect(&name);
            let (_, broken) = replay(&plain.execution.expect(&name), &name);
            let [passes, passes_both] = [false, true].map(|checks_every_step| {
                run(Settings { is_screened: true, checks_every_step, ..settings(&system, seed) })
                    .is_ok_and(|run| run.ending == Ending::Dispersed)
            });
            // A failed comparison is a panic, which the runner reports as a failure of the run.
            assert_eq!(passes, passes_both, "{name}");
            assert!(!passes || broken.is_empty() && plain.ending == Ending::Dispersed, "{name}: {broken:?}");
            passed += usize::from(passes);
            only_in_passing += usize::from(plain.ending == Ending::Dispersed && !broken.is_empty());
            covered.add(case, model);
        }
    }
    covered.assert_all_but(&[Feature::TurnInvariants, Feature::Crashes]);
    assert!(passed >= 500 && only_in_passing >= 100 || !is_whole_suite(), "{passed}, {only_in_passing}");
}

/// Reading a trace takes each step again in the kernel, and confirms the times and the ending.
#[test]
fn the_trace_of_a_larger_run_replays() {
    let (file, mut endings) = (tempfile::NamedTempFile::new().unwrap(), Vec::new());
    for case in cases() {
        let graph = Graph::family("lollipop:4,3").unwrap().shuffled_ports(case.number);
        let instance =
            Instance::generated(graph.into(), 7, 1 + case.number as usize % 3, case.number).unwrap();
        let protocol = case.algorithm.protocol();
        for model in case.models() {
            let (system, name) =
                (model.system(&instance, &protocol, grain(case)), format!("{case}, {model:?}"));
            let trace = Some(file.path().to_owned());
            let settings = Settings { trace, max_steps: Some(1000), ..settings(&system, case.number) };
            let run = case.algorithm.run(&system, &settings).expect(&name);
            let lines = Lines::open(file.path()).unwrap();
            let trace = Trace::read(lines, |_, _| Ok(protocol.clone())).expect(&name);
            let measured = (run.ending, run.metrics.time, run.metrics.moves);
            assert_eq!(measured, (trace.ending, trace.time, trace.moves), "{name}");
            for &(robot, node) in &run.positions {
                assert_eq!(trace.last.find(robot).map(|found| found.0), Some(node), "{name}: robot {robot}");
            }
            assert_eq!(run.positions.len() as u64 + run.metrics.crashed, 7, "{name}");
            assert!(!story::tell(&trace.execution, None).is_empty(), "{name}");
            endings.push(run.ending);
        }
    }
    let mut all = Property::GENERAL.iter().map(|&one| Ending::Violated(one)).chain([Ending::Dispersed]);
    assert!(all.all(|one| endings.contains(&one)) || !is_whole_suite());
}
