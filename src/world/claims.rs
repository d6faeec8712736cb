//! What an algorithm promises about itself and about the cases of its step.

use super::Property;

/// What an algorithm promises and assumes. The default promises dispersion under every schedule and
/// placement, and declares no symmetry, which is always safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claims {
    /// Properties that must be among those checked. An algorithm that lists one which is neither general
    /// nor among its [`invariants`](super::Algorithm::invariants) is refused.
    pub properties: &'static [Property],
    /// It needs the synchronous schedule.
    pub synchronous: bool,
    /// It needs all robots to start on one node.
    pub single_source: bool,
    /// Each robot is a party of its own. On a source they start in descending order of ID.
    pub solitary: bool,
    /// Labels are only copied and compared, so nothing matters about them but their order.
    pub ordered_labels: bool,
    /// Ports are only obtained from [`Here`](super::Here), tested for equality and kept on their own node: never
    /// made from a number, read as one, or carried by a leader but as a [`Bookmark`](super::Bookmark).
    pub local_ports: bool,
    /// It reads [`Here::degree`](super::Here::degree), so `prove` needs a bound on that.
    pub reads_degrees: bool,
    /// A leader waits for as many robots as set out to come through its port, and not for its own.
    pub barrier_by_port: bool,
    /// Robots read IDs, see the other parties on their node, split, join, or leave after settling: see
    /// [`Here::others`](super::Here::others). Searches then do without most reductions, and `prove` refuses.
    pub face_to_face: bool,
    /// One of its invariants is not symmetric. This is found out, and not claimed.
    pub(crate) sees_names: bool,
}

impl Default for Claims {
    fn default() -> Self {
        Self {
            properties: Property::GENERAL,
            synchronous: false,
            single_source: false,
            solitary: false,
            ordered_labels: false,
            local_ports: false,
            reads_degrees: false,
            barrier_by_port: false,
            face_to_face: false,
            sees_names: false,
        }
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
    /// `phrase` completes "the party ...". In it, `{host}` stands for the traversal that was met.
    pub const fn new(procedure: &'static str, name: &'static str, phrase: &'static str) -> Self {
        Self { procedure, name, phrase, commutes: false }
    }

    /// Promises that a move which takes only such branches, and leaves the node alone, commutes with every
    /// step of every other party as long as the invariants hold, and keeps the party's `tree` and `holds`.
    /// If the party has an [`inside`](super::PartyFacts::inside), nobody may take its node out of that tree
    /// before it moves. Searches then take the move first and alone, so a false promise can hide a bug.
    #[must_use]
    pub const fn commuting(mut self) -> Self {
        self.commutes = true;
        self
    }
}
