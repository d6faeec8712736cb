//! A port that a party takes with it.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::Port;

/// One port of one node, in a form that a leader may carry away without giving up
/// [`local_ports`](super::Claims::local_ports).
///
/// [`Here::bookmark`](super::Here::bookmark) makes it, and [`Here::recall`](super::Here::recall) gives
/// the port back. `sweep` and `prove` vouch for an algorithm only if it recalls a bookmark on the node
/// where it was made, makes none while it holds one, and leaves none with a settled robot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bookmark(pub(crate) Port);

impl Bookmark {
    /// Marks a bookmark among the values that a memory feeds to a hasher. See `world::memory`.
    pub(crate) const TAG: u64 = 0x626f_6f6b_85eb_ca6b;

    /// What every bookmark looks like in a search that names ports for itself. The search keeps the
    /// node and the port beside the party, where it can rename them.
    pub(crate) const BLANK: Self = Self(Port(0));
}

impl Hash for Bookmark {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u128(u128::from(Self::TAG) << 64 | u128::from(self.0.shown()));
    }
}

impl fmt::Debug for Bookmark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bookmarked {:?}", self.0)
    }
}
