//! What an algorithm promises about itself and about the cases of its step.

use crate::kernel::{Property, RobotId};

/// What an algorithm promises and assumes. The default promises dispersion under every schedule and
/// placement, and declares no symmetry, which is always safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claims {
    /// Properties that must be among those checked. An algorithm that lists one which is neither general
    /// nor among its [`invariants`](crate::Algorithm::invariants) is refused. `no-lost-write` may always be listed,
    /// and is checked if cycles overlap.
    pub properties: &'static [Property],
    /// The algorithm needs the synchronous schedule.
    pub synchronous: bool,
    /// The algorithm needs all robots to start on one node.
    pub single_source: bool,
    /// The algorithm needs the graph to be a ring. Its ports may be labelled in any way.
    pub ring: bool,
    /// Each robot is a party of its own. The robots on a source start in descending order of ID.
    pub solitary: bool,
    /// Labels are only copied and compared, so nothing matters about them but their order.
    pub ordered_labels: bool,
    /// Ports are only obtained from [`Here`](crate::Here), tested for equality and kept on their own node.
    /// They are never made from a number or read as one, and a leader carries one only as a
    /// [`Bookmark`](crate::Bookmark).
    pub local_ports: bool,
    /// The algorithm reads [`Here::degree`](crate::Here::degree), so `prove` needs a bound on the degree.
    pub reads_degrees: bool,
    /// At the barrier, a leader waits until as many robots have come through its port as set out with it,
    /// whether or not they are its own.
    pub barrier_by_port: bool,
    /// Robots read IDs, see the other parties on their node, split, join, or leave after settling: see
    /// [`Here::others`](crate::Here::others). Searches then have fewer reductions, and `prove` needs a
    /// bound on the degree.
    pub face_to_face: bool,
    /// Why a wrapper cannot run what it wraps, in words that follow its name.
    pub(crate) refusal: Option<&'static str>,
}

impl Default for Claims {
    fn default() -> Self {
        Self {
            properties: Property::GENERAL,
            synchronous: false,
            single_source: false,
            ring: false,
            solitary: false,
            ordered_labels: false,
            local_ports: false,
            reads_degrees: false,
            barrier_by_port: false,
            face_to_face: false,
            refusal: None,
        }
    }
}

impl Claims {
    /// The parties that the robots of one source form, in the order in which they start.
    pub(crate) fn starting_parties<'a>(&self, robots: &'a [RobotId]) -> std::slice::RChunks<'a, RobotId> {
        robots.rchunks(if self.solitary { 1 } else { robots.len() })
    }
}

/// One case of a transition function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    pub(crate) procedure: &'static str,
    pub(crate) name: &'static str,
    pub(crate) phrase: &'static str,
    pub(crate) commutes: bool,
}

impl Branch {
    /// How many of an algorithm's branches have a bit in a record of coverage.
    pub(crate) const TRACKED: usize = u64::BITS as usize;

    /// A branch called `name` in `procedure`. `phrase` completes "the party ...", and `{host}` in it stands
    /// for the traversal that was met.
    pub const fn new(procedure: &'static str, name: &'static str, phrase: &'static str) -> Self {
        Self { procedure, name, phrase, commutes: false }
    }

    /// Promises that a move which takes only commuting branches, and does not change its node, is independent
    /// of every step of every other party as long as the invariants hold, and keeps the party's `tree` and
    /// `holds`. If the party has an [`inside`](crate::PartyFacts::inside), nobody may take its node out of
    /// that tree before it moves. Searches then use the move as an ample set: they take it first, and try no
    /// other party's step before it.
    ///
    /// The promise is tested. A small search is repeated without it, and a large one tests it on random runs.
    #[must_use]
    pub const fn commuting(mut self) -> Self {
        self.commutes = true;
        self
    }
}
