//! The set of scenes that invariants are shown during a search, and its images under each symmetry.
//!
//! A verdict changes only if an engine misses every violating state. This set changes if it misses any scene.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::memory::{Leader, Settled};
use crate::graph::{Graph, NodeId};
use crate::kernel::{NodeView, PartyView, RobotView, Role, Status};
use crate::{Invariant, Port, Scene};

/// A scene as plain numbers. It leaves out the bits that nobody reads.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Record {
    nodes: Vec<NodeRecord>,
    parties: Vec<PartyRecord>,
    robots: Vec<RobotRecord>,
    unsettled: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct NodeRecord {
    id: u64,
    degree: u32,
    parked: u32,
    owner: u32,
    rotor: Option<u32>,
    mark: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct PartyRecord {
    leader: u32,
    node: u64,
    size: u32,
    label: u32,
    counter: u8,
    errand: Option<u8>,
    bookmark: Option<u32>,
    stroll: Option<(u8, bool)>,
    relies: bool,
    /// Its status and timing, which only the general invariants read.
    turn: Option<(&'static str, u8)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct RobotRecord {
    id: u32,
    node: u32,
    is_settled: bool,
    /// The leader of its party, and the port by which that has come in.
    party: Option<(u32, Option<u32>)>,
}

impl RobotRecord {
    fn of(&RobotView { id, node, role }: &RobotView) -> Self {
        let party = match role {
            Role::InParty(leader, entry) => Some((leader.0, entry.map(|port| port.0))),
            Role::Settled | Role::Parked => None,
        };
        Self { id: id.0, node: node.0, is_settled: role == Role::Settled, party }
    }
}

impl NodeRecord {
    fn of(view: &NodeView) -> Self {
        let &Settled { owner, rotor, mark, unread: _ } = view.memory.typed();
        let (id, degree, parked) = (view.node.0.into(), view.degree, view.parked);
        Self { id, degree, parked, owner: owner.0, rotor: rotor.map(|port| port.0), mark }
    }
}

impl PartyRecord {
    fn of(view: &PartyView) -> Self {
        let &Leader { label, counter, errand, stroll, relies, unread: _ } = view.memory.typed();
        let status = match view.status {
            Status::Travelling => "travelling",
            Status::Ready => "ready",
            Status::Waiting => "waiting",
            Status::Faulty(_) => "faulty",
        };
        Self {
            leader: view.leader.0,
            node: view.node.0.into(),
            size: view.robots,
            label: label.0,
            counter,
            errand: errand.map(|(_, errand)| errand as u8),
            bookmark: errand.map(|(bookmark, _)| bookmark.0.0),
            stroll: stroll.map(|(stroll, is_last)| (stroll as u8, is_last)),
            relies,
            turn: Some((status, view.timing as u8)),
        }
    }
}

/// Collects the scenes that its invariant is shown. Its clones share them.
#[derive(Clone, Default)]
pub(super) struct Recorder(Arc<Mutex<Scenes>>);

impl Recorder {
    /// It always holds, so it is symmetric and stable, and switches off no reduction.
    pub(super) fn invariant(&self) -> Invariant<Settled, Leader> {
        let scenes = Arc::clone(&self.0);
        let record = move |scene: &Scene<'_, Settled, Leader>| {
            let snapshot = scene.untyped.snapshot;
            let nodes = snapshot.nodes.iter().map(NodeRecord::of).collect();
            let parties = snapshot.parties.iter().map(PartyRecord::of).collect();
            let robots = snapshot.robots.iter().map(RobotRecord::of).collect();
            scenes.lock().unwrap().0.insert(Record { nodes, parties, robots, unsettled: scene.unsettled() });
            None
        };
        Invariant::new("recorded", record).symmetric().stable()
    }

    /// The result of `search`, and the scenes that it showed.
    pub(super) fn during<T>(&self, search: impl FnOnce() -> T) -> (T, Scenes) {
        *self.0.lock().unwrap() = Scenes::default();
        (search(), std::mem::take(&mut self.0.lock().unwrap()))
    }
}

#[derive(Clone, Default)]
pub(super) struct Scenes(FxHashSet<Record>);

impl Scenes {
    pub(super) fn add(&mut self, more: Self) {
        self.0.extend(more.0);
    }

    fn map(self, change: impl Fn(&mut Record)) -> Self {
        let changed = |mut record| {
            change(&mut record);
            record
        };
        Self(self.0.into_iter().map(changed).collect())
    }

    /// Only what an algorithm's own invariants can see.
    pub(super) fn without_turns(self) -> Self {
        self.map(|record| record.parties.iter_mut().for_each(|party| party.turn = None))
    }

    /// Up to the IDs of robots, and so up to the order of parties.
    pub(super) fn without_ids(self) -> Self {
        self.map(|record| {
            record.robots.clear();
            record.parties.iter_mut().for_each(|party| party.leader = 0);
            record.parties.sort_unstable();
        })
    }

    /// Without the nodes on which the list of robots has them.
    pub(super) fn without_places_of_robots(self) -> Self {
        self.map(|record| record.robots.iter_mut().for_each(|robot| robot.node = 0))
    }

    /// Up to the port labelling. Given the graph, a rotor is known by the node that it points to.
    pub(super) fn without_port_numbers(self, graph: Option<&Graph>) -> Self {
        self.map(|record| {
            record.parties.iter_mut().for_each(|party| party.bookmark = None);
            for node in &mut record.nodes {
                let far =
                    |port| graph.map_or(0, |graph| graph.follow(NodeId(node.id as u32), Port(port)).0.0);
                node.rotor = node.rotor.map(far);
            }
        })
    }

    /// Up to all of labels but their order.
    pub(super) fn with_ranked_labels(self) -> Self {
        self.map(|Record { nodes, parties, .. }| {
            let owners = nodes.iter_mut().map(|node| &mut node.owner);
            let labels: Vec<_> = owners.chain(parties.iter_mut().map(|party| &mut party.label)).collect();
            let all = labels.iter().fold(0u32, |all, label| all | 1 << **label);
            labels.into_iter().for_each(|label| *label = (all % (1 << *label)).count_ones());
        })
    }

    /// Up to the names of nodes. A party's node is known by what is on it, so this must be the last symmetry applied.
    pub(super) fn without_node_names(self) -> Self {
        self.map(|Record { nodes, parties, .. }| {
            for party in parties.iter_mut() {
                let node = nodes.iter().find(|node| node.id == party.node);
                party.node = node.map_or(0, |node| FxBuildHasher.hash_one(NodeRecord { id: 0, ..*node }));
            }
            nodes.iter_mut().for_each(|node| node.id = 0);
            nodes.sort_unstable();
            parties.sort_unstable();
        })
    }

    /// Without the degrees and the places of parties, which `prove` may leave open.
    pub(super) fn without_graph(self) -> Self {
        self.map(|Record { nodes, parties, .. }| {
            nodes.iter_mut().for_each(|node| (node.id, node.degree) = (0, 0));
            parties.iter_mut().for_each(|party| party.node = 0);
            nodes.sort_unstable();
            parties.sort_unstable();
        })
    }

    #[track_caller]
    pub(super) fn assert_includes(&self, other: &Self, complaint: &str) {
        assert!(!other.0.is_empty(), "{complaint}: nothing was recorded");
        let missing: Vec<_> = other.0.difference(&self.0).collect();
        assert!(
            missing.is_empty(),
            "{complaint}: {} of {}, such as {:?}",
            missing.len(),
            other.0.len(),
            missing[0]
        );
    }

    /// Asserts that these are the `expected` scenes. With `may_skip`, they need only be among those.
    #[track_caller]
    pub(super) fn assert_match(&self, expected: &Self, may_skip: bool, case: &str) {
        expected.assert_includes(self, &format!("{case}: scenes were made up"));
        if !may_skip {
            self.assert_includes(expected, &format!("{case}: scenes were missed"));
        }
    }
}
