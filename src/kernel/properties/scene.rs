//! States and steps as an algorithm's own observers read them: from outside, with the memories' types.
//! Nothing flows back from here to a robot.

use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

use crate::graph::{Graph, NodeId};
use crate::kernel::{
    LeaderMemory, Memory, NodeFacts, NodeView, PartyFacts, PartyView, Port, RobotId, SettledMemory, Snapshot,
};

/// The edges of a graph that a search decides as it goes.
pub(crate) trait LazyEdges {
    fn degree(&self, node: NodeId) -> u32;
    /// The node behind a port, and the port that leads back.
    fn follow(&self, node: NodeId, port: Port) -> (NodeId, Port);
}

/// A scene without its types.
pub(crate) struct UntypedScene<'a> {
    pub(crate) snapshot: &'a Snapshot,
    /// `None` in a search over all graphs.
    pub(super) graph: Option<&'a Graph>,
    /// They take the place of the graph's own edges.
    pub(super) edges: Option<&'a dyn LazyEdges>,
    /// An invariant asked for something that this search leaves open, so the answer may have been wrong.
    pub(crate) guessed: Cell<bool>,
}

impl<'a> UntypedScene<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot, graph: Option<&'a Graph>) -> Self {
        Self { snapshot, graph, edges: None, guessed: Cell::new(false) }
    }

    /// A scene of another snapshot on the same graph.
    pub(crate) fn showing<'b>(&'b self, snapshot: &'b Snapshot) -> UntypedScene<'b> {
        UntypedScene { edges: self.edges, ..UntypedScene::new(snapshot, self.graph) }
    }

    pub(crate) fn typed<S, L>(&self) -> Scene<'_, S, L> {
        Scene { untyped: self, types: PhantomData }
    }

    pub(super) fn node<S>(&self, node: NodeId) -> Option<SeenNode<'_, S>> {
        Some(SeenNode { view: self.snapshot.node(node)?, untyped: self, types: PhantomData })
    }

    /// Whether the scene shows nothing of the graph but its occupied nodes.
    pub(super) fn is_abstract(&self) -> bool {
        self.graph.is_none() && self.edges.is_none()
    }

    /// The degree of a node, or 0 in an abstract scene.
    #[inline]
    pub(super) fn degree(&self, node: NodeId) -> u32 {
        self.edges
            .map_or_else(|| self.graph.map_or(0, |graph| graph.degree(node)), |edges| edges.degree(node))
    }

    /// The node behind a port and the port that leads back, unless there is no such port or the scene is abstract.
    #[inline]
    pub(super) fn follow(&self, node: NodeId, port: Port) -> Option<(NodeId, Port)> {
        if port.0 >= self.degree(node) {
            return None;
        }
        self.edges.map(|edges| edges.follow(node, port)).or_else(|| Some(self.graph?.follow(node, port)))
    }

    #[inline]
    pub(super) fn guess_if(&self, is_open: bool) {
        self.guessed.set(self.guessed.get() || is_open && self.is_abstract());
    }

    pub(super) fn name(&self, node: NodeId) -> String {
        self.graph.map_or_else(|| node.0.to_string(), |graph| graph.name(node).into())
    }
}

/// A whole state, read-only. `S` and `L` are the memories of settled robots and of leaders.
///
/// A scene does not show how far robots have got along an edge: a party counts as being on the node that it
/// is heading for.
pub struct Scene<'a, S, L> {
    pub(crate) untyped: &'a UntypedScene<'a>,
    types: PhantomData<fn() -> (S, L)>,
}

impl<'a, S: Memory, L: Memory> Scene<'a, S, L> {
    /// The nodes that have a settled robot.
    #[inline]
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = SeenNode<'a, S>> + Clone + use<'a, S, L> {
        let untyped = self.untyped;
        untyped.snapshot.nodes.iter().map(move |view| SeenNode { view, untyped, types: PhantomData })
    }

    /// The parties, in ascending order of their smallest IDs.
    #[inline]
    pub fn parties(&self) -> impl ExactSizeIterator<Item = SeenParty<'a, S, L>> + Clone + use<'a, S, L> {
        let untyped = self.untyped;
        untyped.snapshot.parties.iter().map(move |view| SeenParty { view, untyped, types: PhantomData })
    }

    /// The number of robots that have not settled.
    pub fn unsettled(&self) -> u32 {
        self.untyped.snapshot.unsettled
    }
}

/// A node with a settled robot, in a [`Scene`]. It prints as "node 3".
#[derive(Clone)]
pub struct SeenNode<'a, S> {
    pub(super) view: &'a NodeView,
    pub(super) untyped: &'a UntypedScene<'a>,
    types: PhantomData<fn() -> S>,
}

impl<'a, S: Memory> SeenNode<'a, S> {
    /// The memory of the robot that is settled here.
    #[inline]
    pub fn memory(&self) -> &'a S {
        self.view.memory.typed()
    }

    /// What [`Algorithm::node_facts`](crate::Algorithm::node_facts) says of that memory.
    #[inline]
    pub fn facts(&self) -> &'a NodeFacts {
        &self.view.facts
    }

    /// The number of robots parked here.
    #[inline]
    pub fn parked(&self) -> u32 {
        self.view.parked
    }

    /// The number of ports.
    #[inline]
    pub fn degree(&self) -> u32 {
        let is_open = self.view.degree == NodeView::OPEN_DEGREE;
        self.untyped.guess_if(is_open);
        if is_open { 0 } else { self.view.degree }
    }

    /// The node behind a port, unless it is free or there is no such port.
    pub fn across(&self, port: Port) -> Option<Self> {
        self.untyped.guess_if(true);
        self.untyped.node(self.untyped.follow(self.view.node, port)?.0)
    }
}

/// Two of these are equal if they are the same node.
impl<S> PartialEq for SeenNode<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        self.view.node == other.view.node
    }
}

impl<S> fmt::Display for SeenNode<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "node {}", self.untyped.name(self.view.node))
    }
}

/// A party in a [`Scene`]. It prints as "the party of DFS 3".
#[derive(Clone)]
pub struct SeenParty<'a, S, L> {
    pub(super) view: &'a PartyView,
    pub(super) untyped: &'a UntypedScene<'a>,
    types: PhantomData<fn() -> (S, L)>,
}

impl<'a, S: Memory, L: Memory> SeenParty<'a, S, L> {
    /// The memory of its leader.
    #[inline]
    pub fn memory(&self) -> &'a L {
        self.view.memory.typed()
    }

    /// What [`Algorithm::party_facts`](crate::Algorithm::party_facts) says of that memory.
    #[inline]
    pub fn facts(&self) -> &'a PartyFacts {
        &self.view.facts
    }

    /// The number of its robots.
    pub fn size(&self) -> u32 {
        self.view.robots
    }

    /// The node that the party is on or heading for, or `None` if that node is free.
    pub fn node(&self) -> Option<SeenNode<'a, S>> {
        let node = self.untyped.node(self.view.node);
        self.untyped.guess_if(node.is_none());
        node
    }
}

impl<S, L> fmt::Display for SeenParty<'_, S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.view.name())
    }
}

/// A turn that a party can take, with the whole state before and after it. See [`Invariant::on_turns`](crate::Invariant::on_turns).
pub struct SeenTurn<'a, S, L> {
    pub(super) scenes: [&'a UntypedScene<'a>; 2],
    pub(super) leader: RobotId,
    pub(super) types: PhantomData<fn() -> (S, L)>,
}

impl<'a, S: Memory, L: Memory> SeenTurn<'a, S, L> {
    /// The state before the turn.
    pub fn before(&self) -> Scene<'a, S, L> {
        self.scenes[0].typed()
    }

    /// The state after it. A party that has left is on the node that it is heading for.
    pub fn after(&self) -> Scene<'a, S, L> {
        self.scenes[1].typed()
    }

    /// The party that takes the turn, as it is before.
    pub fn party(&self) -> SeenParty<'a, S, L> {
        self.before()
            .parties()
            .find(|party| party.view.leader == self.leader)
            .expect("a turn is some party's")
    }
}

/// The memories before a turn, and after it.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub(crate) leader: [LeaderMemory; 2],
    pub(crate) settled: [Option<SettledMemory>; 2],
    pub(crate) is_last: bool,
}

/// A turn that a party has taken, for putting into words.
pub struct SeenStep<S, L> {
    pub(crate) change: Change,
    types: PhantomData<fn() -> (S, L)>,
}

impl<S: Memory, L: Memory> SeenStep<S, L> {
    pub(crate) fn new(change: Change) -> Self {
        Self { change, types: PhantomData }
    }

    /// The leader's memory before the step, and after it.
    pub fn leader(&self) -> [&L; 2] {
        self.change.leader.each_ref().map(|memory| memory.typed())
    }

    /// The settled robot's memory before the step, and after it.
    pub fn settled(&self) -> [Option<&S>; 2] {
        self.change.settled.each_ref().map(|memory| memory.as_ref().map(|memory| memory.typed()))
    }

    /// Whether the party's last robot settled.
    pub fn is_last(&self) -> bool {
        self.change.is_last
    }
}
