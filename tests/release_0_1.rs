//! A program written against every public item of release 0.1.0. It must go on compiling and passing as
//! it stands: never change it to suit the library.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::process::ExitCode;
use std::str::FromStr;

use disperse::{Action, Algorithm, Branch, Budget, Claims, Here, Instance, Label, Memory, NodeFacts};
use disperse::{Error, Flaw, Graph, Metrics, PartyFacts, Port, Property, Report, Result, Scale, Schedule};
use disperse::{Subsume, Verdict};

/// Walks along a path and settles a robot on each free node. Every method of the trait is given.
struct Walk {
    bits: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Mark {
    owner: Label,
    from: Option<Port>,
}

impl Algorithm for Walk {
    type Settled = Mark;
    type Leader = Label;

    fn name(&self) -> &str {
        "walk"
    }

    fn start(&self, label: Label, _: &mut Here<'_, Mark>) -> Label {
        label
    }

    fn step(&self, me: &mut Label, here: &mut Here<'_, Mark>) -> Action {
        let (degree, size, parked): (u32, u32, u32) = (here.degree(), here.party_size(), here.parked());
        assert!(degree > 0 && size > 0 && parked == 0 && me.number() > 0);
        if here.settled().is_none() {
            here.note(0u8);
            here.settle(Mark { owner: *me, from: here.entry() });
        }
        Action::Move(here.entry().map_or_else(|| here.first_port(), |port| here.next_port(port)))
    }

    fn budget(&self, scale: Scale) -> Budget {
        let Scale { robots, max_degree, edges, .. } = scale;
        const fn budget(fields: u64, largest: u64) -> Budget {
            Budget::new(fields, largest)
        }
        budget(self.bits, self.bits * (robots + max_degree + edges))
    }

    fn claims(&self) -> Claims {
        let mut claims = Claims::default();
        let Claims { synchronous, single_source, solitary, ordered_labels, local_ports, .. } = claims;
        assert!(!(synchronous || single_source || solitary || ordered_labels || local_ports));
        assert_eq!(claims.properties.len(), 4);
        claims.properties = &[Property::MemoryBound, Property::EventualDispersion];
        claims.single_source = true;
        claims
    }

    fn branches(&self) -> &'static [Branch] {
        const BRANCHES: &[Branch] = &[Branch::new("Walk", "settle", "finds the node free")];
        BRANCHES
    }

    fn node_facts(&self, mark: &Mark) -> NodeFacts {
        let mut facts = NodeFacts::default();
        (facts.tree, facts.parent, facts.child) = (Some(mark.owner), mark.from, None);
        facts
    }

    fn party_facts(&self, me: &Label) -> PartyFacts {
        let mut facts = PartyFacts::default();
        (facts.procedure, facts.tree, facts.host, facts.inside) = ("Walk", Some(*me), None, None);
        facts
    }

    fn watched(&self, _: &Mark) -> Option<u64> {
        None
    }
}

/// Gives only the required methods, uses the other abilities of a party, and ends by parking it.
struct Fidget;

impl Algorithm for Fidget {
    type Settled = u8;
    type Leader = u8;

    fn name(&self) -> &str {
        "fidget"
    }

    fn start(&self, _: Label, here: &mut Here<'_, u8>) -> u8 {
        here.settle(0);
        0
    }

    fn step(&self, turns: &mut u8, here: &mut Here<'_, u8>) -> Action {
        *turns += 1;
        match *turns {
            1 => *here.settled_mut().unwrap() = 7,
            2 if here.settled() == Some(&7) => here.lift(),
            3 if here.party_size() == 2 => here.pick_up(),
            4 => return Action::Park,
            _ => panic!("an earlier turn had another effect"),
        }
        Action::Stay
    }
}

fn on_path(nodes: usize, counts: &[(usize, u32)]) -> Instance {
    Instance::with_counts(Graph::family(&format!("path:{nodes}")).unwrap(), counts).unwrap()
}

#[test]
fn types_keep_their_traits() {
    fn plain<T: Clone + Debug + PartialEq + Send + Sync + Unpin + 'static>() {}
    fn whole<T: Clone + Debug + Eq + Send + Sync + 'static>() {}
    fn small<T: Copy + Debug + Eq + Send + Sync + 'static>() {}
    fn named<T: Copy + Debug + Eq + Display + FromStr<Err = Error>>() {}
    fn stored<T: serde::Serialize + serde::de::DeserializeOwned>() {}
    fn memory<T: Memory + Copy + Hash>() {}
    fn ordered<T: Ord + Display>() {}
    fn usual<T: Default>() {}
    fn error<T: std::error::Error>() {}
    fn report<T: Clone + Debug + Display + Send + Sync>() {}
    fn algorithm<T: Algorithm + Copy + Debug + Default>() {}
    fn option<T: clap::ValueEnum>() {}

    let _ = [plain::<Metrics>, whole::<Graph>, whole::<Instance>, whole::<Error>, error::<Error>];
    let _ = [small::<Action>, small::<Branch>, small::<Budget>, small::<Claims>, small::<Scale>];
    let _ = [small::<NodeFacts>, small::<PartyFacts>, small::<Schedule>, small::<Verdict>, small::<Flaw>];
    let _ = [named::<Flaw>, named::<Property>, stored::<Verdict>, stored::<Schedule>, option::<Schedule>];
    let _ = [memory::<Port>, memory::<Label>, memory::<Property>, report::<Report>, algorithm::<Subsume>];
    let _ = [memory::<<Subsume as Algorithm>::Settled>, memory::<<Subsume as Algorithm>::Leader>];
    let _ = [ordered::<Label>, ordered::<Property>, ordered::<Verdict>, usual::<Metrics>];
    let _: fn() -> ExitCode = disperse::main;
    let _: fn(Walk) -> ExitCode = disperse::main_with;
    assert_eq!(Schedule::default(), Schedule::Sync);
}

#[test]
fn names_and_orders_stay() {
    use {Flaw::*, Property::*};
    let properties = [
        (DeadlockFreedom, "deadlock-freedom"),
        (LockUniqueness, "lock-uniqueness"),
        (NoRobotLost, "no-robot-lost"),
        (LargerSubsumes, "larger-subsumes"),
        (MemoryBound, "memory-bound"),
        (MeetingOutDegree, "meeting-out-degree"),
        (LockedTreeFrozen, "locked-tree-frozen"),
        (EventualDispersion, "eventual-dispersion"),
    ];
    let report = disperse::check(Subsume::default(), &on_path(2, &[(0, 2)])).unwrap();
    for (property, name) in properties {
        assert_eq!((property.name(), &*property.to_string(), name.parse()), (name, name, Ok(property)));
        assert_eq!(report.verdict_on(property), Some(Verdict::Holds));
    }
    assert!(properties.is_sorted() && "deadlock".parse::<Property>().is_err());
    for (flaw, name) in [
        (RankAsSize, "rank-as-size"),
        (WaitForResting, "wait-for-resting"),
        (UnmarkedHead, "unmarked-head"),
        (StaleBlock, "stale-block"),
        (UnpinnedRiders, "unpinned-riders"),
        (HastyCollapse, "hasty-collapse"),
        (BarrierByPort, "barrier-by-port"),
        (NoInform, "no-inform"),
        (NoTiebreak, "no-tiebreak"),
        (IgnoreDoom, "ignore-doom"),
        (IgnoreLock, "ignore-lock"),
        (DoubleWake, "double-wake"),
        (LeakyPins, "leaky-pins"),
    ] {
        assert_eq!((flaw.name(), &*flaw.to_string(), name.parse()), (name, name, Ok(flaw)));
    }
    const CONSTANTS: (&str, &str, u32) = (MemoryBound.name(), LeakyPins.name(), Port::new(3).number());
    assert_eq!((CONSTANTS, &*Port::new(3).to_string()), (("memory-bound", "leaky-pins", 3), "3"));
    let verdicts = [Verdict::Holds, Verdict::Inconclusive, Verdict::Violated];
    assert!(verdicts.is_sorted());
    for verdict in verdicts {
        let word = match verdict {
            Verdict::Holds => "holds",
            Verdict::Inconclusive => "inconclusive",
            Verdict::Violated => "violated",
        };
        assert_eq!(verdict.to_string(), word);
    }
}

#[test]
fn graphs_and_instances() -> Result<()> {
    let graph = Graph::from_edges(3, &[(1, 2), (0, 1), (1, 0), (2, 2)])?;
    assert_eq!(graph.to_ports(), [vec![1], vec![2, 0], vec![1]]);
    assert_eq!(Graph::from_ports(&graph.to_ports())?, graph);
    assert_eq!((graph.node_count(), graph.edge_count(), graph.max_degree()), (3usize, 2usize, 2u32));
    let instance = Instance::with_counts(graph.clone(), &[(0, 2), (2, 1)])?;
    assert_eq!((instance.graph(), instance.robot_count()), (&graph, 3usize));
    assert!(Instance::with_counts(graph, &[(0, 4)]).is_err() && Graph::family("ring:2").is_err());
    Ok(())
}

#[test]
fn subsume_is_checked_and_run() -> Result<()> {
    let instance = on_path(4, &[(0, 3), (2, 1)]);
    disperse::check(Subsume::by_volume(), &instance)?.assert_holds();
    let report = disperse::check(Subsume::default().with_flaw(Flaw::WaitForResting), &instance)?;
    assert_eq!(report.verdict_on(Property::DeadlockFreedom), Some(Verdict::Violated));
    assert!(report.verdict() == Verdict::Violated && report.to_string().contains("deadlock-freedom"));
    for schedule in [Schedule::Random, Schedule::Starve] {
        assert!(disperse::simulate(Subsume::default(), &instance, schedule, 7u64)?.dispersed);
    }
    let Metrics { dispersed, time, moves, party_moves, steps, idle_turns, merges, max_bits, .. } =
        disperse::simulate(Subsume::default(), &on_path(4, &[(0, 4)]), Schedule::Sync, 0)?;
    let counts: [u64; 7] = [time, moves, party_moves, steps, idle_turns, merges, max_bits];
    assert_eq!((dispersed, counts), (true, [3, 6, 3, 4, 0, 0, 19]));
    Ok(())
}

#[test]
fn algorithms_of_its_own_are_checked() -> Result<()> {
    let report = disperse::check(Walk { bits: 8 }, &on_path(3, &[(0, 3)]))?;
    assert_eq!((report.verdict(), report.states()), (Verdict::Holds, 7u64));
    assert_eq!(report.verdict_on(Property::LockUniqueness), None);
    let report = disperse::check(Walk { bits: 0 }, &on_path(3, &[(0, 3)]))?;
    assert_eq!(report.verdict_on(Property::MemoryBound), Some(Verdict::Violated));
    assert!(disperse::check(Walk { bits: 8 }, &on_path(3, &[(0, 1), (1, 1)])).is_err());
    let report = disperse::check(Fidget, &on_path(2, &[(0, 2)]))?;
    assert_eq!(report.verdict_on(Property::EventualDispersion), Some(Verdict::Violated));
    assert_eq!(report.verdict_on(Property::NoRobotLost), Some(Verdict::Holds));
    Ok(())
}
