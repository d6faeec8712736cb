//! The names of what can be checked. `observe` says when a general invariant is broken, and an
//! algorithm says so of its own.

use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use crate::Error;

/// The names that algorithms have brought, so that a set of properties can stay one word.
static OWN: [OnceLock<&str>; 56] = [const { OnceLock::new() }; 56];

/// Something that should hold of every run. `deadlock-freedom`, `no-robot-lost`, `memory-bound` and
/// `eventual-dispersion` are checked of every algorithm, and the others of one that
/// [states them](super::Algorithm::invariants).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Property {
    /// The wait-for graph has no cycle, whoever is waited for exists, and some robot can act until
    /// all have settled.
    DeadlockFreedom,
    /// At most one party believes that it may take a given tree apart.
    LockUniqueness,
    /// Each robot is in one place, and a party that relies on being in a tree is in it.
    NoRobotLost,
    /// Only a larger tree subsumes a smaller one, by true size and then label.
    LargerSubsumes,
    /// No memory outgrows the algorithm's [`Budget`](super::Budget).
    MemoryBound,
    /// A traversal meets one other at a time.
    MeetingOutDegree,
    /// A tree does not grow while some party holds its lock.
    LockedTreeFrozen,
    /// Every weakly fair run ends with all robots settled, on different nodes.
    EventualDispersion,
    /// An [`Invariant`](super::Invariant) with any other name.
    Own(&'static str),
}

impl Property {
    /// Those that make sense for any algorithm.
    pub(crate) const GENERAL: &[Self] =
        &[Self::DeadlockFreedom, Self::NoRobotLost, Self::MemoryBound, Self::EventualDispersion];

    pub(crate) const ALL: &[Self] = &[
        Self::DeadlockFreedom,
        Self::LockUniqueness,
        Self::NoRobotLost,
        Self::LargerSubsumes,
        Self::MemoryBound,
        Self::MeetingOutDegree,
        Self::LockedTreeFrozen,
        Self::EventualDispersion,
    ];

    /// Its name in reports and scenarios.
    pub const fn name(self) -> &'static str {
        match self {
            Self::DeadlockFreedom => "deadlock-freedom",
            Self::LockUniqueness => "lock-uniqueness",
            Self::NoRobotLost => "no-robot-lost",
            Self::LargerSubsumes => "larger-subsumes",
            Self::MemoryBound => "memory-bound",
            Self::MeetingOutDegree => "meeting-out-degree",
            Self::LockedTreeFrozen => "locked-tree-frozen",
            Self::EventualDispersion => "eventual-dispersion",
            Self::Own(name) => name,
        }
    }

    /// All that this process has heard of, in order.
    pub(crate) fn known() -> impl Iterator<Item = Self> + Clone {
        PropertySet(u64::MAX).iter()
    }

    /// The property that an invariant of this name belongs to, or why there can be none.
    pub(super) fn declare(name: &'static str) -> Result<Self, &'static str> {
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        if !name.starts_with(|c: char| c.is_ascii_lowercase()) || !name.chars().all(is_plain) {
            return Err("a name begins with a letter, and has only lower-case letters, digits and hyphens");
        }
        if ["memory-bound", "eventual-dispersion", "holds", "dispersed", "unfinished"].contains(&name) {
            return Err("that name has a meaning already");
        }
        if let Some(&listed) = Self::ALL.iter().find(|property| property.name() == name) {
            return Ok(listed);
        }
        let has_place = OWN.iter().any(|place| *place.get_or_init(|| name) == name);
        has_place.then_some(Self::Own(name)).ok_or("one program can name no more than 56 invariants")
    }

    /// 0 for a name that no algorithm has declared.
    #[inline]
    fn bit(self) -> u64 {
        1 << match self {
            Self::DeadlockFreedom => 0,
            Self::LockUniqueness => 1,
            Self::NoRobotLost => 2,
            Self::LargerSubsumes => 3,
            Self::MemoryBound => 4,
            Self::MeetingOutDegree => 5,
            Self::LockedTreeFrozen => 6,
            Self::EventualDispersion => 7,
            Self::Own(name) => match OWN.iter().position(|own| own.get() == Some(&name)) {
                Some(place) => Self::ALL.len() + place,
                None => return 0,
            },
        }
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Property {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::known();
        let found = known.clone().find(|property| property.name() == name);
        found.ok_or_else(|| Error::unknown("property", name, known.map(Self::name)))
    }
}

/// A set of properties, small enough to compute for every state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PropertySet(u64);

impl PropertySet {
    pub(crate) fn insert(&mut self, property: Property) {
        self.0 |= property.bit();
    }

    pub(crate) fn contains(self, property: Property) -> bool {
        self.0 & property.bit() != 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Property> + Clone {
        let declared = OWN.iter().filter(|_| self.0 >> Property::ALL.len() != 0).map_while(OnceLock::get);
        let mut own: Vec<_> = declared.map(|name| Property::Own(name)).collect();
        own.sort_unstable();
        Property::ALL.iter().copied().chain(own).filter(move |&property| self.contains(property))
    }
}

impl FromIterator<Property> for PropertySet {
    fn from_iter<I: IntoIterator<Item = Property>>(properties: I) -> Self {
        let mut set = Self::default();
        properties.into_iter().for_each(|property| set.insert(property));
        set
    }
}

impl std::ops::BitOr for PropertySet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl std::ops::BitAnd for PropertySet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
