//! The cache of turns. The kernel takes each distinct turn once, on a node that is built for the purpose.
//!
//! A turn depends on its party, on the node's degree, and on the robots that are settled or parked there. It
//! depends on the other parties only if it reads their list. Whether it does cannot depend on that list, so the
//! cache is asked first without the other parties.

use std::ops::Index;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::pieces::{Piece, PieceId, Pieces};
use super::state::State;
use crate::kernel::{Outcome, System};

/// The cache is emptied once it holds so many turns.
const MOST_TURNS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TurnId(u32);

#[derive(PartialEq)]
pub(super) struct Turn {
    pub(super) outcome: Outcome,
    pub(super) branches: u64,
    /// A bit for the leader of each other party that the turn joins or sends.
    pub(super) taken: u64,
    reads_others: bool,
    /// The slots that it changes. If it is a step, that of its own leader is always among them.
    pub(super) changes: SmallVec<[Change; 2]>,
}

/// The new piece in a robot's slot. It stays on the node unless `outcome` is a move.
#[derive(PartialEq)]
pub(super) struct Change {
    pub(super) robot: u8,
    pub(super) piece: PieceId,
    pub(super) outcome: Outcome,
}

#[derive(Default)]
pub(super) struct Turns {
    list: Vec<Turn>,
    /// The turns by all that they may depend on but the other parties. `None` is for those that read these.
    without_others: FxHashMap<u128, Option<TurnId>>,
    with_others: FxHashMap<u128, TurnId>,
}

impl Turns {
    /// This makes every [`TurnId`] invalid.
    #[inline]
    pub(super) fn forget_if_large(&mut self) {
        if self.list.len() > MOST_TURNS {
            *self = Self::default();
        }
    }

    /// The turn that the party of `robot` would take on its node, once it has arrived there.
    #[inline]
    pub(super) fn of(&mut self, system: &System, pieces: &mut Pieces, state: &State, robot: u8) -> TurnId {
        self.with_degree(system, pieces, state, robot, state.degree(system, state.slot(robot).node))
    }

    /// The same as [`of`](Self::of), if the node had this degree.
    #[inline]
    pub(super) fn with_degree(
        &mut self,
        system: &System,
        pieces: &mut Pieces,
        state: &State,
        robot: u8,
        degree: u32,
    ) -> TurnId {
        let keys = keys(pieces, state, robot, degree);
        let known = self
            .without_others
            .get(&keys[0])
            .and_then(|turn| turn.or_else(|| self.with_others.get(&keys[1]).copied()));
        known.unwrap_or_else(|| self.take(system, pieces, state, robot, degree))
    }

    /// The same as [`of`](Self::of), or `None` if the turn reads the list of other parties.
    #[inline]
    pub(super) fn unless_it_reads_others(
        &mut self,
        system: &System,
        pieces: &mut Pieces,
        state: &State,
        robot: u8,
    ) -> Option<TurnId> {
        let degree = state.degree(system, state.slot(robot).node);
        let keys = keys(pieces, state, robot, degree);
        self.without_others.get(&keys[0]).copied().unwrap_or_else(|| {
            self.take(system, pieces, state, robot, degree);
            self.without_others[&keys[0]]
        })
    }

    #[inline(never)]
    fn take(
        &mut self,
        system: &System,
        pieces: &mut Pieces,
        state: &State,
        robot: u8,
        degree: u32,
    ) -> TurnId {
        let (own, mut node) = (state.slot(robot), pieces.node(state, robot));
        let (keys, party) = (keys(pieces, state, robot, degree), pieces.party(own.piece));
        let (reply, reach) = node.foresee_with_reach(&system.protocol, degree, party);
        let mut turn = Turn {
            outcome: reply.outcome,
            branches: reply.effects.branches,
            taken: 0,
            reads_others: reach > 0,
            changes: SmallVec::new(),
        };
        if let Some(result) = node.perform(party.leader, reply) {
            let stays = |(robot, piece)| Change { robot, piece, outcome: Outcome::Stayed };
            let mut after: Vec<_> = pieces.of_node(&node).into_iter().map(stays).collect();
            turn.taken = result.interactions.taken.iter().fold(0, |all, &id| all | 1 << pieces.index_of(id));
            for (party, outcome) in
                [(result.party, result.outcome)].into_iter().chain(result.interactions.sent)
            {
                if let Outcome::Moved(_) = outcome {
                    let (robot, piece) = pieces.intern(Piece::Party(party));
                    after.push(Change { robot, piece, outcome });
                }
            }
            let before: Vec<_> = state.met_by(robot).collect();
            let had_a_slot = before.iter().map(|&(other, _)| other).chain([robot]);
            let emptied = had_a_slot.filter(|&other| after.iter().all(|change| change.robot != other));
            turn.changes.extend(emptied.map(|other| stays((other, PieceId::NONE))));
            turn.changes.extend(after.into_iter().filter(|change| {
                change.outcome != Outcome::Stayed || !before.contains(&(change.robot, change.piece))
            }));
        }
        let id = TurnId(self.list.len() as u32);
        self.list.push(turn);
        self.without_others.insert(keys[0], (reach == 0).then_some(id));
        if reach > 0 {
            self.with_others.insert(keys[1], id);
        }
        id
    }
}

/// Fingerprints of what a turn may depend on: without the other parties, and with them.
#[inline]
fn keys(pieces: &Pieces, state: &State, robot: u8, degree: u32) -> [u128; 2] {
    let own = state.slot(robot);
    let mut sums = [xxh3_128_with_seed(&pieces[own.piece].digest.to_le_bytes(), degree.into()), 0];
    for (other, piece) in state.met_by(robot) {
        let sum = &mut sums[(state.leaders >> other & 1) as usize];
        *sum = sum.wrapping_add(pieces[piece].digest);
    }
    [sums[0], sums[0].wrapping_add(sums[1])]
}

impl Index<TurnId> for Turns {
    type Output = Turn;

    #[inline]
    fn index(&self, turn: TurnId) -> &Turn {
        &self.list[turn.0 as usize]
    }
}
