//! Cases that are each aimed at one choice that the unfolding must offer, or at one thing that it cannot judge.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock};

use super::proved;
use crate::algorithm::Probe;
use crate::kernel::{Grain, Protocol, RobotId, System, search};
use crate::plan::Reductions;
use crate::verify::packed::tests::labellings;
use crate::verify::packed::{Family, Space, Unfolding};
use crate::verify::sweep::connected_graphs;
use crate::verify::{Cutoff, Findings};
use crate::{Action, Algorithm, Budget, Claims, Graph, Here, Instance, Invariant, Label, Port};
use crate::{Property, Scale, Scene, Verdict};

type Host = <Probe as Algorithm>::Settled;
type Hand = <Probe as Algorithm>::Leader;
type Check = Arc<dyn Fn(&Scene<'_, Host, Hand>) -> bool + Send + Sync>;

/// A correct algorithm for one source, with a further invariant or with another budget.
#[derive(Clone)]
struct Watched(Probe, Option<Check>, fn(Scale) -> Budget);

impl Algorithm for Watched {
    type Settled = Host;
    type Leader = Hand;

    fn name(&self) -> &str {
        "watched"
    }

    fn start(&self, label: Label, here: &mut Here<'_, Host>) -> Hand {
        self.0.start(label, here)
    }

    fn step(&self, me: &mut Hand, here: &mut Here<'_, Host>) -> Action {
        self.0.step(me, here)
    }

    fn claims(&self) -> Claims {
        self.0.claims()
    }

    fn budget(&self, scale: Scale) -> Budget {
        self.2(scale)
    }

    fn invariants(&self) -> Vec<Invariant<Host, Hand>> {
        let stated = |is_bad: Check| Invariant::new("lemma", move |scene| is_bad(scene).then(String::new));
        Vec::from_iter(self.1.clone().map(|is_bad| stated(is_bad).symmetric()))
    }
}

fn protocol(algorithm: impl Algorithm) -> Protocol {
    Protocol::new(Arc::new(algorithm), &[])
}

fn watched(
    probe: Probe,
    is_bad: impl Fn(&Scene<'_, Host, Hand>) -> bool + Send + Sync + 'static,
) -> Protocol {
    protocol(Watched(probe, Some(Arc::new(is_bad)), |_| Budget::new(99, 99)))
}

fn unfolded(protocol: &Protocol, robots: u32, max_degree: u32) -> Findings {
    proved(protocol, robots, Some(max_degree), Reductions::ALL)
}

/// The graph on which the search has found its violation.
#[track_caller]
fn failing_graph(findings: &Findings) -> &Graph {
    findings.counterexamples.values().next().expect("a violation").system.graph()
}

/// Each of a state's robots, with its entry port and with the degree and the memory of its node.
fn view(scene: &Scene<'_, Host, Hand>) -> String {
    let robots = scene.robots().map(|robot| {
        let (node, party) = (robot.location(), robot.party().map(|party| party.memory()));
        let first_there = scene.robots().position(|other| other.location() == node);
        (robot.entry(), party, first_there, node.ports().len(), node.settled().map(|node| node.memory()))
    });
    format!("{:?}", Vec::from_iter(robots))
}

#[test]
fn it_shows_exactly_the_views_of_small_graphs_in_rounds_and_under_all_schedules() {
    // Three robots see nothing in a larger graph that they could not see in one of these.
    let graphs =
        (3..=6).flat_map(|nodes| connected_graphs(nodes).unwrap()).filter(|graph| graph.max_degree() <= 2);
    let graphs: Vec<_> = graphs.chain(connected_graphs(4).unwrap()).collect();
    for (probe, max_degree) in [(Probe::SYNC, 2), (Probe::ASYNC, 2), (Probe::SYNC, 3)] {
        let views = Arc::new(Mutex::new(BTreeSet::new()));
        let seen = Arc::clone(&views);
        let protocol = watched(probe, move |scene| {
            seen.lock().unwrap().extend((scene.robots().len() == 3).then(|| view(scene)));
            false
        });
        assert_eq!(unfolded(&protocol, 3, max_degree).verdict(), Verdict::Holds);
        let found = std::mem::take(&mut *views.lock().unwrap());
        let labelled = graphs.iter().filter(|graph| graph.max_degree() <= max_degree).flat_map(labellings);
        for graph in labelled.map(|ports| Graph::from_ports(&ports).unwrap()) {
            for source in 0..graph.node_count() {
                let instance = Instance::with_counts(graph.clone(), &[(source, 3)]).unwrap();
                let system =
                    System::new(instance, protocol.clone(), Grain::Party, probe.claims().synchronous);
                search::explore(&system.unwrap(), |_| true);
            }
        }
        let real = views.lock().unwrap();
        assert_eq!(real.difference(&found).next(), None);
        assert!(max_degree > 2 || found == *real, "{:?}", found.difference(&real).next());
    }
}

#[test]
fn an_invariant_is_shown_every_edge_that_it_asks_for() {
    // The source's last ports lead round a cycle of five nodes, most of which no robot visits.
    let has_a_tour = watched(Probe::ASYNC, |scene| {
        let Some(first) = scene.nodes().next().map(|node| node.location()) else { return false };
        let walk = std::iter::successors(Some(first), |node| Some(node.behind(Port::new(2))?.0));
        walk.skip(1).take(5).position(|node| node == first) == Some(4)
    });
    assert_eq!(unfolded(&has_a_tour, 1, 2).verdict(), Verdict::Holds);
    assert_eq!(failing_graph(&unfolded(&has_a_tour, 1, 3)).max_degree(), 3);
}

#[test]
fn a_component_may_be_just_large_enough_for_its_robots() {
    let fills_its_component = watched(Probe::ASYNC, |scene| {
        let is_enclosed =
            |node: crate::SeenNode<'_, Host>| node.location().ports().all(|port| node.across(port).is_some());
        scene.nodes().len() > 1 && scene.nodes().all(is_enclosed)
    });
    for max_degree in [1, 2] {
        assert_eq!(failing_graph(&unfolded(&fills_its_component, 2, max_degree)).node_count(), 2);
    }
    assert_eq!(unfolded(&protocol(Probe::ASYNC), 4, 1).verdict(), Verdict::Holds);
}

#[test]
fn an_invariant_that_lists_the_nodes_or_walks_on_for_ever_is_never_said_to_hold() {
    let lists = watched(Probe::ASYNC, |scene| scene.graph().count() > 1000);
    assert_eq!(unfolded(&lists, 2, 2).cutoff, Some(Cutoff::Unconfirmed));
    let walks = watched(Probe::ASYNC, |scene| {
        let first = scene.nodes().next().map(|node| node.location());
        std::iter::successors(first, |node| Some(node.behind(Port::new(1))?.0)).take(1000).count() > 1000
    });
    assert_eq!(unfolded(&walks, 2, 2).cutoff, Some(Cutoff::TooFar));
}

#[test]
fn a_memory_must_fit_the_budget_of_every_graph_that_has_its_state() {
    let with_budget = |budget| unfolded(&protocol(Watched(Probe::ASYNC, None, budget)), 2, 3);
    assert_eq!(with_budget(|scale| Budget::new(12, scale.max_degree.max(2))).verdict(), Verdict::Holds);
    let findings = with_budget(|scale| Budget::new(if scale.max_degree == 3 { 1 } else { 12 }, 9));
    assert_ne!(findings.verdict_on(Property::MemoryBound), Verdict::Holds);
    let findings = with_budget(|scale| Budget::new(if scale.max_degree == 1 { 1 } else { 12 }, 9));
    assert_eq!(failing_graph(&findings).max_degree(), 1);
}

type Sight = fn(&Here<'_, Label>) -> bool;

/// Each robot starts alone. It looks through port 0, and then settles at home.
#[derive(Clone, Copy)]
struct Peeker {
    /// What makes it fail, wherever it sees it.
    is_scared: Sight,
    /// What makes it look once more, if it sees it behind the port.
    is_curious: Sight,
}

const CALM: Peeker = Peeker { is_scared: |_| false, is_curious: |_| false };

impl Algorithm for Peeker {
    type Settled = Label;
    type Leader = u8;

    fn name(&self) -> &str {
        "peeker"
    }

    fn start(&self, _: Label, _: &mut Here<'_, Label>) -> u8 {
        0
    }

    fn step(&self, stage: &mut u8, here: &mut Here<'_, Label>) -> Action {
        *stage += 1;
        match *stage {
            _ if here.party_size() > 1 => here.fail("robots share a source"),
            _ if (self.is_scared)(here) => here.fail("it is scared"),
            1 if here.degree() > 0 => Action::Move(Port::new(0)),
            2 => {
                *stage = if (self.is_curious)(here) { 0 } else { 2 };
                Action::Move(here.entry().unwrap())
            }
            _ => {
                here.settle(here.id());
                Action::Stay
            }
        }
    }

    fn claims(&self) -> Claims {
        Claims { face_to_face: true, ..Claims::default() }
    }
}

/// The verdict for two robots on two sources, which must be the same without reductions.
#[track_caller]
fn from_two_sources(peeker: Peeker) -> Verdict {
    // Of the placements of up to two robots, that is the third.
    let scope = super::Scope { robots: 2, max_degree: Some(3), shard: "3/3".parse().unwrap() };
    let [reduced, full] = [Reductions::ALL, Reductions::NONE].map(|reductions| {
        super::prove(&protocol(peeker), scope, reductions, &Default::default(), None).unwrap().verdict()
    });
    assert_eq!(reduced, full);
    reduced
}

#[test]
fn sources_may_be_neighbours_or_have_no_edges() {
    let verdict = |is_scared| from_two_sources(Peeker { is_scared, ..CALM });
    assert_eq!(verdict(|_| false), Verdict::Holds);
    assert_eq!(verdict(|here| here.settled().is_some_and(|id| id.number() == 1)), Verdict::Violated);
    assert_eq!(verdict(|here| here.others::<u8>().next().is_some()), Verdict::Violated);
    assert_eq!(verdict(|here| here.degree() == 0 && here.id().number() == 2), Verdict::Violated);
}

#[test]
fn a_node_that_is_only_crossed_may_have_any_degree_above_its_entry_port() {
    fn sees<const ENTRY: u32, const DEGREE: u32>(here: &Here<'_, Label>) -> bool {
        // The other robot is behind its own port 0.
        let meets = here.others::<u8>().any(|other| *other.memory() == 1);
        meets && here.entry() == Some(Port::new(ENTRY)) && here.degree() == DEGREE
    }
    let verdict = |is_scared| from_two_sources(Peeker { is_scared, ..CALM });
    for is_scared in [sees::<0, 2>, sees::<1, 2>, sees::<0, 3>, sees::<2, 3>] {
        assert_eq!(verdict(is_scared), Verdict::Violated);
    }
    for is_scared in [sees::<2, 2>, sees::<0, 4>] {
        assert_eq!(verdict(is_scared), Verdict::Holds);
    }
}

#[test]
fn a_loop_is_a_livelock_only_if_it_is_fair() {
    let verdict = |is_curious| from_two_sources(Peeker { is_curious, ..CALM });
    assert_eq!(
        verdict(|here| here.id().number() == 2 && here.others::<u8>().next().is_some()),
        Verdict::Holds
    );
    assert_eq!(verdict(|here| here.id().number() == 2 && here.settled().is_some()), Verdict::Violated);
}

#[test]
fn every_division_of_the_ids_starts_on_sources_of_all_degrees() {
    let protocol = protocol(CALM);
    let placements = super::super::placements(&protocol, 3, Reductions::NONE);
    let placements = super::super::unfolded::with_ids(&placements);
    assert!(placements.contains(&vec![vec![RobotId(1), RobotId(3)], vec![RobotId(2)]]));
    let instance = Instance::with_counts(Graph::from_edges(3, &[(0, 1), (1, 2)]).unwrap(), &[(0, 3)]);
    let family = Family {
        system: &super::super::system_on(instance.unwrap(), &protocol).unwrap(),
        placements: &placements,
        max_degree: 3,
        budgets: &[],
        reductions: Reductions::ALL,
        lead: &OnceLock::new(),
    };
    let mut space = Unfolding::new(&family);
    let starts: BTreeSet<_> = space.starts().iter().map(|start| space.fingerprint(start)).collect();
    // A source has a degree from 0 to 3 if it has one robot, and otherwise from 1 to 3.
    assert_eq!(starts.len(), 3 + 3 * (3 * 4) + 4 * 4 * 4);
}
