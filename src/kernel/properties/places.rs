//! The part of a [`Scene`] that no robot remembers: free nodes, edges and their ports, and which robot is where.

use std::fmt;
use std::marker::PhantomData;

use crate::graph::NodeId;
use crate::kernel::{Label, Memory, Port, RobotView, Role, Scene, SeenNode, SeenParty, UntypedScene};

/// Any node of the graph, whether a robot has settled on it or not. It prints as "node 3".
pub struct GraphNode<'a, S> {
    node: NodeId,
    untyped: &'a UntypedScene<'a>,
    types: PhantomData<fn() -> S>,
}

impl<'a, S: Memory> GraphNode<'a, S> {
    /// Whatever is done with one, a search with abstract scenes cannot vouch for it.
    pub(super) fn new(untyped: &'a UntypedScene<'a>, node: NodeId) -> Self {
        untyped.guess_if(true);
        Self { node, untyped, types: PhantomData }
    }

    /// The same node with its settled robot, unless it is free.
    pub fn settled(self) -> Option<SeenNode<'a, S>> {
        self.untyped.node(self.node)
    }

    /// Its ports.
    pub fn ports(self) -> impl ExactSizeIterator<Item = Port> + Clone + use<S> {
        (0..self.untyped.degree(self.node)).map(Port::new)
    }

    /// The node behind one of its ports, and the port of that node that leads back.
    pub fn behind(self, port: Port) -> Option<(Self, Port)> {
        let (node, back) = self.untyped.follow(self.node, port)?;
        Some((Self { node, ..self }, back))
    }

    /// Its number among the nodes of the graph, from 0. A symmetric invariant may use it as a key, but must not
    /// depend on its value.
    pub fn index(self) -> usize {
        self.node.index()
    }
}

impl<S> Clone for GraphNode<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for GraphNode<'_, S> {}

/// Whether they are the same node. They may be from the scenes before and after a turn.
impl<S> PartialEq for GraphNode<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

impl<S> fmt::Display for GraphNode<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "node {}", self.untyped.name(self.node))
    }
}

/// A robot in a [`Scene`]. It prints as "robot 3".
pub struct SeenRobot<'a, S, L> {
    view: &'a RobotView,
    untyped: &'a UntypedScene<'a>,
    types: PhantomData<fn() -> (S, L)>,
}

impl<'a, S: Memory, L: Memory> SeenRobot<'a, S, L> {
    /// Its ID.
    pub fn id(&self) -> Label {
        Label(self.view.id.0)
    }

    /// The node that it is on or heading for.
    pub fn location(&self) -> GraphNode<'a, S> {
        GraphNode::new(self.untyped, self.view.node)
    }

    /// Whether it has settled there. One that has not, and is in no party, is parked.
    pub fn is_settled(&self) -> bool {
        self.view.role == Role::Settled
    }

    /// The party that it is in.
    pub fn party(&self) -> Option<SeenParty<'a, S, L>> {
        let Role::InParty(leader, _) = self.view.role else { return None };
        self.untyped.typed().parties().find(|party: &SeenParty<'a, S, L>| party.view.leader == leader)
    }

    /// The port by which its party has come or is coming in, unless that has never moved.
    pub fn entry(&self) -> Option<Port> {
        if let Role::InParty(_, entry) = self.view.role { entry } else { None }
    }
}

impl<S, L> fmt::Display for SeenRobot<'_, S, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "robot {}", self.view.id)
    }
}

impl<'a, S: Memory, L: Memory> Scene<'a, S, L> {
    /// All nodes, the free ones too. `prove` is inconclusive for an invariant that asks for them.
    pub fn graph(&self) -> impl Iterator<Item = GraphNode<'a, S>> + Clone + use<'a, S, L> {
        let untyped = self.untyped;
        untyped.guessed.set(untyped.guessed.get() || untyped.graph.is_none());
        let count = untyped.graph.map_or(0, |graph| graph.node_count() as u32);
        (0..count).map(move |node| GraphNode::new(untyped, NodeId(node)))
    }

    /// The robots that have not crashed, in ascending order of ID.
    ///
    /// An invariant that reads them is [symmetric](crate::Invariant::symmetric) only in an algorithm that is
    /// [face to face](crate::Claims::face_to_face). A search that has left the IDs out is inconclusive for it.
    pub fn robots(&self) -> impl ExactSizeIterator<Item = SeenRobot<'a, S, L>> + Clone + use<'a, S, L> {
        let untyped = self.untyped;
        untyped.guessed.set(untyped.guessed.get() || untyped.snapshot.is_anonymous);
        untyped.snapshot.robots.iter().map(move |view| SeenRobot { view, untyped, types: PhantomData })
    }
}

impl<'a, S: Memory> SeenNode<'a, S> {
    /// The same node as a part of the graph.
    pub fn location(&self) -> GraphNode<'a, S> {
        GraphNode::new(self.untyped, self.view.node)
    }
}

impl<'a, S: Memory, L: Memory> SeenParty<'a, S, L> {
    /// The node that it is on or heading for, even if that is free.
    pub fn location(&self) -> GraphNode<'a, S> {
        GraphNode::new(self.untyped, self.view.node)
    }
}
