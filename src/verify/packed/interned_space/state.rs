//! A state: a slot for each robot, in the order of their IDs.

use std::sync::Arc;

use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::pieces::{PieceId, Pieces};
use super::wiring::Wiring;
use crate::graph::NodeId;
use crate::kernel::{Node, Round, System};

/// A piece, and the node that it is on or heading for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    pub(super) piece: PieceId,
    pub(super) node: NodeId,
}

impl Slot {
    /// The slot of a follower, which is part of its leader's piece, or of a robot that is lost.
    const EMPTY: Self = Self { piece: PieceId::NONE, node: NodeId(0) };

    #[inline]
    fn fingerprint(self, pieces: &Pieces, is_on_edge: bool) -> u128 {
        if self.piece == PieceId::NONE {
            return 0;
        }
        let place = u64::from(self.node.0) << 1 | u64::from(is_on_edge);
        xxh3_128_with_seed(&pieces[self.piece].digest.to_le_bytes(), place)
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    slots: SmallVec<[Slot; 12]>,
    /// The sum of the slots' fingerprints.
    sum: u128,
    /// A bit for each robot whose slot is not empty, for each that leads a party, and for each whose party is
    /// on an edge.
    filled: u64,
    pub(super) leaders: u64,
    pub(super) on_edge: u64,
    /// Under the synchronous schedule, the leaders whose turns are left in this round.
    pub(super) round: Round<u8>,
    /// With lazy edges, what has been decided about the ports.
    pub(super) wiring: Option<Arc<Wiring>>,
}

/// The derived one would copy the slots one by one.
impl Clone for State {
    #[inline]
    fn clone(&self) -> Self {
        let (round, wiring) = (self.round.clone(), self.wiring.clone());
        Self { slots: SmallVec::from_slice(&self.slots), round, wiring, ..*self }
    }
}

impl State {
    pub(super) fn empty(robots: usize) -> Self {
        let slots = SmallVec::from_elem(Slot::EMPTY, robots);
        Self { slots, sum: 0, filled: 0, leaders: 0, on_edge: 0, round: Round::default(), wiring: None }
    }

    #[inline]
    pub(super) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    #[inline]
    pub(super) fn slot(&self, robot: u8) -> Slot {
        self.slots[usize::from(robot)]
    }

    #[inline]
    pub(super) fn is_on_edge(&self, robot: u8) -> bool {
        self.on_edge >> robot & 1 == 1
    }

    /// The robots whose slots are not empty, with those slots.
    #[inline]
    pub(super) fn filled(&self) -> impl Iterator<Item = (u8, Slot)> {
        bits(self.filled).map(|robot| (robot, self.slot(robot)))
    }

    /// A bit for each robot whose piece is on this node or heading for it.
    #[inline]
    pub(super) fn bound_for(&self, node: NodeId) -> u64 {
        self.filled & self.slots.iter().rev().fold(0, |mask, slot| mask << 1 | u64::from(slot.node == node))
    }

    /// The other pieces that stand on the node which this robot is on or heading for.
    #[inline]
    pub(super) fn met_by(&self, robot: u8) -> impl Iterator<Item = (u8, PieceId)> {
        let others = self.bound_for(self.slot(robot).node) & !self.on_edge & !(1 << robot);
        bits(others).map(|other| (other, self.slot(other).piece))
    }

    #[inline]
    pub(super) fn set(&mut self, pieces: &Pieces, robot: u8, slot: Slot, is_on_edge: bool) {
        let before = self.slot(robot).fingerprint(pieces, self.is_on_edge(robot));
        self.sum = self.sum.wrapping_sub(before).wrapping_add(slot.fingerprint(pieces, is_on_edge));
        self.slots[usize::from(robot)] = if slot.piece == PieceId::NONE { Slot::EMPTY } else { slot };
        let with = |mask: u64, bit: bool| mask & !(1 << robot) | u64::from(bit) << robot;
        self.filled = with(self.filled, slot.piece != PieceId::NONE);
        self.leaders = with(self.leaders, pieces.is_party(slot.piece));
        self.on_edge = with(self.on_edge, is_on_edge);
    }

    /// Adds the robots of one of the kernel's nodes.
    pub(super) fn place(&mut self, pieces: &mut Pieces, node: NodeId, robots: &Node) {
        for (robot, piece) in pieces.of_node(robots) {
            self.set(pieces, robot, Slot { piece, node }, false);
        }
    }

    /// Gives the node of each piece a new name. The caller renames the wiring.
    pub(super) fn rename(&mut self, pieces: &Pieces, name: impl Fn(NodeId) -> NodeId) {
        for robot in bits(self.filled) {
            let slot = self.slot(robot);
            self.set(pieces, robot, Slot { node: name(slot.node), ..slot }, self.is_on_edge(robot));
        }
    }

    /// The degree of a node of the system's graph, or the greatest that the state's own wiring allows if it has one.
    #[inline]
    pub(super) fn degree(&self, system: &System, node: NodeId) -> u32 {
        self.wiring.as_ref().map_or_else(|| system.graph().degree(node), |wiring| wiring.degree(node))
    }

    #[inline]
    pub(super) fn fingerprint(&self) -> u128 {
        let turns = self.round.turns();
        let round = if turns.is_empty() { 0 } else { xxh3_128_with_seed(turns, u64::MAX) };
        self.sum.wrapping_add(round).wrapping_add(self.wiring.as_ref().map_or(0, |wiring| wiring.digest))
    }
}

/// The indices of the bits that are set, in ascending order.
#[inline]
pub(super) fn bits(mut mask: u64) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as u8)?;
        mask &= mask - 1;
        Some(lowest)
    })
}
