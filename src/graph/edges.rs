//! From a list of edges to ports, in linear time and without a hash table.

use super::limits::check_size;
use super::{Graph, NodeId, Port};
use crate::host::cache::scattered_copies;
use crate::{Error, Result};

impl Graph {
    /// The simple graph on nodes `0..nodes` with these edges. Each node numbers its ports in the order
    /// in which its edges first appear. Loops and repeats, in either direction, are dropped.
    ///
    /// # Errors
    /// If there are no nodes, an edge names a node outside the range, or the graph is too large.
    pub fn from_edges(nodes: usize, edges: &[(u32, u32)]) -> Result<Self> {
        check_size(nodes as u64, edges.len() as u64)?;
        if nodes == 0 {
            return Err(Error::new("the graph has no nodes"));
        }
        if let Some((a, b)) = edges.iter().find(|&&(a, b)| a.max(b) as usize >= nodes) {
            let last = nodes - 1;
            return Err(Error::new(format!("edge {a}-{b} has an unknown node: the nodes are 0 to {last}")));
        }
        let mut graph = Self::with_repeats(nodes, edges);
        if graph.has_repeats() {
            graph.drop_repeats();
        }
        Ok(graph)
    }

    fn with_repeats(nodes: usize, edges: &[(u32, u32)]) -> Self {
        let proper = || edges.iter().copied().filter(|(a, b)| a != b);
        let mut offsets = scattered_copies(0u32, nodes + 1);
        for (a, b) in proper() {
            offsets[a as usize + 1] += 1;
            offsets[b as usize + 1] += 1;
        }
        for node in 0..nodes {
            offsets[node + 1] += offsets[node];
        }
        let mut ends = scattered_copies((NodeId(0), Port(0)), offsets[nodes] as usize);
        let mut next_port = vec![0u32; nodes];
        for (a, b) in proper() {
            let (at_a, at_b) = (next_port[a as usize], next_port[b as usize]);
            ends[(offsets[a as usize] + at_a) as usize] = (NodeId(b), Port(at_b));
            ends[(offsets[b as usize] + at_b) as usize] = (NodeId(a), Port(at_a));
            next_port[a as usize] += 1;
            next_port[b as usize] += 1;
        }
        Self::unnamed(offsets, ends)
    }

    /// For each port in turn, its node and whether an earlier port of that node has the same neighbour.
    fn repeats(&self) -> impl Iterator<Item = (NodeId, bool)> {
        let mut last_seen_from = vec![NodeId(u32::MAX); self.node_count()];
        let ports = self.nodes().flat_map(|node| self.neighbours(node).map(move |far| (node, far)));
        ports
            .map(move |(node, far)| (node, std::mem::replace(&mut last_seen_from[far.index()], node) == node))
    }

    fn has_repeats(&self) -> bool {
        self.repeats().any(|(_, repeated)| repeated)
    }

    /// The first copy of an edge is first at both of its ends, so the ports that stay still pair up.
    fn drop_repeats(&mut self) {
        const DROPPED: u32 = u32::MAX;
        let mut degrees = vec![0u32; self.node_count()];
        let mut renumbered = Vec::with_capacity(self.ends.len());
        for (node, repeated) in self.repeats() {
            renumbered.push(if repeated { DROPPED } else { degrees[node.index()] });
            degrees[node.index()] += u32::from(!repeated);
        }
        let mut kept = 0;
        for slot in (0..self.ends.len()).filter(|&slot| renumbered[slot] != DROPPED) {
            let (far, back) = self.ends[slot];
            self.ends[kept] = (far, Port(renumbered[self.slot(far, back)]));
            kept += 1;
        }
        self.ends.truncate(kept);
        self.ends.shrink_to_fit();
        for (node, degree) in degrees.into_iter().enumerate() {
            self.offsets[node + 1] = self.offsets[node] + degree;
        }
    }
}
