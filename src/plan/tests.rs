//! Each feature is detected, each switch does its own job, and the manual shows the table as it is.

use std::sync::Arc;

use super::Feature::*;
use super::Shortcut::*;
use super::{Commuting, Feature, Features, Plan, Reductions, Shortcut};
use crate::graph::Graph;
use crate::kernel::{Action, Adversary, Algorithm, Branch, Claims, Effects, Fault, Grain, Here, Instance};
use crate::kernel::{
    Cycles, Goal, Invariant, Label, Moves, Outcome, PartyFacts, Port, Protocol, System, Told,
};

/// Lists the shortcuts, and does not compile unless they are all there.
macro_rules! all_shortcuts {
    ($($shortcut:ident),*) => {{
        let ($($shortcut)|*) = PartyGrain;
        &[$($shortcut),*]
    }};
}

#[rustfmt::skip]
const SHORTCUTS: &[Shortcut] = all_shortcuts![
    PartyGrain, PackedSearch, PackedStates, InternedStates, LateArrivals, RobotCounts, SleepSets, AmpleSets, OrderedArrivals, PromptArrivals,
    LazyPorts, LazyEdges, IsomorphicGraphs, Automorphisms, IdOrder, AnyGraph, Renaming, Glances, Unfolding, LongestPath,
    FlatRunner, Screening
];

/// An algorithm that only declares things, with the model that it runs in.
#[derive(Clone, Copy)]
struct Job {
    claims: Claims,
    reads_k: bool,
    has_goal: bool,
    invariant: fn(Invariant<(), ()>) -> Invariant<(), ()>,
    branches: &'static [Branch],
    robots: u32,
    grain: Grain,
    synchronous: bool,
    adversary: Adversary,
}

impl Algorithm for Job {
    type Settled = ();
    type Leader = ();

    fn name(&self) -> &str {
        "job"
    }

    fn start(&self, _: Label, _: &mut Here<'_, ()>) {}

    fn step(&self, (): &mut (), _: &mut Here<'_, ()>) -> Action {
        Action::Stay
    }

    fn claims(&self) -> Claims {
        self.claims
    }

    fn invariants(&self) -> Vec<Invariant<(), ()>> {
        vec![(self.invariant)(Invariant::new("fine", |_| None))]
    }

    fn goal(&self) -> Option<Goal<(), ()>> {
        self.has_goal.then(|| Goal::new("any-state", |_| None).symmetric())
    }

    fn lies(&self) -> Vec<()> {
        vec![()]
    }

    fn told(&self, told: &Told) -> Option<Self> {
        (self.reads_k && told.robots() > 0).then_some(*self)
    }

    fn branches(&self) -> &'static [Branch] {
        self.branches
    }
}

type Change = fn(&mut Job);

impl Job {
    /// A job without features, changed in one way.
    fn with(change: Change) -> Self {
        let mut job = Self {
            claims: Claims { ordered_labels: true, local_ports: true, ..Claims::default() },
            reads_k: false,
            has_goal: false,
            invariant: |invariant| invariant.symmetric().stable(),
            branches: &[],
            robots: 2,
            grain: Grain::Party,
            synchronous: false,
            adversary: Adversary::MILD,
        };
        change(&mut job);
        job
    }

    fn protocol(self) -> Protocol {
        Protocol::new(Arc::new(self), &[])
    }

    fn system(self) -> System {
        let star = Graph::from_edges(65, &Vec::from_iter((1..65).map(|leaf| (0, leaf)))).unwrap();
        let instance = Instance::with_counts(star, &[(0, self.robots)]).unwrap();
        let system = System::new(instance, self.protocol(), self.grain, self.synchronous).unwrap();
        system.against(self.adversary).unwrap()
    }
}

fn listed(features: Features) -> Vec<Feature> {
    features.iter().collect()
}

fn set(features: &[Feature]) -> Features {
    features.iter().copied().fold(Features::default(), Features::with)
}

#[test]
fn each_feature_is_detected_by_itself() {
    let cases: &[(Change, &[Feature])] = &[
        (|_| {}, &[]),
        (|job| (job.claims.single_source, job.claims.reads_degrees) = (true, true), &[]),
        (|job| job.reads_k = true, &[Told]),
        (|job| job.synchronous = true, &[Rounds]),
        (|job| job.claims.face_to_face = true, &[FaceToFace]),
        (|job| job.claims.solitary = true, &[Solitary]),
        (|job| job.invariant = Invariant::stable, &[NamedInvariants]),
        (|job| job.claims.local_ports = false, &[PortNumbers]),
        (|job| job.claims.ordered_labels = false, &[LabelNumbers]),
        (|job| job.claims.barrier_by_port = true, &[BarrierByPort]),
        (|job| job.invariant = Invariant::symmetric, &[UnstableInvariants]),
        (|job| job.grain = Grain::Robot, &[RobotGrain]),
        (|job| job.adversary.moves = Moves::Instant, &[InstantMoves]),
        (|job| job.adversary.crashes = 1, &[Crashes]),
        (
            |job| (job.adversary.crashes, job.claims.face_to_face) = (2, true),
            &[FaceToFace, Crashes, VisibleCrashes],
        ),
        (|job| job.has_goal = true, &[OwnGoal]),
        (|job| job.adversary.cycles = Cycles::Overlapping, &[Overlap]),
        (|job| (job.adversary.missing_edges, job.synchronous) = (1, true), &[Rounds, MissingEdges]),
        (
            |job| {
                (job.adversary.byzantine, job.has_goal, job.claims.face_to_face, job.claims.solitary) =
                    (1, true, true, true)
            },
            &[FaceToFace, Solitary, OwnGoal, Liars],
        ),
        (|job| job.robots = 64, &[]),
        (|job| job.robots = 65, &[ManyRobots]),
    ];
    for &(change, features) in cases {
        assert_eq!(listed(Features::of(&Job::with(change).system())), features);
    }
}

#[test]
fn an_algorithm_brings_only_its_own_features_and_one_that_needs_rounds_brings_those() {
    let features = |change| listed(Features::of_algorithm(&Job::with(change).protocol()));
    assert_eq!(features(|_| {}), []);
    assert_eq!(features(|job| (job.claims.synchronous, job.reads_k) = (true, true)), [Told, Rounds]);
}

#[test]
fn a_set_of_features_holds_exactly_those_put_into_it() {
    for (place, feature) in Feature::ALL.into_iter().enumerate() {
        assert_eq!(feature as usize, place);
        assert_eq!(listed(set(&[feature, feature])), [feature]);
    }
    assert_eq!(listed(set(&[Told, Crashes]).union(set(&[Timing, Crashes]))), [Told, Crashes, Timing]);
}

#[test]
fn each_switch_turns_off_its_own_shortcuts() {
    let system = Job::with(|_| {}).system();
    let off = |reductions| {
        let plan = Plan::of(&system, reductions);
        Vec::from_iter(SHORTCUTS.iter().copied().filter(|&shortcut| !plan.uses(shortcut)))
    };
    let all = Reductions::default();
    assert_eq!(off(all), []);
    let partial_order = [LateArrivals, SleepSets, AmpleSets, OrderedArrivals, PromptArrivals];
    assert_eq!(off(Reductions { partial_order: false, ..all }), partial_order);
    assert_eq!(off(Reductions { robot_ids: false, ..all }), [RobotCounts]);
    assert_eq!(off(Reductions { lazy_ports: false, ..all }), [LazyPorts, LazyEdges]);
    assert_eq!(off(Reductions { symmetry: false, ..all }), [Automorphisms, IdOrder, Renaming]);
    assert_eq!(off(Reductions { glances: false, ..all }), [Glances]);
    assert_eq!(off(Reductions::NONE).len(), 5 + 1 + 2 + 3 + 1);
}

#[test]
fn no_switch_turns_on_a_shortcut_that_is_unsound() {
    let system = Job::with(|job| job.adversary.crashes = 1).system();
    assert!(Plan::of(&system, Reductions::ALL).uses(RobotCounts));
    assert!(!Plan::of(&system, Reductions::ALL).uses(SleepSets));
    assert!(!Plan::of(&system, Reductions::NONE).uses(SleepSets));
}

#[test]
fn the_obstacle_is_the_first_feature_that_a_row_does_not_allow() {
    assert_eq!(SleepSets.obstacle(set(&[Told, Timing, Crashes])), Some(Crashes));
    assert_eq!(SleepSets.obstacle(set(&[Told, Solitary])), None);
}

#[test]
fn the_manual_shows_every_row_of_the_table() {
    let mut table = "| shortcut | off with |\n|---|---|\n".to_owned();
    for shortcut in SHORTCUTS {
        let obstacles = Feature::ALL.into_iter().filter(|&feature| !shortcut.is_sound_for(set(&[feature])));
        table += &format!(
            "| {} | {} |\n",
            shortcut.name(),
            Vec::from_iter(obstacles.map(Feature::name)).join(", ")
        );
    }
    let block = format!("<!-- plan -->\n{table}<!-- end of plan -->\n");
    let manual = include_str!("../../docs/reductions.md").replace("\r\n", "\n");
    assert!(manual.contains(&block), "docs/reductions.md should have this block:\n\n{block}");
}

const PLAIN: Branch = Branch::new("procedure", "plain", "");
const COMMUTING: Branch = PLAIN.commuting();
const MOVED: Outcome = Outcome::Moved(Port::new(0));

fn commuting(branches: &'static [Branch]) -> Commuting {
    Commuting::of(&Job { branches, ..Job::with(|_| {}) }.protocol())
}

fn taking(branches: u64) -> Effects {
    Effects { branches, ..Effects::default() }
}

/// Whether a step that keeps its party's facts is covered, if branches 0, 2 and 3 are promised to commute.
fn covers(outcome: Outcome, effects: Effects) -> bool {
    commuting(&[COMMUTING, PLAIN, COMMUTING, COMMUTING]).covers([&PartyFacts::default(); 2], outcome, effects)
}

#[test]
fn only_the_first_64_branches_can_commute() {
    assert!(commuting(&[]).is_empty() && commuting(&[PLAIN]).is_empty());
    assert!(!commuting(&[PLAIN, COMMUTING]).is_empty());
    assert!(commuting(&[COMMUTING; 65]).covers([&PartyFacts::default(); 2], MOVED, taking(u64::MAX)));
    assert!(commuting([&[PLAIN; 64][..], &[COMMUTING]].concat().leak()).is_empty());
}

#[test]
fn a_commuting_step_takes_some_branch_and_only_commuting_ones() {
    let covered = (0..32).filter(|&branches| covers(MOVED, taking(branches)));
    assert_eq!(Vec::from_iter(covered), [0b1, 0b100, 0b101, 0b1000, 0b1001, 0b1100, 0b1101]);
    assert!(!covers(MOVED, Effects { untracked_branch: true, ..taking(1) }));
}

#[test]
fn a_commuting_step_is_a_move() {
    use Outcome::*;
    for outcome in [Stayed, Parked, Settled, Waited, Faulted(Fault::Failed)] {
        assert!(!covers(outcome, taking(1)), "{outcome:?}");
    }
}

#[test]
fn a_commuting_step_leaves_the_node_alone() {
    assert!(!covers(MOVED, Effects { picked_up: true, ..taking(1) }));
    assert!(!covers(MOVED, Effects { lifted: true, ..taking(1) }));
    assert!(!covers(MOVED, Effects { settled: true, ..taking(1) }));
    assert!(!covers(MOVED, Effects { wrote: true, ..taking(1) }));
}

#[test]
fn a_commuting_step_keeps_its_tree_and_may_drop_a_hold_but_not_take_one() {
    let covered = |facts: fn(Option<Label>) -> PartyFacts| {
        let changes =
            [(None, None), (Some(1), Some(1)), (Some(1), None), (None, Some(1)), (Some(1), Some(2))];
        changes.map(|(before, after)| {
            let (before, after) = (facts(before.map(Label)), facts(after.map(Label)));
            commuting(&[COMMUTING]).covers([&before, &after], MOVED, taking(1))
        })
    };
    assert_eq!(
        covered(|tree| PartyFacts { tree, ..PartyFacts::default() }),
        [true, true, false, false, false]
    );
    assert_eq!(
        covered(|holds| PartyFacts { holds, ..PartyFacts::default() }),
        [true, true, true, false, false]
    );
}
