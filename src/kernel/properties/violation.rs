//! The invariants that make sense for any algorithm: each way in which a state can break one.

use crate::graph::{Graph, NodeId};
use crate::kernel::{
    Conflict, Fault, Label, LazyEdges, Node, Property, PropertySet, Protocol, Source, System,
};
use crate::kernel::{LookView, Snapshot, Status, Timing};

/// One thing that is wrong with a state. A party is given by its index in the snapshot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Violation {
    /// Each of these parties waits for the next, and the last for the first.
    WaitCycle(Vec<usize>),
    /// The party waits for robots that do not exist.
    WaitInVain(usize),
    /// No robot can act, and the goal does not hold.
    Standstill,
    /// A robot is missing, or is in two places.
    Miscount,
    /// Robots are missing because their start on this node was a fault, as the words say.
    FalseStart(NodeId, String),
    /// The party relies on being in this tree, and is not.
    Astray(usize, Label),
    Fault(usize, Fault),
    OverBudget,
    /// The commit of this look would lose a write.
    LostWrite(LookView, Conflict),
    /// The algorithm's own code has found a violation, and says what it is.
    Stated(Property, String),
}

impl Violation {
    fn false_start(system: &System) -> Option<Self> {
        system.instance.sources().iter().find_map(|Source { node, robots }| {
            let remarks = Node::started(&system.protocol, system.graph().degree(*node), robots).1;
            Some(Self::FalseStart(*node, remarks.failure?))
        })
    }

    /// Other violations in the same state are likely to be mere consequences of such a one.
    pub(crate) fn is_forbidden_step(&self) -> bool {
        matches!(self, Self::Fault(..) | Self::FalseStart(..) | Self::LostWrite(..))
    }

    pub(crate) fn property(&self) -> Property {
        match self {
            Self::WaitCycle(_) | Self::WaitInVain(_) | Self::Standstill => Property::DeadlockFreedom,
            Self::Miscount | Self::FalseStart(..) | Self::Astray(..) | Self::Fault(..) => {
                Property::NoRobotLost
            }
            Self::LostWrite(..) => Property::NoLostWrite,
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
            Self::Standstill if snapshot.shortfalls.is_some() => {
                format!("no robot can act, {}", snapshot.shortfall())
            }
            Self::Standstill => format!("no robot can act, with {} unsettled", snapshot.unsettled),
            Self::Miscount => "a robot is missing, or is in two places".to_owned(),
            Self::FalseStart(node, words) => format!("starting on node {}, {words}", graph.name(*node)),
            &Self::Astray(party, tree) => {
                format!("{} relies on being in DFS {tree}, but node {} is not in it", who(party), at(party))
            }
            &Self::Fault(party, fault) => {
                let said =
                    snapshot.failures.iter().find(|(leader, _)| *leader == snapshot.parties[party].leader);
                let words = said.map_or_else(|| fault.to_string(), |(_, words)| words.clone());
                format!("on node {}, {} {words}", at(party), who(party))
            }
            Self::LostWrite(LookView { node, leader, .. }, conflict) => {
                let party = snapshot.parties.iter().find(|party| party.leader == *leader);
                let who = party.map_or_else(|| format!("the party of robot {leader}"), |party| party.name());
                let deed = match conflict {
                    Conflict::Changed(robot) => format!("overwrite robot {robot}, which has changed"),
                    Conflict::Left(robot) => format!("write to robot {robot}, which has left its place"),
                    Conflict::Taken(robot) => format!("settle a robot there, but robot {robot} has settled"),
                    Conflict::Raced { robot, rival } => {
                        let node = graph.name(*node);
                        return format!(
                            "on node {node}, {who} and the party of robot {rival} both deal with robot {robot} in one \
                             round, and one undoes what the other writes"
                        );
                    }
                };
                format!("the look of {who} at node {} is stale: it will {deed} since", graph.name(*node))
            }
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

    /// The same as [`violated`](Self::violated). Without a graph, the result includes every invariant that
    /// the state breaks on some graph.
    pub(crate) fn violated_on(&self, protocol: &Protocol, graph: Option<&Graph>) -> PropertySet {
        self.violated_with(protocol, graph, None)
    }

    /// The same as [`violated_on`](Self::violated_on). If `edges` are given, they say where the ports lead.
    pub(crate) fn violated_with(
        &self,
        protocol: &Protocol,
        graph: Option<&Graph>,
        edges: Option<&dyn LazyEdges>,
    ) -> PropertySet {
        let mut violated = PropertySet::default();
        self.for_each_violation(protocol, graph, edges, &mut |violation| {
            violated.insert(violation.property())
        });
        violated
    }

    /// Everything that is wrong with this state, forbidden steps first and deadlocks next.
    pub(crate) fn violations(&self, system: &System) -> Vec<Violation> {
        let mut violations = Vec::new();
        self.for_each_violation(&system.protocol, Some(system.graph()), None, &mut |violation| {
            violations.push(violation)
        });
        for miscount in violations.iter_mut().filter(|violation| **violation == Violation::Miscount) {
            *miscount = Violation::false_start(system).unwrap_or(Violation::Miscount);
        }
        violations.sort_by_key(|one| (!one.is_forbidden_step(), one.property() != Property::DeadlockFreedom));
        violations
    }

    fn for_each_violation(
        &self,
        protocol: &Protocol,
        graph: Option<&Graph>,
        edges: Option<&dyn LazyEdges>,
        report: &mut impl FnMut(Violation),
    ) {
        if self.parties.iter().any(|party| party.status == Status::Waiting) {
            self.check_waits(protocol, report);
        }
        protocol
            .invariants()
            .check(self, graph, edges, |property, words| report(Violation::Stated(property, words)));
        self.turn_violations
            .iter()
            .for_each(|(property, words)| report(Violation::Stated(*property, words.clone())));
        if self.is_still() && self.shortfalls.as_ref().map_or(self.unsettled > 0, |left| !left.is_empty()) {
            report(Violation::Standstill);
        }
        for &look in &self.looks {
            look.conflict.into_iter().for_each(|conflict| report(Violation::LostWrite(look, conflict)));
        }
        self.check_places(report);
        if self.over_budget {
            report(Violation::OverBudget);
        }
    }

    /// Checks the wait-for graph. Under the synchronous schedule, a wait counts only in the party's own turn.
    /// It is then a deadlock if it leads into a cycle of parties that would all wait, and none of which has
    /// had its turn in this round.
    fn check_waits(&self, protocol: &Protocol, report: &mut impl FnMut(Violation)) {
        let mut waits = self.wait_for_graph(protocol);
        let is_due = |party: usize| self.parties[party].timing == Timing::Now;
        waits.edges.retain(|&mut (waiter, _)| self.parties[waiter].timing != Timing::NextRound);
        waits.cycle(is_due).map(Violation::WaitCycle).into_iter().for_each(&mut *report);
        waits
            .in_vain
            .iter()
            .filter(|&&party| is_due(party))
            .for_each(|&party| report(Violation::WaitInVain(party)));
        for (party, panic) in waits.panics.iter().filter(|&&(party, _)| is_due(party)) {
            let words = format!("asked about {}, `waits_for` {panic}", self.parties[*party].name());
            report(Violation::Stated(Property::DeadlockFreedom, words));
        }
    }

    fn check_places(&self, report: &mut impl FnMut(Violation)) {
        if self.miscounted {
            report(Violation::Miscount);
        }
        for (place, party) in self.parties.iter().enumerate() {
            if let Status::Faulty(fault) = party.status {
                report(Violation::Fault(place, fault));
            }
            if let Some(tree) = party.facts.inside
                && party.status != Status::Travelling
                && party.timing == Timing::Now
                && self.node(party.node).and_then(|node| node.facts.tree) != Some(tree)
            {
                report(Violation::Astray(place, tree));
            }
        }
    }
}
