//! Screening, against the full check of the same run, for the built-in algorithms with each of their flaws.

use std::sync::Arc;

use super::{GRAINS, SCHEDULES};
use crate::kernel::{Adversary, Grain, Instance, Moves, Protocol, System};
use crate::library::Catalog;
use crate::plan::{Features, Shortcut};
use crate::run::{Ending, Runner, Schedule, Settings};
use crate::{Action, Algorithm, Claims, Graph, Here, Label, Port};

#[test]
fn a_run_passes_the_screen_only_if_it_passes_the_full_check() {
    let (catalog, mut outcomes) = (Catalog::built_in(), [0; 3]);
    for name in catalog.names() {
        let flaws = catalog.flaws_of(name).into_iter().map(|flaw| vec![flaw.to_owned()]);
        for (flaws, seed) in
            flaws.chain([vec![]]).flat_map(|flaws| (0..24).map(move |seed| (flaws.clone(), seed)))
        {
            let choice = catalog.choose(Some(name), &flaws).unwrap();
            let sources = if choice.protocol.claims().single_source { 1 } else { 4 };
            let (instance, schedule) =
                (Instance::random(8, sources, seed).unwrap(), SCHEDULES[seed as usize % 3]);
            let adversary =
                Adversary { moves: [Moves::Delayed, Moves::Instant][seed as usize / 12], ..Adversary::MILD };
            let system = System::new(
                instance,
                choice.protocol,
                GRAINS[seed as usize / 3 % 2],
                schedule == Schedule::Sync,
            );
            let system = system.and_then(|system| system.against(adversary));
            let Some(system) =
                system.ok().filter(|system| Shortcut::Screening.is_sound_for(Features::of(system)))
            else {
                continue;
            };
            let passes = |checks_every_step, is_screened| {
                let settings = Settings {
                    schedule,
                    seed,
                    checks_every_step,
                    is_screened,
                    max_steps: Some(20_000),
                    ..Settings::default()
                };
                choice.runner.run(&system, &settings).is_ok_and(|run| run.ending == Ending::Dispersed)
            };
            // With both checks, the runner compares the screen's snapshot with the kernel's after each step.
            let [in_full, screened, both] = [passes(true, false), passes(false, true), passes(true, true)];
            assert_eq!(screened, both, "{name} {flaws:?}, seed {seed}");
            assert!(screened == in_full || in_full && system.synchronous, "{name} {flaws:?}, seed {seed}");
            outcomes[usize::from(in_full) + usize::from(screened)] += 1;
        }
    }
    let [failed, false_alarms, passed] = outcomes;
    assert!(failed >= 100 && passed >= 1000 && false_alarms <= passed / 20, "{outcomes:?}");
}

/// Robot 2 visits its neighbour and settles at home. Robot 1 settles at once, but fails if it sees the visitor.
#[derive(Clone)]
struct Shy;

impl Algorithm for Shy {
    type Settled = ();
    type Leader = u8;

    fn name(&self) -> &str {
        "shy"
    }

    fn start(&self, _: Label, _: &mut Here<'_, ()>) -> u8 {
        0
    }

    fn step(&self, moves: &mut u8, here: &mut Here<'_, ()>) -> Action {
        match here.id().number() {
            1 if here.others::<u8>().next().is_some() => here.fail("it has a visitor"),
            2 if *moves < 2 => {
                *moves += 1;
                Action::Move(Port::new(0))
            }
            _ => {
                here.settle(());
                Action::Stay
            }
        }
    }

    fn claims(&self) -> Claims {
        Claims { face_to_face: true, ..Claims::default() }
    }
}

#[test]
fn a_turn_that_would_fail_only_while_another_party_is_there_raises_a_suspicion() {
    let instance =
        Instance::with_counts(Graph::from_edges(2, &[(0, 1)]).unwrap(), &[(0, 1), (1, 1)]).unwrap();
    let system = System::new(instance, Protocol::new(Arc::new(Shy), &[]), Grain::Party, false).unwrap();
    let mut only_in_passing = 0;
    for seed in 0..200 {
        let passes = |checks_every_step, is_screened| {
            let settings = Settings {
                schedule: Schedule::Random,
                seed,
                checks_every_step,
                is_screened,
                ..Settings::default()
            };
            Shy.run(&system, &settings).is_ok_and(|run| run.ending == Ending::Dispersed)
        };
        assert_eq!(passes(false, true), passes(true, false), "seed {seed}");
        only_in_passing += usize::from(passes(false, false) && !passes(true, false));
    }
    assert!(only_in_passing > 0);
}
