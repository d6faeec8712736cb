//! A state's snapshot, and the invariants that it breaks.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::pieces::Piece;
use super::state::{State, bits};
use super::wiring::{OpenPort, Wiring};
use super::{Expansion, Foresight, InternedSpace};
use crate::graph::{Graph, NodeId};
use crate::kernel::{LazyEdges, Outcome, Port, PropertySet, Role, Snapshot, Status};

impl InternedSpace {
    /// Overwrites the snapshot in `found`, and adds the branches in which parties wait.
    #[inline]
    pub(super) fn describe(&self, state: &State, foresight: &Foresight, found: &mut Expansion) {
        found.reset(state.leaders.count_ones() as usize);
        let snapshot = &mut found.snapshot;
        let (mut turns, mut parties) = (foresight.iter().map(|&(_, turn)| &self.turns[turn]), 0..);
        let (mut settled, mut parked) = (SmallVec::<[_; 16]>::new(), SmallVec::<[_; 16]>::new());
        let (mut robots, mut count) = (0, 0);
        snapshot.travelling = 0;
        for (robot, slot) in state.filled() {
            let interned = &self.pieces[slot.piece];
            let size = interned.robots.count_ones();
            (robots, count) = (robots | interned.robots, count + size);
            snapshot.over_budget |= !self.budget.allows(interned.footprint);
            match &interned.piece {
                Piece::None => {}
                Piece::Settled(_, memory) => settled.push((slot.node, memory)),
                Piece::Parked(_) => parked.push(slot.node),
                Piece::Party(party) => {
                    let turn = if state.is_on_edge(robot) { None } else { turns.next() };
                    let status = turn.map_or(Status::Travelling, |turn| turn.outcome.into());
                    let wait = turn.filter(|turn| turn.outcome == Outcome::Waited);
                    found.coverage |= wait.map_or(0, |turn| turn.branches);
                    snapshot.travelling += if turn.is_none() { size } else { 0 };
                    let place = parties.next().unwrap_or_default();
                    snapshot.set_party(place, party.leader, &party.memory, size, slot.node, status);
                }
            }
        }
        settled.sort_unstable_by_key(|&(node, _)| node);
        snapshot.nodes.truncate(settled.len());
        for (place, &(node, memory)) in settled.iter().enumerate() {
            let parked = parked.iter().filter(|&&other| other == node).count() as u32;
            // The unfolding has decided the degree of every node with a settled robot.
            snapshot.set_node(place, node, memory, state.degree(&self.system, node), parked);
        }
        snapshot.count_robots(count, robots.count_ones() == count, state.slots().len() as u32);
        if self.system.protocol.invariants().are_stated() {
            self.list_robots(state, snapshot);
        }
    }

    /// Only an algorithm's own invariants read this part of a snapshot.
    fn list_robots(&self, state: &State, snapshot: &mut Snapshot) {
        snapshot.robots.clear();
        for (_, slot) in state.filled() {
            let interned = &self.pieces[slot.piece];
            let role = match &interned.piece {
                Piece::Party(party) => Role::InParty(party.leader, party.entry),
                Piece::Settled(..) => Role::Settled,
                Piece::Parked(_) | Piece::None => Role::Parked,
            };
            snapshot.add_robots(bits(interned.robots).map(|robot| self.pieces.id(robot)), slot.node, role);
        }
        snapshot.robots.sort_unstable_by_key(|robot| robot.id);
    }

    /// The invariants that the state breaks, unless one of them asks about a port that has not been decided.
    #[inline]
    pub(super) fn violated(&self, state: &State, snapshot: &Snapshot) -> Result<PropertySet, OpenPort> {
        let Some(wiring) = &state.wiring else { return Ok(snapshot.violated(&self.system)) };
        let complete = || match &self.labellings {
            Some(labellings) => labellings.complete(wiring),
            None => wiring.with_paths(1),
        };
        let edges = ShownEdges { wiring, complete: &complete, open: OnceCell::new() };
        let graph = self.labellings.is_some().then(|| self.system.graph());
        let violated = snapshot.violated_with(&self.system.protocol, graph, Some(&edges));
        edges.open.into_inner().map_or(Ok(violated), |(first, _)| Err(first))
    }
}

/// A wiring as invariants see it. Once one of them has asked about an open port or degree, the result is thrown
/// away. They are still shown a real graph, so that they end.
struct ShownEdges<'a> {
    wiring: &'a Wiring,
    /// Makes a graph that agrees with the wiring.
    complete: &'a dyn Fn() -> Graph,
    /// The first open port that was asked about, and that graph.
    open: OnceCell<(OpenPort, Graph)>,
}

impl ShownEdges<'_> {
    /// Notes that an invariant has asked about this open port, and returns the graph that it is shown from now on.
    fn ask(&self, port: OpenPort) -> &Graph {
        &self.open.get_or_init(|| (port, (self.complete)())).1
    }
}

impl LazyEdges for ShownEdges<'_> {
    fn degree(&self, node: NodeId) -> u32 {
        if let Some((_, graph)) = self.open.get() {
            return graph.degree(node);
        }
        self.wiring.doubtful_port(node).map_or(self.wiring.degree(node), |open| self.ask(open).degree(node))
    }

    fn follow(&self, node: NodeId, port: Port) -> (NodeId, Port) {
        if let Some((_, graph)) = self.open.get() {
            return graph.follow(node, port);
        }
        self.wiring.follow(node, port).unwrap_or_else(|open| self.ask(open).follow(node, port))
    }
}
