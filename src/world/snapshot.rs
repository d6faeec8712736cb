//! The one picture of a state that all observers read, whichever engine the state came from.

use std::collections::BTreeMap;

use super::{Fault, Label, LeaderMemory, NodeFacts, Outcome, PartyFacts, RobotId, SettledMemory};
use crate::graph::NodeId;

/// An occupied node.
#[derive(Clone, Debug)]
pub(crate) struct NodeView {
    pub(crate) node: NodeId,
    pub(crate) facts: NodeFacts,
    pub(crate) memory: SettledMemory,
    /// 0 if the search leaves it open.
    pub(crate) degree: u32,
    pub(crate) parked: u32,
}

/// What would happen if a party had its turn now. The transition function decides this, not what
/// the party says about itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Some of its robots have not arrived.
    Travelling,
    Ready,
    Waiting,
    Faulty(Fault),
}

impl From<Outcome> for Status {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Waited => Self::Waiting,
            Outcome::Faulted(fault) => Self::Faulty(fault),
            _ => Self::Ready,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PartyView {
    pub(crate) leader: RobotId,
    pub(crate) facts: PartyFacts,
    pub(crate) memory: LeaderMemory,
    pub(crate) robots: u32,
    /// The node that it is on or heading for.
    pub(crate) node: NodeId,
    pub(crate) status: Status,
}

impl PartyView {
    /// What to call the party in a sentence.
    pub(crate) fn name(&self) -> String {
        self.facts.party_name(self.leader)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot {
    /// In order of their indices.
    pub(crate) nodes: Vec<NodeView>,
    pub(crate) parties: Vec<PartyView>,
    /// The robots that have not settled, wherever they are.
    pub(crate) unsettled: u32,
    /// Those of them that are on an edge.
    pub(crate) travelling: u32,
    /// Some robot is missing, or is in two places.
    pub(crate) miscounted: bool,
    /// Some memory exceeds the algorithm's budget.
    pub(crate) over_budget: bool,
}

impl Snapshot {
    /// Writes over the node in this place, or adds one at the end. A search describes state after state
    /// in one snapshot, and most memories are there already.
    #[inline(always)]
    pub(crate) fn set_node(
        &mut self,
        place: usize,
        node: NodeId,
        memory: &SettledMemory,
        degree: u32,
        parked: u32,
    ) {
        let Some(view) = self.nodes.get_mut(place) else {
            return self.nodes.push(NodeView {
                node,
                facts: *memory.facts(),
                memory: memory.clone(),
                degree,
                parked,
            });
        };
        if !view.memory.is_shared_with(memory) {
            (view.facts, view.memory) = (*memory.facts(), memory.clone());
        }
        (view.node, view.degree, view.parked) = (node, degree, parked);
    }

    /// The same for a party.
    #[inline(always)]
    pub(crate) fn set_party(
        &mut self,
        place: usize,
        leader: RobotId,
        memory: &LeaderMemory,
        robots: u32,
        node: NodeId,
        status: Status,
    ) {
        let Some(view) = self.parties.get_mut(place) else {
            let (facts, memory) = (*memory.facts(), memory.clone());
            return self.parties.push(PartyView { leader, facts, memory, robots, node, status });
        };
        if !view.memory.is_shared_with(memory) {
            (view.facts, view.memory) = (*memory.facts(), memory.clone());
        }
        (view.leader, view.robots, view.node, view.status) = (leader, robots, node, status);
    }

    /// `None` if it is free.
    #[inline]
    pub(crate) fn node(&self, node: NodeId) -> Option<&NodeView> {
        self.nodes.binary_search_by_key(&node, |view| view.node).ok().map(|place| &self.nodes[place])
    }

    /// The number of nodes in each tree.
    pub(crate) fn trees(&self) -> BTreeMap<Label, u32> {
        let mut trees = BTreeMap::new();
        self.nodes
            .iter()
            .filter_map(|view| view.facts.tree)
            .for_each(|tree| *trees.entry(tree).or_default() += 1);
        trees
    }

    /// Every robot that is left has settled. A node holds one settled robot at most, and only a party can make
    /// that leave again, so this is dispersion, for good. One that is away counts as unsettled.
    pub(crate) fn is_dispersed(&self) -> bool {
        self.unsettled == 0 && !self.miscounted
    }

    /// No step is possible.
    #[inline]
    pub(crate) fn is_still(&self) -> bool {
        self.travelling == 0 && self.parties.iter().all(|party| party.status != Status::Ready)
    }
}
