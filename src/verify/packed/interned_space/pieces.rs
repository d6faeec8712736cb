//! The *pieces* of a state: settled robots, parked robots and parties, each without its place. Each distinct
//! piece is stored once.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::state::State;
use crate::kernel::{Footprint, Node, Party, Port, RobotId, SettledMemory, System};
use crate::verify::fair::fingerprint;
use crate::verify::packed::space::index_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PieceId(u32);

impl PieceId {
    pub(super) const NONE: Self = Self(0);
}

#[derive(Hash)]
pub(super) enum Piece {
    None,
    Settled(RobotId, SettledMemory),
    Parked(RobotId),
    Party(Party),
}

pub(super) struct Interned {
    pub(super) piece: Piece,
    /// It is the same in every thread, which the number of the piece is not.
    pub(super) digest: u128,
    /// A bit for each of its robots.
    pub(super) robots: u64,
    pub(super) footprint: Footprint,
}

pub(super) struct Pieces {
    ids: Vec<RobotId>,
    list: Vec<Interned>,
    by_digest: FxHashMap<u128, PieceId>,
    /// For a party and a port, the same party once it has come in by that port.
    entered: FxHashMap<(PieceId, u32), PieceId>,
}

impl Pieces {
    pub(super) fn new(system: &System) -> Self {
        let none = Interned { piece: Piece::None, digest: 0, robots: 0, footprint: Footprint::default() };
        let (by_digest, entered) = Default::default();
        Self { ids: system.instance.ids(), list: vec![none], by_digest, entered }
    }

    #[inline]
    pub(super) fn id(&self, robot: u8) -> RobotId {
        self.ids[usize::from(robot)]
    }

    pub(super) fn index_of(&self, robot: RobotId) -> u8 {
        index_of(&self.ids, robot)
    }

    #[inline]
    pub(super) fn is_party(&self, piece: PieceId) -> bool {
        matches!(self[piece].piece, Piece::Party(_))
    }

    #[inline]
    pub(super) fn party(&self, piece: PieceId) -> &Party {
        let Piece::Party(party) = &self[piece].piece else { unreachable!("a leader's slot holds a party") };
        party
    }

    /// The robot whose slot the piece belongs in, which is its lowest, and the piece's number.
    pub(super) fn intern(&mut self, piece: Piece) -> (u8, PieceId) {
        let (digest, next) = (fingerprint(&piece), PieceId(self.list.len() as u32));
        let id = *self.by_digest.entry(digest).or_insert(next);
        if id == next {
            let bit = |robot| 1 << self.index_of(robot);
            let (robots, footprint) = match &piece {
                Piece::None => (0, None),
                Piece::Settled(robot, memory) => (bit(*robot), Some(memory.footprint())),
                Piece::Parked(robot) => (bit(*robot), None),
                Piece::Party(party) => (party.members.iter().map(bit).sum(), Some(party.memory.footprint())),
            };
            self.list.push(Interned { piece, digest, robots, footprint: footprint.unwrap_or_default() });
        }
        (self[id].robots.trailing_zeros() as u8, id)
    }

    #[inline]
    pub(super) fn entering(&mut self, party: PieceId, entry: Port) -> PieceId {
        if let Some(&known) = self.entered.get(&(party, entry.0)) {
            return known;
        }
        let (_, piece) = self.intern(Piece::Party(Party { entry: Some(entry), ..self.party(party).clone() }));
        self.entered.insert((party, entry.0), piece);
        piece
    }

    /// Takes one of the kernel's nodes apart.
    pub(super) fn of_node(&mut self, node: &Node) -> Vec<(u8, PieceId)> {
        let settled = node.settled.iter().map(|(robot, memory)| Piece::Settled(*robot, memory.clone()));
        let parties = node.parties.iter().cloned().map(Piece::Party);
        let pieces = settled.chain(node.parked.iter().map(Piece::Parked)).chain(parties);
        pieces.map(|piece| self.intern(piece)).collect()
    }

    /// The kernel's form of the node of the party that `robot` leads, once that party has arrived.
    pub(super) fn node(&self, state: &State, robot: u8) -> Node {
        let mut node = Node::default();
        for (_, piece) in state.met_by(robot).chain([(robot, state.slot(robot).piece)]) {
            match &self[piece].piece {
                Piece::None => {}
                Piece::Settled(id, memory) => node.settled = Some((*id, memory.clone())),
                Piece::Parked(id) => node.parked.insert(*id),
                Piece::Party(party) => node.admit(party.clone()),
            }
        }
        node
    }
}

impl Index<PieceId> for Pieces {
    type Output = Interned;

    #[inline]
    fn index(&self, piece: PieceId) -> &Interned {
        &self.list[piece.0 as usize]
    }
}
