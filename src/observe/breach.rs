//! The invariants that make sense for any algorithm: each way in which a state can break one.

use super::{Snapshot, Status};
use crate::graph::{Graph, NodeId};
use crate::world::{Fault, Label, Node, Property, PropertySet, Protocol, RobotId, Source, System};

/// One thing that is wrong with a state. Parties are named by their place in the snapshot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Breach {
    WaitCycle(Vec<usize>),
    WaitInVain(usize),
    Standstill,
    Miscount,
    /// The miscount of a party that was lost on its source.
    FalseStart(NodeId, RobotId, Fault),
    Astray(usize, Label),
    Fault(usize, Fault),
    OverBudget,
    /// Of an invariant that the algorithm states, in its words.
    Stated(Property, String),
}

impl Breach {
    fn false_start(system: &System) -> Option<Self> {
        system.instance.sources().iter().find_map(|Source { node, robots }| {
            let (leader, fault) = Node::started(&system.protocol, system.graph().degree(*node), robots).1?;
            Some(Self::FalseStart(*node, leader, fault))
        })
    }

    pub(crate) fn property(&self) -> Property {
        match self {
            Self::WaitCycle(_) | Self::WaitInVain(_) | Self::Standstill => Property::DeadlockFreedom,
            Self::Miscount | Self::FalseStart(..) | Self::Astray(..) | Self::Fault(..) => {
                Property::NoRobotLost
            }
            Self::OverBudget => Property::MemoryBound,
            Self::Stated(property, _) => *property,
        }
    }

    /// Says what is wrong, in a sentence without its full stop.
    pub(crate) fn explain(&self, snapshot: &Snapshot, graph: &Graph) -> String {
        let who = |party: usize| snapshot.parties[party].name();
        let at = |party: usize| graph.name(snapshot.parties[party].node);
        match self {
            Self::WaitCycle(cycle) => {
                let rest: Vec<_> = cycle[1..].iter().chain(&cycle[..1]).map(|&party| who(party)).collect();
                format!("{} waits for {}", who(cycle[0]), rest.join(", which waits for "))
            }
            &Self::WaitInVain(party) => {
                format!("{} waits on node {} for robots that do not exist", who(party), at(party))
            }
            Self::Standstill => format!("no robot can act, with {} unsettled", snapshot.unsettled),
            Self::Miscount => "a robot is missing, or is in two places".to_owned(),
            &Self::FalseStart(node, leader, fault) => {
                format!("starting on node {}, the party of robot {leader} {fault}", graph.name(node))
            }
            &Self::Astray(party, tree) => {
                format!("{} relies on being in DFS {tree}, but node {} is not in it", who(party), at(party))
            }
            &Self::Fault(party, fault) => format!("on node {}, {} {fault}", at(party), who(party)),
            Self::OverBudget => "a robot holds more than the algorithm's memory bound allows".to_owned(),
            Self::Stated(_, words) => words.clone(),
        }
    }
}

impl Snapshot {
    /// The invariants that this state breaks.
    pub(crate) fn violated(&self, system: &System) -> PropertySet {
        self.violated_on(&system.protocol, Some(system.graph()))
    }

    /// The same. Without a graph, those that it breaks on some graph are among them.
    pub(crate) fn violated_on(&self, protocol: &Protocol, graph: Option<&Graph>) -> PropertySet {
        let mut violated = PropertySet::default();
        self.for_each_breach(protocol, graph, &mut |breach| violated.insert(breach.property()));
        violated
    }

    pub(crate) fn breaches(&self, system: &System) -> Vec<Breach> {
        let mut breaches = Vec::new();
        self.for_each_breach(&system.protocol, Some(system.graph()), &mut |breach| breaches.push(breach));
        for miscount in breaches.iter_mut().filter(|breach| **breach == Breach::Miscount) {
            *miscount = Breach::false_start(system).unwrap_or(Breach::Miscount);
        }
        breaches.sort_by_key(|breach| breach.property() != Property::DeadlockFreedom);
        breaches
    }

    fn for_each_breach(&self, protocol: &Protocol, graph: Option<&Graph>, report: &mut impl FnMut(Breach)) {
        if self.parties.iter().any(|party| party.status == Status::Waiting) {
            let waits = self.wait_for_graph(protocol);
            waits.cycle().map(Breach::WaitCycle).into_iter().for_each(&mut *report);
            waits.in_vain.iter().for_each(|&party| report(Breach::WaitInVain(party)));
        }
        protocol.invariants().check(self, graph, |property, words| report(Breach::Stated(property, words)));
        if self.is_still() && self.unsettled > 0 {
            report(Breach::Standstill);
        }
        self.check_places(report);
        if self.over_budget {
            report(Breach::OverBudget);
        }
    }

    fn check_places(&self, report: &mut impl FnMut(Breach)) {
        if self.miscounted {
            report(Breach::Miscount);
        }
        for (place, party) in self.parties.iter().enumerate() {
            if let Status::Faulty(fault) = party.status {
                report(Breach::Fault(place, fault));
            }
            if let Some(tree) = party.facts.inside
                && party.status != Status::Travelling
                && self.node(party.node).and_then(|node| node.facts.tree) != Some(tree)
            {
                report(Breach::Astray(place, tree));
            }
        }
    }
}
