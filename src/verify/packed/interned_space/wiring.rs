//! The part of a port-labelled graph that a search has decided so far.
//!
//! A robot learns nothing about a port but its number until it goes through. So a search can leave open where a
//! port leads, and by which port the far node is entered, until that is needed. No choice is ever taken back.

use std::ops::RangeInclusive;
use std::sync::Arc;

use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_128;

use crate::graph::{Graph, NodeId};
use crate::kernel::Port;

/// A node, and one of its ports.
type End = [u8; 2];
const UNDECIDED: End = [u8::MAX; 2];

/// The most nodes that a wiring can have.
pub(super) const MOST_NODES: usize = u8::MAX as usize;

/// A list of different nodes.
pub(super) type Row = SmallVec<[NodeId; 8]>;

/// A port whose edge has not been decided.
#[derive(Clone, Copy)]
pub(super) struct OpenPort(pub(super) NodeId, pub(super) Port);

/// Some nodes with their degrees, and the edges between them that have been decided.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Wiring {
    /// The nodes on which the robots started. Renaming keeps them in place.
    pub(super) sources: Row,
    /// For each node and one past the last, the index in `ends` at which its ports begin.
    first: SmallVec<[u16; 16]>,
    /// For each port of each node, the other end of its edge.
    ends: SmallVec<[End; 32]>,
    /// A bit for each node that may have fewer ports than it has entries in `ends`. Only the unfolding has such nodes.
    capped: u64,
    /// A fingerprint of the degrees and the edges, once the wiring is [shared](Self::shared).
    pub(super) digest: u128,
}

impl Wiring {
    /// Nodes with these degrees, and no edges yet.
    pub(super) fn undecided(sources: Row, degrees: impl Iterator<Item = u32>) -> Self {
        let mut wiring =
            Self { sources, first: SmallVec::from_elem(0, 1), ends: SmallVec::new(), capped: 0, digest: 0 };
        degrees.for_each(|degree| _ = wiring.add_node(degree));
        wiring
    }

    pub(super) fn shared(mut self) -> Arc<Self> {
        let mut bytes = SmallVec::<[u8; 128]>::from_elem(self.node_count() as u8, 1);
        bytes.extend(
            self.nodes()
                .flat_map(|node| <[u32; 2]>::from(self.degrees(node).into_inner()).map(|end| end as u8)),
        );
        bytes.extend_from_slice(self.ends.as_flattened());
        self.digest = xxh3_128(&bytes);
        Arc::new(self)
    }

    pub(super) fn add_node(&mut self, degree: u32) -> NodeId {
        self.ends.resize(self.ends.len() + degree as usize, UNDECIDED);
        self.first.push(self.ends.len() as u16);
        NodeId(self.node_count() as u32 - 1)
    }

    /// Adds a node whose degree may be anything up to `most`. It must be among the first 64.
    pub(super) fn add_node_of_any_degree(&mut self, most: u32) -> NodeId {
        self.capped |= 1 << self.node_count();
        self.add_node(most)
    }

    /// The same wiring, in which this node has this one of its [`degrees`](Self::degrees).
    pub(super) fn with_degree(&self, node: NodeId, degree: u32) -> Self {
        let degrees = self.nodes().map(|other| if other == node { degree } else { self.degree(other) });
        let mut decided = self.renamed(|other| other, degrees);
        decided.capped &= !(1 << node.0);
        decided
    }

    /// Makes two ports the ends of an edge.
    pub(super) fn join(&mut self, one: OpenPort, other: OpenPort) {
        for (OpenPort(node, port), OpenPort(far, entry)) in [(one, other), (other, one)] {
            self.ends[usize::from(self.first[node.index()]) + port.0 as usize] = [far.0 as u8, entry.0 as u8];
        }
    }

    pub(super) fn node_count(&self) -> usize {
        self.first.len() - 1
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.node_count() as u32).map(NodeId)
    }

    /// The degrees that a node can still have.
    #[inline]
    pub(super) fn degrees(&self, node: NodeId) -> RangeInclusive<u32> {
        let ports = self.ports(node);
        let used = || ports.iter().rposition(|&end| end != UNDECIDED).map_or(0, |last| last + 1);
        (if self.is_capped(node) { used() } else { ports.len() }) as u32..=ports.len() as u32
    }

    /// The greatest of those.
    #[inline]
    pub(super) fn degree(&self, node: NodeId) -> u32 {
        self.ports(node).len() as u32
    }

    /// The last port of a node, if it is not decided whether the node has that port.
    #[inline]
    pub(super) fn doubtful_port(&self, node: NodeId) -> Option<OpenPort> {
        self.is_capped(node).then(|| self.follow(node, Port(self.degree(node) - 1)).err()).flatten()
    }

    #[inline]
    fn is_capped(&self, node: NodeId) -> bool {
        self.capped.unbounded_shr(node.0) & 1 == 1
    }

    #[inline]
    pub(super) fn follow(&self, node: NodeId, port: Port) -> Result<(NodeId, Port), OpenPort> {
        match self.ports(node)[port.0 as usize] {
            UNDECIDED => Err(OpenPort(node, port)),
            [far, entry] => Ok((NodeId(far.into()), Port(entry.into()))),
        }
    }

    /// What lies behind each port of a node, in order.
    fn edges(&self, node: NodeId) -> impl Iterator<Item = Result<(NodeId, Port), OpenPort>> {
        (0..self.degree(node)).map(move |port| self.follow(node, Port(port)))
    }

    pub(super) fn open_ports(&self, node: NodeId) -> impl Iterator<Item = OpenPort> {
        self.edges(node).filter_map(Result::err)
    }

    /// The nodes behind the decided ports of a node.
    pub(super) fn neighbours(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.edges(node).filter_map(|edge| Some(edge.ok()?.0))
    }

    /// Whether a simple graph can have a further edge between two nodes, if they have the ports for it.
    pub(super) fn may_join(&self, one: NodeId, other: NodeId) -> bool {
        one != other && self.neighbours(one).all(|far| far != other)
    }

    /// The nodes in the order in which a breadth-first search from all of `row` finds them. Whenever that runs
    /// out of nodes, it goes on from the next of the `further` ones. The order does not depend on other names.
    pub(super) fn breadth_first(&self, mut row: Row, mut further: impl Iterator<Item = NodeId>) -> Row {
        let (mut is_found, mut done) = ([false; MOST_NODES], 0);
        row.iter().for_each(|node| is_found[node.index()] = true);
        while let Some(node) = row.get(done).copied().or_else(|| further.find(|node| !is_found[node.index()]))
        {
            for next in [node].into_iter().chain(self.neighbours(node)) {
                if !std::mem::replace(&mut is_found[next.index()], true) {
                    row.push(next);
                }
            }
            done += 1;
        }
        row
    }

    /// The same edges under other names, on nodes with these `degrees`.
    pub(super) fn renamed(
        &self,
        name: impl Fn(NodeId) -> NodeId,
        degrees: impl Iterator<Item = u32>,
    ) -> Self {
        let mut renamed = Self::undecided(self.sources.clone(), degrees);
        for node in self.nodes() {
            if self.is_capped(node) {
                renamed.capped |= 1 << name(node).0;
            }
            for (port, edge) in (0..).zip(self.edges(node)) {
                if let Some((far, entry)) = edge.ok().filter(|&(far, _)| node < far) {
                    renamed.join(OpenPort(name(node), Port(port)), OpenPort(name(far), entry));
                }
            }
        }
        renamed
    }

    /// The neighbours of each node, in the order of its ports. `far` says where an open port leads.
    pub(super) fn to_ports(&self, mut far: impl FnMut(OpenPort) -> NodeId) -> Vec<Vec<u32>> {
        let mut row =
            |node| self.edges(node).map(|edge| edge.map_or_else(&mut far, |edge| edge.0).0).collect();
        self.nodes().map(&mut row).collect()
    }

    /// The graph in which a path of so many new nodes hangs from each open port. Each node has its greatest degree.
    pub(super) fn with_paths(&self, length: u32) -> Graph {
        let (mut paths, known) = (Vec::new(), self.node_count() as u32);
        let mut ports = self.to_ports(|OpenPort(node, _)| {
            let first = known + paths.len() as u32;
            for new in first..first + length {
                let before = if new == first { node.0 } else { new - 1 };
                paths.push(
                    [before].into_iter().chain((new + 1 < first + length).then_some(new + 1)).collect(),
                );
            }
            NodeId(first)
        });
        ports.append(&mut paths);
        Graph::from_ports(&ports).expect("only edges that a simple graph can have are decided")
    }

    #[inline]
    fn ports(&self, node: NodeId) -> &[End] {
        &self.ends[self.first[node.index()].into()..self.first[node.index() + 1].into()]
    }
}
