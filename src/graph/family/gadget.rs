//! Builds a graph and its sources from gadgets: small pieces through which a party's way is known.
//!
//! Nodes are numbered in the order in which they are added, and so are a node's ports. A party leaves a
//! node by the port after the one that it came in by, so that order steers it.

use crate::graph::NodeId;

/// A graph under construction, with the number of robots on each source. Later sources get higher IDs.
#[derive(Default)]
pub(super) struct Layout {
    pub(super) ports: Vec<Vec<u32>>,
    pub(super) placement: Vec<(NodeId, u32)>,
}

/// Nodes in a row, each joined to the next.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub(super) first: u32,
    pub(super) last: u32,
}

impl Path {
    pub(super) fn node(self, index: u32) -> u32 {
        debug_assert!(self.first + index <= self.last);
        self.first + index
    }
}

/// A party that comes into a ring by the entry fills the whole ring, and only then leaves by the exit.
#[derive(Clone, Copy)]
pub(super) struct Door {
    pub(super) entry: u32,
    pub(super) exit: u32,
}

/// A cycle with a door on each four of its first nodes: an exit, a node, an entry and a node. A chord
/// between the two others takes a party round the entry when it has used another door.
pub(super) struct Ring {
    unused: std::vec::IntoIter<Door>,
}

impl Ring {
    pub(super) fn next_door(&mut self) -> Door {
        self.unused.next().expect("a ring has a door for each party that comes")
    }
}

impl Layout {
    pub(super) fn node_count(&self) -> u32 {
        self.ports.len() as u32
    }

    pub(super) fn robot_count(&self) -> u32 {
        self.placement.iter().map(|&(_, robots)| robots).sum()
    }

    pub(super) fn join(&mut self, one: u32, other: u32) {
        self.ports[one as usize].push(other);
        self.ports[other as usize].push(one);
    }

    pub(super) fn place(&mut self, node: u32, robots: u32) {
        self.placement.push((NodeId(node), robots));
    }

    /// An empty path.
    pub(super) fn path(&mut self, nodes: u32) -> Path {
        let path = Path { first: self.node_count(), last: self.node_count() + nodes - 1 };
        self.ports.resize((path.first + nodes) as usize, Vec::new());
        (path.first..path.last).for_each(|node| self.join(node, node + 1));
        path
    }

    /// A path with a source on its first node. Its party fills it, and so comes out of the last node after
    /// `nodes` rounds, with `spare` robots.
    pub(super) fn stem(&mut self, nodes: u32, spare: u32) -> Path {
        let path = self.path(nodes);
        self.place(path.first, nodes + spare);
        path
    }

    /// An empty dead end behind `node`, where robots that are left over can settle.
    pub(super) fn siding(&mut self, node: u32, nodes: u32) {
        let siding = self.path(nodes);
        self.join(node, siding.first);
    }

    pub(super) fn ring(&mut self, nodes: u32, doors: u32) -> Ring {
        let first = self.node_count();
        let around = |index: u32| first + index % nodes;
        self.ports.extend((0..nodes).map(|index| vec![around(index + nodes - 1), around(index + 1)]));
        let exits = (first..).step_by(4).take(doors as usize);
        exits.clone().for_each(|exit| self.join(exit + 1, exit + 3));
        Ring { unused: exits.map(|exit| Door { entry: exit + 2, exit }).collect::<Vec<_>>().into_iter() }
    }

    /// Leads a party from `node` through the ring's next door, and returns the node where it comes out.
    pub(super) fn lead_through(&mut self, node: u32, ring: &mut Ring) -> u32 {
        let door = ring.next_door();
        self.join(node, door.entry);
        door.exit
    }

    /// Joins the entry of each unused door to its exit, so that a party goes past it as past any other.
    pub(super) fn shut(&mut self, rings: Vec<Ring>) {
        rings.into_iter().flat_map(|ring| ring.unused).for_each(|door| self.join(door.entry, door.exit));
    }
}
