//! The repairs and rules that can be switched off. `rules` says what each one changes.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A repair or a rule of [`Subsume`](super::Subsume) that can be switched off, to see what breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// Explorers judge the host by the ranks that they pass, as the paper says.
    RankAsSize,
    /// A locker waits for explorers even if the tree has no unsettled robots.
    WaitForResting,
    /// Nothing marks the node on which a traversal's last robot settled.
    UnmarkedHead,
    /// Explorers that join a collapsing parent leave their own tip blocked.
    StaleBlock,
    /// Robots on their way to the host's head hold no pin.
    UnpinnedRiders,
    /// A tree collapses without waiting for the explorer that holds its root.
    HastyCollapse,
    /// The barrier counts robots by the port that they came through.
    BarrierByPort,
    /// A locker waits for the victim's explorers before it tells anyone.
    NoInform,
    /// Equal sizes are not ordered by label.
    NoTiebreak,
    /// Explorers pay no heed to a tree that is locked or collapsing.
    IgnoreDoom,
    /// Explorers that come home do not look for a lock on their own tip.
    IgnoreLock,
    /// A rider that wakes a resting tree leaves it marked as resting.
    DoubleWake,
    /// A rider takes a new pin each time it has to try a port again.
    LeakyPins,
    /// Explorers that do not queue take the root for the junction.
    ForgottenRank,
    /// Such explorers leave the junction by its first port, not by the one that they came in by.
    ForgottenPort,
    /// Such a locker dooms nothing between the tip and the junction.
    UndoomedStack,
    /// Such a locker leaves its own pin on the junction.
    KeptPin,
    /// A tour goes below a node that such an explorer has pinned.
    HastyTour,
}

impl Flaw {
    /// Those of `subsume`.
    pub(crate) const ALL: &[Self] = &[
        Self::RankAsSize,
        Self::WaitForResting,
        Self::UnmarkedHead,
        Self::StaleBlock,
        Self::UnpinnedRiders,
        Self::HastyCollapse,
        Self::BarrierByPort,
        Self::NoInform,
        Self::NoTiebreak,
        Self::IgnoreDoom,
        Self::IgnoreLock,
        Self::DoubleWake,
        Self::LeakyPins,
    ];

    /// Those that only `subsume-linear` has.
    pub(crate) const LINEAR: &[Self] =
        &[Self::ForgottenRank, Self::ForgottenPort, Self::UndoomedStack, Self::KeptPin, Self::HastyTour];

    /// Those of `subsume`, or else of `subsume-linear`, which has no informing tour and no wait at the root.
    pub(super) fn of(linear: bool) -> impl Iterator<Item = Self> {
        let shared = move |flaw: &&Self| !linear || !matches!(flaw, Self::NoInform | Self::HastyCollapse);
        Self::ALL.iter().filter(shared).chain(if linear { Self::LINEAR } else { &[] }).copied()
    }

    /// Its name for `--flaw` and in scenarios.
    pub const fn name(self) -> &'static str {
        match self {
            Self::RankAsSize => "rank-as-size",
            Self::WaitForResting => "wait-for-resting",
            Self::UnmarkedHead => "unmarked-head",
            Self::StaleBlock => "stale-block",
            Self::UnpinnedRiders => "unpinned-riders",
            Self::HastyCollapse => "hasty-collapse",
            Self::BarrierByPort => "barrier-by-port",
            Self::NoInform => "no-inform",
            Self::NoTiebreak => "no-tiebreak",
            Self::IgnoreDoom => "ignore-doom",
            Self::IgnoreLock => "ignore-lock",
            Self::DoubleWake => "double-wake",
            Self::LeakyPins => "leaky-pins",
            Self::ForgottenRank => "forgotten-rank",
            Self::ForgottenPort => "forgotten-port",
            Self::UndoomedStack => "undoomed-stack",
            Self::KeptPin => "kept-pin",
            Self::HastyTour => "hasty-tour",
        }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Flaw {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().chain(Self::LINEAR).copied();
        let found = known.clone().find(|flaw| flaw.name() == name);
        found.ok_or_else(|| Error::unknown("flaw", name, known.map(Self::name)))
    }
}
